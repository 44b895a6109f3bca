//! The set-up under which scripts run.

use std::cell::RefCell;
use std::io::{Read, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use crate::error::Result;
use crate::export::Format;
use crate::host::{self, Console, Files, Function, Input, Run, RunConfig, StatefulBody};
use crate::layout::RenderSettings;
use crate::limits::{Budget, EmbeddersStream, Handle, Limits, catch_unwind_message};
use crate::options::Options;
use crate::scene::Scene;
use crate::scheme::vm::JitThreshold;
use crate::value::{CallError, HostFunction, PureFunction, Value, untyped};

/// Runs scripts. Every run starts afresh, with its own turtle and its own definitions. To keep those, start a
/// [`session`](Self::session).
///
/// A host is cheap to make and to clone, and stays on one thread. Hosts do not disturb each other.
///
/// ```
/// use std::time::Duration;
/// use frond::{Files, Host};
///
/// let confined = Host::new()
///     .files(Files::none())
///     .timeout(Duration::from_secs(2))
///     .max_memory(128 << 20)
///     .max_segments(1_000_000)
///     .on_print(|_| {});
/// assert_eq!(confined.run_str("(repeat 4 (forward 1) (left 90))")?.segment_count(), 4);
/// # Ok::<(), frond::Error>(())
/// ```
///
/// If Steel has no home folder, the first run in a process sets the environment variable `STEEL_HOME` for a moment, to
/// keep Steel from making one. No C code should be reading the environment on another thread then. A program that sets
/// the variable itself, before its first run, avoids that. In a home that exists, Steel makes a folder `cached-modules`.
#[derive(Clone, Default)]
pub struct Host {
    pub(super) config: RunConfig,
    pub(super) options: Options,
    pub(crate) limits: Limits,
    pub(crate) stateful: Vec<(String, StatefulBody)>,
}

/// What a script gets.
impl Host {
    /// A host with seed 0, and the command line's default limits and folder rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed of the random stream, as `--seed` does.
    pub fn seed(mut self, seed: u64) -> Self {
        self.config.seed = seed;
        self
    }

    /// Overrides a `define-param`, as `-D name=value` does. It is an error for a run, though not for a session or a Steel
    /// engine, if the script has no such parameter.
    pub fn define(mut self, name: &str, value: impl ToString) -> Self {
        self.config.overrides.push((name.to_owned(), value.to_string()));
        self
    }

    /// The same, but no error without the parameter. An editor needs that, since an edit may remove one.
    pub fn define_if_declared(mut self, name: &str, value: impl ToString) -> Self {
        self.config.ui_overrides.push((name.to_owned(), value.to_string()));
        self
    }

    /// Sets what `(frame-time)` gives, for a program that runs the frames itself.
    pub fn frame_time(mut self, time: f64) -> Self {
        self.config.time = time;
        self
    }

    /// Loads one of Frond's libraries before each script, as `--use` does.
    pub fn library(mut self, name: &str) -> Self {
        self.config.libraries.push(name.to_owned());
        self
    }

    /// Says how the scene will be exported, so that `define-fractal` draws the detail that will show.
    /// `save-scene` uses these options too.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Says in which formats, for the same reason. The default is SVG. It matters only on paper.
    pub fn formats(mut self, formats: &[Format]) -> Self {
        self.config.formats = formats.to_vec();
        self
    }

    /// Compiles code to machine code once it has run so often, or with `None` never, as `--no-jit` has it. The results are
    /// the same.
    pub fn jit_after(mut self, runs: Option<u32>) -> Self {
        self.config.threshold = JitThreshold(runs);
        self
    }

    /// Lets scripts call a closure by `name`. [`HostFunction`] tells which types it may have. A wrong argument, an `Err`
    /// and a panic each become an error at the script's call.
    ///
    /// It may have state. It is called once for each call that the script makes, even if the script has fractals and so
    /// runs twice. A script that is run again for each frame or seed cannot call it.
    ///
    /// ```
    /// let mut count = 0;
    /// let host = frond::Host::new().register_fn("next", move || {
    ///     count += 1;
    ///     count
    /// });
    /// let scene = host.run_str("(repeat 3 (forward (next)))")?;
    /// assert_eq!(scene.bounds().map(|bounds| bounds.max[0]), Some(6.0));
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn register_fn<Signature>(self, name: &str, function: impl HostFunction<Signature>) -> Self {
        self.with_stateful(name, stateful_body(function))
    }

    /// The same for a closure that Frond may call as often as it likes, on any thread. Fractals that call it keep their
    /// exact fit to the picture, and frames and seeds can call it.
    ///
    /// ```
    /// let host = frond::Host::new().register_pure("wind", |height: f64| 3.0 * height.sin());
    /// host.run_str("(define-fractal (stem) (forward 1) (left (wind (cadr (position)))) (turtle-scale 0.9) (stem)) (stem)")?;
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn register_pure<Signature>(mut self, name: &str, function: impl PureFunction<Signature>) -> Self {
        let pure = Arc::new(move |arguments: &[Value]| function.call_shared(arguments));
        self.config.functions.push(Function { name: name.to_owned(), pure: Some(pure) });
        self
    }

    /// As [`register_fn`](Self::register_fn), for a function that takes its arguments apart itself. Every number arrives
    /// as a [`Value::Number`], a symbol as a [`Value::Text`], and a vector as a [`Value::List`].
    ///
    /// It too is called once for each call. To keep the exact fit of fractals that call it, use
    /// [`register_pure`](Self::register_pure) with a `&[Value]` parameter.
    pub fn register(
        self,
        name: &str,
        function: impl Fn(&[Value]) -> std::result::Result<Value, String> + 'static,
    ) -> Self {
        let body = move |arguments: &[Value]| {
            let arguments: Vec<Value> =
                arguments.iter().map(untyped).collect::<Result<_, _>>().map_err(CallError::Argument)?;
            function(&arguments).map_err(CallError::Failed)
        };
        self.with_stateful(name, Rc::new(body))
    }

    pub(super) fn with_stateful(mut self, name: &str, body: StatefulBody) -> Self {
        self.config.functions.retain(|function| function.name != name);
        self.stateful.retain(|(other, _)| other != name);
        self.config.functions.push(Function { name: name.to_owned(), pure: None });
        self.stateful.push((name.to_owned(), body));
        self
    }
}

pub(super) fn stateful_body<Signature>(function: impl HostFunction<Signature>) -> StatefulBody {
    let function = RefCell::new(function);
    Rc::new(move |arguments| {
        let is_running = |_| CallError::Failed("it is already running, and cannot call itself".to_owned());
        function.try_borrow_mut().map_err(is_running)?.call(arguments)
    })
}

/// What a script may use. The limits hold for each run, or each call in a session, and for the exports of its scene.
impl Host {
    /// Stops a run that takes longer than this, as `--timeout` does. Each export of its scene has what the run has left.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Stops a run that stores more segments than this, or an export that writes more, as `--max-segments` does.
    pub fn max_segments(mut self, segments: u64) -> Self {
        self.limits.segments = segments;
        self
    }

    /// Stops a run, a session or an export that holds more bytes than this, as `--max-memory` does. Frond counts its own
    /// large data, so the rest of the process is of no account. The true use can be up to about twice the count.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Applies that limit to the growth of the whole process instead, as the command does. That misses nothing, but suits
    /// only a program that does one thing at a time.
    pub fn measure_whole_process(mut self, is_measured: bool) -> Self {
        self.limits.measures_process = is_measured;
        self
    }

    /// Lets this handle cancel the work.
    pub fn handle(mut self, handle: &Handle) -> Self {
        self.limits.handle = Some(handle.clone());
        self
    }

    /// Chooses the files that scripts may read and write.
    pub fn files(mut self, files: Files) -> Self {
        self.config.files = files;
        self
    }

    /// Calls a function with each file just before a script first reads it or looks for it, as a watcher needs.
    pub fn on_read(mut self, function: impl Fn(&Path) + Send + Sync + 'static) -> Self {
        self.config.on_read = Some(Arc::new(function));
        self
    }

    /// Hands what scripts print to a function, piece by piece. By default it goes to standard output, and what they write
    /// to the error port goes to standard error.
    ///
    /// ```
    /// let (sender, printed) = std::sync::mpsc::channel();
    /// frond::Host::new().on_print(move |text| drop(sender.send(text.to_owned()))).run_str("(display (* 6 7))")?;
    /// assert_eq!(printed.try_iter().collect::<String>(), "42");
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn on_print(self, function: impl Fn(&str) + Send + Sync + 'static) -> Self {
        let function = Arc::new(function);
        self.print_to(move || Printer(function.clone()))
    }

    /// Sends it to writers instead. Each run opens its own, since several may run at once.
    pub fn print_to<W: Write + 'static>(mut self, open: impl Fn() -> W + Send + Sync + 'static) -> Self {
        self.config.console = Console { output: Console::opener(open), errors: None };
        self
    }

    /// After either of those, gives the error port writers of its own.
    pub fn print_errors_to<W: Write + 'static>(
        mut self,
        open: impl Fn() -> W + Send + Sync + 'static,
    ) -> Self {
        self.config.console.errors = Some(Console::opener(open));
        self
    }

    /// Gives a scene this host's limits and handle for its exports, in place of those that it has.
    pub fn adopt(&self, scene: Scene) -> Scene {
        scene.limited(self.limits.clone())
    }
}

