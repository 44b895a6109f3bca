//! `frond watch`: runs the input again whenever it, or a file that it read, changes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use super::args::WatchArgs;
use super::live::{Controls, LivePage};
use super::raw_args::{self, Flag};
use super::report::{self, Reporter};
use crate::animation::FrameTiming;
use crate::error::{ErrorKind, Result};
use crate::host::{self, Console, Input, RunConfig, RunOutput, on_large_stack};
use crate::limits::{Budget, catch_panic, locked};
use crate::preview::Preview;

/// Files are polled by name, which works alike for every editor and file system. Of 20 saves by
/// renaming, notify 9 saw 1 when it watched the file and 19 when it polled, and it cannot watch a file
/// whose folder does not exist yet.
const POLL: Duration = Duration::from_millis(12);

/// When a file was written, its length, and its identity, which a save by renaming changes.
type FileVersion = Option<(SystemTime, u64, u64)>;
type FileVersions = Arc<Mutex<BTreeMap<PathBuf, FileVersion>>>;

fn version_of(path: &Path) -> FileVersion {
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    let identity = std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let identity = 0;
    Some((metadata.modified().ok()?, metadata.len(), identity))
}

pub fn watch(args: &WatchArgs, flags: &[Flag]) -> Result<()> {
    let (config, limits, reporter) = (args.common.config()?, args.common.limits(), args.common.reporter());
    if args.input == Path::new("-") {
        return Err(crate::Error::usage("watch needs a file, since standard input cannot be saved again"));
    }
    Input::read(&args.input, args.fractint.clone(), &Budget::unwatched(limits))?;
    let controls = Controls { seed: config.seed, overrides: config.overrides.clone() };
    let title = args.input.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let controlled = Some((controls, command(&args.input, flags)));
    let page = LivePage::open(title, controlled, config.settings.clone(), limits, &args.server)?;
    // The page has nothing to save, so an interrupt may end the process wherever it is.
    let _ = ctrlc::set_handler(|| std::process::exit(130));
    loop {
        let (budget, controls, versions) = (Budget::start(limits), page.controls(), FileVersions::default());
        let watched = versions.clone();
        let note = move |path: &Path| locked(&watched).extend([(path.to_owned(), version_of(path))]);
        note(&args.input);
        // A slip in a -D is an error at first. Later it is an edit that has removed the parameter.
        let overrides = config
            .overrides
            .iter()
            .filter(|typed| page.preview().is_err() && controls.overrides.contains(typed));
        let (console_page, number) = (page.clone(), page.begin());
        let config = RunConfig {
            console: Console::calling(move |bytes| {
                console_page.print(number, &String::from_utf8_lossy(bytes))
            }),
            seed: controls.seed,
            overrides: overrides.cloned().collect(),
            ui_overrides: controls.overrides.clone(),
            on_read: Some(Arc::new(note)),
            ..config.clone()
        };
        let (path, fractint, timing) = (args.input.clone(), args.fractint.clone(), args.timing);
        let (run_page, run_budget) = (page.clone(), budget.clone());
        let perform = move || {
            let input = || Input::read(&path, fractint, &run_budget);
            let run = catch_panic(|| Ok(host::run(&input()?, config, &[], &run_budget)));
            show(&run.unwrap_or_else(|error| RunOutput::of(Err(error))), &run_page, number, timing, reporter)
        };
        std::thread::spawn(|| on_large_stack(perform));
        let current =
            || locked(&versions).iter().map(|(path, old)| (version_of(path), *old)).collect::<Vec<_>>();
        while page.controls() == controls && current().iter().all(|(new, old)| new == old) {
            std::thread::sleep(POLL);
        }
        budget.interrupt();
        // An editor may save in several steps.
        let mut seen = Vec::new();
        while std::mem::replace(&mut seen, current()) != seen {
            std::thread::sleep(POLL);
        }
    }
}

/// The command that was typed, as one that draws once, without what the page controls.
fn command(input: &Path, flags: &[Flag]) -> Vec<Vec<String>> {
    const LEFT_OUT: [&str; 7] = ["--port", "--no-open", "--seed", "--view", "--camera", "--plot", "-D"];
    let kept = flags.iter().filter(|(flag, _)| !LEFT_OUT.contains(&flag.as_str()));
    let start = ["frond".to_owned(), input.to_string_lossy().into_owned()].map(|word| vec![word]);
    start.into_iter().chain(kept.map(raw_args::words)).collect()
}

/// Tells the terminal and the page of a run that has ended, unless a later one has interrupted it.
fn show(run: &RunOutput, page: &LivePage, number: u64, timing: FrameTiming, reporter: Reporter) {
    let preview = Preview::new(run, page.settings.clone(), timing);
    if preview.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
        return;
    }
    run.saved.iter().for_each(|saved| reporter.saved(saved));
    if let Err(error) = &preview {
        report::failure(error);
    }
    page.finish(number, run, preview);
}
