//! `frond watch`: runs the input again whenever it, or a file that it read, changes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use frond::{Batch, ErrorKind, Handle, Host, Motion, Run, Viewer};

use super::args::WatchArgs;
use super::live::{Controls, LivePage};
use super::raw_args::{self, Flag};
use super::report::{self, Reporter};
use super::{Result, locked, usage};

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
    let (common, motion) = (&args.common, args.timing.motion()?);
    if args.input == Path::new("-") {
        return Err(usage("watch needs a file, since standard input cannot be saved again"));
    }
    let controls = Controls { seed: common.seed(), overrides: common.overrides.clone() };
    // A wrong input or option is better told before a browser opens.
    common.bare_host().read(&args.input)?;
    Batch::new().check(&common.bare_host(), |_| {})?;
    let title = args.input.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let controlled = Some((controls, command(&args.input, flags)));
    let page = LivePage::open(title, controlled, &common.picture.0, &args.server)?;
    // The page has nothing to save, so an interrupt may end the process wherever it is.
    let _ = ctrlc::set_handler(|| std::process::exit(130));
    loop {
        let (handle, controls, versions) = (Handle::new(), page.controls(), FileVersions::default());
        let watched = versions.clone();
        let note = move |path: &Path| locked(&watched).extend([(path.to_owned(), version_of(path))]);
        note(&args.input);
        // A slip in a -D is an error at first. Later it is an edit that has removed the parameter.
        let is_required =
            |typed: &&(String, String)| page.viewer().is_err() && controls.overrides.contains(typed);
        let required: Vec<(String, String)> = common.overrides.iter().filter(is_required).cloned().collect();
        let (common, path, fractint, motion) =
            (common.clone(), args.input.clone(), args.fractint.clone(), motion.clone());
        let (run_page, run_handle, chosen, number) =
            (page.clone(), handle.clone(), controls.clone(), page.begin());
        std::thread::spawn(move || {
            let console = run_page.clone();
            let mut host = common.bare_host().seed(chosen.seed).handle(&run_handle).on_read(note);
            host = host.on_print(move |text| console.print(number, text)).print_errors_to(std::io::stderr);
            host = required.iter().fold(host, |host, (name, value)| host.define(name, value));
            host = chosen
                .overrides
                .iter()
                .fold(host, |host, (name, value)| host.define_if_declared(name, value));
            let run = host.read(&path).map(|input| host.run(&fractint.apply(input)));
            show(run, &host, &motion, &run_page, number, common.reporter())
        });
        let current =
            || locked(&versions).iter().map(|(path, old)| (version_of(path), *old)).collect::<Vec<_>>();
        while page.controls() == controls && current().iter().all(|(new, old)| new == old) {
            std::thread::sleep(POLL);
        }
        handle.cancel();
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
fn show(run: Result<Run>, host: &Host, motion: &Motion, page: &LivePage, number: u64, reporter: Reporter) {
    let viewer = run.as_ref().map_err(Clone::clone).and_then(|run| Viewer::new(host, run, motion));
    if viewer.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
        return;
    }
    run.iter().flat_map(Run::saved).for_each(|saved| reporter.saved(saved));
    if let Err(error) = &viewer {
        report::failure(error);
    }
    page.finish(number, run.as_ref().ok(), viewer);
}
