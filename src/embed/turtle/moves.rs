//! Moves and turns, and where the turtle is.

use glam::{DVec2, DVec3};

use super::{Turtle, all_finite, finite};
use crate::error::{Error, Result};
use crate::scene::Degrees;
use crate::turtle::State;

/// Moves and turns from where the turtle is. Distances are multiplied by its scale.
impl Turtle {
    /// Goes ahead, and draws if the pen is down.
    #[inline]
    #[track_caller]
    pub fn forward(&mut self, distance: f64) -> Result<()> {
        self.step(distance, self.inner.local_state().down)
    }

    /// Goes back, without turning.
    #[track_caller]
    pub fn backward(&mut self, distance: f64) -> Result<()> {
        self.forward(-distance)
    }

    /// Goes ahead without drawing, as a script's `move` does.
    #[track_caller]
    pub fn move_forward(&mut self, distance: f64) -> Result<()> {
        self.step(distance, false)
    }

    #[inline]
    #[track_caller]
    pub(crate) fn step(&mut self, distance: f64, draws: bool) -> Result<()> {
        self.command(|turtle| turtle.forward(finite(distance)?, draws))
    }

    /// Goes to the left without drawing or turning, or to the right for a negative distance.
    #[track_caller]
    pub fn sidestep(&mut self, distance: f64) -> Result<()> {
        self.command(|turtle| turtle.shift(DVec3::new(0.0, finite(distance)?, 0.0)))
    }

    /// Walks along a circle: leftward for a positive angle, rightward for a negative one.
    #[track_caller]
    pub fn arc(&mut self, radius: f64, degrees: f64) -> Result<()> {
        self.command(|turtle| turtle.arc(finite(radius)?, Degrees(finite(degrees)?)))
    }

    /// Walks a Bézier curve that is drawn toward two points and ends at a third, all with x along the heading and y to the
    /// left. The turtle ends facing along it.
    #[track_caller]
    pub fn curve(&mut self, first: [f64; 2], second: [f64; 2], end: [f64; 2]) -> Result<()> {
        self.command(|turtle| {
            turtle.curve([all_finite(first)?, all_finite(second)?, all_finite(end)?].map(DVec2::from))
        })
    }

    /// Turns counter-clockwise.
    #[inline]
    #[track_caller]
    pub fn left(&mut self, degrees: f64) -> Result<()> {
        self.rotate(degrees, State::turn)
    }

    /// Turns clockwise.
    #[inline]
    #[track_caller]
    pub fn right(&mut self, degrees: f64) -> Result<()> {
        self.rotate(degrees, |state, angle| state.turn(-angle))
    }

    /// Lifts the nose. From the start, that is toward +z.
    #[inline]
    #[track_caller]
    pub fn pitch_up(&mut self, degrees: f64) -> Result<()> {
        self.rotate(degrees, |state, angle| state.pose.pitch(angle))
    }

    /// Lowers the nose.
    #[inline]
    #[track_caller]
    pub fn pitch_down(&mut self, degrees: f64) -> Result<()> {
        self.rotate(degrees, |state, angle| state.pose.pitch(-angle))
    }

    /// Rolls about the heading, lowering the left side.
    #[inline]
    #[track_caller]
    pub fn roll_left(&mut self, degrees: f64) -> Result<()> {
        self.rotate(degrees, |state, angle| state.roll(-angle))
    }

    /// Rolls about the heading, lifting the left side.
    #[inline]
    #[track_caller]
    pub fn roll_right(&mut self, degrees: f64) -> Result<()> {
        self.rotate(degrees, State::roll)
    }

    #[inline]
    #[track_caller]
    fn rotate(&mut self, degrees: f64, rotate: impl FnOnce(&mut State, Degrees)) -> Result<()> {
        // A turn takes no memory, so the budget need not be lent to the thread.
        if degrees.is_finite() && self.running.as_ref().is_some_and(|running| !running.budget.is_stopped()) {
            rotate(self.inner.local_state_mut(), Degrees(degrees));
            return Ok(());
        }
        self.command(|turtle| finite(degrees).map(|angle| rotate(turtle.local_state_mut(), Degrees(angle))))
    }

    /// Multiplies the scale, which applies to distances, radii and pen widths. Scripts call it `turtle-scale`.
    #[inline]
    #[track_caller]
    pub fn scale(&mut self, factor: f64) -> Result<()> {
        self.command(|turtle| turtle.rescale(finite(factor)?))
    }

    /// Saves the turtle's position, heading, scale and pen on a stack, as `push-turtle` does.
    #[track_caller]
    pub fn push(&mut self) -> Result<()> {
        self.command(|turtle| {
            turtle.push();
            Ok(())
        })
    }

    /// Brings back the turtle that was saved last.
    #[track_caller]
    pub fn pop(&mut self) -> Result<()> {
        self.command(|turtle| {
            turtle.pop().then_some(()).ok_or_else(|| Error::usage("no turtle has been pushed"))
        })
    }
}

/// Places and directions in the world.
impl Turtle {
    /// Goes to a point of the plane without turning, and draws if the pen is down.
    #[track_caller]
    pub fn goto(&mut self, x: f64, y: f64) -> Result<()> {
        self.goto_3d(x, y, 0.0)
    }

    /// The same for any point.
    #[track_caller]
    pub fn goto_3d(&mut self, x: f64, y: f64, z: f64) -> Result<()> {
        self.command(|turtle| turtle.go_to(all_finite([x, y, z])?.into()))
    }

    /// Goes to a point without drawing or turning. Within a fill, it starts a new contour.
    #[track_caller]
    pub fn jump(&mut self, x: f64, y: f64) -> Result<()> {
        self.command(|turtle| turtle.jump(all_finite([x, y])?.into()))
    }

    /// Lies flat and faces this way: 0 is east and 90 is north.
    #[track_caller]
    pub fn set_heading(&mut self, degrees: f64) -> Result<()> {
        self.command(|turtle| finite(degrees).map(|bearing| turtle.set_bearing(Degrees(bearing))))
    }

    /// Lies flat and turns toward a point, unless it stands on it.
    #[track_caller]
    pub fn face(&mut self, x: f64, y: f64) -> Result<()> {
        self.command(|turtle| all_finite([x, y]).map(|point| turtle.face(point.into())))
    }

    /// Goes to the origin, drawing if the pen is down, and faces east.
    #[track_caller]
    pub fn home(&mut self) -> Result<()> {
        self.command(|turtle| turtle.go_home())
    }

    /// Puts the turtle and its pen back as they started, without drawing.
    pub fn reset(&mut self) {
        self.inner.reset();
    }

    /// Its x, y and z.
    pub fn position(&self) -> [f64; 3] {
        (self.inner.unrecorded_world_state().pose.position + 0.0).to_array()
    }

    /// Its direction, in degrees counter-clockwise from east, from 0 up to 360.
    pub fn heading(&self) -> f64 {
        self.inner.unrecorded_world_state().pose.bearing().0
    }

    /// Its scale. Within a stretch, it is the scale that would give the same areas.
    pub fn current_scale(&self) -> f64 {
        self.inner.unrecorded_world_state().scale
    }

    /// How far a point of the plane is from it.
    pub fn distance_to(&self, x: f64, y: f64) -> f64 {
        self.inner.unrecorded_world_state().distance_to(DVec2::new(x, y))
    }
}
