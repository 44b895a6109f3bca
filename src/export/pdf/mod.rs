//! Writes a one-page vector PDF.

mod gradient;
mod layers;
mod path;
mod text;

use std::collections::BTreeSet;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use glam::{DAffine2, DVec2};
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::writers::ExtGraphicsState;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Ref, TextStr};
use rustc_hash::FxHashSet;

use super::faint_coats::FaintCoats;
use super::glyphs::{GlyphFinder, GlyphUse, PageText};
use super::outlines::outlined_marks;
use super::path_data::rounded_width;
use crate::error::{Result, Warnings};
use crate::geometry::{Cap, Contours, Join, Rect};
use crate::layout::{Image, Layout, Mark, PageStyle, Shape};
use crate::options::Length;
use crate::scene::{Color, GroupId, GroupLimits, Scene};
use gradient::Gradients;
use layers::Layers;
use path::{Painting, UNITS_PER_PIXEL, trace, units};
use text::{BlankFonts, GlyphForms};

const POINTS_PER_PIXEL: f64 = 72.0 / Length::INCH;

/// A PDF has texts, and no groups.
const TEXTS: GroupLimits = GroupLimits { count: 1_000_000, depth: 0 };

pub fn write(layout: &Layout, out: &mut dyn Write, warnings: &mut Warnings) -> Result<()> {
    let (layout, page) = (&layout.with_curves().with_groups(TEXTS)?, &layout.page);
    let (size, unit) =
        ((page.size * POINTS_PER_PIXEL).as_vec2(), (POINTS_PER_PIXEL / UNITS_PER_PIXEL) as f32);
    let mut document = Document::new(layout, size.y.into());
    document.content.transform([unit, 0.0, 0.0, -unit, 0.0, size.y]);
    document.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    if page.background.is_visible() {
        let sheet = Rect::from_size(page.size).corners();
        document.mark(Mark {
            style: &page.background_style(),
            shape: Shape::Area(Contours::one(&sheet)),
            order: 0,
        })?;
        document.paint();
    }
    if page.is_cropped() {
        trace(Shape::Area(Contours::one(&page.window.corners())), &mut document.content);
        document.content.clip_nonzero().end_path();
    }
    let mut coats = FaintCoats::new(page.size);
    outlined_marks(layout, &mut coats, |mark| document.mark(mark))?;
    coats.warn("PDF", warnings);
    layout.warn_of_groups(TEXTS, None, warnings);
    document.enter(&PageStyle::default());
    document.paint();
    document.end_stream()?;
    Ok(out.write_all(&document.finish(size.x, size.y, &layout.scene))?)
}

struct Document<'a> {
    layout: &'a Layout<'a>,
    pdf: Pdf,
    next: Ref,
    content: Content,
    streams: Vec<Ref>,
    /// Images, and the forms of glyphs.
    objects: Vec<Ref>,
    layers: Layers,
    finder: GlyphFinder,
    forms: GlyphForms,
    fonts: BlankFonts,
    /// The texts whose words have been written.
    texts: FxHashSet<GroupId>,
    gradients: Gradients,
    /// The stroke and fill opacities in use, as the bits of [`Color::alpha`].
    opacities: BTreeSet<[u32; 2]>,
    style: PageStyle,
    /// The points in the path that waits to be painted.
    pending: usize,
    written: usize,
}

impl<'a> Document<'a> {
    /// The page's `height` is in points.
    fn new(layout: &'a Layout<'a>, height: f64) -> Self {
        let to_points =
            DAffine2::from_cols_array(&[POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height]);
        Self {
            gradients: Gradients::new(DAffine2::from_scale(DVec2::splat(UNITS_PER_PIXEL)), to_points),
            pdf: Pdf::new(),
            next: Ref::new(1),
            content: Content::new(),
            streams: Vec::new(),
            layout,
            objects: Vec::new(),
            layers: Layers::default(),
            finder: GlyphFinder::default(),
            forms: GlyphForms::default(),
            fonts: BlankFonts::default(),
            texts: FxHashSet::default(),
            opacities: BTreeSet::new(),
            style: PageStyle::default(),
            pending: 0,
            written: 0,
        }
    }

    /// Goes into a style's layer, and writes the words of its text if that is new.
    fn enter(&mut self, PageStyle { layer, group, .. }: &PageStyle) {
        if *layer != self.layers.open {
            self.paint();
            self.layers.enter(layer, &mut self.content, &mut self.pdf, &mut self.next);
        }
        if *group != self.style.group
            && self.texts.insert(*group)
            && let Some(text) = PageText::of(*group, self.layout)
        {
            self.paint();
            self.fonts.write_words(&text, &mut self.content);
        }
    }

