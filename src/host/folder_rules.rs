//! The folder rules: what one interpreter may read and write. Paths are judged after symbolic links and `..` are resolved.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::files::Files;
use crate::encoding::{self, LARGEST_SCRIPT, folder_of};
use crate::error::{Error, Result, Warnings, shortened};
use crate::limits::Charge;
use crate::platform::{IN_BROWSER, current_folder};
use crate::scheme::syntax;
use crate::source::Source;

/// Is told of each file just before a script reads it.
pub type OnRead = Arc<dyn Fn(&Path) + Send + Sync>;

/// The bytes of files, by their real locations.
pub type Contents = BTreeMap<PathBuf, Arc<[u8]>>;

pub struct FolderRules {
    is_confined: bool,
    /// Where a relative name starts. If the disk is out of reach, it is made up.
    base: PathBuf,
    reaches_disk: bool,
    /// Those that the embedder has chosen, and all that may be read.
    chosen: Vec<PathBuf>,
    readable: RefCell<Vec<PathBuf>>,
    writable: Option<PathBuf>,
    script: RefCell<Option<PathBuf>>,
    /// The scripts, and every file that they have read or looked for.
    pub inputs: RefCell<BTreeSet<PathBuf>>,
    on_read: Option<OnRead>,
    /// The files that the script has written. A change in one of those is no news.
    outputs: RefCell<BTreeSet<PathBuf>>,
    /// What is read in place of the disk, and all that a watched script has read.
    pretended: RefCell<Contents>,
    pub contents: RefCell<Contents>,
    /// For the names and the bytes that the script has made it keep.
    charge: RefCell<Charge>,
}

impl FolderRules {
    pub fn new(files: &Files, on_read: Option<OnRead>, earlier: Contents) -> Result<Self> {
        let real =
            |folder: &PathBuf| folder.canonicalize().map_err(|cause| Error::file("open", folder, &cause));
        let chosen: Vec<PathBuf> =
            files.readable.iter().chain(&files.writable).map(real).collect::<Result<_>>()?;
        let current = if files.is_confined { None } else { current_folder() };
        let readable = Vec::from_iter(current.iter().chain(&chosen).cloned());
        let mut rules = Self {
            is_confined: files.is_confined,
            base: readable.first().cloned().unwrap_or_else(|| "/in memory".into()),
            reaches_disk: !(IN_BROWSER || (files.is_confined && chosen.is_empty())),
            writable: files.writable.as_ref().and(chosen.last().cloned()).or(current),
            chosen,
            readable: RefCell::new(readable),
            script: RefCell::default(),
            inputs: RefCell::default(),
            on_read,
            outputs: RefCell::default(),
            pretended: RefCell::default(),
            contents: RefCell::new(earlier.clone()),
            charge: RefCell::default(),
        };
        let in_memory = files.in_memory.iter().map(|(name, bytes)| (rules.resolved(name), bytes.clone()));
        rules.pretended = RefCell::new(in_memory.chain(earlier).collect());
        Ok(rules)
    }

    /// Notes the script that is about to run, and returns the folder in which the names in it are looked for first.
    pub fn enter_script(&self, path: Option<&Path>) -> PathBuf {
        let real = path.map(real_location);
        self.inputs.borrow_mut().extend(real.clone());
        self.script.replace(real);
        let Some(folder) = path.map(folder_of) else { return ".".into() };
        let (real, readable) = (folder.canonicalize().ok(), &mut *self.readable.borrow_mut());
        if self.is_confined {
            return real.unwrap_or_default();
        }
        readable.extend(real.filter(|real| !readable.contains(real)));
        folder.to_owned()
    }

    fn resolved(&self, path: &Path) -> PathBuf {
        resolved(&self.base, path, self.reaches_disk)
    }

    fn may_read(&self, real: &Path) -> bool {
        let pretended = self.pretended.borrow();
        self.readable.borrow().iter().any(|folder| real.starts_with(folder))
            || pretended.contains_key(real)
            || (!self.reaches_disk && !pretended.is_empty() && real.starts_with(&self.base))
    }

    /// Finds a file beside the one that names it, or else in the current or the chosen folders. Returns its name for
    /// messages, and its real location.
    fn find(&self, name: &str, beside: &Path) -> Result<(PathBuf, PathBuf)> {
        check_length(name)?;
        let places =
            [beside.join(name), name.into()].into_iter().chain(self.chosen.iter().map(|own| own.join(name)));
        // A confined script must not even learn whether a file that it may not read exists.
        let mut places = places
            .map(|path| (self.resolved(&path), path))
            .filter(|(real, _)| !self.is_confined || self.may_read(real))
            .peekable();
        let first = places.peek().cloned();
        let found = places.find(|(real, _)| syntax::Files::exists(self, real)).or(first);
        let (real, shown) =
            found.filter(|(real, _)| self.may_read(real)).ok_or_else(|| self.refusal(name))?;
        if self.inputs.borrow_mut().insert(real.clone()) {
            self.keep(2 * real.as_os_str().len());
            if let Some(on_read) = self.on_read.as_ref().filter(|_| !self.outputs.borrow().contains(&real)) {
                on_read(if self.is_confined { &real } else { &shown });
            }
        }
        // Nor where its folders are.
        let mut folders = self.chosen.iter().chain([&self.base]).filter(|_| self.is_confined);
        let shown = folders.find_map(|folder| real.strip_prefix(folder).ok()).unwrap_or(&shown);
        Ok((shown.strip_prefix(".").unwrap_or(shown).to_owned(), real))
    }

