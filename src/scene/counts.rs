//! Counts the shapes of each kind in a drawing, for the summary that the user sees.

use std::fmt;

use super::{Fill, Role, Style};
use crate::error::counted;

#[derive(Clone, Copy, Default)]
pub struct Counts {
    /// Steps in lines.
    pub segments: u128,
    circles: u128,
    dots: u128,
    fills: u128,
    /// Closed shapes that are only stroked.
    outlines: u128,
    pixels: u128,
}

#[inline]
fn raise(count: &mut u128, by: u128) {
    *count = count.saturating_add(by);
}

impl Counts {
    /// Those that are closed: fills, outlines, circles and dots.
    pub fn shapes(&self) -> u128 {
        [self.fills, self.outlines, self.circles, self.dots].into_iter().fold(0, u128::saturating_add)
    }

    #[inline]
    pub(super) fn add_segments(&mut self, steps: u128) {
        raise(&mut self.segments, steps);
    }

    pub(super) fn add_area(&mut self, style: &Style) {
        match style.fill {
            _ if style.role == Role::Pixel => raise(&mut self.pixels, 1),
            Fill::None => raise(&mut self.outlines, 1),
            Fill::Color(color) if !color.is_visible() => raise(&mut self.outlines, style.stroked.into()),
            _ => raise(&mut self.fills, 1),
        }
    }

    pub(super) fn add_disc(&mut self, style: &Style) {
        raise(if style.is_dot() { &mut self.dots } else { &mut self.circles }, 1);
    }

    pub(super) fn add(&mut self, other: &Self) {
        raise(&mut self.segments, other.segments);
        raise(&mut self.circles, other.circles);
        raise(&mut self.dots, other.dots);
        raise(&mut self.fills, other.fills);
        raise(&mut self.outlines, other.outlines);
        raise(&mut self.pixels, other.pixels);
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let kinds = [
            (self.segments, "segment"),
            (self.circles, "circle"),
            (self.dots, "dot"),
            (self.fills, "fill"),
            (self.outlines, "outline"),
            (self.pixels, "pixel"),
        ];
        let present: Vec<String> =
            kinds.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun)).collect();
        out.write_str(&if present.is_empty() { counted(0, "segment") } else { present.join(", ") })
    }
}
