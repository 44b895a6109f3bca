//! Writes a one-page vector PDF.

use std::collections::BTreeSet;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::DVec2;
use kurbo::{PathEl, Shape as _};
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::writers::ExtGraphicsState;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, TextStr};

use super::batch::rounded_width;
use crate::error::Result;
use crate::geometry::{Cap, Contours, Join, Rect, is_closed};
use crate::layout::{Image, Layout, Mark, PageStyle, Shape};
use crate::options::Length;
use crate::scene::Color;

const POINTS_PER_PIXEL: f64 = 72.0 / Length::INCH;
/// Content is in whole hundredths of a pixel, which are short and quick to write.
const UNITS_PER_PIXEL: f64 = 100.0;

pub fn write(layout: &Layout, out: &mut dyn Write) -> Result<()> {
    let page = &layout.page;
    let (size, unit) =
        ((page.size * POINTS_PER_PIXEL).as_vec2(), (POINTS_PER_PIXEL / UNITS_PER_PIXEL) as f32);
    let mut document = Document::new();
    document.content.transform([unit, 0.0, 0.0, -unit, 0.0, size.y]);
    document.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    if page.background.is_visible() {
        let sheet = Rect::from_size(page.size).corners();
        document.mark(Mark {
            style: &PageStyle { fill: Some(page.background), ..PageStyle::default() },
            shape: Shape::Area(Contours::one(&sheet)),
            order: 0,
        })?;
        document.paint();
    }
    if page.is_cropped() {
        document.trace(&page.window.corners());
        document.content.close_path().clip_nonzero().end_path();
    }
    layout.marks(|mark| document.mark(mark))?;
    document.paint();
    document.end_stream()?;
    let facts = layout.scene.provenance();
    Ok(out.write_all(&document.finish(size.x, size.y, &facts.to_string()))?)
}

struct Document {
    pdf: Pdf,
    next: Ref,
    content: Content,
    streams: Vec<Ref>,
    images: Vec<Ref>,
    /// The stroke and fill opacities in use.
    opacities: BTreeSet<[u8; 2]>,
    style: PageStyle,
    /// The points in the path that waits to be painted.
    pending: usize,
    written: usize,
}

impl Document {
    fn new() -> Self {
        Self {
            pdf: Pdf::new(),
            next: Ref::new(1),
            content: Content::new(),
            streams: Vec::new(),
            images: Vec::new(),
            opacities: BTreeSet::new(),
            style: PageStyle::default(),
            pending: 0,
            written: 0,
        }
    }

    fn mark(&mut self, mark @ Mark { style, shape, .. }: Mark) -> Result<()> {
        // Painted together, a translucent stroke would knock out the fill beneath it.
        if style.fill.is_some() && style.stroke.is_some_and(|color| !color.is_opaque()) {
            self.mark(Mark { style: &style.only_fill(), ..mark })?;
            return self.mark(Mark { style: &PageStyle { fill: None, ..style.clone() }, ..mark });
        }
        // Consecutive opaque lines of one style share a path, until it has 8192 points.
        let shares = matches!(shape, Shape::Line { .. }) && style.stroke.is_some_and(Color::is_opaque);
        if !(shares && *style == self.style && self.pending < 8192) {
            self.paint();
            if self.written > 1 << 16 {
                self.end_stream()?;
            }
            self.set_style(style);
        }
        match shape {
            Shape::Line { runs, .. } => runs.iter().for_each(|run| {
                if is_closed(run) { self.ring(&run[..run.len() - 1]) } else { self.trace(run) }
            }),
            Shape::Area(rings) => rings.iter().for_each(|ring| self.ring(ring)),
            Shape::Circle { center, radius } => self.circle(center, radius),
            Shape::Image(image) => self.image(&image.sharpened())?,
            Shape::Impostor(_) => {}
        }
        Ok(())
    }

    fn set_style(&mut self, style: &PageStyle) {
        let rgb = |color: Color| color.fractions().map(|channel| super::svg::decimal(channel) as f32);
        let changed = |new: Option<Color>, old: Option<Color>| if new == old { None } else { new.map(rgb) };
        if let Some([red, green, blue, _]) = changed(style.stroke, self.style.stroke) {
            self.content.set_stroke_rgb(red, green, blue);
        }
        if let Some([red, green, blue, _]) = changed(style.fill, self.style.fill) {
            self.content.set_fill_rgb(red, green, blue);
        }
        if style.width != self.style.width {
            self.content.set_line_width((rounded_width(style.width) * UNITS_PER_PIXEL) as f32);
        }
        if style.stroke_style != self.style.stroke_style {
            self.content.set_line_cap(match style.stroke_style.cap {
                Cap::Round => LineCapStyle::RoundCap,
                Cap::Butt => LineCapStyle::ButtCap,
                Cap::Square => LineCapStyle::ProjectingSquareCap,
            });
            match style.stroke_style.join {
                Join::Round => self.content.set_line_join(LineJoinStyle::RoundJoin),
                Join::Miter(limit) => {
                    self.content.set_line_join(LineJoinStyle::MiterJoin).set_miter_limit(limit.into())
                }
                Join::Bevel => self.content.set_line_join(LineJoinStyle::BevelJoin),
            };
        }
        let opacity =
            |style: &PageStyle| [style.stroke, style.fill].map(|color| color.map_or(255, |color| color.0[3]));
        if opacity(style) != opacity(&self.style) {
            self.opacities.insert(opacity(style));
            self.content.set_parameters(Name(opacity_name(opacity(style)).as_bytes()));
        }
        self.style = style.clone();
    }

