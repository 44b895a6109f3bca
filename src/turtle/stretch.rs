//! Stretches and skews, and the way between the world and the coordinates within them.
//!
//! Within one, the turtle starts afresh at the origin and draws as usual, into a buffer of its own. That drawing is
//! then placed by an affine map. So smoothing, dashes, clips and reuse need know nothing of it, and only what speaks
//! of the world, such as `goto`, has to cross over.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::skeleton::Keeper;
use super::{Effect, Pose, State, Turtle, check_scale};
use crate::error::{Error, Result};
use crate::geometry::{largest_stretch, plane_stretches};
use crate::scene::Placement;

/// The coordinates within a stretch or a skew.
pub(super) struct Stretch {
    pub to_world: DAffine3,
    /// The most by which that lengthens a mark.
    pub scale: f64,
    /// The index of its scope. Recordings from before that are in other coordinates.
    pub first_scope: usize,
    /// What those recordings come to here: no change of place, and the pen and the sign that they inherit.
    pub outer_origin: Option<State>,
}

/// A state on the explicit stack, with the stretch and the drawing that it was in.
#[derive(Clone)]
pub(super) struct Pushed {
    pub state: State,
    stretch: Option<Arc<Stretch>>,
    drawing_id: u64,
}

impl Stretch {
    fn outward(&self, state: &State) -> State {
        mapped(state, self.to_world)
    }

    fn inverse(&self) -> Option<DAffine3> {
        Placement::affine(self.to_world).inverse().map(|inverse| inverse.transform)
    }
}

/// The state that comes nearest to the image of one: its position and heading are exact, and its scale keeps areas.
/// An orientation that has no image stays as it is.
fn mapped(state: &State, transform: DAffine3) -> State {
    let (mut mapped, axes) = (state.clone(), transform.matrix3 * state.pose.axes());
    let [most, least] = plane_stretches([axes.x_axis, axes.y_axis]);
    let flips = (transform.matrix3 / most).determinant() < 0.0;
    if let Some(heading) = (axes.x_axis / most).try_normalize() {
        let up = heading.cross(axes.y_axis / most) * if flips { -1.0 } else { 1.0 };
        let level = DVec3::Z.reject_from_normalized(heading).normalize_or(DVec3::Y);
        mapped.pose.orient(heading, up.normalize_or(level));
    }
    mapped.pose.position = transform.transform_point3(state.pose.position);
    mapped.scale *= most.sqrt() * least.sqrt();
    (mapped.mirrored, mapped.last_step) = (state.mirrored != flips, None);
    mapped
}

/// From the coordinates within a stretch into those of the turtle that began it. The sign of its scale stays with
/// the turtle.
pub(super) fn outward(start: &State, linear: DMat3) -> DAffine3 {
    start.placement().transform * DAffine3::from_mat3(linear * start.scale.signum())
}

impl Turtle {
    /// A scope that applies a linear map, in the turtle's own coordinates, to all that is drawn. It brings the whole
    /// turtle back.
    pub fn with_stretch(&mut self, linear: DMat3) -> Result<usize> {
        let most = linear.abs().to_cols_array().into_iter().fold(0.0, f64::max);
        self.make_room_for(most);
        check_scale(self.seen_from_world(DVec3::ZERO, self.state.scale * most).1.abs().max(most))?;
        let depth = self.with_copy();
        self.with_effect(Effect::Stretch(linear));
        // A continuation that comes back needs the turtle as it was within, and in the coordinates there.
        self.with_copy();
        Ok(depth)
    }

    /// The coordinates of a stretch that begins at `start`, and whose scope is opened next.
    pub(super) fn new_stretch(&self, start: &State, linear: DMat3) -> Arc<Stretch> {
        let to_world = self.stretched(outward(&self.outside_recordings(start), linear));
        let DMat3 { x_axis, y_axis, .. } = to_world.matrix3;
        // How much a flat drawing is stretched upward is of no account.
        let is_level = x_axis.z == 0.0 && y_axis.z == 0.0;
        let scale =
            if is_level { plane_stretches([x_axis, y_axis])[0] } else { largest_stretch(to_world.matrix3) };
        let outer_origin = self.recording_origin().map(State::within_stretch);
        Arc::new(Stretch { to_world, scale, first_scope: self.scopes.len(), outer_origin })
    }

    /// A transform into the innermost stretch's coordinates, carried on into the world's.
    pub(super) fn stretched(&self, transform: DAffine3) -> DAffine3 {
        self.buffer.stretch.as_ref().map_or(transform, |stretch| stretch.to_world * transform)
    }

