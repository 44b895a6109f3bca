//! Draws the turtle's marks: steps, dashes, circles, polygons, blocks and pixels.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::pending_path::{Step, StepStyle};
use super::{Tracing, Turtle, check_range};
use crate::error::Result;
use crate::geometry::{ContourList, Contours, Dashes, Rect, closed};
use crate::scene::{Color, Disc, Figure, Fill, Oklch, Pen, Role, Style};

impl Turtle {
    pub fn set_dashes(&mut self, dashes: Option<Dashes>) {
        (self.state.dashes, self.state.dash_offset) = (dashes.map(Arc::new), 0.0);
        if let Some(dashes) = &self.state.dashes {
            self.shared_charges.add(dashes, dashes.bytes(), &self.budget);
        }
        self.buffer.builder.end_line();
    }

    pub fn shift_color(&mut self, by: Oklch) {
        let color = self.pen_color();
        let exact = self.state.exact_color.unwrap_or_else(|| Oklch::from_color(color)).shifted(by);
        (self.state.pen.color, self.state.exact_color) = (Some(exact.gamut_mapped()), Some(exact));
    }

    /// Adds a step to the pending path, after the step `before`. Returns its number, unless it adds nothing.
    pub(super) fn defer_step(
        &mut self,
        ends: [DVec3; 2],
        before: Option<usize>,
        style: Option<Style>,
        steps_left: u64,
    ) -> Result<Option<usize>> {
        self.store(1)?;
        let dashes = self.state.dashes.clone().map(|dashes| (dashes, self.state.scale.abs()));
        let step_style = style.map(|style| StepStyle { style, dashes });
        let step = Step::new(ends, before, self.effects, steps_left);
        let outer = self.recording_origin().map_or(Pen::INHERITED, |origin| origin.pen.clone());
        Ok(self.buffer.pending_path.add(step, step_style, &outer, &mut self.buffer.builder))
    }

    /// Draws the steps that have waited to be smoothed or tapered.
    pub(super) fn flush_path(&mut self) {
        if self.buffer.pending_path.is_empty() {
            return;
        }
        let pen = self.placing_pen();
        let before = self.buffer.builder.memory_cost();
        let settled = self.buffer.flush(pen, &self.budget);
        let added = self.buffer.builder.memory_cost().saturating_sub(before);
        let stored = settled.and_then(|()| self.store(added as u64));
        self.defer_error(stored);
    }

    /// One straight step of a line. `is_smooth` is whether it ends within a curve.
    #[inline]
    pub(super) fn draw_step(&mut self, from: DVec3, to: DVec3, is_smooth: bool) -> Result<()> {
        if let Some(dashes) = self.state.dashes.clone() {
            self.dash(&dashes, &self.stroke()?, from, to)?;
        } else {
            // The style is made after all that can fail, since copying it out of a `Result` is slow.
            let width = self.scaled_width()?;
            self.store(1)?;
            self.buffer.builder.step(self.stroke_of_width(width), from, to);
        }
        if is_smooth {
            self.buffer.builder.smooth_at(to);
        }
        Ok(())
    }

    fn dash(&mut self, dashes: &Dashes, style: &Style, from: DVec3, to: DVec3) -> Result<()> {
        let length = from.distance(to) / self.state.scale.abs();
        if !length.is_normal() {
            return Ok(());
        }
        self.budget.check_segments(dashes.count(length))?;
        let mut reached = from;
        for dash in dashes.along(self.state.dash_offset, length) {
            self.budget.check().and_then(|()| self.store(1))?;
            let [start, end] = dash.map(|at| if at == 1.0 { to } else { from + (to - from) * at });
            self.buffer.builder.skip(reached, start);
            self.buffer.builder.step(style.clone(), start, end);
            reached = end;
        }
        self.buffer.builder.skip(reached, to);
        self.state.dash_offset += length;
        Ok(())
    }

    /// A line whose dashes start afresh, and leave the turtle's own where they were.
    fn draw_through(&mut self, line: Contours<DVec3>) -> Result<()> {
        let dashed = std::mem::take(&mut self.state.dash_offset);
        let mut steps = line.points.windows(2).zip(1..);
        steps.try_for_each(|(ends, end)| self.draw_step(ends[0], ends[1], line.is_smooth(end)))?;
        self.state.dash_offset = dashed;
        Ok(())
    }

