//! Impostors, for parts with more detail than their pixels can show. Such a part is painted once, as a sprite, which
//! is then drawn wherever the part recurs. That is why the cost of a fractal follows its pixels.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use glam::{DAffine2, DMat2, DVec2, DVec3, IVec2};
use rustc_hash::FxHashMap;

use super::{Layout, Medium, Page};
use crate::error::{Error, Result, counted};
use crate::geometry::{Rect, StrokeStyle};
use crate::limits::grow_stack;
use crate::raster::{Canvas, Impostor, Sprite};
use crate::scene::{Color, Figure, Instance, Part};

/// The sprites of one picture.
#[derive(Default)]
pub struct ImpostorCache {
    sprites: RefCell<FxHashMap<SpriteKey, Arc<PartSprite>>>,
    bytes: Cell<usize>,
}

/// Instances that agree in all this look the same but for a rotation or reflection, and share a sprite.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct SpriteKey {
    part: *const Part,
    pub color: Option<Color>,
    opacity: u32,
    stroke_style: StrokeStyle,
    /// The [`log_bucket`]s of the pen's width, the hairline, the minimum size and the sprite's scale.
    sizes: [i32; 4],
    /// The direction from which the part is seen.
    view: [i32; 3],
    /// How it is stretched on the page, if it is: the quantised squares of the lengths of a few directions in it.
    stretch: Option<[i32; 6]>,
}

pub(super) struct PartSprite {
    pub sprite: Arc<Sprite>,
    /// As [`Layout::axes`] gives them, for the sprite.
    pub axes: [DVec3; 2],
    /// Pixels to the part's unit.
    pub scale: f64,
    pub side: f64,
}

/// A sprite is made of about this many impostors. With fewer, sprites nest deeper, and each level can
/// move an edge by a sixteenth of a pixel.
const IMPOSTORS_IN_SPRITE: u128 = 256;
/// In pixels. A smaller sprite is painted enlarged, so that it has enough samples to give its true coverage.
const SMALLEST_SPRITE: f64 = 32.0;
/// In pixels. A pen this wide has enough samples, and is enlarged no further.
const WIDE_ENOUGH: f64 = 3.0;
/// In pixels, the pen's width aside. It bounds the memory of one sprite.
const LARGEST_SPRITE: f64 = 2000.0;
/// The cache is emptied once it holds more than this.
const MOST_BYTES: usize = 256 << 20;
/// Sizes are quantised to this many steps for each doubling, 4.4% apart. More would share fewer sprites, and fewer
/// would let a pen's width stray further.
pub(super) const BUCKETS_PER_OCTAVE: f64 = 16.0;

/// Quantises a size on a logarithmic scale, so that nearly equal sizes share a sprite.
fn log_bucket(size: f64) -> i32 {
    /// In buckets. Without it, every power of two would lie on a boundary, where a rounding error would split equal
    /// sizes between two sprites. The value is arbitrary: it only has to be no simple fraction.
    const OFFSET: f64 = 0.123;
    (libm::log2(size) * BUCKETS_PER_OCTAVE + OFFSET).floor() as i32
}

/// The shortest vector in a part that `axes` take to an offset on the page.
pub(super) fn inverse_of([right, down]: [DVec3; 2], offset: DVec2) -> DVec3 {
    let gram = DMat2::from_cols_array(&[right.dot(right), right.dot(down), right.dot(down), down.dot(down)]);
    let shares = gram.try_inverse().map_or(offset, |inverse| inverse * offset);
    right * shares.x + down * shares.y
}

/// What decides whether an instance is drawn as an impostor. Lengths are in pixels.
#[derive(Clone, Copy)]
struct Footprint {
    segments: u128,
    line_length: f64,
    /// Of its bounding sphere: without the pen's width, and with it. The latter is the side of its sprite.
    diameter: f64,
    side: f64,
    /// Whether it is one unbroken line whose caps or joins are not round.
    is_sharp_line: bool,
}

impl Footprint {
    /// An impostor has a cost of its own, which a part with fewer segments does not repay.
    const FEWEST_SEGMENTS: u128 = 32;
    /// An impostor has caps where its line should have joins. Unless they are round, that shows with a wider pen.
    const WIDEST_SHARP_PEN: f64 = 4.0;

