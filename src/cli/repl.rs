//! `frond repl`: the turtle at a prompt.

use std::io::{BufRead, IsTerminal, Write};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use super::args::Repl;
use super::editor::Editor;
use super::live::LivePage;
use super::{docs, ignored, output, report};
use crate::encoding;
use crate::error::{Error, Result, Warnings};
use crate::export::Format;
use crate::host::Session;
use crate::layout::Options;
use crate::limits::{Budget, locked};
use crate::preview::{Preview, Run};
use crate::scheme::syntax::{entry_words, unfinished};
use crate::source::Source;
use crate::turtle::Turtle;

const WELCOME: &str = "Try (forward 100) and (left 90). (show) opens the picture, (undo) takes back the last drawing,\n\
    (clear) starts over, (help name) explains a name, Tab completes one, and (quit) or Ctrl-D leaves.";

struct Prompt<'a> {
    args: &'a Repl,
    session: Session,
    /// The turtle and its drawing as they were before each entry that changed them.
    earlier: Vec<Turtle>,
    stage: Option<Arc<LivePage>>,
    entries: usize,
    /// What Ctrl-C stops.
    running: Arc<Mutex<Option<Budget>>>,
    mid_line: Rc<std::cell::Cell<bool>>,
}

pub fn repl(args: &Repl) -> Result<()> {
    let (targets, config, limits) = (args.outputs.targets()?, args.shared.config()?, args.shared.limits());
    targets.iter().try_for_each(|target| {
        target.refuse_motion("the prompt").and_then(|()| target.check(&[], &config.options))
    })?;
    let formats: Vec<Format> = targets.iter().map(|target| target.format).collect();
    ignored::warn_of_ignored_options(&args.shared, &config.options, &args.outputs, &formats);
    let mid_line = Rc::new(std::cell::Cell::new(false));
    let console = LineWatcher { inner: output::console(&targets), mid_line: mid_line.clone() };
    let session = Session::start(config.clone(), Box::new(console), &Budget::unwatched(limits))?;
    let mut prompt = Prompt {
        args,
        session,
        earlier: Vec::new(),
        stage: None,
        entries: 0,
        running: Arc::default(),
        mid_line,
    };
    let (running, interactive) = (prompt.running.clone(), std::io::stdin().is_terminal());
    let _ = ctrlc::set_handler(move || match &*locked(&running) {
        Some(budget) => budget.interrupt(),
        None if interactive => {}
        None => std::process::exit(130),
    });
    if interactive { prompt.converse() } else { prompt.listen() }?;
    let (scene, inputs) = (prompt.session.scene(), prompt.session.inputs());
    output::write(&scene, &targets, &inputs, &config.options, &Budget::start(limits), args.shared.reporter())
}

impl Prompt<'_> {
    fn converse(&mut self) -> Result<()> {
        let mut editor = Editor::new()?;
        self.args.shared.reporter().note(WELCOME);
        while !self.session.has_exited() {
            let names = self.session.names().chain(["help", "quit", "show", "undo"]);
            let Some(entry) = editor.entry(names.map(str::to_owned).collect())? else { break };
            self.enter(&entry);
            self.end_line();
        }
        Ok(())
    }

    /// Takes entries from a pipe.
    fn listen(&mut self) -> Result<()> {
        let mut entry = String::new();
        for line in std::io::stdin().lock().split(b'\n') {
            let line = line.map_err(|cause| Error::file("read", "standard input".as_ref(), &cause))?;
            let mut warnings = Warnings::default();
            let text = encoding::decode(line, "standard input".as_ref(), &mut warnings)?;
            self.args.shared.reporter().warn_of_all(&warnings);
            entry.extend([text.trim_end_matches('\n'), "\n"]);
            if unfinished(&entry).is_none() {
                self.enter(&std::mem::take(&mut entry));
            }
            if self.session.has_exited() {
                return Ok(());
            }
        }
        self.enter(&entry);
        Ok(())
    }

    fn end_line(&mut self) {
        if self.mid_line.get() {
            let _ = writeln!(self.session.console());
        }
    }

    fn enter(&mut self, entry: &str) {
        let words =
            entry_words(entry).filter(|words| words.first().is_some_and(|word| !self.session.defines(word)));
        let words: Vec<&str> = words.iter().flatten().map(String::as_str).collect();
        let result = match words[..] {
            ["undo"] => self.undo(),
            ["show"] => self.show(),
            ["exit" | "quit" | "q" | ":q"] | ["exit" | "quit", "()"] => self.evaluate("(exit)"),
            ["help" | "?"] | ["help", "()" | "help" | "show" | "undo" | "quit"] => {
                docs::help(None).and_then(|names| self.say(&format!("{names}\n{WELCOME}")))
            }
            ["help", name] => docs::help(Some(name)).and_then(|text| self.say(text.trim_end())),
            _ => self.evaluate(entry),
        };
        if let Err(error) = result {
            self.end_line();
            report::failure(&error);
        }
        if let Some(stage) = &self.stage {
            let preview = Preview::new(self.session.scene(), None, None, stage.options.clone());
            stage.finish(stage.begin(), Run::of(Ok(preview)));
        }
    }

    fn say(&mut self, text: &str) -> Result<()> {
        self.end_line();
        Ok(writeln!(self.session.console(), "{text}")?)
    }

    fn evaluate(&mut self, entry: &str) -> Result<()> {
        self.entries += 1;
        let (budget, reporter) = (Budget::start(self.args.shared.limits()), self.args.shared.reporter());
        let source = Source::new(format!("entry {}", self.entries), entry.to_owned(), ".");
        let mut before = self.session.world().turtle.sealed();
        let running = |budget| *locked(&self.running) = budget;
        running(Some(budget.clone()));
        let value = reporter.with_progress(&budget, || self.session.run_entry(&source, &budget));
        running(None);
        reporter.warn_of_all(&std::mem::take(self.session.warnings()));
        let world = self.session.world();
        if !world.turtle.looks_like(&mut before) {
            self.earlier.push(before);
        }
        world.saved.drain(..).for_each(|saved| reporter.saved(&saved));
        value?.map_or(Ok(()), |value| self.say(&value))
    }

    fn undo(&mut self) -> Result<()> {
        self.session.forget_result();
        self.session.world().turtle =
            self.earlier.pop().ok_or_else(|| Error::input("there is nothing to undo"))?;
        Ok(())
    }

    fn show(&mut self) -> Result<()> {
        if self.stage.is_none() {
            let options = Options { show_turtle: true, ..self.args.shared.options()? };
            self.stage = Some(LivePage::open(
                "turtle".to_owned(),
                None,
                options,
                self.args.shared.limits(),
                &self.args.serving,
            )?);
        }
        Ok(())
    }
}

/// Notes whether the script's printing stopped in the middle of a line, which the prompt would erase.
struct LineWatcher {
    inner: Box<dyn Write>,
    mid_line: Rc<std::cell::Cell<bool>>,
}

impl Write for LineWatcher {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if let Some(&last) = bytes.last() {
            self.mid_line.set(last != b'\n');
        }
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner.flush()
    }
}
