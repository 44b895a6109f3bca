//! Records a stretch of drawing as a part, so that it can be replayed elsewhere as an instance.
//!
//! While a part is recorded the turtle works in the part's own coordinates, with a pen that inherits everything.
//! Anything that depends on the world's coordinates *invalidates* all open recordings: what was drawn is moved into
//! the world, and drawing simply goes on there. What depends only on the [`InheritedStateKey`] lets the recordings go
//! on, but they can then be replayed only under the same key.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::buffer::DrawingBuffer;
use super::scope::{OpenRecording, Scope};
use super::stamps::Tally;
use super::{Effect, State, StrokeEffects, Turtle, check_range};
use crate::error::Result;
use crate::geometry::StrokeStyle;
use crate::scene::{Checkpoint, Color, GroupPath, Oklch, Part, Pen, Placement, ZIndex, size_key};

/// A drawing, and the state in which it left a turtle that began at the start.
pub struct Recording {
    part: Arc<Part>,
    end: State,
    /// The fractals that it calls, each of which moves the random streams of later ones along.
    calls_made: u64,
    tally: Tally,
    /// The only inherited state under which it may be replayed, if it depends on that.
    pub inherited: Option<InheritedStateKey>,
}

/// What shifts of colour, tapers, clips, fractals and `current-order` need to know of the turtle in the world.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InheritedStateKey {
    /// As stored, before rounding, and the bits of the opacity.
    color: (Option<Color>, Option<[i64; 4]>, u32),
    width: Option<u64>,
    stroke_style: StrokeStyle,
    scale: u64,
    /// The shape of the stretch, as the turtle faces it: the products of the images of its axes, quantised.
    stretch: Option<[i32; 6]>,
    z_index: Option<ZIndex>,
    drawing_id: u64,
}

impl InheritedStateKey {
    /// `state` is in the coordinates of the buffer.
    fn of(state: &State, buffer: &DrawingBuffer) -> Self {
        /// Hardly two paths through a fractal give the same stretch. But what is drawn within one depends on it only
        /// for its level of detail, so stretches that agree to about this many parts share a key.
        const STEPS: f64 = 16.0;
        let stretch = buffer.stretch.as_ref().map(|stretch| {
            let unit = State { scale: 1.0, ..state.clone() }.placement().transform.matrix3;
            let DMat3 { x_axis: x, y_axis: y, z_axis: z } = stretch.to_world.matrix3 / stretch.scale * unit;
            [x.dot(x), y.dot(y), z.dot(z), x.dot(y), y.dot(z), z.dot(x)]
                .map(|product| (product * STEPS).round() as i32)
        });
        let scale = buffer.stretch.as_ref().map_or(state.scale, |stretch| {
            libm::exp2((libm::log2(state.scale.abs() * stretch.scale) * STEPS).round() / STEPS)
        });
        Self {
            color: (state.pen.color, state.exact_color.map(Oklch::key), state.pen.opacity.to_bits()),
            width: state.pen.width.fixed().map(size_key),
            stroke_style: state.pen.stroke_style(),
            scale: size_key(scale),
            stretch,
            z_index: state.pen.z_index,
            drawing_id: buffer.id,
        }
    }
}

impl Recording {
    /// What it would cost to draw anew.
    pub fn weight(&self) -> u128 {
        self.part.summary.weight
    }

    pub fn own_bytes(&self) -> usize {
        size_of::<Self>() + self.part.own_bytes()
    }
}

impl Turtle {
    /// An open fill or a pending path needs every corner, and a dashed line every length, so with any of them a
    /// part is walked rather than placed.
    pub fn can_reuse(&self) -> bool {
        self.buffer.fills.is_empty()
            && self.state.dashes.is_none()
            && self.effects == StrokeEffects::default()
    }

    /// Opens a scope that [`Turtle::end_part`] closes. A recording holds only for a turtle whose
    /// pen is up or down as it is now.
    pub fn begin_part(&mut self) -> usize {
        if !self.can_reuse() {
            return self.open(Scope::Inert);
        }
        let inner = State { pen: Pen::INHERITED, down: self.state.down, ..State::START };
        let origin = self.outside_recordings(&self.state);
        let open = OpenRecording {
            transform: self.stretched(origin.placement().transform),
            tally: self.tally(),
            origin,
            groups: std::mem::take(&mut self.buffer.groups),
            calls_made: *self.calls_made(),
            node_count: self.node_count(),
            outer: std::mem::replace(&mut self.state, inner),
            start: self.buffer.builder.checkpoint(),
            stack_depth: self.stack.len(),
        };
        self.recordings.push(self.scopes.len());
        self.open(Scope::Part(Box::new(open)))
    }