    fn refusal(&self, name: &str) -> Error {
        let refused = |reason| Error::input(format!("a script may not read {name}, {reason}"));
        match self.is_confined {
            true if self.chosen.is_empty() && self.pretended.borrow().is_empty() => {
                refused("since it has been given no files")
            }
            true => refused("which is outside the files that it has been given"),
            false => refused("which is outside its own folder and the current one")
                .note("copy the file next to the script"),
        }
    }

    fn keep(&self, bytes: usize) {
        let charge = &mut *self.charge.borrow_mut();
        charge.set(charge.bytes() + bytes);
    }

    fn open(&self, shown: &Path, real: &Path) -> Result<Vec<u8>> {
        if let Some(bytes) = self.pretended.borrow().get(real) {
            return encoding::read_bytes(&bytes[..], shown, LARGEST_SCRIPT);
        }
        if !self.reaches_disk {
            let error = Error::input(format!("cannot read {}: no such file", shown.display()));
            return Err(error.maybe_note(IN_BROWSER.then(|| "drop it on the page".to_owned())));
        }
        // Opening a pipe or a device could wait for ever.
        if real.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Error::input(format!("cannot read {}: it is not an ordinary file", shown.display())));
        }
        let file = std::fs::File::open(real).map_err(|cause| Error::file("read", shown, &cause))?;
        let bytes = encoding::read_bytes(file, shown, LARGEST_SCRIPT)?;
        self.contents
            .borrow_mut()
            .extend(self.on_read.is_some().then(|| (real.to_owned(), bytes[..].into())));
        Ok(bytes)
    }

    /// Lets the script read these bytes as if they had been written there.
    pub fn pretend(&self, path: &Path, bytes: Vec<u8>) {
        let (added, charge) = (bytes.len(), &mut *self.charge.borrow_mut());
        let replaced = self.pretended.borrow_mut().insert(self.resolved(path), bytes.into());
        charge.set((charge.bytes() + added).saturating_sub(replaced.map_or(0, |old| old.len())));
    }

    /// The path at which to write a file that the script names so, if it may.
    pub fn for_writing(&self, name: &Path) -> Result<PathBuf> {
        check_length(&name.to_string_lossy())?;
        let refused = |reason| Error::input(format!("a script may not write {}, {reason}", name.display()));
        let folder =
            self.writable.as_ref().ok_or_else(|| refused("since it has been given no folder to write in"))?;
        let is_current = !self.is_confined && *folder == self.base;
        let path = if is_current { name.to_owned() } else { folder.join(name) };
        let real = self.resolved(&path);
        if !real.starts_with(folder) {
            return Err(refused(if is_current {
                "which is outside the current folder"
            } else {
                "which is outside the folder that it has been given"
            }));
        }
        // A link could lead a picture's name to a file of another kind.
        let kind = |path: &Path| path.extension().map(|extension| extension.to_ascii_lowercase());
        if kind(&real) != kind(name) {
            return Err(refused("which is a link to another kind of file"));
        }
        self.outputs.borrow_mut().insert(real);
        protect(&self.inputs.borrow(), &path).map(|()| path)
    }
}

/// Resolving a name takes a look at the disk for each of its steps, and cannot be interrupted.
fn check_length(name: &str) -> Result<()> {
    const LONGEST: usize = 4096;
    if name.len() <= LONGEST {
        return Ok(());
    }
    Err(Error::input(format!("{} is too long for the name of a file", shortened(name, 40))))
}

impl syntax::Files for FolderRules {
    fn locate(&self, name: &str, beside: &Path) -> Result<PathBuf> {
        self.find(name, beside).map(|(_, real)| real)
    }

    fn read_bytes(&self, name: &str, beside: &Path) -> Result<Vec<u8>> {
        self.find(name, beside).and_then(|(shown, real)| self.open(&shown, &real))
    }

    fn exists(&self, real: &Path) -> bool {
        (self.reaches_disk && real.exists()) || self.pretended.borrow().contains_key(real)
    }

    fn is_script(&self, real: &Path) -> bool {
        self.script.borrow().as_deref() == Some(real)
    }

    fn read(&self, name: &str, beside: &Path, warnings: &mut Warnings) -> Result<Rc<Source>> {
        let (shown, real) = self.find(name, beside)?;
        let text = encoding::decode(self.open(&shown, &real)?, &shown, warnings)?;
        Ok(Source::new(
            shown.to_string_lossy(),
            text,
            folder_of(if self.is_confined { &real } else { &shown }),
        ))
    }
}

/// Refuses an output that would replace one of the inputs.
pub fn protect(inputs: &BTreeSet<PathBuf>, output: &Path) -> Result<()> {
    if output.exists() && inputs.contains(&real_location(output)) {
        return Err(Error::usage(format!("{} is an input, so it will not be overwritten", output.display()))
            .note("choose another name for the output"));
    }
    Ok(())
}

fn real_location(path: &Path) -> PathBuf {
    resolved(&current_folder().unwrap_or_default(), path, true)
}

/// Where a path leads from a folder, whether or not its end exists.
fn resolved(base: &Path, path: &Path, follows_links: bool) -> PathBuf {
    let mut real = base.to_owned();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(real.pop()),
            _ => real.push(component),
        }
        if follows_links {
            real = real.canonicalize().unwrap_or(real);
        }
    }
    real
}
