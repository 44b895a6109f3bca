//! Recording a stretch of drawing once, to replay it elsewhere.
//!
//! While a part is recorded the turtle works in the part's own coordinates, with a pen that
//! inherits everything. Anything that depends on the world's coordinates ends all recording: what
//! was drawn is moved into the world, and drawing simply goes on there.

use std::sync::Arc;

use super::scope::{Recorder, Scope};
use super::{State, Turtle, within_reach};
use crate::error::Result;
use crate::scene::{Part, Pen};

/// A drawing, and the state in which it left a turtle that began at the start.
pub struct Recording {
    part: Arc<Part>,
    end: State,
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
    /// An open fill needs every corner, and a dashed line every length, so with either a part is
    /// walked rather than placed.
    pub fn can_reuse(&self) -> bool {
        self.sheet.fills.is_empty() && self.state.dashes.is_none()
    }

    /// Opens a scope that [`Turtle::end_part`] closes. A recording holds only for a turtle whose
    /// pen is up or down as it is now.
    pub fn begin_part(&mut self) -> usize {
        if !self.can_reuse() {
            return self.open(Scope::Spent);
        }
        let inner = State { pen: Pen::INHERITED, down: self.state.down, ..State::START };
        let recorder = Recorder {
            origin: self.recording_origin().map_or(self.state.clone(), |origin| origin.then(&self.state)),
            outer: std::mem::replace(&mut self.state, inner),
            start: self.sheet.builder.bookmark(),
            stack_depth: self.stack.len(),
        };
        self.recordings.push(self.scopes.len());
        self.open(Scope::Part(Box::new(recorder)))
    }

    /// Leaves the drawing in the scene either way, and returns it if it can be replayed.
    pub fn end_part(&mut self, depth: usize) -> Result<Option<Recording>> {
        self.unwind(depth + 1);
        let self_contained = self.can_reuse() && self.stack.len() == self.recorded_stack_depth();
        if !self_contained || self.recordings.last() != Some(&depth) {
            self.unwind(depth);
            return Ok(None);
        }
        self.recordings.pop();
        self.remembered.truncate(depth);
        let Some(Scope::Part(recorder)) = self.scopes.pop() else { return Ok(None) };
        let Recorder { outer, start, .. } = *recorder;
        let end = std::mem::replace(&mut self.state, outer);
        let recording = Recording { part: self.sheet.builder.split_off(start), end };
        self.replay(&recording)?;
        Ok(Some(recording))
    }

    pub fn replay(&mut self, recording: &Recording) -> Result<()> {
        self.stamp(&recording.part)?;
        let end = self.state.then(&recording.end);
        within_reach(end.pose.position.abs() + end.scale.abs())?;
        self.state = end;
        Ok(())
    }

    /// The state in world coordinates. Whatever reads or sets an absolute position, heading or
    /// scale, or draws a random number, goes through here, as it makes the open parts unrepeatable.
    #[inline]
    pub fn absolute(&mut self) -> &mut State {
        self.readings += 1;
        if !self.recordings.is_empty() {
            self.stop_recording();
        }
        &mut self.state
    }

    fn stop_recording(&mut self) {
        let recordings = std::mem::take(&mut self.recordings);
        let mut world: Option<State> = None;
        for (nesting, &at) in recordings.iter().enumerate() {
            let Scope::Part(recorder) = std::mem::replace(&mut self.scopes[at], Scope::Spent) else {
                continue;
            };
            let origin = recorder.origin;
            let next = recordings.get(nesting + 1).copied().unwrap_or(self.scopes.len());
            let (end, stack_end) = match self.scopes.get(next) {
                Some(Scope::Part(inner)) => (inner.start, inner.stack_depth),
                _ => (self.sheet.builder.bookmark(), self.stack.len()),
            };
            self.sheet.builder.relocate(recorder.start, end, &origin.frame());
            self.scopes[at + 1..next].iter_mut().for_each(|scope| scope.relocate(&origin));
            self.stack[recorder.stack_depth..stack_end]
                .iter_mut()
                .for_each(|state| *state = origin.then(state));
            world = Some(origin);
        }
        if let Some(origin) = world {
            let frame = origin.frame();
            let corners = self.sheet.fills.iter_mut().flat_map(|fill| &mut fill.corners);
            corners.for_each(|corner| *corner = frame.point(*corner));
            self.state = origin.then(&self.state);
        }
    }

    /// How much of the explicit stack belongs outside the innermost recording.
    pub(super) fn recorded_stack_depth(&self) -> usize {
        self.recorder().map_or(0, |recorder| recorder.stack_depth)
    }

    /// Where in the world the innermost recording began.
    pub(super) fn recording_origin(&self) -> Option<&State> {
        self.recorder().map(|recorder| &recorder.origin)
    }

    fn recorder(&self) -> Option<&Recorder> {
        if let Scope::Part(recorder) = &self.scopes[*self.recordings.last()?] { Some(recorder) } else { None }
    }
}