    /// From the turtle's own coordinates into the world's.
    pub fn world_transform(&mut self) -> DAffine3 {
        self.invalidate_recordings();
        self.stretched(self.state.placement().transform)
    }

    /// The state in world coordinates. A part that depends on those cannot be replayed elsewhere, so this
    /// invalidates the open recordings, as do the other functions that speak of the world.
    #[inline]
    pub fn world_state(&mut self) -> Cow<'_, State> {
        self.invalidate_recordings();
        self.unrecorded_world_state()
    }

    /// The same for a turtle that is recording no part.
    #[inline]
    pub fn unrecorded_world_state(&self) -> Cow<'_, State> {
        match &self.buffer.stretch {
            None => Cow::Borrowed(&self.state),
            Some(stretch) => Cow::Owned(stretch.outward(&self.state)),
        }
    }

    /// Within a stretch that flattens everything, the turtle keeps its place and its scale.
    pub(super) fn set_world_state(&mut self, state: State) {
        self.invalidate_recordings();
        self.state = match self.buffer.stretch.as_ref().map(|stretch| stretch.inverse()) {
            None => state,
            Some(Some(inward)) => mapped(&state, inward),
            Some(None) => State { pose: self.state.pose, scale: self.state.scale, last_step: None, ..state },
        };
    }

    /// Changes which way the turtle faces in the world. Its position stays.
    #[inline]
    pub fn turn_in_world(&mut self, turn: impl FnOnce(&mut Pose)) {
        self.invalidate_recordings();
        let Some(stretch) = &self.buffer.stretch else { return turn(&mut self.state.pose) };
        let (mut world, position) = (stretch.outward(&self.state), self.state.pose.position);
        turn(&mut world.pose);
        if let Some(inward) = stretch.inverse() {
            self.state.pose = mapped(&world, inward).pose;
            self.state.pose.position = position;
        }
    }

    /// A point of the world, in the coordinates of [`Turtle::local_state`].
    #[inline]
    pub fn local_point(&mut self, world: DVec3) -> Result<DVec3> {
        self.invalidate_recordings();
        let Some(stretch) = &self.buffer.stretch else { return Ok(world) };
        let flattened = || Error::input("a point of the world cannot be reached from within a stretch by 0");
        stretch.inverse().map(|inward| inward.transform_point3(world)).ok_or_else(flattened)
    }

    pub fn push(&mut self) {
        let stretch = self.buffer.stretch.clone();
        // A recording can move only states that are in its own coordinates.
        if self
            .recordings
            .first()
            .zip(stretch.as_ref())
            .is_some_and(|(&at, stretch)| at < stretch.first_scope)
        {
            self.invalidate_recordings();
        }
        if self.grows_skeleton() {
            self.note_branch(Keeper::Stack(self.stack.len()));
        }
        self.note_nesting();
        self.stack.push(Pushed { state: self.state.clone(), stretch, drawing_id: self.buffer.id });
    }

    /// Returns whether there was a state to pop.
    pub fn pop(&mut self) -> bool {
        let address = |stretch: &Option<Arc<Stretch>>| stretch.as_ref().map(Arc::as_ptr);
        let is_from_here =
            self.stack.last().is_some_and(|pushed| address(&pushed.stretch) == address(&self.buffer.stretch));
        if self.stack.len() <= self.recorded_stack_depth() || !is_from_here {
            self.invalidate_recordings();
        }
        let Some(Pushed { mut state, stretch, drawing_id }) = self.stack.pop() else { return false };
        // Each drawing has a skeleton of its own.
        state.pen.node = state.pen.node.filter(|_| drawing_id == self.buffer.id);
        match stretch {
            _ if is_from_here => self.state = state,
            None => self.set_world_state(state),
            Some(stretch) => self.set_world_state(stretch.outward(&state)),
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Degrees;

    #[test]
    fn a_diagonal_heading_leans_toward_the_stretch() {
        let mut state = State::START;
        state.turn(Degrees(45.0));
        let seen = mapped(&state, DAffine3::from_scale(DVec3::new(4.0, -1.0, 1.0)));
        assert!(seen.pose.heading().abs_diff_eq(DVec3::new(4.0, -1.0, 0.0).normalize(), 1e-12));
        assert!(
            seen.mirrored && seen.pose.up().abs_diff_eq(DVec3::Z, 1e-12) && (seen.scale - 2.0).abs() < 1e-12
        );
    }
}
