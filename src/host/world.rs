//! Everything that primitives act on. Steel calls them through plain function pointers, so the
//! running session's world is reached through a thread-local, which is set only while it runs.

use std::cell::RefCell;
use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

use serde_json::Value as Json;
use steel::{RootedSteelVal, SteelErr};

use super::embed::Function;
use super::fault::Fault;
use super::files::{Files, OnRead};
use super::hint::Names;
use super::machine;
use super::primitives::{Port, Primitive};
use super::syntax::Syntax;
use super::trace::{Call, Site};
use crate::error::Error;
use crate::export::Outcome;
use crate::layout::Options;
use crate::limits::Budget;
use crate::random::Stream;
use crate::scene::Scene;
use crate::turtle::Turtle;

/// How a script is to be run.
#[derive(Clone, Default)]
pub struct Setup {
    pub script: Option<PathBuf>,
    pub seed: u64,
    /// Values for `define-param`, as they were typed.
    pub overrides: Vec<(String, String)>,
    pub libraries: Vec<String>,
    /// What `save-scene` exports with.
    pub options: Options,
    pub on_read: Option<OnRead>,
}

/// A `define-param`, as the script has declared it.
#[derive(Clone, serde::Serialize)]
pub struct Parameter {
    pub name: String,
    pub value: Json,
    /// The value as `-D` takes it.
    pub text: String,
    pub default: Json,
    pub whole: bool,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// A file that the script has written.
pub struct Saved {
    pub path: PathBuf,
    pub bytes: u64,
    pub segments: u128,
    pub outcome: Outcome,
}

/// Why the machine stopped without an error.
pub enum Pause {
    Exit,
    /// The script needs the expander: a request, and the continuation that takes the answer.
    Ask(RootedSteelVal, RootedSteelVal),
}

pub struct World {
    pub turtle: Turtle,
    pub stream: Stream,
    pub setup: Setup,
    pub parameters: Vec<Parameter>,
    pub files: Files,
    pub saved: Vec<Saved>,
    pub warnings: Vec<Error>,
    pub console: Box<dyn Write>,
    /// The standard input, output and error ports, or what the script has put in their places.
    pub ports: [Rc<Port>; 3],
    pub functions: Vec<(String, Function)>,
    /// Counts redefinitions, after which a recorded shape may be out of date.
    pub edition: u64,

    pub sites: Vec<Site>,
    pub calls: Vec<Call>,
    pub names: Names,
    /// The top-level form that is running.
    pub form: Option<Syntax>,
    pub fault: Option<(Fault, Option<&'static Primitive>)>,
    /// An error that no handler may catch.
    pub fatal: Option<Error>,
    pub pause: Option<Pause>,
}

thread_local! {
    static CURRENT: RefCell<Option<Rc<RefCell<World>>>> = const { RefCell::new(None) };
}

/// Runs `work` with `world` as the current one.
pub fn within<T>(world: &Rc<RefCell<World>>, work: impl FnOnce() -> T) -> T {
    let outer = CURRENT.replace(Some(world.clone()));
    let result = work();
    CURRENT.set(outer);
    result
}

#[inline(always)]
pub fn with_current<T>(work: impl FnOnce(&mut World) -> Result<T, SteelErr>) -> Result<T, SteelErr> {
    // The handle is cloned so that a registered function may run another host meanwhile.
    let world = CURRENT.with_borrow(Option::clone).ok_or_else(machine::signal)?;
    work(&mut world.borrow_mut())
}

impl World {
    pub fn new(setup: Setup, console: Box<dyn Write>, budget: &Budget) -> Self {
        Self {
            turtle: Turtle::new(budget.clone()),
            stream: Stream::new(setup.seed),
            files: Files::new(setup.script.as_deref(), setup.on_read.clone()),
            setup,
            parameters: Vec::new(),
            saved: Vec::new(),
            warnings: Vec::new(),
            console,
            ports: Port::standard(),
            functions: Vec::new(),
            edition: 0,
            sites: Vec::new(),
            calls: Vec::new(),
            names: Names::default(),
            form: None,
            fault: None,
            fatal: None,
            pause: None,
        }
    }

    #[inline]
    pub fn budget(&self) -> &Budget {
        self.turtle.budget()
    }

    #[cold]
    pub fn fail(&mut self, fault: Fault, primitive: Option<&'static Primitive>) -> SteelErr {
        self.fault = Some((fault, primitive));
        machine::signal()
    }

    /// The random stream. A shape that draws from it cannot be reused.
    pub fn random(&mut self) -> &mut Stream {
        self.turtle.absolute();
        &mut self.stream
    }

    pub fn warn(&mut self, message: String) {
        let warning = self.located(Error::input(message), None);
        if !self.warnings.iter().any(|earlier| earlier.message() == warning.message()) {
            self.warnings.push(warning);
        }
    }

    /// The folder of the file whose code is running.
    pub fn folder(&self) -> PathBuf {
        self.caller().map_or_else(PathBuf::new, |form| form.place.source.folder.clone())
    }

    /// A scene with the seed and parameters that made it, ready to be written.
    pub fn signed(&self, scene: Scene) -> Scene {
        let mut scene = scene.settled();
        scene.seed = self.setup.seed;
        scene.parameters = self
            .parameters
            .iter()
            .map(|parameter| (parameter.name.clone(), parameter.value.clone()))
            .collect();
        scene
    }
}
