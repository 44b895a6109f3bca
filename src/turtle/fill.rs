//! Filled outlines. A fill keeps its place beneath the strokes drawn while it is open.

use glam::DVec3;

use super::Turtle;
use crate::error::Result;
use crate::scene::{Bookmark, Style};

/// Where an outline's corners come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Tracing {
    EveryStep,
    /// Only from [`Turtle::mark_corner`].
    Marked,
}

#[derive(Clone)]
pub(super) struct Outline {
    pub place: Bookmark,
    pub tracing: Tracing,
    pub corners: Vec<DVec3>,
}

impl Turtle {
    pub fn begin_fill(&mut self, style: Style, tracing: Tracing) {
        let place = self.sheet.builder.reserve_area(style);
        self.sheet.fills.push(Outline { place, tracing, corners: Vec::new() });
    }

    /// Closes the innermost fill, if there is one.
    pub fn end_fill(&mut self) {
        let Some(Outline { place, tracing, mut corners }) = self.sheet.fills.pop() else { return };
        let here = self.state.pose.position;
        if tracing == Tracing::EveryStep && corners.last().is_some_and(|&last| last != here) {
            corners.push(here);
        }
        if let [first, second, .., last] = corners[..]
            && first.distance(last) <= 1e-9 * first.distance(second)
        {
            corners.pop();
        }
        if corners.len() >= 3 {
            self.sheet.builder.complete_area(place, &corners);
        }
    }

    /// Drops the innermost fill without painting it.
    pub fn cancel_fill(&mut self) {
        self.sheet.fills.pop();
    }

    pub fn fill_depth(&self) -> usize {
        self.sheet.fills.len()
    }

    /// The style of the innermost fill.
    pub fn open_fill(&mut self) -> Option<&mut Style> {
        self.sheet.builder.reserved_style(self.sheet.fills.last()?.place)
    }

    /// Whether the innermost fill is a marked one that has no corner yet.
    pub fn awaits_first_corner(&self) -> bool {
        self.sheet.fills.last().is_some_and(|fill| fill.tracing == Tracing::Marked && fill.corners.is_empty())
    }

    pub fn mark_corner(&mut self) -> Result<()> {
        self.add_corner(self.state.pose.position)
    }

    #[inline]
    pub(super) fn trace(&mut self, from: DVec3, to: DVec3) -> Result<()> {
        if self.sheet.fills.last().is_some_and(|fill| fill.tracing == Tracing::EveryStep) {
            self.add_corner(from)?;
            self.add_corner(to)?;
        }
        Ok(())
    }

    fn add_corner(&mut self, corner: DVec3) -> Result<()> {
        match self.sheet.fills.last_mut() {
            Some(fill) if fill.corners.last() != Some(&corner) => fill.corners.push(corner),
            _ => return Ok(()),
        }
        self.store(1)
    }
}