    /// Leaves the drawing in the scene either way, and returns it if it can be replayed.
    pub fn end_part(&mut self, depth: usize) -> Result<Option<Recording>> {
        self.unwind(depth + 1);
        let self_contained = self.can_reuse() && self.stack.len() == self.recorded_stack_depth();
        let has_nodes = self.open_recording().is_some_and(|open| open.node_count != self.node_count());
        if !self_contained || has_nodes || self.recordings.last() != Some(&depth) {
            self.unwind(depth);
            return Ok(None);
        }
        self.recordings.pop();
        let is_state_dependent = self.state_dependent_depth > self.recordings.len();
        self.state_dependent_depth = self.state_dependent_depth.min(self.recordings.len());
        self.saved.truncate(depth);
        let Some(Scope::Part(open)) = self.scopes.pop() else { return Ok(None) };
        let OpenRecording { outer, origin, groups, start, calls_made, tally, .. } = *open;
        self.buffer.groups = groups;
        let recording = Recording {
            part: self.buffer.builder.split_off(start),
            end: std::mem::replace(&mut self.state, outer),
            calls_made: std::mem::replace(self.calls_made(), calls_made) - calls_made,
            tally: self.tally().since(tally),
            inherited: is_state_dependent.then(|| InheritedStateKey::of(&origin, &self.buffer)),
        };
        self.place_recording(&recording)?;
        Ok(Some(recording))
    }

    pub fn replay(&mut self, recording: &Recording) -> Result<()> {
        let Tally { marks, stamps } = &mut self.stamps.offset;
        (*marks, *stamps) = (marks.wrapping_add(recording.tally.marks), *stamps + recording.tally.stamps);
        self.note_reuse(recording.weight())?;
        self.place_recording(recording)
    }

    fn place_recording(&mut self, recording: &Recording) -> Result<()> {
        self.make_room_for(recording.end.pose.position.length() + recording.end.scale.abs());
        self.place_part(&recording.part)?;
        *self.calls_made() += recording.calls_made;
        if recording.inherited.is_some() {
            self.depend_on_inherited();
        }
        let end = self.state.then(&recording.end);
        check_range(end.pose.position.abs() + end.scale.abs())?;
        self.state = end;
        Ok(())
    }

    /// Ends the recording of all open parts. Whatever a replay could not repeat calls this: the use of an absolute
    /// position, heading or scale, or of a random number.
    #[inline]
    pub fn invalidate_recordings(&mut self) {
        self.state_reads += 1;
        if !self.recordings.is_empty() {
            self.stop_recording();
        }
    }

    /// Ends the open recordings before a length in the turtle's units could take them out of range. Only what is out of
    /// range in the world is an error, and a part may be placed far smaller than it is drawn.
    #[inline]
    pub(super) fn make_room_for(&mut self, length: f64) {
        if (length * self.state.scale).abs() > 1e100 && !self.recordings.is_empty() {
            self.invalidate_recordings();
        }
    }

    /// The turtle's own coordinates, for a mark that reaches so far in them.
    pub fn placement_for(&mut self, reach: f64) -> Placement {
        self.make_room_for(reach);
        self.state.placement()
    }

    /// Moves all that is in the coordinates of an open recording into the world: shapes, scopes, the stack and the state.
    fn stop_recording(&mut self) {
        let outermost = std::mem::take(&mut self.recordings)[0];
        self.state_dependent_depth = 0;
        // Where each recording begins in the buffer that has been reached, and on the explicit stack.
        let (mut spans, mut origins) = (Vec::new(), Vec::<(usize, State)>::new());
        // The groups round the recording that has been reached, within its buffer.
        let mut groups = GroupPath::ROOT;
        for scope in &mut self.scopes[outermost..] {
            if let Scope::Groups(outer) = scope {
                *outer = outer.within(&groups);
            } else if let Scope::Part(open) = scope {
                let mut placement = open.origin.placement();
                groups = open.groups.within(&groups);
                placement.pen.groups = groups.clone();
                spans.push((open.start, placement));
                origins.push((open.stack_depth, open.origin.clone()));
                *scope = Scope::Inert;
            } else if let Some((_, origin)) = origins.last() {
                scope.relocate(origin);
                if let Scope::Capture(capture) = scope {
                    if let Some(buffer) = &mut capture.outer {
                        buffer.relocate(&spans);
                    }
                    // What lies within a stretch stays in its coordinates.
                    let is_stretch = matches!(capture.effect, Effect::Stretch(_));
                    let inner = if is_stretch { origin.within_stretch() } else { origin.clone() };
                    (spans, groups) = (vec![(Checkpoint::default(), inner.placement())], GroupPath::ROOT);
                    origins.extend(is_stretch.then_some((self.stack.len(), inner)));
                }
            }
        }
        self.buffer.relocate(&spans);
        let ends = origins.iter().skip(1).map(|(depth, _)| *depth).chain([self.stack.len()]);
        for ((start, origin), end) in origins.iter().zip(ends) {
            self.stack[*start..end].iter_mut().for_each(|pushed| pushed.state = origin.then(&pushed.state));
        }
        if let Some((_, origin)) = origins.last() {
            self.state = origin.then(&self.state);
        }
    }

