//! `frond repl`: the turtle at a prompt.

use std::io::{BufRead, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::args::ReplArgs;
use super::editor::Editor;
use super::live::LivePage;
use super::raw_args::Flag;
use super::{docs, ignored, output, report};
use crate::animation::FrameTiming;
use crate::encoding;
use crate::error::{Error, Result, Warnings};
use crate::host::{Console, RunConfig, RunOutput, Session};
use crate::layout::RenderSettings;
use crate::limits::{Budget, locked};
use crate::preview::Preview;
use crate::scheme::syntax::{entry_words, unfinished};
use crate::source::Source;
use crate::turtle::Turtle;

const WELCOME: &str = "Try (forward 100) and (left 90). (show) opens the picture, (undo) takes back the last drawing,\n\
    (clear) starts over, (help name) explains a name, Tab completes one, and (quit) or Ctrl-D leaves.";

struct Prompt<'a> {
    args: &'a ReplArgs,
    settings: RenderSettings,
    session: Session,
    /// The turtle and its drawing as they were before each entry that changed them.
    earlier: Vec<Turtle>,
    page: Option<Arc<LivePage>>,
    entries: usize,
    /// What Ctrl-C stops.
    running: Arc<Mutex<Option<Budget>>>,
    mid_line: Arc<AtomicBool>,
}

pub fn repl(args: &ReplArgs, flags: &[Flag]) -> Result<()> {
    let (targets, config) = (args.outputs.targets()?, args.common.config()?);
    let (settings, limits, reporter) =
        (config.settings.clone(), args.common.limits(), args.common.reporter());
    for target in &targets {
        target.refuse_frames("the prompt")?;
        target.check(&[], &settings.options)?;
    }
    let formats = output::formats(&targets);
    reporter.warn_of_all(&ignored::warnings(
        flags,
        &args.outputs,
        &settings,
        &formats,
        ignored::Work { has_frames: false, has_fractals: false, has_parts: true },
    ));
    let (plain, mid_line) = (output::console(&targets, false), Arc::<AtomicBool>::default());
    let watched = mid_line.clone();
    let console = Console::new(move || LineWatcher { inner: plain.open(), mid_line: watched.clone() });
    let session = Session::start(None, RunConfig { console, ..config }, &[], &Budget::unwatched(limits))?;
    let (earlier, page, running) = Default::default();
    let mut prompt = Prompt { args, settings, session, earlier, page, entries: 0, running, mid_line };
    let (running, interactive) = (prompt.running.clone(), std::io::stdin().is_terminal());
    let _ = ctrlc::set_handler(move || match &*locked(&running) {
        Some(budget) => budget.interrupt(),
        None if interactive => {}
        None => std::process::exit(130),
    });
    if interactive { prompt.read_terminal() } else { prompt.read_pipe() }?;
    let scene = prompt.session.scene();
    let run = prompt.session.output(Ok(scene));
    output::write(&run, &targets, &prompt.settings, &Budget::start(limits), reporter)
}

impl Prompt<'_> {
    fn read_terminal(&mut self) -> Result<()> {
        let mut editor = Editor::new()?;
        self.args.common.reporter().note(WELCOME);
        while !self.session.has_exited() {
            let names = self.session.names().chain(["help", "quit", "show", "undo"]);
            let Some(entry) = editor.entry(names.map(str::to_owned).collect())? else { break };
            self.enter(&entry);
            self.end_line();
        }
        Ok(())
    }

    /// Takes entries from a pipe.
    fn read_pipe(&mut self) -> Result<()> {
        let mut entry = String::new();
        for line in std::io::stdin().lock().split(b'\n') {
            let line = line.map_err(|cause| Error::file("read", "standard input".as_ref(), &cause))?;
            let mut warnings = Warnings::default();
            let text = encoding::decode(line, "standard input".as_ref(), &mut warnings)?;
            self.args.common.reporter().warn_of_all(&warnings);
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
        if self.mid_line.load(Relaxed) {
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
        if let Some(page) = &self.page {
            let run = RunOutput::of(Ok(self.session.scene()));
            let preview = Preview::new(&run, page.settings.clone(), FrameTiming::default());
            page.finish(page.begin(), &run, preview);
        }
    }

    fn say(&mut self, text: &str) -> Result<()> {
        self.end_line();
        Ok(writeln!(self.session.console(), "{text}")?)
    }

    fn evaluate(&mut self, entry: &str) -> Result<()> {
        self.entries += 1;
        let (budget, reporter) = (Budget::start(self.args.common.limits()), self.args.common.reporter());
        let source = Source::new(format!("entry {}", self.entries), entry.to_owned(), ".");
        let mut before = self.session.turtle().cheap_copy();
        let running = |budget| *locked(&self.running) = budget;
        running(Some(budget.clone()));
        let (run, value) = reporter.with_progress(&budget, || self.session.run_entry(&source, &budget));
        running(None);
        reporter.announce(&run);
        if !self.session.turtle().looks_like(&mut before) {
            self.earlier.push(before);
        }
        run.scene?;
        value.map_or(Ok(()), |value| self.say(&value))
    }

    fn undo(&mut self) -> Result<()> {
        self.session.forget_result();
        *self.session.turtle() =
            self.earlier.pop().ok_or_else(|| Error::input("there is nothing to undo"))?;
        Ok(())
    }

    fn show(&mut self) -> Result<()> {
        if self.page.is_none() {
            let settings = self.settings.with_options(|options| options.show_turtle = true);
            let ReplArgs { common, server, .. } = self.args;
            self.page = Some(LivePage::open("turtle".to_owned(), None, settings, common.limits(), server)?);
        }
        Ok(())
    }
}

/// Notes whether the script's printing stopped in the middle of a line, which the prompt would erase.
struct LineWatcher {
    inner: Box<dyn Write>,
    mid_line: Arc<AtomicBool>,
}

impl Write for LineWatcher {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if let Some(&last) = bytes.last() {
            self.mid_line.store(last != b'\n', Relaxed);
        }
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner.flush()
    }
}
