//! PNG, painted by resvg's rasteriser. Marks go to it directly, without a detour through SVG text.
//!
//! The image is cut into bands of a fixed height that are painted in parallel, so the pixels do not
//! depend on the number of threads.

use std::io::Write;
use std::sync::Arc;

use glam::{DVec2, IVec2};
use rayon::prelude::*;
use resvg::tiny_skia::{self as skia, PathBuilder, Pixmap, PixmapMut, Transform};
use rustc_hash::FxHashMap;

use super::batch::rounded_width;
use super::png_file;
use crate::error::{Error, Result};
use crate::layout::{Ink, Layout, Mark, Marks, Page, Raster, Rect, Shape};
use crate::scene::{Color, Instance, Part};

pub const PAPER_DPI: f64 = 300.0;
const BAND: usize = 128;

pub fn write(layout: &Layout, dpi: Option<f64>, out: &mut dyn Write) -> Result<()> {
    let (page, budget) = (&layout.page, layout.budget);
    let (width, height) = (page.size.x as usize, page.size.y as usize);
    budget.afford(width * height, 6)?;
    let mut pixmap = blank(page.size)?;
    pixmap.fill(skia_color(page.background));
    let backdrop = pixmap.pixels()[0];
    let mut canvas =
        Canvas { pixmap, marks: Marks::default(), bands: vec![Vec::new(); height.div_ceil(BAND)], queued: 0 };
    let mut sprites = FxHashMap::default();
    Layout { specks: true, ..layout.clone() }.marks(|mark| {
        match mark.shape {
            Shape::Speck(instance) => canvas.stamp(Sprite::place(&mut sprites, layout, instance)?),
            _ => canvas.queue(mark),
        }
        if canvas.queued + canvas.marks.bulk() > 1 << 17 {
            canvas.paint(layout)?;
        }
        Ok(())
    })?;
    canvas.paint(layout)?;
    let (min, max) = (page.window.min.round().as_usizevec2(), page.window.max.round().as_usizevec2());
    canvas.pixmap.pixels_mut().par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        let (left, right) =
            if (min.y..max.y).contains(&y) { (min.x.min(width), max.x.min(width)) } else { (0, 0) };
        row[..left].fill(backdrop);
        row[right..].fill(backdrop);
    });
    let bytes =
        if page.background.is_opaque() { canvas.pixmap.take() } else { canvas.pixmap.take_demultiplied() };
    let facts = serde_json::json!({ "seed": layout.scene.seed, "parameters": layout.scene.parameters });
    png_file::encode(&bytes, width, page.density.or(dpi), &[("frond", facts.to_string())], out)
}

fn blank(size: DVec2) -> Result<Pixmap> {
    Pixmap::new(size.x as u32, size.y as u32)
        .ok_or_else(|| Error::limit(format!("{} × {} pixels is too large for a PNG", size.x, size.y)))
}

struct Canvas {
    pixmap: Pixmap,
    marks: Marks,
    /// What each band has yet to paint.
    bands: Vec<Vec<Job>>,
    queued: usize,
}

#[derive(Clone)]
enum Job {
    Mark(usize),
    Stamp(Arc<Sprite>, IVec2),
}

impl Canvas {
    #[inline]
    fn queue(&mut self, mark: Mark) {
        let rect = mark.bounds();
        self.assign(rect.min.y - 2.0, rect.max.y + 2.0, Job::Mark(self.marks.count()));
        self.marks.push(mark);
    }

    fn stamp(&mut self, (sprite, corner): (Arc<Sprite>, IVec2)) {
        self.assign(
            corner.y.into(),
            f64::from(corner.y) + f64::from(sprite.0.height()),
            Job::Stamp(sprite, corner),
        );
    }

    #[inline]
    fn assign(&mut self, top: f64, bottom: f64, job: Job) {
        for band in self.bands.iter_mut().take(bottom as usize / BAND + 1).skip(top as usize / BAND) {
            band.push(job.clone());
            self.queued += 1;
        }
    }

