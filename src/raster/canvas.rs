//! The pixel buffer. It records which of a pixel's 64 samples are covered, and by which brush.

use std::ops::Range;

use glam::{IVec2, Vec4};

use super::samples::ALL;
use crate::geometry::Rect;
use crate::scene::Color;

/// A colour that covers a sample only once, however many times in succession it is painted there.
#[derive(Clone, Copy)]
pub struct Brush {
    /// Premultiplied.
    color: Vec4,
    identity: u64,
}

impl Brush {
    /// Translucent brushes are the same one if they have the same `number`, and opaque ones if they have the
    /// same colour.
    #[inline]
    pub fn new(color: Color, number: u64) -> Self {
        let identity = if color.is_opaque() {
            1 << 63 | u64::from(u32::from_ne_bytes(color.bytes()))
        } else {
            number + 1
        };
        Self { color: premultiplied(color), identity }
    }

    /// For a colour that is already premultiplied, such as the mean of several.
    pub fn mixed(color: Vec4, number: u64) -> Self {
        Self { color, identity: number + 1 }
    }
}

#[inline]
pub fn premultiplied(color: Color) -> Vec4 {
    let [red, green, blue] = color.rgb().map(f32::from);
    let color = Vec4::new(red, green, blue, color.alpha()) / 255.0;
    color.with_w(1.0) * color.w
}

#[inline]
pub fn unpremultiplied(color: Vec4) -> Color {
    Color::from_bytes(straight_bytes(color)).with_alpha(color.w * 255.0)
}

#[inline]
fn straight_bytes(color: Vec4) -> [u8; 4] {
    let scaled = (color / color.w.max(1e-20)).with_w(color.w) * 255.0 + 0.5;
    scaled.to_array().map(|channel| channel as u8)
}

/// One pixel. Its samples are of three kinds: under the latest brush, under earlier ones only, and bare.
/// Each kind keeps only its mean colour, so the order of three colours within a pixel is approximate.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    top: Vec4,
    earlier: Vec4,
    latest: u64,
    pub inked: u64,
    identity: u64,
}

#[inline]
fn count(mask: u64) -> f32 {
    mask.count_ones() as f32
}

impl Cell {
    /// The samples that this brush cannot change.
    #[inline]
    pub fn under(&self, brush: &Brush) -> u64 {
        if self.identity == brush.identity { self.latest } else { 0 }
    }

    #[inline]
    pub fn paint(&mut self, mask: u64, brush: &Brush) {
        let (fresh, is_opaque) = (mask & !self.under(brush), brush.color.w == 1.0);
        if fresh == 0 {
            return;
        }
        let covered =
            if is_opaque { brush.color } else { brush.color + self.mean(fresh) * (1.0 - brush.color.w) };
        if self.identity == brush.identity {
            self.latest |= fresh;
            if !is_opaque {
                self.top += (covered - self.top) * (count(fresh) / count(self.latest));
            }
        } else {
            let spared = self.inked & !fresh;
            if spared != 0 {
                self.earlier = self.mean(spared);
            }
            (self.top, self.latest, self.identity) = (covered, fresh, brush.identity);
        }
        self.inked |= fresh;
    }

    /// The mean colour of some samples, premultiplied.
    #[inline]
    pub fn mean(&self, mask: u64) -> Vec4 {
        if mask & !self.latest == 0 {
            return self.top;
        }
        (self.top * count(mask & self.latest) + self.earlier * count(mask & self.inked & !self.latest))
            / count(mask)
    }
}

const STRIP: usize = 16;

/// Adjacent pixels of a row. They share one cell until they differ, which makes large fills cheap.
#[derive(Clone, Default)]
struct Strip {
    all: Cell,
    each: Option<Box<[Cell; STRIP]>>,
}

/// A transparent rectangle of a page's pixels.
pub struct Canvas {
    pub(super) min: IVec2,
    pub(super) max: IVec2,
    strips: Vec<Strip>,
    strips_in_row: usize,
    /// For each column, how a fill's winding changes there at each sample. It is all zeros between rows.
    pub(super) winding_changes: Vec<[i16; 64]>,
}

impl Canvas {
    pub fn new(min: IVec2, size: IVec2) -> Self {
        let strips_in_row = (size.x as usize).div_ceil(STRIP);
        let strips = vec![Strip::default(); strips_in_row * size.y as usize];
        Self { min, max: min + size, strips, strips_in_row, winding_changes: Vec::new() }
    }