struct Printer<F>(Arc<F>);

impl<F: Fn(&str)> Write for Printer<F> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let printed = catch_unwind_message(|| self.0(&String::from_utf8_lossy(bytes)));
        printed
            .map(|()| bytes.len())
            .map_err(|panic| std::io::Error::other(format!("on_print panicked: {panic}")))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Running.
impl Host {
    /// Runs the script in a file.
    pub fn run_file(&self, path: impl AsRef<Path>) -> Result<Scene> {
        self.run(&Input::read_script(path.as_ref())?).scene
    }

    /// Runs a script given as text, as if it were a file in the current folder.
    pub fn run_str(&self, script: &str) -> Result<Scene> {
        self.run(&Input::script("<script>", script)).scene
    }

    /// Runs a script or imports a picture, and gives its warnings and its parameters beside its scene or its error.
    pub fn run(&self, input: &Input) -> Run {
        let work = |budget: &Budget| Ok(host::run(input, self.config()?, &self.stateful, budget));
        Budget::run(&self.limits, work).unwrap_or_else(|error| Run::of(Err(error)))
    }

    /// Reads a file in any common encoding. Its extension tells its kind: `.svg`, `.json`, `.l`, or else a script. It need
    /// not be among the [`files`](Self::files) that scripts may read.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Input> {
        Budget::run(&self.limits, |budget| Input::read(path.as_ref(), budget))
    }

    /// The same from a stream, such as an upload. The start of the text tells its kind.
    pub fn read_from(&self, name: &str, stream: impl Read) -> Result<Input> {
        Budget::run(&self.limits, |budget| Input::read_stream(name.as_ref(), EmbeddersStream(stream), budget))
    }

    pub(crate) fn config(&self) -> Result<RunConfig> {
        Ok(RunConfig { settings: RenderSettings::new(self.options.clone())?, ..self.config.clone() })
    }
}
