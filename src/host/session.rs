//! One interpreter with one turtle: a script's run, or a whole sitting at the prompt.

use std::cell::{Ref, RefMut};
use std::io::Write;
use std::rc::Rc;

use super::embed::Function;
use super::expand::Expander;
use super::library::Library;
use super::machine::contained;
use super::primitives::{Port, scene_of};
use super::print::{self, Manner};
use super::reader::Reader;
use super::syntax::Syntax;
use super::value::Value;
use super::world::{Pause, Setup, World};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::scene::Scene;
use crate::text::{self, LARGEST_SCRIPT, Source};

/// Make it, use it and drop it within [`super::on_large_stack`].
pub struct Session {
    expander: Expander,
    /// The latest value that could be the output.
    result: Option<Scene>,
}

impl Session {
    pub fn start(setup: Setup, console: Box<dyn Write>, budget: &Budget) -> Result<Self> {
        let libraries = setup.libraries.clone();
        let mut expander = Expander::new(World::new(setup, console, budget));
        libraries.iter().try_for_each(|name| expander.use_named(name))?;
        Ok(Self { expander, result: None })
    }

    pub fn world(&self) -> Ref<'_, World> {
        self.expander.world.borrow()
    }

    pub fn world_mut(&mut self) -> RefMut<'_, World> {
        self.expander.world.borrow_mut()
    }

    pub(super) fn register(&mut self, name: &str, function: Function) -> Result<()> {
        let index = self.world().functions.len();
        self.world_mut().functions.push((name.to_owned(), function));
        self.expander.define_registered(name, index)
    }

    /// Runs a whole script, and returns its picture.
    pub fn run_script(&mut self, source: &Rc<Source>) -> Result<Scene> {
        if source.text.len() as u64 > LARGEST_SCRIPT {
            return Err(text::too_large(source.name.as_ref(), LARGEST_SCRIPT));
        }
        self.evaluate(source, true)?;
        let warnings = self.expander.unbound_warnings();
        self.world_mut().warnings.extend(warnings);
        self.check_overrides()?;
        Ok(self.scene())
    }

    /// Runs one entry at the prompt, and returns its value as text if it has one. Whatever
    /// happens, the definitions and the drawing stay, and no scope is left open.
    pub fn run_entry(&mut self, source: &Rc<Source>, budget: &Budget) -> Result<Option<String>> {
        self.obey(budget);
        let shown = self.evaluate(source, false).and_then(|value| match value {
            Value::Void => Ok(None),
            value => print::printed(&value, Manner::Write, budget).map(Some),
        });
        if shown.is_err() {
            self.obey(&Budget::start(budget.limits()));
            // The first error is the one to report.
            let _ = self.expander.call_library(Library::Core, "%recover", Vec::new());
        }
        let mut world = self.world_mut();
        world.turtle.unwind(0);
        world.ports = Port::standard();
        shown
    }

    fn obey(&mut self, budget: &Budget) {
        self.world_mut().turtle.set_budget(budget.clone());
        self.expander.machine.obey(budget);
    }

    fn evaluate(&mut self, source: &Rc<Source>, is_last: bool) -> Result<Value> {
        let run = contained(|| {
            let value = self.expander.run_source(source)?;
            let libraries = self.world().names.libraries.clone();
            libraries.into_iter().try_for_each(|library| {
                self.expander.call_library(library, "%finish", vec![is_last.into()])
            })?;
            Ok(value)
        });
        let flushed = self.world_mut().console.flush();
        let value = match run
            .unwrap_or_else(|panic| Err(Error::input(format!("the interpreter could not go on: {panic}"))))
        {
            _ if self.has_exited() => Value::Void,
            result => result?,
        };
        flushed?;
        self.result = scene_of(&value).or(self.result.take().filter(|_| !is_last));
        Ok(value)
    }

    pub fn has_exited(&self) -> bool {
        matches!(self.world().pause, Some(Pause::Exit))
    }

    /// What has been drawn, or if nothing has, the scene or snapshot that was the last value.
    pub fn scene(&mut self) -> Scene {
        let mut world = self.expander.world.borrow_mut();
        world.turtle.unwind(0);
        let drawn = world.turtle.scene();
        let mut scene = self.result.clone().filter(|_| drawn.is_empty()).unwrap_or(drawn);
        if scene.background == crate::scene::Color::WHITE {
            scene.background = world.turtle.background;
        }
        world.signed(scene)
    }

    /// Forgets a scene that was only a value.
    pub fn forget_result(&mut self) {
        self.result = None;
    }

    fn check_overrides(&self) -> Result<()> {
        let world = self.world();
        let known: Vec<&str> = world.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let Some((name, _)) = world.setup.overrides.iter().find(|(name, _)| !known.contains(&name.as_str()))
        else {
            return Ok(());
        };
        let note = if known.is_empty() {
            "it has no define-param".to_owned()
        } else {
            format!("its parameters are {}", known.join(", "))
        };
        Err(Error::usage(format!("the script has no parameter named {name}")).note(note))
    }
}

/// Whether the text stops in the middle of a form, so that the prompt should ask for more.
pub fn is_unfinished(text: &str) -> bool {
    let source = Source::new("", text.to_owned(), "");
    let mut reader = Reader::new(&source, 0, false);
    reader.read_all().is_err() && reader.unfinished
}

/// The words of an entry that is one flat list, such as `(help forward)`.
pub fn entry_words(text: &str) -> Option<Vec<String>> {
    let forms = Reader::new(&Source::new("", text.to_owned(), ""), 0, false).read_all().ok()?;
    let [form] = &forms[..] else { return None };
    let word = |item: &Syntax| item.place.text().trim_matches(['\'', '"']).to_owned();
    Some(form.list()?.iter().map(word).collect())
}