    pub fn inherited_key(&self) -> InheritedStateKey {
        InheritedStateKey::of(&self.outside_recordings(&self.state), &self.buffer)
    }

    /// Makes the open recordings hold only for the inherited state in which they began.
    #[inline]
    pub(super) fn depend_on_inherited(&mut self) {
        self.state_dependent_depth = self.recordings.len();
    }

    /// The pen from which the drawing inherits.
    pub(super) fn placing_pen(&mut self) -> Pen {
        self.depend_on_inherited();
        self.recording_origin().map_or(Pen::PLAIN, |origin| origin.pen.clone())
    }

    /// The pen's colour, which it may have inherited.
    pub fn pen_color(&mut self) -> Color {
        self.state_reads += 1;
        if let Some(origin) = self.recording_origin()
            && self.state.pen.color.is_none()
        {
            (self.state.pen.color, self.state.exact_color) = (origin.pen.color, origin.exact_color);
            self.depend_on_inherited();
        }
        self.state.pen.color.unwrap_or(Color::BLACK)
    }

    /// The z-index of `with-order`, which it may have inherited.
    pub fn z_index(&mut self) -> Option<ZIndex> {
        self.state_reads += 1;
        self.state.pen.z_index.or_else(|| self.placing_pen().z_index)
    }

    /// A state in the world's coordinates, or in those of the innermost stretch.
    pub(super) fn outside_recordings(&self, state: &State) -> State {
        self.recording_origin().map_or_else(|| state.clone(), |origin| origin.then(state))
    }

    /// Its position and its scale in the world, without invalidating any recording. A drawing that depends on them
    /// must go through [`Turtle::world_state`].
    #[inline]
    pub fn place_in_world(&self) -> (DVec3, f64) {
        self.seen_from_world(self.state.pose.position, self.state.scale.abs())
    }

    /// A point and a length, in the world.
    #[inline]
    pub(super) fn seen_from_world(&self, point: DVec3, length: f64) -> (DVec3, f64) {
        let stretch = self.buffer.stretch.as_ref();
        let length = stretch.map_or(length, |stretch| length * stretch.scale);
        match (self.recording_in_stretch(), stretch) {
            (Some(open), _) => (open.transform.transform_point3(point), length * open.origin.scale.abs()),
            (None, Some(stretch)) => (stretch.to_world.transform_point3(point), length),
            (None, None) => (point, length),
        }
    }

    /// From the coordinates of [`Turtle::local_state`] into the world's, without invalidating any recording.
    pub(super) fn local_to_world(&self) -> DAffine3 {
        self.recording_in_stretch().map_or_else(|| self.stretched(DAffine3::IDENTITY), |open| open.transform)
    }

    /// How much of the explicit stack belongs outside the innermost recording.
    pub(super) fn recorded_stack_depth(&self) -> usize {
        self.open_recording().map_or(0, |open| open.stack_depth)
    }

    /// Where the innermost recording began, in the coordinates of [`Turtle::outside_recordings`].
    pub(super) fn recording_origin(&self) -> Option<&State> {
        self.recordings.last()?;
        let origin = self.recording_in_stretch().map(|open| &open.origin);
        origin.or_else(|| self.buffer.stretch.as_ref()?.outer_origin.as_ref())
    }

    /// The innermost recording, unless a stretch has begun since.
    #[inline]
    fn recording_in_stretch(&self) -> Option<&OpenRecording> {
        let first = self.buffer.stretch.as_ref().map_or(0, |stretch| stretch.first_scope);
        self.open_recording().filter(|_| self.recordings.last() >= Some(&first))
    }

    #[inline]
    fn open_recording(&self) -> Option<&OpenRecording> {
        if let Scope::Part(open) = &self.scopes[*self.recordings.last()?] { Some(open) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scales_that_differ_only_by_rounding_share_a_key() {
        let key = |scale| InheritedStateKey::of(&State { scale, ..State::START }, &DrawingBuffer::default());
        // 0.1 × 3 is 0.30000000000000004.
        assert!(key(0.1 * 3.0) == key(0.3));
        assert!(key(0.300_001) != key(0.3));
    }
}
