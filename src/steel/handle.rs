//! The turtle that an engine and its program share.

use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::thread::{self, ThreadId};

use crate::embed::{Host, Turtle};
use crate::error::{Error, Result};
use crate::host::Parameter;
use crate::limits::locked;
use crate::scene::Scene;

/// The turtle of one engine. Clones are the same handle, and may cross threads. See the [module](super) for an example.
#[derive(Clone)]
pub struct TurtleHandle(Arc<Shared>);

struct Shared {
    turtle: Mutex<Turtle>,
    /// The thread that is within [`TurtleHandle::steer`], and so must not wait for the turtle.
    steering: Mutex<Option<ThreadId>>,
}

impl TurtleHandle {
    pub(super) fn new(host: &Host) -> Self {
        Self(Arc::new(Shared { turtle: Mutex::new(host.turtle()), steering: Mutex::default() }))
    }

    /// Hands over what has been drawn and starts a new drawing, as [`Turtle::take_scene`] does. Any scope that is still
    /// open ends first.
    #[track_caller]
    pub fn take_scene(&self) -> Result<Scene> {
        self.lock()?.end_drawing()
    }

    /// Steers the turtle from Rust, between runs or in a function that Steel calls. Steel cannot use the turtle until the
    /// closure returns.
    ///
    /// ```
    /// use steel::steel_vm::{engine::Engine, register_fn::RegisterFn};
    ///
    /// let mut engine = Engine::new();
    /// let turtle = frond::steel::register(&mut engine, &frond::Host::new())?;
    /// let shared = turtle.clone();
    /// engine.register_fn("berry", move || shared.steer(|turtle| turtle.dot(2.0)));
    /// engine.run(r#"(require "frond/turtle") (with-scale 3 (berry))"#)?;
    /// assert_eq!(turtle.take_scene()?.bounds().map(|bounds| bounds.max[0]), Some(3.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn steer<T>(&self, work: impl FnOnce(&mut Turtle) -> Result<T>) -> Result<T> {
        struct Steering<'a>(&'a Mutex<Option<ThreadId>>);
        impl Drop for Steering<'_> {
            fn drop(&mut self) {
                *locked(self.0) = None;
            }
        }
        let mut turtle = self.lock()?;
        *locked(&self.0.steering) = Some(thread::current().id());
        let _steering = Steering(&self.0.steering);
        work(&mut turtle)
    }

    /// The parameters that have been declared.
    pub fn parameters(&self) -> Result<Vec<Parameter>> {
        Ok(self.lock()?.parameters.declared.iter().map(Parameter::of).collect())
    }

    #[inline]
    pub(super) fn lock(&self) -> Result<MutexGuard<'_, Turtle>> {
        match self.0.turtle.try_lock() {
            Ok(turtle) => Ok(turtle),
            Err(TryLockError::WouldBlock) if *locked(&self.0.steering) == Some(thread::current().id()) => {
                Err(Error::usage("the turtle is in use by a call of steer that has not returned"))
            }
            Err(_) => Ok(locked(&self.0.turtle)),
        }
    }
}
