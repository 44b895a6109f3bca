//! What goes to standard error: errors, warnings, summaries and progress.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};

use crate::error::{Error, ErrorKind, Result, Warning, Warnings, counted};
use crate::host::{RunOutput, Saved};
use crate::limits::{Budget, locked};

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

fn labelled(label: &str, color: u8, error: &dyn Display) {
    let colored =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    say(&if colored {
        format!("\x1b[1;{color}m{label}:\x1b[0m {error}")
    } else {
        format!("{label}: {error}")
    });
}

/// Prints an error, and returns the exit status for it.
pub fn failure(error: &Error) -> u8 {
    labelled("error", 31, error);
    match error.kind() {
        ErrorKind::Input => 1,
        ErrorKind::Usage => 2,
        ErrorKind::Limit => 3,
        ErrorKind::Interrupted => 130,
    }
}

/// Writes to standard output. A reader that has seen enough is not a failure.
pub fn print(bytes: &[u8]) -> Result<()> {
    match around_spinner(|| std::io::stdout().write_all(bytes).and_then(|()| std::io::stdout().flush())) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => Err(cause.into()),
        _ => Ok(()),
    }
}

pub fn name_of(output: &Path) -> String {
    if output == Path::new("-") { "standard output".to_owned() } else { output.display().to_string() }
}

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);

/// Whether any script has printed something.
pub fn has_printed() -> bool {
    HAS_PRINTED.load(Relaxed)
}

/// Passes a script's printing on, around the spinner.
pub struct ScriptPrinter<W>(pub W);

impl<W: Write> Write for ScriptPrinter<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        HAS_PRINTED.store(true, Relaxed);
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

    pub fn warn(self, warning: &Warning) {
        if !self.quiet {
            labelled("warning", 33, warning);
        }
    }

    pub fn warn_of_all(self, warnings: &Warnings) {
        warnings.iter().for_each(|warning| self.warn(warning));
    }

    /// Reports a run's warnings, and the files that its script has saved.
    pub fn announce(self, run: &RunOutput) {
        self.warn_of_all(&run.warnings);
        run.saved.iter().for_each(|saved| self.saved(saved));
    }

    pub fn saved(self, Saved { path, bytes, counts, report, .. }: &Saved) {
        let facts = [Some(counts.to_string()), report.size.clone(), Some(HumanBytes(*bytes).to_string())];
        let facts: Vec<String> = facts.into_iter().flatten().collect();
        self.note(&format!("wrote {}: {}", name_of(path), facts.join(", ")));
        if let Some(summary) = &report.plot {
            self.note(&format!("  {summary}"));
        }
        self.warn_of_all(&report.warnings);
    }

    /// Runs `work`, with a spinner on a terminal, or for frames a bar, once it has lasted a second.
    pub fn with_progress<T>(self, budget: &Budget, work: impl FnOnce() -> T) -> T {
        if self.quiet || !std::io::stderr().is_terminal() {
            return work();
        }
        let (running, ended) = std::sync::mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let (mut wait, started) = (Duration::from_secs(1), std::time::Instant::now());
                let spinner = || locked(&SPINNER);
                while ended.recv_timeout(wait) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                    let doing = match budget.progress() {
                        [.., percent @ 1..100] => format!("lighting: {percent}%"),
                        [0, 0, _] => "running".to_owned(),
                        [drawn, 0, _] => format!("drawing: {}", counted(drawn, "segment")),
                        [_, written, _] => format!("writing: {}", counted(written, "segment")),
                    };
                    let mut shown = spinner();
                    let shown = shown.get_or_insert_with(ProgressBar::new_spinner);
                    let style = ProgressStyle::with_template("{msg} {bar:30} {pos}/{len} frames, {elapsed}");
                    match budget.frames().zip(style.ok()) {
                        Some(((doing, done, all), style)) => {
                            shown.set_style(style);
                            shown.set_length(all);
                            shown.set_position(done);
                            shown.set_message(doing);
                        }
                        None => shown.set_message(format!("{doing}, {} s", started.elapsed().as_secs())),
                    }
                    shown.tick();
                    wait = Duration::from_millis(100);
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

/// Makes Ctrl-C stop the work, and ends the process if a stop has not done so soon after: one huge
/// multiplication, or a read from a terminal, cannot be interrupted from within.
pub fn enforce(budget: &Budget) {
    let (interrupted, stopped) = (budget.clone(), budget.clone());
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || interrupted.interrupt());
    budget.on_alert(move || {
        if !stopped.is_stopped() {
            return;
        }
        let stopped = stopped.clone();
        // Without the thread, nearly all work still stops by itself.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(Duration::from_millis(600));
            std::process::exit(stopped.check().err().map_or(1, |error| failure(&error)).into());
        });
    });
}
