//! Scan-line filling of polygons. Each of a pixel's samples has a scan line and a winding number of its own.

use std::ops::Range;

use glam::DVec2;

use super::samples::Pattern;
use super::{Canvas, Paint};
use crate::error::Result;
use crate::geometry::{Contours, Rect, edges};
use crate::limits::Budget;

struct Edge {
    /// The scan lines that it crosses, 64 to a row of pixels.
    lines: Range<i32>,
    /// Where it crosses the first, and how far it moves from one to the next.
    x: f64,
    slope: f64,
    turn: i16,
}

impl Canvas {
    pub fn fill(
        &mut self,
        rings: Contours,
        even_odd: bool,
        paint: &impl Paint,
        budget: &Budget,
    ) -> Result<()> {
        let [columns, rows] = self.touched(Rect::bounding(rings.points));
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let pattern = Pattern::even();
        let mut waiting: Vec<Edge> =
            rings.iter().flat_map(edges).filter_map(|ends| Edge::new(ends, &rows)).collect();
        waiting.sort_unstable_by_key(|edge| -edge.lines.start);
        let (mut active, mut turning, mut turns) =
            (Vec::new(), Vec::new(), std::mem::take(&mut self.winding_changes));
        turns.resize(turns.len().max(columns.len() + 1), [0; 64]);
        let (mut is_turning, last) = (vec![false; columns.len() + 1], columns.len() as f64);
        for y in rows {
            budget.check()?;
            active.extend(std::iter::from_fn(|| waiting.pop_if(|edge| edge.lines.start < 64 * (y + 1))));
            active.retain(|edge| edge.lines.end > 64 * y);
            for edge in &active {
                let lines = edge.lines.start.max(64 * y)..edge.lines.end.min(64 * (y + 1));
                let mut x = edge.x + edge.slope * f64::from(lines.start - edge.lines.start)
                    - f64::from(columns.start);
                for &(bit, across) in
                    &pattern.rows[(lines.start - 64 * y) as usize..(lines.end - 64 * y) as usize]
                {
                    // The first column whose sample is to the right of the edge.
                    let column = (x - across + 1.0).min(last) as u32 as usize;
                    let winding = &mut turns[column][usize::from(bit) % 64];
                    *winding = winding.wrapping_add(edge.turn);
                    if !std::mem::replace(&mut is_turning[column], true) {
                        turning.push(column);
                    }
                    x += edge.slope;
                }
            }
            turning.sort_unstable();
            let mut windings = [0_i16; 64];
            for (at, &column) in turning.iter().enumerate() {
                let change = std::mem::replace(&mut turns[column], [0; 64]);
                windings = std::array::from_fn(|bit| windings[bit].wrapping_add(change[bit]));
                is_turning[column] = false;
                let (mask, end) =
                    (inside(&windings, even_odd), turning.get(at + 1).copied().unwrap_or(column));
                paint.paint_span(self, columns.start + column as i32..columns.start + end as i32, y, mask);
            }
            turning.clear();
        }
        self.winding_changes = turns;
        Ok(())
    }
}

impl Edge {
    #[inline]
    fn new([from, to]: [DVec2; 2], rows: &Range<i32>) -> Option<Self> {
        let (top, bottom, turn) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        let line = |y: f64| ((y * 64.0 + 0.5) as i32).clamp(64 * rows.start, 64 * rows.end);
        let lines = line(top.y)..line(bottom.y);
        (!lines.is_empty()).then(|| {
            let slope = (bottom.x - top.x) / (bottom.y - top.y) / 64.0;
            Self { x: top.x + slope * (f64::from(lines.start) + 0.5 - top.y * 64.0), lines, slope, turn }
        })
    }
}

/// The mask of the samples that the fill rule puts inside.
#[inline]
fn inside(windings: &[i16; 64], even_odd: bool) -> u64 {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let telling_bits = if even_odd { 1 } else { -1 };
    let flags: [u8; 64] = std::array::from_fn(|bit| u8::from(windings[bit] & telling_bits != 0));
    let bytes = flags.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    bytes.rev().fold(0, |mask, byte| mask << 8 | byte)
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::limits::Limits;
    use crate::raster::Brush;
    use crate::scene::Color;

    #[test]
    fn a_rectangle_covers_64_samples_for_each_pixel_of_its_area() {
        let mut canvas = Canvas::new(glam::IVec2::ZERO, glam::IVec2::splat(4));
        let corners = Rect::from_size(DVec2::new(2.5, 2.0)).corners();
        let (brush, budget) = (Brush::new(Color::BLACK, 0), Budget::unwatched(Limits::default()));
        assert!(canvas.fill(Contours::one(&corners), false, &brush, &budget).is_ok());
        assert_eq!(canvas.inked().map(|(_, cell)| cell.inked.count_ones()).sum::<u32>(), 5 * 64);
    }

    #[test]
    fn a_winding_of_two_is_outside_only_by_the_even_odd_rule() {
        let mut windings = [0; 64];
        (windings[0], windings[9], windings[63]) = (1, 2, -1);
        assert_eq!(inside(&windings, false), 0x8000_0000_0000_0201);
        assert_eq!(inside(&windings, true), 0x8000_0000_0000_0001);
    }
}
