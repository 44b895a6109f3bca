//! `frond repl`: the turtle at a prompt.

use std::io::{BufRead, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use frond::{Error, Handle, Host, Motion, Prompt, Viewer};

use super::args::ReplArgs;
use super::editor::Editor;
use super::live::LivePage;
use super::report::{self, ScriptPrinter};
use super::{Result, docs};

const WELCOME: &str = "Try (forward 100) and (left 90). (show) opens the picture, (undo) takes back the last drawing,\n\
    (clear) starts over, (help name) explains a name, Tab completes one, and (quit) or Ctrl-D leaves.";

struct Repl<'a> {
    args: &'a ReplArgs,
    host: Host,
    prompt: Prompt,
    page: Option<Arc<LivePage>>,
    /// What Ctrl-C cancels, and whether an entry is running.
    handle: Handle,
    is_running: Arc<AtomicBool>,
    console: LineWatcher,
}

pub fn repl(args: &ReplArgs) -> Result<()> {
    let (handle, mid_line, to_stderr) =
        (Handle::new(), Arc::<AtomicBool>::default(), args.outputs.takes_stdout());
    let open = move || LineWatcher { inner: ScriptPrinter::new(to_stderr), mid_line: mid_line.clone() };
    let (console, host) =
        (open(), args.common.host().handle(&handle).print_to(open).print_errors_to(std::io::stderr));
    let (batch, reporter) = (args.outputs.batch(), args.common.reporter());
    batch.check(&host, |event| reporter.tell(event))?;
    let (prompt, is_running) = (host.prompt()?, Arc::<AtomicBool>::default());
    let mut repl = Repl {
        args,
        host,
        prompt,
        page: None,
        handle: handle.clone(),
        is_running: is_running.clone(),
        console,
    };
    let interactive = std::io::stdin().is_terminal();
    let _ = ctrlc::set_handler(move || match is_running.load(Relaxed) {
        true => handle.cancel(),
        false if interactive => {}
        false => std::process::exit(130),
    });
    if interactive { repl.read_terminal() } else { repl.read_pipe() }?;
    batch.write(&repl.host, &repl.prompt.drawing(), |event| reporter.tell(event))
}

impl Repl<'_> {
    fn read_terminal(&mut self) -> Result<()> {
        let mut editor = Editor::new()?;
        self.args.common.reporter().note(WELCOME);
        while !self.prompt.has_exited() {
            let names = self.prompt.names().chain(["help", "quit", "show", "undo"]);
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
            let line = self.host.read_from("standard input", &line[..])?;
            self.args.common.reporter().warn_of_all(&line.warnings());
            entry.extend([line.text().trim_end_matches('\n'), "\n"]);
            if Prompt::unfinished(&entry).is_none() {
                self.enter(&std::mem::take(&mut entry));
            }
            if self.prompt.has_exited() {
                return Ok(());
            }
        }
        self.enter(&entry);
        Ok(())
    }

    fn end_line(&mut self) {
        if self.console.mid_line.load(Relaxed) {
            let _ = writeln!(self.console);
        }
    }

    fn enter(&mut self, entry: &str) {
        let words =
            Prompt::words(entry).filter(|words| words.first().is_some_and(|word| !self.prompt.defines(word)));
        let words: Vec<&str> = words.iter().flatten().map(String::as_str).collect();
        let result = match words[..] {
            ["undo"] => self.prompt.undo(),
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
            let host =
                self.args.common.bare_host().options(self.args.common.picture.0.clone().show_turtle(true));
            page.finish(page.begin(), None, Viewer::new(&host, &self.prompt.drawing(), &Motion::new()));
        }
    }

    fn say(&mut self, text: &str) -> Result<()> {
        self.end_line();
        Ok(writeln!(self.console, "{text}")?)
    }

    fn evaluate(&mut self, entry: &str) -> Result<()> {
        let reporter = self.args.common.reporter();
        self.is_running.store(true, Relaxed);
        let reply = reporter.with_progress(&self.handle, || self.prompt.enter(entry));
        self.is_running.store(false, Relaxed);
        self.handle.reset();
        reporter.warn_of_all(&reply.warnings);
        reply.saved.iter().for_each(|saved| reporter.saved(saved));
        reply.value?.map_or(Ok(()), |value| self.say(&value))
    }

    fn show(&mut self) -> Result<()> {
        if self.page.is_none() {
            let ReplArgs { common, server, .. } = self.args;
            self.page = Some(LivePage::open("turtle".to_owned(), None, &common.picture.0, server)?);
        }
        Ok(())
    }
}

/// Notes whether the script's printing stopped in the middle of a line, which the prompt would erase.
struct LineWatcher {
    inner: ScriptPrinter,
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