    fn paint(&mut self, layout: &Layout) -> Result<()> {
        let width = self.pixmap.width();
        let strips = self.pixmap.data_mut().par_chunks_mut(width as usize * 4 * BAND);
        strips.zip(&mut self.bands).enumerate().with_max_len(1).try_for_each(|(index, (bytes, jobs))| {
            let rows = bytes.len() as u32 / 4 / width;
            let Some(pixmap) = PixmapMut::from_bytes(bytes, width, rows) else { return Ok(()) };
            let mut brush = Brush::new(pixmap, DVec2::new(0.0, (index * BAND) as f64));
            for job in jobs.drain(..) {
                layout.budget.check()?;
                match job {
                    Job::Mark(index) => brush.mark(self.marks.get(index)),
                    Job::Stamp(sprite, corner) => brush.stamp(&sprite, corner),
                }
            }
            brush.flush();
            Ok::<(), Error>(())
        })?;
        self.marks.clear();
        self.queued = 0;
        Ok(())
    }
}

/// A speck, painted once and stamped wherever it recurs. This is what makes the cost of a fractal
/// follow its pixels.
struct Sprite(Pixmap);

/// A part, its pen, and its turn and its place within a pixel, both rounded.
type Likeness = (*const Part, Option<Color>, u64, [i32; 6], IVec2);

impl Sprite {
    /// Positions are rounded to this fraction of a pixel.
    const GRAIN: f64 = 2.0;
    const MOST: usize = 20_000;

    /// The sprite for an instance, and where its top left corner goes.
    fn place(
        known: &mut FxHashMap<Likeness, Arc<Self>>,
        layout: &Layout,
        instance: &Instance,
    ) -> Result<(Arc<Self>, IVec2)> {
        let (page, frame) = (&layout.page, &instance.frame);
        let exact = page.point(instance.center());
        let center = (exact * Self::GRAIN).round() / Self::GRAIN;
        let within = center - center.floor();
        let axes = frame.transform.matrix3 * instance.part.summary.radius * 2.0 * Self::GRAIN;
        let [x, y, z] =
            [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| page.direction(axis).round().as_ivec2());
        let width =
            frame.pen.width.fixed().map_or(0.0, |width| rounded_width(width * frame.scale * page.scale));
        let turn = [x.x, x.y, y.x, y.y, z.x, z.y];
        let likeness = (
            Arc::as_ptr(instance.part),
            frame.pen.color,
            width.to_bits(),
            turn,
            (within * Self::GRAIN).as_ivec2(),
        );
        if known.len() > Self::MOST {
            known.clear();
        }
        let sprite = match known.get(&likeness) {
            Some(sprite) => sprite.clone(),
            None => {
                let half = (instance.inked_radius() * page.scale + page.hairline).ceil() + 1.0;
                let sprite =
                    Arc::new(Self::paint(layout, instance, exact - within - half, 2.0 * half + 1.0)?);
                known.entry(likeness).or_insert(sprite).clone()
            }
        };
        let corner = center.floor().as_ivec2() - sprite.0.width() as i32 / 2;
        Ok((sprite, corner))
    }

    fn paint(layout: &Layout, instance: &Instance, origin: DVec2, side: f64) -> Result<Self> {
        let mut pixmap = blank(DVec2::splat(side))?;
        let page = Page { window: Rect { min: origin, max: origin + side }, ..layout.page };
        let mut brush = Brush::new(pixmap.as_mut(), origin);
        Layout { page, ..layout.clone() }.marks_of(instance, |mark| {
            brush.mark(mark);
            Ok(())
        })?;
        brush.flush();
        Ok(Self(pixmap))
    }
}

/// Paints marks on a piece of the page.
struct Brush<'a> {
    pixmap: PixmapMut<'a>,
    origin: DVec2,
    /// Lines that wait to be stroked together, and their ink.
    path: PathBuilder,
    ink: Ink,
}

impl<'a> Brush<'a> {
    fn new(pixmap: PixmapMut<'a>, origin: DVec2) -> Self {
        Self { pixmap, origin, path: PathBuilder::new(), ink: Ink::default() }
    }

    #[inline]
    fn mark(&mut self, Mark { ink, shape, .. }: Mark) {
        // The rasteriser paints a line of up to a pixel's width step by step, so sharing a path
        // changes nothing. A translucent line must be one path, or its joints would show.
        let shares = match shape {
            Shape::Line { continues, .. } => {
                ink.width <= 1.0 || (continues && !ink.stroke.is_some_and(Color::is_opaque))
            }
            _ => false,
        };
        if !(shares && self.ink == *ink) {
            self.flush();
            self.ink = ink.clone();
        }
        match shape {
            Shape::Line { points, .. } => self.trace(points),
            Shape::Area(points) => {
                self.trace(points);
                self.path.close();
            }
            Shape::Circle { center, radius } => {
                let center = (center - self.origin).as_vec2();
                self.path.push_circle(center.x, center.y, radius as f32);
            }
            Shape::Image(raster) => self.image(raster),
            Shape::Speck(_) => {}
        }
    }

