//! An interpreter that keeps its definitions from one call to the next.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use super::host::{Host, stateful_body};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::host::{Evaluator, Function, Input, Parameter, on_enough_stack, on_large_stack};
use crate::limits::{Account, Budget, Limits};
use crate::scene::Scene;
use crate::scheme::data::Object;
use crate::value::{FromValue, HostFunction, IntoArguments, IntoValue, TypeError, Value};

/// An interpreter and a turtle that keep their state from one call to the next. It stays on one thread.
///
/// Each call has the host's limits on time and segments afresh, and all share its limit on memory. After an error the
/// definitions and the drawing stay. After a limit the definitions stay, and the drawing is dropped.
///
/// ```
/// let mut session = frond::Host::new().session()?;
/// session.exec("(define (polygon sides) (repeat sides (forward 1) (left (/ 360 sides))) (* sides 1.0))")?;
/// for sides in 3..=6 {
///     let perimeter: f64 = session.call("polygon", (sides,))?;
///     assert_eq!(perimeter, f64::from(sides));
///     assert_eq!(session.take_scene()?.segment_count(), sides as u128);
/// }
/// # Ok::<(), frond::Error>(())
/// ```
pub struct Session {
    pub(super) host: Host,
    /// It is `None` only while the session is dropped.
    evaluator: Option<Box<Evaluator>>,
    account: Account,
    /// The files that a reload was reading when it failed.
    wanted: Vec<PathBuf>,
}

impl Host {
    /// Starts a [`Session`] with this host's set-up.
    pub fn session(&self) -> Result<Session> {
        let (config, account) = (self.config()?, Account::default());
        let start = |budget: &Budget| {
            on_large_stack(|| Evaluator::start(config, &self.stateful, Rc::default(), budget))
        };
        let evaluator = Some(Box::new(Budget::run_on(&account, &self.limits, start)?));
        Ok(Session { host: self.clone(), evaluator, account, wanted: Vec::new() })
    }
}

impl Session {
    /// Runs some text, for its definitions and its drawing.
    pub fn exec(&mut self, text: &str) -> Result<()> {
        self.eval(text)
    }

    /// The same, and gives the value of its last form.
    ///
    /// What has been evaluated is kept until the session ends or is reloaded. For something that is done without end, such
    /// as each frame of a game, use [`call`](Self::call).
    pub fn eval<T: FromValue>(&mut self, text: &str) -> Result<T> {
        let script = Input::script("<script>", text);
        self.typed("the script's value", |evaluator| on_large_stack(|| evaluator.evaluate(&script, false)))
    }

    /// Runs a whole script under its own name, and warns of names that it uses and nothing has defined.
    pub fn load(&mut self, script: &Input) -> Result<()> {
        self.afresh(|evaluator| on_large_stack(|| evaluator.load(script)))
    }