    fn ring(&mut self, corners: &[DVec2]) {
        self.trace(corners);
        self.content.close_path();
    }

    fn trace(&mut self, points: &[DVec2]) {
        for (index, point) in points.iter().enumerate() {
            let [x, y] = units(point.x, point.y);
            match index {
                0 => self.content.move_to(x, y),
                _ => self.content.line_to(x, y),
            };
        }
        self.pending += points.len();
    }

    fn circle(&mut self, center: DVec2, radius: f64) {
        for element in kurbo::Circle::new((center.x, center.y), radius).path_elements(0.02) {
            match element {
                PathEl::MoveTo(start) => self.trace(&[DVec2::new(start.x, start.y)]),
                PathEl::CurveTo(a, b, c) => {
                    let [[x1, y1], [x2, y2], [x3, y3]] = [a, b, c].map(|point| units(point.x, point.y));
                    self.content.cubic_to(x1, y1, x2, y2, x3, y3);
                }
                _ => drop(self.content.close_path()),
            }
        }
    }

    fn paint(&mut self) {
        self.written += self.pending;
        match (std::mem::take(&mut self.pending), self.style.stroke, self.style.fill, self.style.even_odd) {
            (0, ..) => return,
            (_, _, None, _) => self.content.stroke(),
            (_, None, _, false) => self.content.fill_nonzero(),
            (_, None, _, true) => self.content.fill_even_odd(),
            (.., false) => self.content.fill_nonzero_and_stroke(),
            (.., true) => self.content.fill_even_odd_and_stroke(),
        };
    }

    fn image(&mut self, image: &Image) -> Result<()> {
        let (colors, mask) = (self.next.bump(), self.next.bump());
        for (id, channels) in [(colors, 0..3), (mask, 3..4)] {
            let samples: Vec<u8> =
                image.cells.iter().flat_map(|color| &color.0[channels.clone()]).copied().collect();
            let packed = deflated(&samples)?;
            let mut object = self.pdf.image_xobject(id, &packed);
            object.filter(Filter::FlateDecode);
            object.width(image.columns as i32).height(image.rows() as i32).bits_per_component(8);
            if id == colors {
                object.s_mask(mask).color_space().device_rgb();
            } else {
                object.color_space().device_gray();
            }
        }
        let ([left, top], [right, bottom]) =
            (units(image.rect.min.x, image.rect.min.y), units(image.rect.max.x, image.rect.max.y));
        self.content.save_state().transform([right - left, 0.0, 0.0, top - bottom, left, bottom]);
        self.content.x_object(Name(image_name(colors).as_bytes())).restore_state();
        self.images.push(colors);
        Ok(())
    }

    /// A page's streams are read as one, so compressing as we go bounds the memory.
    fn end_stream(&mut self) -> Result<()> {
        let mut content = std::mem::replace(&mut self.content, Content::new()).finish().into_vec();
        content.push(b'\n');
        let id = self.next.bump();
        self.pdf.stream(id, &deflated(&content)?).filter(Filter::FlateDecode);
        self.streams.push(id);
        self.written = 0;
        Ok(())
    }

    fn finish(mut self, width: f32, height: f32, facts: &str) -> Vec<u8> {
        let [catalog, tree, sheet, info] = std::array::from_fn(|_| self.next.bump());
        self.pdf.catalog(catalog).pages(tree);
        self.pdf.pages(tree).kids([sheet]).count(1);
        self.pdf.document_info(info).producer(TextStr("Frond")).subject(TextStr(facts));
        let mut page = self.pdf.page(sheet);
        page.parent(tree)
            .media_box(pdf_writer::Rect::new(0.0, 0.0, width, height))
            .contents_array(self.streams);
        let mut resources = page.resources();
        let mut objects = resources.x_objects();
        for image in self.images {
            objects.pair(Name(image_name(image).as_bytes()), image);
        }
        objects.finish();
        let mut states = resources.ext_g_states();
        for opacity in self.opacities {
            let [stroke, fill] = opacity.map(|alpha| f32::from(alpha) / 255.0);
            let state = states.insert(Name(opacity_name(opacity).as_bytes()));
            state.start::<ExtGraphicsState>().stroking_alpha(stroke).non_stroking_alpha(fill);
        }
        states.finish();
        resources.finish();
        page.finish();
        self.pdf.finish()
    }
}

fn units(x: f64, y: f64) -> [f32; 2] {
    [x, y].map(|pixels| (pixels * UNITS_PER_PIXEL).round() as f32)
}

fn opacity_name([stroke, fill]: [u8; 2]) -> String {
    format!("A{stroke}-{fill}")
}

fn image_name(id: Ref) -> String {
    format!("I{}", id.get())
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}