    #[inline]
    fn trace(&mut self, points: &[DVec2]) {
        let mut points = points.iter().map(|&point| (point - self.origin).as_vec2());
        if let Some(first) = points.next() {
            self.path.move_to(first.x, first.y);
        }
        points.for_each(|point| self.path.line_to(point.x, point.y));
    }

    fn flush(&mut self) {
        let Some(path) = std::mem::take(&mut self.path).finish() else { return };
        let paint =
            |color| skia::Paint { shader: skia::Shader::SolidColor(skia_color(color)), ..Default::default() };
        let flat = path.bounds().width() == 0.0 || path.bounds().height() == 0.0;
        if let Some(color) = self.ink.fill.filter(|_| !flat) {
            let rule = if self.ink.even_odd { skia::FillRule::EvenOdd } else { skia::FillRule::Winding };
            self.pixmap.fill_path(&path, &paint(color), rule, Transform::identity(), None);
        }
        if let Some(color) = self.ink.stroke {
            let width = rounded_width(self.ink.width) as f32;
            let stroke = skia::Stroke {
                width,
                line_cap: skia::LineCap::Round,
                line_join: skia::LineJoin::Round,
                ..Default::default()
            };
            self.pixmap.stroke_path(&path, &paint(color), &stroke, Transform::identity(), None);
        }
        self.path = path.clear();
    }

    /// Each pixel takes the colour of the cell under its centre.
    fn image(&mut self, raster: &Raster) {
        let side = raster.rect.size().x / raster.columns as f64;
        let (width, start) = (self.pixmap.width() as usize, self.origin + 0.5 - raster.rect.min);
        let cell = |offset: f64, count: usize| {
            Some((offset / side).floor()).filter(|at| (0.0..count as f64).contains(at))
        };
        let columns =
            (-start.x).max(0.0) as usize..((raster.rect.size().x - start.x + 1.0) as usize).min(width);
        for (y, pixels) in self.pixmap.data_mut().chunks_mut(width * 4).enumerate() {
            let Some(row) = cell(start.y + y as f64, raster.rows()) else { continue };
            for x in columns.clone() {
                let Some(column) = cell(start.x + x as f64, raster.columns) else { continue };
                let color = skia_color(raster.cells[row as usize * raster.columns + column as usize])
                    .premultiply()
                    .to_color_u8();
                blend(&mut pixels[x * 4..][..4], &[color.red(), color.green(), color.blue(), color.alpha()]);
            }
        }
    }

    fn stamp(&mut self, Sprite(sprite): &Sprite, corner: IVec2) {
        self.flush();
        let (corner, side) = (corner - self.origin.as_ivec2(), sprite.width() as i32);
        let (width, height) = (self.pixmap.width() as i32, self.pixmap.height() as i32);
        let (left, right) = (corner.x.clamp(0, width), (corner.x + side).clamp(0, width));
        for y in (corner.y.max(0)..(corner.y + side).min(height)).filter(|_| left < right) {
            let above = &sprite.data()[((y - corner.y) * side + left - corner.x) as usize * 4..];
            let below = &mut self.pixmap.data_mut()
                [(y * width + left) as usize * 4..(y * width + right) as usize * 4];
            below
                .chunks_exact_mut(4)
                .zip(above.chunks_exact(4))
                .for_each(|(below, above)| blend(below, above));
        }
    }
}

/// Paints one premultiplied pixel over another.
#[inline]
fn blend(below: &mut [u8], above: &[u8]) {
    let through = 255 - u32::from(above[3]);
    if through < 255 {
        for (below, &above) in below.iter_mut().zip(above) {
            *below = above.saturating_add(((u32::from(*below) * through + 127) / 255) as u8);
        }
    }
}

fn skia_color(Color([red, green, blue, alpha]): Color) -> skia::Color {
    skia::Color::from_rgba8(red, green, blue, alpha)
}
