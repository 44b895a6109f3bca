//! Opens, traces and closes fills. A fill keeps its place beneath the strokes that are drawn while it is open.

use glam::DVec3;

use super::buffer::{Corner, Outline, Tracing};
use super::{State, Turtle};
use crate::error::Result;
use crate::geometry::closed;
use crate::scene::{Color, Figure, Pen, Role, Style, Width};

/// The fills of a scope that was left, for a continuation that enters it again. They are innermost first, each
/// with its id in `interrupted_fills` unless it was closed.
pub(super) struct SuspendedFills(Vec<(Option<u64>, Style, Tracing)>);

impl Outline {
    /// Takes the turtle's last position as a corner.
    fn ending_at(mut self, state: &State) -> Self {
        let here = self.corner(state.pose.position, state.contour, false);
        if self.tracing == Tracing::EveryStep && self.corners.last().is_some_and(|&last| last != here) {
            self.corners.push(here);
        }
        self
    }
}

impl Turtle {
    pub fn begin_fill(&mut self, style: Style, tracing: Tracing) {
        self.state.last_step = None;
        let place = self.buffer.builder.reserve_area(style);
        self.buffer.fills.push(Outline::new(place, tracing, self.contours_begun));
    }

    /// Closes the innermost fill, if there is one.
    pub fn end_fill(&mut self) {
        if let Some(outline) = self.buffer.fills.pop() {
            self.buffer.close_fill(outline.ending_at(&self.state));
        }
    }

    /// The same, with a hairline round it if a colour is given.
    pub fn end_outlined_fill(&mut self, color: Option<Color>) -> Result<()> {
        let points = |fill: &Outline| fill.corners.iter().map(|corner| corner.point).collect::<Vec<DVec3>>();
        let corners = color.and(self.buffer.fills.last()).map(|fill| closed(&points(fill)));
        self.end_fill();
        let Some(mut corners) = corners.filter(|corners| corners.len() > 2) else { return Ok(()) };
        corners.dedup();
        let pen = Pen { color, width: Width::Hairline, ..self.pen() };
        self.buffer.builder.add(Style { role: Role::Separate, ..Style::stroke(pen) }, Figure::line(&corners));
        self.store(corners.len() as u64)
    }

    /// Closes all but the `outer` outermost fills.
    pub(super) fn end_fills(&mut self, outer: usize) {
        (outer..self.fill_depth()).for_each(|_| self.end_fill());
    }

    /// The same for a scope that may be entered again. A jump only interrupts its fills.
    pub(super) fn suspend_fills(&mut self, outer: usize, is_jump: bool) -> SuspendedFills {
        let mut suspended = Vec::new();
        while self.fill_depth() > outer
            && let Some(outline) = self.buffer.fills.pop()
        {
            let (outline, number) = (outline.ending_at(&self.state), self.interruptions);
            let style = self.buffer.builder.reserved_style(outline.place).cloned();
            suspended.extend(style.map(|style| (is_jump.then_some(number), style, outline.tracing)));
            if is_jump {
                self.buffer.interrupted_fills.insert(number, outline);
                self.interruptions += 1;
            } else {
                self.buffer.close_fill(outline);
            }
        }
        SuspendedFills(suspended)
    }

    /// A fill that was finished, or erased, begins anew. Returns how many were open before.
    pub(super) fn reopen_fills(&mut self, SuspendedFills(suspended): SuspendedFills) -> usize {
        let outer = self.fill_depth();
        for (number, style, tracing) in suspended.into_iter().rev() {
            match number.and_then(|number| self.buffer.interrupted_fills.remove(&number)) {
                Some(outline) => self.buffer.fills.push(outline),
                None => self.begin_fill(style, tracing),
            }
        }
        outer
    }

    /// Moves the innermost fill above all that has been drawn.
    pub fn raise_fill(&mut self) {
        if let (Some(style), Some(outline)) = (self.open_fill().cloned(), self.buffer.fills.last_mut()) {
            outline.place = self.buffer.builder.reserve_area(style);
        }
    }

    /// Whether the innermost fill would paint anything if it were closed now.
    pub fn fill_encloses_something(&self) -> bool {
        let Some(outline) = self.buffer.fills.last() else { return true };
        let is_triangle =
            |corners: &[Corner]| corners.iter().all(|corner| corner.contour == corners[0].contour);
        outline.has_shapes
            || outline.corners.windows(3).any(is_triangle)
            || !outline.clone().ending_at(&self.state).rings().is_empty()
    }

    /// Whether a scene has been stamped within the innermost fill.
    pub fn fill_has_stamps(&self) -> bool {
        self.buffer.fills.last().is_some_and(|outline| outline.has_stamps)
    }

    /// How often the turtle has jumped within the innermost fill.
    pub fn jumps_in_fill(&self) -> u32 {
        self.buffer.fills.last().map_or(0, |outline| outline.jumps)
    }

    /// Drops the innermost fill without painting it.
    pub fn cancel_fill(&mut self) {
        self.buffer.fills.pop();
    }

    pub fn fill_depth(&self) -> usize {
        self.buffer.fills.len()
    }

    /// The style of the innermost fill.
    pub fn open_fill(&mut self) -> Option<&mut Style> {
        self.buffer.builder.reserved_style(self.buffer.fills.last()?.place)
    }

    /// Whether the innermost fill is a marked one that has no corner yet.
    pub fn awaits_first_corner(&self) -> bool {
        let innermost = self.buffer.fills.last();
        innermost.is_some_and(|fill| fill.tracing == Tracing::Marked && fill.corners.is_empty())
    }

    pub fn mark_corner(&mut self) -> Result<()> {
        self.add_corner(self.state.pose.position, false)
    }

    #[inline]
    pub(super) fn is_tracing(&self) -> bool {
        self.buffer.fills.last().is_some_and(|fill| fill.tracing == Tracing::EveryStep)
    }

    /// Adds a step to the innermost outline. `step` is its number in the pending path, if it has one.
    pub(super) fn trace(
        &mut self,
        [from, to]: [DVec3; 2],
        step: Option<usize>,
        ends_smoothly: bool,
    ) -> Result<()> {
        self.add_corner(from, false)?;
        self.add_corner(to, ends_smoothly)?;
        if let Some((fill, step)) = self.buffer.fills.last_mut().zip(step)
            && from != to
        {
            fill.curved.push((fill.corners.len() - 1, step));
        }
        Ok(())
    }

    fn add_corner(&mut self, point: DVec3, is_smooth: bool) -> Result<()> {
        let Some(fill) = self.buffer.fills.last_mut() else { return Ok(()) };
        let corner = fill.corner(point, self.state.contour, is_smooth);
        if fill.corners.last() == Some(&corner) {
            return Ok(());
        }
        fill.corners.push(corner);
        fill.charge.raise_to(size_of_val(&fill.corners[..]));
        self.store(1)
    }
}
