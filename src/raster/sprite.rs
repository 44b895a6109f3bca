//! Sprites, which are painted once, and impostors, which draw a sprite on the page at any angle.
//!
//! An impostor looks up each sample, so unlike image filtering it blurs nothing, and impostors that overlap
//! cover no more than their union.

use std::sync::Arc;

use glam::{DAffine2, DVec2, IVec2, Vec4};

use super::samples::{ALL, Pattern};
use super::{Brush, Canvas, premultiplied, unpremultiplied};
use crate::geometry::Rect;
use crate::scene::Color;

/// A position in a sprite is a fixed-point number of eighths of a pixel, with this many bits of fraction.
/// An eighth by an eighth holds one sample.
const FINE_BITS: u32 = 8;

#[inline]
fn fine(point: DVec2) -> IVec2 {
    (point.clamp(DVec2::splat(-1e5), DVec2::splat(1e5)) * f64::from(8 << FINE_BITS)).as_ivec2()
}

pub struct Sprite {
    side: i32,
    /// For each pixel, row by row: its inked samples, and their mean colour.
    masks: Vec<u64>,
    pub colors: Vec<Color>,
    /// Its Chebyshev distance in pixels from any ink, up to 255. Drawing skips over this much empty space.
    clearances: Vec<u8>,
    /// Whether it and its eight neighbours are wholly inked, in one colour.
    solids: Vec<bool>,
    /// The colour of all the ink, if it has only one.
    only: Option<Color>,
}

/// A sprite placed on the page, in place of a part's geometry.
#[derive(Clone)]
pub struct Impostor {
    pub sprite: Arc<Sprite>,
    /// From the page's pixels to the sprite's.
    pub into_sprite: DAffine2,
    pub bounds: Rect,
}

impl Sprite {
    /// The canvas is a square at the origin, and its outermost pixels are bare.
    pub fn new(canvas: &Canvas) -> Self {
        let side = canvas.max.x as usize;
        let (mut masks, mut colors) = (vec![0; side * side], vec![Color::CLEAR; side * side]);
        let (mut clearances, mut solids) = (vec![u8::MAX; side * side], vec![false; side * side]);
        let around = |at: usize| [at - side, at, at + side].into_iter().flat_map(|at| at - 1..=at + 1);
        let inner = |at: &usize| (1..side - 1).contains(&(at % side)) && (1..side - 1).contains(&(at / side));
        let mut inked = Vec::new();
        for (at, cell) in canvas.inked().filter(|(at, _)| inner(at)) {
            (masks[at], colors[at]) = (cell.inked, unpremultiplied(cell.mean(cell.inked)));
            clearances[at] = 0;
            inked.push(at);
        }
        for &at in &inked {
            solids[at] = around(at).all(|near| masks[near] == ALL && colors[near] == colors[at]);
        }
        // A distance transform in two passes, one from each end. Taking the end of a row for a neighbour of the
        // next row's start only understates a clearance, which is safe.
        for _ in 0..2 {
            for at in 0..side * side {
                let before = [1, side - 1, side, side + 1]
                    .map(|back| at.checked_sub(back).map_or(u8::MAX, |near| clearances[near]));
                clearances[at] =
                    before.into_iter().fold(clearances[at], |least, near| least.min(near.saturating_add(1)));
            }
            clearances.reverse();
        }
        let only =
            inked.first().map(|&at| colors[at]).filter(|&only| inked.iter().all(|&at| colors[at] == only));
        Self { side: side as i32, masks, colors, clearances, solids, only }
    }

    pub fn bytes(&self) -> usize {
        self.masks.len() * (size_of::<u64>() + size_of::<Color>() + 2)
    }

    /// The area of the ink in square pixels, its mean colour, and its centre.
    pub fn measure_ink(&self) -> (f64, Color, DVec2) {
        let (mut area, mut color, mut center) = (0.0, Vec4::ZERO, DVec2::ZERO);
        for ((at, mask), &own) in (0..).zip(&self.masks).zip(&self.colors) {
            let share = f64::from(mask.count_ones()) / 64.0;
            area += share;
            color += premultiplied(own) * share as f32;
            center += (IVec2::new(at % self.side, at / self.side).as_dvec2() + 0.5) * share;
        }
        (area, unpremultiplied(color / area as f32), center / area)
    }