    /// Whether an impostor would look right, fit in a sprite, and be quicker than drawing.
    #[inline]
    fn suits_impostor(self, max_diameter: f64, page_side: f64) -> bool {
        let shows_caps = self.is_sharp_line && self.side - self.diameter > Self::WIDEST_SHARP_PEN;
        self.segments >= Self::FEWEST_SEGMENTS
            && !shows_caps
            && self.diameter < max_diameter
            // A wide pen may make the sprite twice the page, or twice the largest part, but no more.
            && (1e-9..=(2.0 * page_side).min(2.0 * LARGEST_SPRITE)).contains(&self.side)
            && self.is_slower_to_draw()
    }

    /// Both costs are rough, and in units of the time for one short, thin segment. Two pixels of line count as one
    /// more, and so do two pixels of an impostor's square. Each 8 pixels of pen width add the drawing's cost again.
    #[inline]
    fn is_slower_to_draw(self) -> bool {
        let pen_width = self.side - self.diameter;
        let drawing_cost = (self.segments as f64 + self.line_length / 2.0) * (1.0 + pen_width / 8.0);
        drawing_cost > self.side * self.side / 2.0
    }
}

impl Layout<'_> {
    /// The same layout, with impostors for dense parts. Only a canvas can paint its marks.
    pub fn with_impostors(&self) -> Self {
        let (root, page) = (self.scene.root(), self.page.size.max_element());
        // Close up, most of a large sprite would be painted in vain.
        let is_close = 2.0 * root.summary.radius * self.page.scale > 16.0 * page;
        let max_size = (if is_close { page / 4.0 } else { page }).min(LARGEST_SPRITE);
        Self { impostors_within: Some(root.clone()), max_impostor_size: max_size, ..self.clone() }
    }

    /// Refuses at once a view in which impostors would pile up without end.
    pub(super) fn check_impostors(&self) -> Result<()> {
        /// This many pixels of an impostor count as drawing one segment.
        const PIXELS_IN_SEGMENT: f64 = 100.0;
        let (plain, mut work) = (self.for_medium(Medium::Pen), 0);
        let walked = plain.figures(|_, figure| {
            work += match figure {
                Figure::Part { instance, .. } => {
                    let shown = self.page_bounds(instance).size().min(self.page.size);
                    10 + (shown.element_product() / PIXELS_IN_SEGMENT) as u128
                }
                Figure::Line { runs, .. } => runs.steps() as u128,
                _ => 1,
            };
            self.budget.check_segments(work)
        });
        self.budget.check()?;
        walked.map_err(|_| {
            let limit = self.budget.most_segments();
            Error::limit(format!(
                "so much overlaps here that painting it would pass the limit of {} (--max-segments)",
                counted(limit, "segment")
            ))
            .note(Self { impostors_within: None, ..plain }.way_to_fit())
        })
    }

    /// `side` is that of the square which the instance covers on the page, its pen included.
    #[inline]
    pub(super) fn should_use_impostor(&self, instance: &Instance, side: f64) -> bool {
        let (summary, placement) = (&instance.part.summary, &instance.placement);
        let Some(whole) = self.impostors_within.as_ref().map(|whole| &whole.summary) else { return false };
        // Sprites that are shared between slightly different stretches would be far off for a nearly flattened part.
        let is_squashed = |[right, down]: [DVec3; 2]| right.cross(down).length() < 1.0 / 32.0;
        if !summary.fits_into(whole, IMPOSTORS_IN_SPRITE)
            || (placement.is_stretched && is_squashed(self.axes(instance)))
        {
            return false;
        }
        let is_sharp = summary.has_sharp_strokes() || placement.pen.stroke_style() != StrokeStyle::ROUND;
        let footprint = Footprint {
            segments: summary.weight,
            line_length: summary.length * placement.scale * self.page.scale,
            diameter: 2.0 * instance.radius() * self.page.scale,
            side,
            is_sharp_line: is_sharp && summary.is_one_line,
        };
        footprint.suits_impostor(self.max_impostor_size, self.page.size.max_element())
    }

    /// An instance as an impostor. Its sprite is painted unless the cache has it.
    pub(super) fn impostor(&self, instance: &Instance) -> Result<Impostor> {
        let bounds = self.page_bounds(instance);
        let pen = bounds.size().x - 2.0 * instance.radius() * self.page.scale;
        let zoom = (SMALLEST_SPRITE / bounds.size().x).min(WIDE_ENOUGH / pen.max(1e-9)).max(1.0);
        let (key, impostors) = (self.sprite_key(instance, zoom), &self.impostors);
        let known = impostors.sprites.borrow().get(&key).cloned();
        let painted = match known {
            Some(painted) => painted,
            None => {
                let painted = Arc::new(grow_stack(|| self.paint_sprite(instance, zoom))?);
                if impostors.bytes.replace(impostors.bytes.get() + painted.sprite.bytes()) > MOST_BYTES {
                    impostors.sprites.take();
                    impostors.bytes.take();
                }
                impostors.sprites.borrow_mut().insert(key, painted.clone());
                painted
            }
        };
        let axes = self.axes(instance);
        let in_sprite = |vector: DVec3| DVec2::from(painted.axes.map(|own| own.dot(vector)));
        let turn = if instance.placement.is_stretched {
            let [right, down] = DVec2::AXES.map(|axis| in_sprite(inverse_of(axes, axis)));
            DMat2::from_cols(right, down)
        } else {
            // Where the two views differ a little, the nearest turn or reflection is taken.
            let [right, down] = axes.map(in_sprite);
            let handedness = right.perp_dot(down).signum();
            let right = (right - down.perp() * handedness).normalize_or(DVec2::X);
            DMat2::from_cols(right, right.perp() * handedness)
        };
        let turn = turn * (painted.scale / self.scale_of(instance));
        let shift = painted.side / 2.0 - turn * bounds.center();
        let into_sprite = DAffine2::from_mat2_translation(turn, shift);
        Ok(Impostor { sprite: painted.sprite.clone(), into_sprite, bounds })
    }

    /// Paints an instance's sprite, `zoom` times as large as it is on the page.
    pub(super) fn paint_sprite(&self, instance: &Instance, zoom: f64) -> Result<PartSprite> {
        // Two bare pixels on each side, since a sprite's outermost ones must have no ink.
        let side = (self.page_bounds(instance).size().x * zoom).ceil() + 4.0;
        let (size, summary, mut placement) =
            (DVec2::splat(side), &instance.part.summary, instance.placement.clone());
        placement.transform.translation = -(placement.transform.matrix3 * summary.center);
        let page = Page {
            size,
            window: Rect::from_size(size),
            hairline: self.page.hairline * zoom,
            scale: self.page.scale * zoom,
            focus: DVec2::ZERO,
            perspective: None,
            light: None,
            ..self.page.clone()
        };
        let layout = Layout {
            page,
            impostors_within: Some(instance.part.clone()),
            max_impostor_size: side,
            groups: None,
            min_size: self.min_size * zoom,
            ..self.clone()
        };
        let mut canvas = Canvas::new(IVec2::ZERO, size.as_ivec2());
        let centered = Instance { part: instance.part, placement };
        layout.marks_of(&centered, |mark| mark.paint(&mut canvas, self.budget))?;
        let (sprite, scale) = (Arc::new(Sprite::new(&canvas)), self.scale_of(instance) * zoom);
        Ok(PartSprite { sprite, axes: self.axes(instance), scale, side })
    }

    /// A `zoom` of 0 gives the key of a measurement of ink, which the sprite's scale and the minimum size do not affect.
    pub(super) fn sprite_key(&self, instance: &Instance, zoom: f64) -> SpriteKey {
        let (pen, scale) = (&instance.placement.pen, self.scale_of(instance));
        let [right, down] = self.axes(instance);
        let hairline = if instance.part.summary.has_hairlines(pen.width) { self.page.hairline } else { 0.0 };
        // The view is quantised finely for a flat scene. In 3D parts are only measured, so a few directions will do.
        // A part looks the same from behind, but for a reflection.
        let normal = right.cross(down);
        let normal = if instance.placement.is_stretched { normal.normalize_or_zero() } else { normal };
        let toward = normal * if self.scene.is_flat() { 256.0 } else { 1.5 };
        let [front, back] = [toward, -toward].map(|view| view.round().as_ivec3().to_array());
        let least = if zoom > 0.0 { self.min_size } else { 0.0 };
        let sizes =
            [pen.width.fixed().unwrap_or(f64::INFINITY), hairline / scale, least / scale, scale * zoom];
        SpriteKey {
            part: Arc::as_ptr(instance.part),
            color: pen.color,
            opacity: pen.opacity.to_bits(),
            stroke_style: pen.stroke_style(),
            sizes: sizes.map(log_bucket),
            view: front.max(back),
            stretch: instance.placement.is_stretched.then(|| {
                let [x, y, z] = DVec3::AXES;
                let on_page = |way: DVec3| DVec2::new(right.dot(way), down.dot(way)).length_squared();
                [x, y, z, x + y, y + z, z + x].map(|way| (on_page(way) * BUCKETS_PER_OCTAVE).round() as i32)
            }),
        }
    }

    /// Pixels to the part's unit.
    pub(super) fn scale_of(&self, instance: &Instance) -> f64 {
        instance.placement.scale * self.page.scale
    }

    /// A vector's products with these give how far right and down it goes on the page, at a scale of 1. Unless the
    /// instance is stretched, they are the directions in the part that are right and down.
    fn axes(&self, instance: &Instance) -> [DVec3; 2] {
        let (inward, camera) = (instance.placement.transform.matrix3.transpose(), self.page.camera);
        // Near the end of the range of numbers, a transform has lost its shape. The part is then a mere point.
        if instance.placement.scale < 1e-290 {
            return [camera.x_axis, -camera.y_axis];
        }
        [camera.x_axis, -camera.y_axis].map(|axis| inward * axis / instance.placement.scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Drawing costs (10,000 + 2000 / 2) × (1 + 1 / 8) = 12,375, and an impostor 101² / 2 = 5100.5.
    const DENSE: Footprint = Footprint {
        segments: 10_000,
        line_length: 2000.0,
        diameter: 100.0,
        side: 101.0,
        is_sharp_line: false,
    };

    fn suits(footprint: Footprint) -> bool {
        footprint.suits_impostor(1000.0, 1000.0)
    }

    #[test]
    fn an_impostor_pays_from_half_a_segment_a_pixel() {
        let dots = |segments| Footprint { segments, line_length: 0.0, side: 100.0, ..DENSE };
        assert!(!suits(dots(5000)));
        assert!(suits(dots(5001)));
    }

    #[test]
    fn two_pixels_of_line_count_as_a_segment() {
        let line = |line_length| Footprint { segments: 1000, line_length, side: 100.0, ..DENSE };
        assert!(!suits(line(8000.0)));
        assert!(suits(line(8002.0)));
    }

    #[test]
    fn a_pen_of_eight_pixels_halves_the_segments_needed() {
        let dots = |segments| Footprint { segments, line_length: 0.0, diameter: 92.0, side: 100.0, ..DENSE };
        assert!(!suits(dots(2500)));
        assert!(suits(dots(2501)));
    }

    #[test]
    fn a_part_of_few_segments_is_drawn_however_small() {
        let tiny = |segments| Footprint { segments, diameter: 1.0, side: 2.0, ..DENSE };
        assert!(!suits(tiny(31)));
        assert!(suits(tiny(32)));
    }

    #[test]
    fn a_wide_line_with_sharp_joins_is_drawn() {
        assert!(suits(Footprint { side: 104.0, is_sharp_line: true, ..DENSE }));
        assert!(!suits(Footprint { side: 105.0, is_sharp_line: true, ..DENSE }));
        assert!(suits(Footprint { side: 105.0, ..DENSE }));
    }

    #[test]
    fn a_part_past_any_of_the_limits_is_drawn() {
        assert!(DENSE.suits_impostor(100.5, 50.5));
        assert!(!DENSE.suits_impostor(100.0, 50.5));
        assert!(!DENSE.suits_impostor(100.5, 50.0));
    }

    #[test]
    fn doubling_a_size_adds_sixteen_buckets() {
        // 16 log₂ 3 + 0.123 = 25.48.
        assert_eq!([0.5, 1.0, 2.0, 3.0, 6.0].map(log_bucket), [-16, 0, 16, 25, 41]);
    }

    #[test]
    fn rounding_does_not_move_a_power_of_two_to_another_bucket() {
        assert_eq!([1.0 - 1e-12, 1.0 + 1e-12].map(log_bucket), [0, 0]);
        // The boundary is at 2^(-0.123 / 16) = 0.99469.
        assert_eq!([0.9946, 0.9948].map(log_bucket), [-1, 0]);
    }
}