    /// The same for several runs, which do not run on into a line that they touch.
    fn draw_separate(&mut self, runs: Contours<DVec3>) -> Result<()> {
        if self.state.dashes.is_some() || runs.iter().any(|run| run.len() < 2) {
            return runs.each().try_for_each(|run| self.draw_through(run));
        }
        self.store(runs.steps() as u64)?;
        let style = Style { role: Role::Separate, ..self.stroke()? };
        self.buffer.builder.add(style, Figure::Line { runs, continues: false });
        Ok(())
    }

    /// A circle round the turtle, filled if a fill is open.
    pub fn circle(&mut self, radius: f64) -> Result<()> {
        self.make_room_for(radius);
        let fill = self.fill_for_shape();
        let is_dashed = self.state.down && self.state.dashes.is_some();
        let stroked = self.state.down && !is_dashed;
        let role = if stroked { Role::Plain } else { Role::Disc };
        let style = Style { stroked, fill: fill.fill, gradient: fill.gradient, role, ..self.stroke()? };
        if style.stroked || style.fill != Fill::None {
            self.disc(style, radius)?;
        }
        if is_dashed {
            let placement = self.state.placement();
            let rim = Disc::flat(DVec3::ZERO, radius.abs()).rim();
            let rim: Vec<DVec3> = rim.into_iter().map(|point| placement.point(point)).collect();
            self.note_points(&rim)?;
            self.draw_through(ContourList::smooth(rim).view())?;
        }
        Ok(())
    }

    pub fn rectangle(&mut self, size: DVec2) -> Result<()> {
        let half = size.abs() / 2.0;
        self.polygon(&Rect { min: -half, max: half }.corners())
    }

    pub fn ellipse(&mut self, radii: DVec2) -> Result<()> {
        let rim = Disc::flat(DVec3::ZERO, 1.0).rim();
        let corners = rim[..rim.len() - 1].iter().map(|point| point.truncate() * radii.abs());
        self.shape(ContourList::smooth(corners.collect()).view().as_ring())
    }

    /// A closed line through corners in the turtle's own coordinates, filled if a fill is open.
    pub fn polygon(&mut self, corners: &[DVec2]) -> Result<()> {
        self.shape(Contours::one(corners).as_ring())
    }

    /// The same for several rings.
    pub fn shape(&mut self, rings: Contours) -> Result<()> {
        let (points, fill) = (self.placed(rings.points)?, self.fill_for_shape());
        let rings = rings.through(&points);
        self.fill_rings(rings, fill)?;
        if self.state.down {
            self.draw_separate(rings.closed().view())?;
        }
        Ok(())
    }

    fn fill_rings(&mut self, rings: Contours<DVec3>, style: Style) -> Result<()> {
        if style.fill != Fill::None && rings.points.len() >= 3 {
            self.store(rings.points.len() as u64)?;
            self.buffer.builder.add(style, Figure::Area(rings));
        }
        Ok(())
    }

    /// A line through points in the turtle's own coordinates, perhaps closed and then filled. It is smooth if
    /// steps are.
    pub fn polyline(&mut self, points: &[DVec2], is_closed: bool) -> Result<()> {
        if !self.effects.smooths {
            return match is_closed {
                true => self.polygon(points),
                false if self.state.down => self.strokes(Contours::one(points)),
                false => Ok(()),
            };
        }
        let points = self.placed(points)?;
        let mut points = if is_closed { closed(&points) } else { points };
        points.dedup();
        let fill = is_closed.then(|| self.fill_for_shape()).filter(|style| style.fill != Fill::None);
        let is_filled = fill.map(|style| self.begin_fill(style, Tracing::Marked)).is_some();
        let (style, mut before) = (Style { role: Role::Separate, ..self.stroke()? }, None);
        for ends in points.windows(2).map(|ends| [ends[0], ends[1]]) {
            before = self.defer_step(ends, before, self.state.down.then(|| style.clone()), 1)?;
            if is_filled {
                self.trace(ends, before, false)?;
            }
        }
        if is_filled {
            self.end_fill();
        }
        Ok(())
    }

    /// Lines that stay apart, in the turtle's own coordinates, whatever the pen is doing.
    pub fn strokes(&mut self, runs: Contours) -> Result<()> {
        let points = self.placed(runs.points)?;
        self.draw_separate(runs.through(&points))
    }