    fn mark(&mut self, mark @ Mark { style, shape, .. }: Mark) -> Result<()> {
        self.enter(style);
        // Painted together, a translucent stroke would knock out the fill beneath it, and a gradient's mask would fade
        // the stroke.
        if style.fill.is_some()
            && style.stroke.is_some_and(|color| !color.is_opaque() || style.gradient.is_some())
        {
            self.mark(Mark { style: &style.only_fill(), ..mark })?;
            return self.mark(Mark { style: &style.only_stroke(), ..mark });
        }
        if let Some(gradient) = &style.gradient {
            self.paint();
            // It leaves its text, since a gradient must not be moved with the form of a glyph.
            let plain =
                PageStyle { fill: Some(Color::BLACK), gradient: None, group: GroupId::ROOT, ..style.clone() };
            self.set_style(&plain);
            self.content.save_state();
            self.gradients.select(gradient, mark.bounds(), &mut self.content, &mut self.pdf, &mut self.next);
            self.mark(Mark { style: &plain, ..mark })?;
            self.paint();
            self.content.restore_state();
            return Ok(());
        }
        // Consecutive opaque lines of one style share a path, until it has 8192 points.
        let glyph = self.finder.find(mark, self.layout);
        let is_line = matches!(shape, Shape::Line { .. }) && style.fill.is_none() && glyph.is_none();
        let shares = is_line && style.stroke.is_some_and(Color::is_opaque);
        if !(shares && *style == self.style && self.pending < 8192) {
            self.paint();
            if self.written > 1 << 16 {
                self.end_stream()?;
            }
            self.set_style(style);
        }
        match shape {
            _ if let Some(glyph) = glyph => self.glyph(&glyph)?,
            Shape::Image(image) => self.image(&image.sharpened())?,
            _ => self.pending += trace(shape, &mut self.content),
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
                Join::Miter(limit) => self
                    .content
                    .set_line_join(LineJoinStyle::MiterJoin)
                    .set_miter_limit(limit.widths() as f32),
                Join::Bevel => self.content.set_line_join(LineJoinStyle::BevelJoin),
            };
        }
        let opacity = |style: &PageStyle| {
            [style.stroke, style.fill].map(|color| color.unwrap_or(Color::BLACK).alpha().to_bits())
        };
        if opacity(style) != opacity(&self.style) {
            self.opacities.insert(opacity(style));
            self.content.set_parameters(Name(opacity_name(opacity(style)).as_bytes()));
        }
        self.style = style.clone();
    }

    fn paint(&mut self) {
        if self.pending > 0 {
            self.written += std::mem::take(&mut self.pending);
            Painting::of(&self.style).write(&mut self.content);
        }
    }

    fn glyph(&mut self, glyph: &GlyphUse) -> Result<()> {
        let Some(text) = &self.finder.text else { return Ok(()) };
        let (form, is_new) =
            self.forms.form(glyph, Painting::of(&self.style), &mut self.pdf, &mut self.next)?;
        self.objects.extend(is_new.then_some(form));
        self.content
            .save_state()
            .transform(text::matrix(text.transform * DAffine2::from_translation(glyph.offset)));
        if self.style.stroke.is_some() {
            self.content.set_line_width(
                (rounded_width(self.style.width) * UNITS_PER_PIXEL / text.scales()[0]) as f32,
            );
        }
        self.content.x_object(Name(object_name(form).as_bytes())).restore_state();
        self.written += 4;
        Ok(())
    }

    fn image(&mut self, image: &Image) -> Result<()> {
        let (colors, mask) = (self.next.bump(), self.next.bump());
        for (id, channels) in [(colors, 0..3), (mask, 3..4)] {
            let samples: Vec<u8> = image
                .cells
                .iter()
                .flat_map(|color| channels.clone().map(|channel| color.bytes()[channel]))
                .collect();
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
        let ([left, top], [right, bottom]) = (units(image.rect.min), units(image.rect.max));
        self.content.save_state().transform([right - left, 0.0, 0.0, top - bottom, left, bottom]);
        self.content.x_object(Name(object_name(colors).as_bytes())).restore_state();
        self.objects.push(colors);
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

    fn finish(mut self, width: f32, height: f32, scene: &Scene) -> Vec<u8> {
        let [catalog, tree, sheet, info] = std::array::from_fn(|_| self.next.bump());
        self.layers.declare(self.pdf.catalog(catalog).pages(tree));
        self.pdf.pages(tree).kids([sheet]).count(1);
        let mut info = self.pdf.document_info(info);
        info.producer(TextStr("Frond")).subject(TextStr(&scene.provenance().to_string()));
        if let Some(title) = &scene.title {
            info.title(TextStr(title));
        }
        info.finish();
        let fonts = self.fonts.write(&mut self.pdf, &mut self.next);
        let mut page = self.pdf.page(sheet);
        page.parent(tree)
            .media_box(pdf_writer::Rect::new(0.0, 0.0, width, height))
            .contents_array(self.streams);
        let mut resources = page.resources();
        let mut objects = resources.x_objects();
        for id in self.objects {
            objects.pair(Name(object_name(id).as_bytes()), id);
        }
        objects.finish();
        let mut states = resources.ext_g_states();
        for opacity in self.opacities {
            let [stroke, fill] = opacity.map(|alpha| f32::from_bits(alpha) / 255.0);
            let state = states.insert(Name(opacity_name(opacity).as_bytes()));
            state.start::<ExtGraphicsState>().stroking_alpha(stroke).non_stroking_alpha(fill);
        }
        for (name, id) in self.gradients.masks() {
            states.pair(Name(name.as_bytes()), id);
        }
        states.finish();
        self.gradients.list_patterns(&mut resources);
        self.layers.list(&mut resources);
        BlankFonts::list(&fonts, &mut resources);
        resources.finish();
        page.finish();
        self.pdf.finish()
    }
}

fn opacity_name(alphas: [u32; 2]) -> String {
    let [stroke, fill] = alphas.map(f32::from_bits);
    format!("A{stroke}-{fill}")
}

fn object_name(id: Ref) -> String {
    format!("I{}", id.get())
}

fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}
