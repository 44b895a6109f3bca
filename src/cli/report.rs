//! What goes to standard error: errors, warnings, summaries and progress.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use frond::{Diagnostic, Error, ErrorKind, Event, Handle, Progress, Saved, Severity};
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};

use super::{Result, locked};

/// The spinner, while one is showing. Everything else that is printed steps round it.
static SPINNER: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn around_spinner<T>(print: impl FnOnce() -> T) -> T {
    match &*locked(&SPINNER) {
        Some(spinner) => spinner.suspend(print),
        None => print(),
    }
}

/// With standard error closed there is nobody to tell.
fn say(line: &str) {
    let _ = around_spinner(|| writeln!(std::io::stderr(), "{line}"));
}

fn show(diagnostic: &Diagnostic) {
    let (text, color) =
        (diagnostic.to_string(), if diagnostic.severity == Severity::Error { 31 } else { 33 });
    let colored =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    match text.split_once(':').filter(|_| colored) {
        Some((label, rest)) => say(&format!("\x1b[1;{color}m{label}:\x1b[0m{rest}")),
        None => say(&text),
    }
}

/// Prints an error, and returns the exit status for it.
pub fn failure(error: &Error) -> u8 {
    show(&error.diagnostic());
    match error.kind() {
        ErrorKind::Usage => 2,
        ErrorKind::Limit => 3,
        ErrorKind::Interrupted => 130,
        _ => 1,
    }
}

/// Writes to standard output. A reader that has seen enough is not a failure.
pub fn write_out(bytes: &[u8]) -> std::io::Result<()> {
    match around_spinner(|| std::io::stdout().write_all(bytes).and_then(|()| std::io::stdout().flush())) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => Err(cause),
        _ => Ok(()),
    }
}

pub fn print(bytes: &[u8]) -> Result<()> {
    Ok(write_out(bytes)?)
}

fn name_of(output: &Path) -> String {
    if output == Path::new("-") { "standard output".to_owned() } else { output.display().to_string() }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// Passes a script's printing on, around the spinner.
pub struct ScriptPrinter(Box<dyn Write>);

impl ScriptPrinter {
    pub fn new(to_stderr: bool) -> Self {
        Self(if to_stderr { Box::new(std::io::stderr()) } else { Box::new(std::io::stdout()) })
    }
}

impl Write for ScriptPrinter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        around_spinner(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        around_spinner(|| self.0.flush())
    }
}

#[derive(Clone, Copy)]
pub struct Reporter {
    pub quiet: bool,
}

impl Reporter {
    pub fn note(self, line: &str) {
        if !self.quiet {
            say(line);
        }
    }

    pub fn warn_of_all(self, warnings: &[Diagnostic]) {
        warnings.iter().filter(|_| !self.quiet).for_each(show);
    }

    /// Reports a file that a script has saved outside a batch.
    pub fn saved(self, saved: &Saved) {
        self.tell(Event::Saved(saved));
        self.warn_of_all(&saved.report.warnings());
    }

    pub fn tell(self, event: Event) {
        match event {
            Event::Warning(warning) => self.warn_of_all(&[warning]),
            Event::Saved(Saved { path, bytes, summary, report, .. }) => {
                let size = report.size.as_ref().map(|size| format!("{size}, ")).unwrap_or_default();
                self.note(&format!("wrote {}: {summary}, {size}{}", name_of(path), HumanBytes(*bytes)));
                report.plot.iter().for_each(|plot| self.note(&format!("  {plot}")));
            }
            Event::SavedMovie { path, bytes, frames, fps, size, .. } => {
                let (name, frames) = (name_of(path), counted(frames, "frame"));
                self.note(&format!(
                    "wrote {name}: {frames} at {fps} a second, {size}, {}",
                    HumanBytes(bytes)
                ));
            }
            Event::SavedFrames { first, last, count, bytes, .. } => {
                let names = if count == 1 {
                    name_of(first)
                } else {
                    format!("{} to {}", name_of(first), name_of(last))
                };
                self.note(&format!("wrote {names}: {}, {}", counted(count, "file"), HumanBytes(bytes)));
            }
            _ => {}
        }
    }

    /// Runs `work`, with a spinner on a terminal, or for frames a bar, once it has lasted a second.
    pub fn with_progress<T>(self, handle: &Handle, work: impl FnOnce() -> T) -> T {
        if self.quiet || !std::io::stderr().is_terminal() {
            return work();
        }
        let (running, ended) = std::sync::mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let (mut wait, started) = (Duration::from_secs(1), std::time::Instant::now());
                let spinner = || locked(&SPINNER);
                while ended.recv_timeout(wait) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                    wait = Duration::from_millis(100);
                    let Some(Progress { drawn, written, percent_lit, frames, .. }) = handle.progress() else {
                        continue;
                    };
                    let doing = match [drawn, written, percent_lit] {
                        [.., percent @ 1..100] => format!("lighting: {percent}%"),
                        [0, 0, _] => "running".to_owned(),
                        [drawn, 0, _] => format!("drawing: {}", counted(drawn, "segment")),
                        [_, written, _] => format!("writing: {}", counted(written, "segment")),
                    };
                    let mut shown = spinner();
                    let shown = shown.get_or_insert_with(ProgressBar::new_spinner);
                    let style = ProgressStyle::with_template("{msg} {bar:30} {pos}/{len} frames, {elapsed}");
                    match frames.zip(style.ok()) {
                        Some(((doing, done, all), style)) => {
                            shown.set_style(style);
                            shown.set_length(all);
                            shown.set_position(done);
                            shown.set_message(doing);
                        }
                        None => shown.set_message(format!("{doing}, {} s", started.elapsed().as_secs())),
                    }
                    shown.tick();
                }
                if let Some(shown) = spinner().take() {
                    shown.finish_and_clear();
                }
            });
            let _running = running;
            work()
        })
    }
}

/// Makes Ctrl-C stop the work, and ends the process if a stop has not done so soon after: a read from a terminal, for
/// one, cannot be interrupted from within.
pub fn enforce(handle: &Handle) {
    let (interrupted, watched) = (handle.clone(), handle.clone());
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || interrupted.cancel());
    // Without the thread, nearly all work still stops by itself.
    let _ = std::thread::Builder::new().spawn(move || {
        loop {
            std::thread::sleep(Duration::from_millis(50));
            if let Some(error) = watched.progress().and_then(|progress| progress.stopped_by) {
                std::thread::sleep(Duration::from_millis(550));
                std::process::exit(failure(&error).into());
            }
        }
    });
}