    /// The columns and the rows that a rectangle touches.
    #[inline]
    pub fn touched(&self, rect: Rect) -> [Range<i32>; 2] {
        [0, 1].map(|axis| span(rect.min[axis], rect.max[axis], self.min[axis]..self.max[axis]))
    }

    #[inline]
    pub(super) fn cell(&mut self, x: i32, y: i32) -> &mut Cell {
        let (x, y) = ((x - self.min.x) as usize, (y - self.min.y) as usize);
        let Strip { all, each } = &mut self.strips[y * self.strips_in_row + x / STRIP];
        &mut each.get_or_insert_with(|| Box::new([*all; STRIP]))[x % STRIP]
    }

    /// Paints the same samples in each of a row of pixels.
    #[inline]
    pub(super) fn paint_span(&mut self, columns: Range<i32>, y: i32, mask: u64, brush: &Brush) {
        let (mut x, hides) = (columns.start, mask == ALL && brush.color.w == 1.0);
        while x < columns.end && mask != 0 {
            let across = (x - self.min.x) as usize;
            let strip = &mut self.strips[(y - self.min.y) as usize * self.strips_in_row + across / STRIP];
            if across.is_multiple_of(STRIP) && x + STRIP as i32 <= columns.end {
                match &mut strip.each {
                    Some(each) if !hides => each.iter_mut().for_each(|cell| cell.paint(mask, brush)),
                    each => {
                        *each = None;
                        strip.all.paint(mask, brush);
                    }
                }
                x += STRIP as i32;
            } else {
                self.cell(x, y).paint(mask, brush);
                x += 1;
            }
        }
    }

    pub fn paint_pixel(&mut self, x: i32, y: i32, brush: &Brush) {
        self.cell(x, y).paint(ALL, brush);
    }

    /// Each cell with any ink, and its index in a list of the pixels row by row.
    pub(super) fn inked(&self) -> impl Iterator<Item = (usize, &Cell)> {
        let width = (self.max.x - self.min.x) as usize;
        let used =
            self.strips.iter().enumerate().filter(|(_, strip)| strip.each.is_some() || strip.all.inked != 0);
        used.flat_map(move |(at, Strip { all, each })| {
            let first = at / self.strips_in_row * width + at % self.strips_in_row * STRIP;
            let cells = (0..STRIP).map(move |at| (first + at, each.as_ref().map_or(all, |each| &each[at])));
            cells.filter(|(_, cell)| cell.inked != 0)
        })
    }

    /// Composites the canvas over an image of the same size, whose alpha is straight.
    pub fn composite_onto(&self, pixels: &mut [[u8; 4]]) {
        self.inked().for_each(|(at, cell)| {
            let color = cell.mean(ALL);
            pixels[at] =
                straight_bytes(color + premultiplied(Color::from_bytes(pixels[at])) * (1.0 - color.w));
        });
    }
}

/// The pixels, of those `within`, that the stretch between two coordinates touches.
#[inline]
pub(super) fn span(from: f64, to: f64, within: Range<i32>) -> Range<i32> {
    // Coordinates on a canvas are not negative, so casting rounds them down.
    (from as i32).max(within.start)..((to + 1.0) as i32).min(within.end)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its alpha is 0.2.
    const FAINT: Color = Color::from_bytes([0, 0, 0, 51]);

    fn alpha_after(strokes: &[(u64, Brush)]) -> f32 {
        let mut cell = Cell::default();
        strokes.iter().for_each(|(mask, brush)| cell.paint(*mask, brush));
        cell.mean(ALL).w
    }

    #[test]
    fn a_translucent_brush_does_not_darken_itself() {
        assert!((alpha_after(&[(ALL, Brush::new(FAINT, 0)); 2]) - 0.2).abs() < 1e-6);
    }

    #[test]
    fn two_translucent_brushes_blend() {
        // 1 - 0.8².
        let strokes = [0, 1].map(|number| (ALL, Brush::new(FAINT, number)));
        assert!((alpha_after(&strokes) - 0.36).abs() < 1e-6);
    }

    #[test]
    fn coverage_is_the_union_of_the_samples() {
        let (half, black) = (ALL >> 32, Brush::new(Color::BLACK, 0));
        assert_eq!(alpha_after(&[(half, black), (half, black)]), 0.5);
        assert_eq!(alpha_after(&[(half, black), (!half, black)]), 1.0);
    }

    #[test]
    fn a_span_has_every_pixel_that_is_touched() {
        assert_eq!(span(1.5, 3.2, 0..10), 1..4);
        assert_eq!(span(1.5, 30.0, 2..10), 2..10);
    }
}
