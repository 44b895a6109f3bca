//! The turtle that scripts use, steered from Rust.

mod marks;
mod moves;
mod paint;
mod pen;
mod scopes;

pub use marks::TextStyle;
pub use paint::{Color, IntoColor, IntoPaint, Paint};
#[cfg(not(target_family = "wasm"))]
pub use scopes::Opening;

use super::host::Host;
use crate::builtins::parameter_list::ParameterList;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Account, Budget, Limits, Running};
use crate::random::Stream;
use crate::scene::Scene;
use crate::turtle::{self, ClipCache, Quantity};

/// Draws a [`Scene`] from Rust, with the commands that scripts have and no Scheme.
///
/// It starts at the origin and faces east, with the pen down. Angles are in degrees. A command fails if it is given a number
/// that is not finite or is out of range, and the error points at the call. A turtle may move to another thread.
///
/// ```
/// use frond::{Error, Turtle};
///
/// fn tree(turtle: &mut Turtle, depth: u32) -> Result<(), Error> {
///     turtle.forward(1.0)?;
///     for angle in [25.0, -35.0].into_iter().filter(|_| depth > 1) {
///         turtle.with_scale(0.7, |turtle| {
///             turtle.left(angle)?;
///             tree(turtle, depth - 1)
///         })?;
///     }
///     Ok(())
/// }
///
/// let mut turtle = Turtle::new();
/// turtle.with_color("seagreen", |turtle| tree(turtle, 5))?;
/// assert_eq!(turtle.take_scene()?.segment_count(), 31);
/// # Ok::<(), Error>(())
/// ```
pub struct Turtle {
    pub(crate) inner: turtle::Turtle,
    limits: Limits,
    /// The memory of this drawing, without that of scenes from earlier ones.
    account: Account,
    /// How many drawings have ended.
    pub(crate) drawings: u64,
    /// From a drawing's first command on.
    running: Option<Running>,
    /// What has spoilt this drawing: a limit, or a scope that could not be closed.
    spoilt_by: Option<Error>,
    clips: ClipCache,
    seed: u64,
    pub(crate) stream: Stream,
    /// Only Steel declares any.
    pub(crate) parameters: ParameterList,
}

impl Host {
    /// A [`Turtle`] with this host's seed, limits and handle. It grows a skeleton if the host's options ask for one.
    ///
    /// Each drawing has the limits afresh. Its time runs from its first command until it is taken, also while the turtle
    /// is idle. Once it has run into a limit, the commands that can fail do, until [`Turtle::take_scene`] drops it.
    ///
    /// ```
    /// let mut turtle = frond::Host::new().max_segments(100).turtle();
    /// let drawn = (0..).try_for_each(|_| turtle.forward(1.0));
    /// assert_eq!(drawn.unwrap_err().kind(), frond::ErrorKind::Limit);
    /// ```
    pub fn turtle(&self) -> Turtle {
        let mut inner = turtle::Turtle::new(Budget::unwatched(self.limits.clone()));
        if self.options.skeleton {
            inner.grow_skeleton();
        }
        let (limits, seed) = (self.limits.clone(), self.config.seed);
        let overrides = [&self.config.overrides[..], &self.config.ui_overrides].concat();
        let (parameters, stream) = (ParameterList { overrides, declared: Vec::new() }, Stream::new(seed));
        let (account, drawings, running, spoilt_by, clips) = Default::default();
        Turtle { inner, limits, account, drawings, running, spoilt_by, clips, seed, stream, parameters }
    }
}

impl Default for Turtle {
    fn default() -> Self {
        Self::new()
    }
}

/// The scene.
impl Turtle {
    /// A turtle with seed 0 and the command's default limits. [`Host::turtle`] makes one with others.
    pub fn new() -> Self {
        Host::new().turtle()
    }

    /// Hands over what has been drawn, and starts a new drawing with a new turtle. The background, the canvas and the title
    /// stay, and the random stream goes on.
    ///
    /// It fails within a scope, and if the drawing has run into a limit.
    #[track_caller]
    pub fn take_scene(&mut self) -> Result<Scene> {
        if self.inner.depth() > 0 {
            return Err(Error::usage("the scene cannot be taken within a scope").at_caller());
        }
        self.end_drawing()
    }

