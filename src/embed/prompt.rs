//! A session for a person who types: values as text, completion, and undo.

use super::host::Host;
use super::session::Session;
use crate::error::{Diagnostic, Error, Result};
use crate::host::{Input, Run, Saved, on_large_stack};
use crate::scheme::syntax::{self, Unfinished};
use crate::turtle::Turtle;

/// All that `frond repl` needs apart from its terminal. Whatever an entry does, the definitions and the drawing stay.
///
/// ```
/// let mut prompt = frond::Host::new().prompt()?;
/// assert!(frond::Prompt::unfinished("(forward").is_some());
/// prompt.enter("(forward 10)");
/// assert_eq!(prompt.enter("(position)").value?.as_deref(), Some("(10.0 0.0)"));
/// prompt.undo()?;
/// assert!(prompt.drawing().scene()?.is_empty());
/// # Ok::<(), frond::Error>(())
/// ```
pub struct Prompt {
    session: Session,
    /// The turtle and its drawing as they were before each entry that changed them.
    earlier: Vec<Turtle>,
    entries: usize,
}

/// What came of one entry at a [`Prompt`].
/// See [`Prompt`] for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reply {
    /// Its value as `write` prints it, if it has one, or its error.
    pub value: Result<Option<String>>,
    /// Its warnings.
    pub warnings: Vec<Diagnostic>,
    /// The files that it wrote.
    pub saved: Vec<Saved>,
}

impl Host {
    /// Starts a [`Prompt`] with this host's set-up.
    pub fn prompt(&self) -> Result<Prompt> {
        Ok(Prompt { session: self.session()?, earlier: Vec::new(), entries: 0 })
    }
}

impl Prompt {
    /// Runs one entry. Messages call it by its number.
    pub fn enter(&mut self, text: &str) -> Reply {
        self.entries += 1;
        let (script, mut before) = (Input::script(&format!("entry {}", self.entries), text), None);
        let value = self.session.perform(false, |evaluator| {
            before = Some(evaluator.turtle().cheap_copy());
            on_large_stack(|| evaluator.evaluate(&script, false).and_then(|object| evaluator.written(object)))
        });
        let evaluator = self.session.evaluator_mut();
        self.earlier.extend(
            before.and_then(|mut before| (!evaluator.turtle().looks_like(&mut before)).then_some(before)),
        );
        Reply { value, warnings: evaluator.take_warnings().diagnostics(), saved: evaluator.take_saved() }
    }

    /// Takes back the latest entry that changed the turtle or the drawing. Definitions stay.
    pub fn undo(&mut self) -> Result<()> {
        let evaluator = self.session.evaluator_mut();
        evaluator.forget_result();
        *evaluator.turtle() = self.earlier.pop().ok_or_else(|| Error::input("there is nothing to undo"))?;
        Ok(())
    }

    /// The drawing so far, as if the entries had been one script.
    pub fn drawing(&mut self) -> Run {
        let scene = self.session.perform(false, |evaluator| evaluator.checked_scene());
        let scene = scene.map(|scene| self.session.host.adopt(scene));
        let mut run = self.session.evaluator_mut().output(scene);
        // Entries cannot be run again for other frames.
        run.reads_time = false;
        run
    }

    /// Whether the latest entry has called `exit`.
    pub fn has_exited(&self) -> bool {
        self.session.evaluator().has_exited()
    }

    /// Every name that an entry could use now, for completion.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.session.evaluator().names()
    }

    /// Whether an entry has defined this name.
    pub fn defines(&self, name: &str) -> bool {
        self.session.evaluator().defines(name)
    }

    /// If the text stops within a list, a string or a comment, so that more must be typed: the number of spaces with which
    /// to start the next line.
    pub fn unfinished(text: &str) -> Option<usize> {
        let Unfinished::List { start } = on_large_stack(|| syntax::unfinished(text))? else { return Some(0) };
        // A body goes two columns past its bracket, and a list of lists one.
        let column = text[..start].chars().rev().take_while(|&c| c != '\n').count();
        Some(column + if text[start + 1..].starts_with(['(', '[']) { 1 } else { 2 })
    }

    /// The words of an entry such as `(help forward)`, with or without its brackets, for a prompt's own commands.
    pub fn words(text: &str) -> Option<Vec<String>> {
        on_large_stack(|| syntax::entry_words(text))
    }
}