    /// The same for a file.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.load(&Input::read_script(path.as_ref())?)
    }

    /// Forgets all definitions and the drawing, and loads a script, with the files that it requires. Registered functions
    /// stay. If the script fails, the session stays as it was.
    ///
    /// ```
    /// use frond::{Host, Input};
    ///
    /// let mut session = Host::new().session()?;
    /// session.load(&Input::script("tree.scm", "(define age 1)"))?;
    /// assert!(session.reload(&Input::script("tree.scm", "(define age 2) (oops)")).is_err());
    /// assert_eq!(session.get::<u32>("age")?, 1);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn reload(&mut self, script: &Input) -> Result<()> {
        let mut fresh = self.host.session()?;
        fresh.evaluator_mut().detail = self.evaluator().detail;
        fresh.load(script).inspect_err(|_| self.wanted = fresh.files_read())?;
        *self = fresh;
        Ok(())
    }

    /// The same for a file.
    pub fn reload_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.reload(&Input::read_script(path.as_ref())?)
    }

    /// Calls one of the script's functions, or a built-in one. The arguments are a tuple. For a function whose result does
    /// not matter, ask for `()`.
    pub fn call<T: FromValue>(&mut self, name: &str, arguments: impl IntoArguments) -> Result<T> {
        let arguments =
            arguments.into_arguments().map_err(|error| unfit(&format!("an argument of {name}"), &error))?;
        self.typed(format_args!("the result of {name}"), |evaluator| evaluator.call(name, &arguments))
    }

    /// The value of a global.
    pub fn get<T: FromValue>(&mut self, name: &str) -> Result<T> {
        self.typed(format_args!("the value of {name}"), |evaluator| evaluator.get(name))
    }

    /// Defines a global, or sets one as `set!` does. It may be a parameter, whose range is not checked.
    ///
    /// ```
    /// let mut session = frond::Host::new().session()?;
    /// session.exec("(define-param wind 0) (define (sway) (* 2 wind))")?;
    /// session.set("wind", 21)?;
    /// assert_eq!(session.call::<i32>("sway", ())?, 42);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl IntoValue) -> Result<()> {
        let value = value.into_value().map_err(|error| unfit(&format!("the value for {name}"), &error))?;
        self.afresh(|evaluator| evaluator.set(name, &value))
    }

    /// Lets scripts call a closure from now on, as [`Host::register_fn`] does.
    pub fn register_fn<Signature>(
        &mut self,
        name: &str,
        function: impl HostFunction<Signature>,
    ) -> Result<()> {
        let (function, body) = (Function { name: name.to_owned(), pure: None }, stateful_body(function));
        self.afresh(|evaluator| evaluator.register(function, Some(body.clone())))?;
        self.host = std::mem::take(&mut self.host).with_stateful(name, body);
        Ok(())
    }

    /// Hands over what has been drawn, and starts a new drawing with a new turtle. The background, the canvas and the camera
    /// stay, and the random stream goes on.
    pub fn take_scene(&mut self) -> Result<Scene> {
        let scene = self.afresh(|evaluator| {
            let scene = evaluator.checked_scene()?;
            evaluator.start_over();
            Ok(scene)
        })?;
        scene.root().release_charge();
        Ok(self.host.adopt(scene))
    }

    /// The warnings that have come up since they were last taken. At most a hundred are kept.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.evaluator_mut().take_warnings().diagnostics()
    }

    /// The parameters that have been declared.
    pub fn parameters(&self) -> Vec<Parameter> {
        self.evaluator().parameters()
    }

    /// The real locations of the files that have been loaded, read or looked for, also by a reload that has failed.
    /// When one changes, it is time to reload.
    pub fn files_read(&self) -> Vec<PathBuf> {
        let all = BTreeSet::from_iter(self.evaluator().files_read().into_iter().chain(self.wanted.clone()));
        all.into_iter().collect()
    }

    /// Starts the random stream again, so that the same seed and the same calls give the same drawing.
    ///
    /// ```
    /// let mut session = frond::Host::new().session()?;
    /// let mut first_with = |seed| {
    ///     session.set_seed(seed);
    ///     session.call::<f64>("random", ())
    /// };
    /// assert_eq!(first_with(7)?, first_with(7)?);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn set_seed(&mut self, seed: u64) {
        self.host = std::mem::take(&mut self.host).seed(seed);
        self.evaluator_mut().reseed(seed);
    }

    /// Says where fractals end: at marks of this share of their drawing's size, such as 0.01 for a distant tree. A session
    /// runs nothing twice, so it cannot measure the picture first. The default suits the host's options.
    pub fn set_detail(&mut self, share: f64) -> Result<()> {
        if !(share > 0.0 && share <= 1.0) {
            return Err(Error::usage(format!("the detail must be above 0 and at most 1, but is {share}")));
        }
        self.evaluator_mut().detail = share;
        Ok(())
    }

    pub(super) fn evaluator(&self) -> &Evaluator {
        self.evaluator.as_deref().expect("the session is alive")
    }

    pub(super) fn evaluator_mut(&mut self) -> &mut Evaluator {
        self.evaluator.as_deref_mut().expect("the session is alive")
    }

    /// Does some work that gives an object, and reads that as a `T`. `subject` is what to call it.
    fn typed<T: FromValue>(
        &mut self,
        subject: impl std::fmt::Display,
        work: impl FnOnce(&mut Evaluator) -> Result<Object>,
    ) -> Result<T> {
        let value = self.afresh(|evaluator| {
            let object = work(evaluator)?;
            if T::IGNORES_VALUE { Ok(Value::Nothing) } else { evaluator.value(object) }
        })?;
        release_charges(&value);
        T::from_value(&value)
            .map_err(|error| Error::input(format!("{subject} should be {}", error.expectation())))
    }

    /// Does some work with limits of its own.
    fn afresh<T>(&mut self, work: impl FnOnce(&mut Evaluator) -> Result<T>) -> Result<T> {
        let result = self.perform(true, |evaluator| {
            evaluator.begin_call();
            work(evaluator)
        });
        self.evaluator_mut().take_saved();
        result
    }

    /// Does some work, and leaves the session fit for more. A drawing that has run into a limit may be dropped, since it
    /// would run into it again.
    pub(super) fn perform<T>(
        &mut self,
        drops_drawing: bool,
        work: impl FnOnce(&mut Evaluator) -> Result<T>,
    ) -> Result<T> {
        let Self { host: Host { limits, .. }, evaluator: Some(evaluator), account, .. } = self else {
            unreachable!("the session is alive")
        };
        let (collections, mut has_begun) = (evaluator.collections(), false);
        let result = Budget::run_on(account, limits, |budget| {
            has_begun = true;
            evaluator.set_budget(budget);
            // The count is that of the last collection, and the script may have let go of much since.
            if account.bytes() > limits.memory {
                on_enough_stack(|| evaluator.collect());
            }
            let done = on_enough_stack(|| work(evaluator).inspect(|_| evaluator.turtle().unwind(0)))?;
            budget.check().map(|()| done)
        });
        // What was live at a collection during the work may be garbage now, and would count against the next.
        let may_hold_garbage = evaluator.collections() != collections && account.bytes() > limits.memory / 8;
        if has_begun && (result.is_err() || may_hold_garbage) {
            let is_limit = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit);
            // Leaving a `dynamic-wind` runs more of the script, for which the handle is no reason to stop.
            let time = limits.time.map_or(LONGEST_RECOVERY, |time| LONGEST_RECOVERY.min(time / 4));
            let _ = Budget::run_on(
                account,
                &Limits { time: Some(time), handle: None, ..limits.clone() },
                |budget| {
                    on_enough_stack(|| {
                        if is_limit && drops_drawing {
                            evaluator.start_over();
                        }
                        evaluator.set_budget(budget);
                        if may_hold_garbage || is_limit {
                            evaluator.collect();
                        }
                        evaluator.recover();
                    });
                    Ok(())
                },
            );
        }
        result
    }
}

const LONGEST_RECOVERY: Duration = Duration::from_secs(2);

fn unfit(subject: &str, error: &TypeError) -> Error {
    Error::usage(format!("{subject} should be {}", error.expectation()))
}

/// The scenes that the embedder has been given are no longer the session's to pay for.
fn release_charges(value: &Value) {
    match value {
        Value::Scene(scene) => scene.root().release_charge(),
        Value::List(items) | Value::Vector(items) => items.iter().for_each(release_charges),
        Value::Table(entries) => entries.iter().for_each(|(_, value)| release_charges(value)),
        _ => {}
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        on_large_stack(|| self.evaluator = None);
    }
}
