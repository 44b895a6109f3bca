//! PNG. Marks go to the rasteriser directly, without a detour through SVG text.
//!
//! The image is cut into bands that are painted in parallel. One batch of marks is painted while the next
//! is gathered. The pixels depend on neither.

mod file;
mod lit;

use std::io::Write;
use std::sync::mpsc;

use glam::{DVec2, IVec2};
use rayon::prelude::*;

pub use file::{encode, failed};

use crate::error::Result;
use crate::layout::{Layout, Marks, Page, RenderSettings};
use crate::limits::{Budget, least_share, refused_memory};
use crate::raster::Canvas;
use crate::scene::Scene;

pub const PAPER_DPI: f64 = 300.0;
/// A scene with fewer segments is quick to paint in full, and with no thread to start.
pub const LARGE_SCENE: u128 = 500_000;
/// A canvas takes 64 bytes for a painted pixel. On a page with more pixels than this, each batch is
/// flattened into the picture, and a later one cannot tell which samples it covered.
const MOST_KEPT: usize = 1 << 21;

struct Band<'a> {
    pixels: &'a mut [[u8; 4]],
    corner: IVec2,
    canvas: Option<Canvas>,
}

struct Batch {
    marks: Marks,
    /// The marks that each band has to paint.
    shares: Vec<Vec<u32>>,
    is_last: bool,
}

pub fn write(layout: &Layout, settings: &RenderSettings, out: &mut dyn Write) -> Result<()> {
    let RgbaImage { width, pixels } = raster(layout)?;
    let density = layout.page.density.or(settings.options.dpi);
    let mut texts = vec![("frond", settings.provenance(&layout.scene))];
    texts.extend(layout.scene.title.as_ref().map(|title| ("Title", title.replace('\0', "\u{fffd}"))));
    encode(pixels.as_flattened(), width, density, &texts, out)
}

/// Pixels with straight alpha, row by row from the top.
#[derive(Clone)]
pub struct RgbaImage {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl RgbaImage {
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.pixels.len() / self.width]
    }
}

pub fn raster(layout: &Layout) -> Result<RgbaImage> {
    let (page, budget) = (&layout.page, layout.budget);
    let (width, height) = (page.size.x as usize, page.size.y as usize);
    budget.check_allocation(width * height, 10)?;
    let mut pixels = vec![page.background.bytes(); width * height];
    if page.background_gradient.is_some() {
        pixels
            .par_chunks_mut(width)
            .with_min_len(least_share())
            .enumerate()
            .for_each(|(y, row)| clear(row, [0, y], page));
    }
    match page.light {
        Some(light) => {
            lit::paint(layout, light, &mut pixels)?;
            paint(&layout.overlaid(Scene::empty()), &mut pixels)?
        }
        None => paint(layout, &mut pixels)?,
    }
    crop(&mut pixels, page);
    Ok(RgbaImage { width, pixels })
}

fn paint(layout: &Layout, pixels: &mut [[u8; 4]]) -> Result<()> {
    let (page, budget, width) = (&layout.page, layout.budget, layout.page.size.x as usize);
    let rows = ((1 << 18) / width).clamp(1, 64);
    let band = |(index, pixels)| Band { pixels, corner: IVec2::new(0, (index * rows) as i32), canvas: None };
    let mut bands: Vec<Band> = pixels.chunks_mut(width * rows).enumerate().map(band).collect();
    let mut paint = |batch: Batch| batch.paint(&mut bands, page, budget);
    let is_large = layout.scene.root().summary.weight > LARGE_SCENE;
    // One of rayon's threads must not wait for the painter, which needs them.
    if is_large
        && least_share() == 1
        && rayon::current_num_threads() > 1
        && rayon::current_thread_index().is_none()
    {
        let (sender, batches) = mpsc::sync_channel(1);
        let mut painted = Ok(());
        let gathered = std::thread::scope(|scope| {
            let painter = || painted = batches.into_iter().try_for_each(paint);
            std::thread::Builder::new().spawn_scoped(scope, painter).map_err(|_| refused_memory())?;
            gather(layout, rows, move |batch| sender.send(batch).or_else(|_| budget.check()))
        });
        painted.and(gathered)
    } else {
        gather(layout, rows, &mut paint)
    }
}

/// Hands over the marks in batches, for bands of so many `rows`.
fn gather(layout: &Layout, rows: usize, mut take: impl FnMut(Batch) -> Result<()>) -> Result<()> {
    let bands = (layout.page.size.y as usize).div_ceil(rows);
    let pixels = layout.page.size.element_product() as usize;
    let empty = || Batch { marks: Marks::default(), shares: vec![Vec::new(); bands], is_last: false };
    let (mut batch, mut shared, mut order) = (empty(), 0, 0);
    let largest = if pixels > MOST_KEPT { 1 << 21 } else { 1 << 16 };
    layout.marks(|mark| {
        // Flattening forgets the samples, so a translucent line split between batches would darken itself.
        let is_joined = std::mem::replace(&mut order, mark.order) == mark.order;
        let is_opaque = mark.style.stroke.is_some_and(|color| color.is_opaque());
        if shared + batch.marks.memory_cost() > largest && (is_opaque || !is_joined || pixels <= MOST_KEPT) {
            take(std::mem::replace(&mut batch, empty()))?;
            shared = 0;
        }
        let bounds = mark.bounds();
        let (top, bottom) = (bounds.min.y as usize / rows, bounds.max.y as usize / rows);
        for share in batch.shares.iter_mut().take(bottom + 1).skip(top) {
            share.push(batch.marks.count() as u32);
            shared += 1;
        }
        batch.marks.push(mark);
        Ok(())
    })?;
    take(Batch { is_last: true, ..batch })
}

impl Batch {
    fn paint(self, bands: &mut [Band], page: &Page, budget: &Budget) -> Result<()> {
        let width = page.size.x as usize;
        let flattens = self.is_last || page.size.element_product() as usize > MOST_KEPT;
        bands.par_iter_mut().with_min_len(least_share()).zip(&self.shares).with_max_len(1).try_for_each(
            |(band, share)| {
                let size = IVec2::new(width as i32, (band.pixels.len() / width) as i32);
                for &index in share {
                    let canvas = band.canvas.get_or_insert_with(|| Canvas::new(band.corner, size));
                    self.marks.get(index as usize).paint(canvas, budget)?;
                }
                if let Some(canvas) = band.canvas.take_if(|_| flattens) {
                    canvas.composite_onto(band.pixels);
                }
                Ok(())
            },
        )
    }
}

/// Leaves only the background outside the window.
fn crop(pixels: &mut [[u8; 4]], page: &Page) {
    let width = page.size.x as usize;
    let (min, max) = (page.window.min.round().as_usizevec2(), page.window.max.round().as_usizevec2());
    for (y, row) in pixels.chunks_mut(width).enumerate() {
        let (left, right) =
            if (min.y..max.y).contains(&y) { (min.x.min(width), max.x.min(width)) } else { (0, 0) };
        clear(&mut row[..left], [0, y], page);
        clear(&mut row[right..], [right, y], page);
    }
}

/// Gives the background to some pixels of a row, of which the first is at `x` and `y`.
fn clear(pixels: &mut [[u8; 4]], [x, y]: [usize; 2], page: &Page) {
    let Some(gradient) = &page.background_gradient else { return pixels.fill(page.background.bytes()) };
    let from_page = gradient.transform.inverse();
    for (x, pixel) in (x..).zip(pixels) {
        *pixel = gradient.color_at(from_page.transform_point2(DVec2::new(x as f64, y as f64) + 0.5)).bytes();
    }
}