    /// The same, though it closes the scopes that are open.
    #[track_caller]
    pub(crate) fn end_drawing(&mut self) -> Result<Scene> {
        // A drawing that was finished in time may be taken at leisure.
        self.running = None;
        let scene = match self.spoilt_by.clone() {
            Some(error) => Err(error.at_caller()),
            None => self.command(|turtle| {
                turtle.unwind(0);
                let scene = turtle.scene_for_output();
                turtle.take_deferred_error().map(|()| scene)
            }),
        };
        self.inner.start_over();
        self.inner.restart_counting(0.0);
        (self.running, self.spoilt_by, self.clips, self.account) = Default::default();
        self.drawings += 1;
        scene.map(|scene| self.handed_over(scene))
    }

    /// What has been drawn so far, as a scene that later drawing does not change. A fill that is still open is not in it.
    #[track_caller]
    pub fn current_scene(&mut self) -> Result<Scene> {
        let scene = self.command(|turtle| {
            let scene = turtle.scene_to_examine();
            turtle.take_deferred_error().map(|()| scene)
        })?;
        Ok(self.handed_over(scene))
    }

    /// Empties the scene, and puts the turtle and its pen back as they started.
    pub fn clear(&mut self) {
        self.inner.clear();
    }

    fn handed_over(&self, mut scene: Scene) -> Scene {
        scene.seed = self.seed;
        self.parameters.note_in(&mut scene);
        scene.limited(self.limits.clone())
    }

    /// Does some work within the drawing's limits.
    #[inline]
    #[track_caller]
    pub(crate) fn command<T>(&mut self, work: impl FnOnce(&mut turtle::Turtle) -> Result<T>) -> Result<T> {
        self.command_with_clips(|turtle, _| work(turtle))
    }

    #[inline]
    #[track_caller]
    fn command_with_clips<T>(
        &mut self,
        work: impl FnOnce(&mut turtle::Turtle, &mut ClipCache) -> Result<T>,
    ) -> Result<T> {
        let running = match &mut self.running {
            Some(running) => Ok(running),
            idle => start(idle, &self.account, &self.limits, &mut self.inner),
        };
        let done = running.and_then(|running| running.perform(|| work(&mut self.inner, &mut self.clips)));
        match done {
            Err(error) => Err(self.failed(error)),
            done => done,
        }
    }

    /// Leaves scopes whose bodies have not ended. That is done even past a limit. If it fails, taking the scene does.
    #[cold]
    pub(crate) fn abandon(&mut self, leave: impl FnOnce(&mut turtle::Turtle)) {
        self.inner.budget().clone().enter(|| leave(&mut self.inner));
        if let Err(error) = self.inner.take_deferred_error() {
            self.spoilt_by.get_or_insert(error);
        }
    }

    #[cold]
    #[track_caller]
    fn failed(&mut self, error: Error) -> Error {
        if let (ErrorKind::Limit | ErrorKind::Interrupted, Some(running)) = (error.kind(), &self.running) {
            running.budget.stop(error.clone());
            self.spoilt_by.get_or_insert_with(|| error.clone());
        }
        error.at_caller()
    }
}

#[cold]
fn start<'a>(
    slot: &'a mut Option<Running>,
    account: &Account,
    limits: &Limits,
    turtle: &mut turtle::Turtle,
) -> Result<&'a mut Running> {
    let running = slot.insert(Running::start(account, limits, false)?);
    turtle.set_budget(running.budget.clone());
    Ok(running)
}

/// Random numbers. With the same seed, they are those that a script gets.
impl Turtle {
    /// Starts the random stream again.
    pub fn set_seed(&mut self, seed: u64) {
        (self.seed, self.stream) = (seed, Stream::new(seed));
    }

    /// A number from `low` up to `high`.
    ///
    /// ```
    /// let host = frond::Host::new().seed(7);
    /// let in_a_script: f64 = host.session()?.eval("(random-between 10 20)")?;
    /// assert_eq!(host.turtle().random_between(10.0, 20.0), in_a_script);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn random_between(&mut self, low: f64, high: f64) -> f64 {
        self.stream.between(low, high)
    }

    /// A number from the normal distribution.
    pub fn random_normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * self.stream.normal()
    }
}

#[inline]
fn finite(number: f64) -> Result<f64> {
    if number.is_finite() { Ok(number) } else { Err(unexpected("a finite number", number)) }
}

fn all_finite<const COUNT: usize>(numbers: [f64; COUNT]) -> Result<[f64; COUNT]> {
    numbers.iter().try_for_each(|&number| finite(number).map(drop)).map(|()| numbers)
}

#[inline]
fn ranged<Q: Quantity>(number: f64) -> Result<Q> {
    Q::new(number).ok_or_else(|| unexpected(Q::EXPECTED, number))
}

#[cold]
fn unexpected(expected: &str, number: f64) -> Error {
    Error::usage(format!("expected {expected}, but got {number:?}"))
}