    /// Which of the `wanted` samples around a point are inked, and the sum of their colours.
    #[inline]
    fn look_up(&self, center: IVec2, offsets: &[IVec2; 64], mut wanted: u64) -> (u64, Vec4) {
        let (mut mask, mut sum, last) = (0, Vec4::ZERO, 8 * self.side - 1);
        while wanted != 0 {
            let bit = wanted.trailing_zeros() as usize % 64;
            wanted &= wanted - 1;
            let [x, y] =
                (center + offsets[bit]).to_array().map(|at| (at >> FINE_BITS).max(0).min(last) as usize);
            let at = y / 8 * self.side as usize + x / 8;
            let is_inked = self.masks[at] >> (y % 8 * 8 + x % 8) & 1;
            mask |= is_inked << bit;
            if self.only.is_none() && is_inked == 1 {
                sum += premultiplied(self.colors[at]);
            }
        }
        (mask, sum)
    }
}

impl Canvas {
    /// `number` is that of the brush, as in [`Brush::new`].
    pub fn draw_impostor(&mut self, Impostor { sprite, into_sprite, bounds }: &Impostor, number: u64) {
        let [columns, rows] = self.touched(*bounds);
        let pattern = Pattern::even();
        let sample =
            |bit: usize| DVec2::new(pattern.x[bit / 4][bit % 4].into(), pattern.y[bit / 4][bit % 4].into());
        let (turn, only) = (into_sprite.matrix2, sprite.only.map(|color| Brush::new(color, number)));
        let offsets = std::array::from_fn(|bit| fine(turn * sample(bit)));
        // In the sprite's pixels: how far a pixel's samples lie from its centre, and the next pixel from it.
        let reach = (turn.x_axis.abs() + turn.y_axis.abs()).max_element() / 2.0;
        let stride = turn.x_axis.abs().max_element();
        for y in rows {
            let mut x = columns.start;
            while x < columns.end {
                let center = into_sprite.transform_point2(IVec2::new(x, y).as_dvec2() + 0.5);
                let pixel = center.as_ivec2().clamp(IVec2::ZERO, IVec2::splat(sprite.side - 1));
                let at = (pixel.y * sprite.side + pixel.x) as usize;
                let room = f64::from(sprite.clearances[at]) - 1.0 - reach;
                if room >= 0.0 {
                    x += 1 + (room / stride) as i32;
                    continue;
                }
                let cell = self.cell(x, y);
                let wanted = !only.as_ref().map_or(0, |brush| cell.under(brush));
                if wanted != 0 && sprite.solids[at] && reach <= 1.0 {
                    cell.paint(ALL, &only.unwrap_or_else(|| Brush::new(sprite.colors[at], number)));
                } else if wanted != 0 {
                    let (mask, sum) = sprite.look_up(fine(center), &offsets, wanted);
                    let mean = || Brush::mixed(sum / mask.count_ones() as f32, number);
                    cell.paint(mask, &only.unwrap_or_else(mean));
                }
                x += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_pixel() -> Sprite {
        let mut canvas = Canvas::new(IVec2::ZERO, IVec2::splat(8));
        canvas.paint_pixel(3, 3, &Brush::new(Color::BLACK, 0));
        Sprite::new(&canvas)
    }

    #[test]
    fn one_pixel_has_an_area_of_one_at_its_centre() {
        assert_eq!(one_pixel().measure_ink(), (1.0, Color::BLACK, DVec2::splat(3.5)));
    }

    #[test]
    fn clearance_is_the_greater_of_the_distances_in_x_and_y() {
        let sprite = one_pixel();
        let clearances =
            [(3, 3), (4, 4), (5, 3), (2, 1)].map(|(x, y): (usize, usize)| sprite.clearances[8 * y + x]);
        assert_eq!(clearances, [0, 1, 2, 2]);
    }
}