    /// An area in the pen's colour, whatever the pen is doing. Within a fill it is a shape like any other.
    pub fn solid(&mut self, rings: Contours) -> Result<()> {
        if self.fill_depth() > 0 {
            return self.shape(rings);
        }
        let points = self.placed(rings.points)?;
        let style = Style::fill(self.pen(), Fill::Pen);
        self.fill_rings(rings.through(&points), style)
    }

    /// The style that a closed shape gets from the innermost open fill, if there is one. That then counts as used.
    fn fill_for_shape(&mut self) -> Style {
        self.buffer.fills.last_mut().into_iter().for_each(|outline| outline.has_shapes = true);
        let (fill, gradient) =
            self.open_fill().map_or((Fill::None, None), |open| (open.fill, open.gradient.clone()));
        Style { gradient, ..Style::fill(self.pen(), fill) }
    }

    /// Six faces in the pen's colour, round the turtle.
    pub fn block(&mut self, size: DVec3) -> Result<()> {
        /// The corners of each, counter-clockwise from outside. A corner's bits are its sides along x, y and z.
        const FACES: [[usize; 4]; 6] =
            [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
        let placement = self.placement_for(size.max_element());
        let corners: [DVec3; 8] = std::array::from_fn(|bits| {
            placement.point(DVec3::from([1, 2, 4].map(|bit| if bits & bit > 0 { 0.5 } else { -0.5 })) * size)
        });
        self.note_points(&corners)?;
        let style = Style { role: Role::Face, ..Style::fill(self.pen(), Fill::Pen) };
        for face in FACES {
            self.buffer.builder.add(style.clone(), Figure::area(&face.map(|at| corners[at])));
        }
        self.store(24)
    }

    pub fn dot(&mut self, diameter: f64) -> Result<()> {
        self.make_room_for(diameter);
        self.disc(Style::fill(self.pen(), Fill::Pen), diameter / 2.0)
    }

    fn disc(&mut self, style: Style, radius: f64) -> Result<()> {
        let (pose, radius) = (self.state.pose, (radius * self.state.scale).abs());
        check_range(DVec3::splat(radius))?;
        self.note_size(radius);
        self.note_mark(&[pose.position], radius, style.stroked);
        self.store(1)?;
        // The normal decides which way round a tilted rim runs. A negative scale turns it over, as it
        // does when it places a part.
        let normal = pose.up() * self.state.scale.signum();
        self.buffer.builder.circle(style, Disc { center: pose.position, radius, normal });
        Ok(())
    }

    /// One square of a raster image, by its bottom left corner in world coordinates.
    pub fn pixel(&mut self, corner: DVec2, size: f64, color: Color) -> Result<()> {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]
            .map(|unit| self.local_point((corner + unit * size).extend(0.0)));
        let corners = corners.into_iter().collect::<Result<Vec<DVec3>>>()?;
        let pen = self.pen();
        self.note_points(&corners)?;
        self.note_size(size);
        self.store(4)?;
        let style = Style { role: Role::Pixel, ..Style::fill(pen, Fill::Color(color)) };
        self.buffer.builder.add(style, Figure::area(&corners));
        Ok(())
    }

    /// A line of a SICP painter: in the turtle's own coordinates, whatever the pen is doing.
    pub fn line(&mut self, points: &[DVec2]) -> Result<()> {
        let points = self.placed(points)?;
        self.draw_through(Contours::one(&points))
    }

    /// An area of a SICP painter: in the turtle's own coordinates, and in a colour of its own.
    pub fn area(&mut self, corners: &[DVec2], color: Color) -> Result<()> {
        if corners.len() >= 3 {
            let style = Style::fill(self.pen(), Fill::Color(color));
            let corners = self.placed(corners)?;
            self.buffer.builder.add(style, Figure::area(&corners));
        }
        self.store(corners.len() as u64)
    }

    /// Takes the points of a mark out of the turtle's own coordinates, and notes them.
    fn placed(&mut self, points: &[DVec2]) -> Result<Vec<DVec3>> {
        let placement =
            self.placement_for(points.iter().fold(0.0, |most, at| at.abs().max_element().max(most)));
        let placed: Vec<DVec3> = points.iter().map(|point| placement.point(point.extend(0.0))).collect();
        self.note_points(&placed).map(|()| placed)
    }

    /// Checks that the points of a mark are in range, and measures it for a fractal that is running.
    fn note_points(&mut self, points: &[DVec3]) -> Result<()> {
        points
            .iter()
            .copied()
            .try_for_each(check_range)
            .map(|()| self.note_mark(points, 0.0, self.state.down))
    }
}
