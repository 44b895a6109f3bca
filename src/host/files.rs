//! The folder rules: a script reads only under its own folder or the current one, and writes only
//! under the current one. Paths are judged after symbolic links and `..` are resolved.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use crate::encoding::{self, LARGEST_SCRIPT, folder_of};
use crate::error::{Error, Result, Warnings};
use crate::platform::{IN_BROWSER, current_folder};
use crate::scheme::syntax::Files;
use crate::source::Source;

/// Is told of each file just before a script reads it.
pub type OnRead = Arc<dyn Fn(&Path) + Send + Sync>;

/// The bytes of files, by their real locations.
pub type Contents = BTreeMap<PathBuf, Arc<[u8]>>;

pub struct FolderRules {
    current: Option<PathBuf>,
    script: Option<PathBuf>,
    script_folder: Option<PathBuf>,
    /// The script, and every file that it has read or looked for.
    pub inputs: RefCell<Vec<PathBuf>>,

    on_read: Option<OnRead>,
    /// The files that the script has written. A change in one of those is no news.
    outputs: RefCell<Vec<PathBuf>>,
    /// What is read in place of the disk, and all that a watched script has read.
    pretended: RefCell<Contents>,
    pub contents: RefCell<Contents>,
}

impl FolderRules {
    pub fn new(script: Option<&Path>, on_read: Option<OnRead>, pretended: Contents) -> Self {
        let script_folder = script.and_then(|script| folder_of(script).canonicalize().ok());
        let script = script.map(resolved);
        let inputs = RefCell::new(Vec::from_iter(script.clone()));
        Self {
            current: current_folder(),
            script,
            script_folder,
            inputs,

            on_read,
            outputs: RefCell::default(),
            contents: RefCell::new(pretended.clone()),
            pretended: RefCell::new(pretended),
        }
    }

    /// Finds a file beside the one that names it, or else in the current folder.
    fn find(&self, name: &str, beside: &Path) -> Result<(PathBuf, PathBuf)> {
        let shown = [beside.join(name), PathBuf::from(name)]
            .into_iter()
            .find(|path| path.exists() || self.pretended.borrow().contains_key(&resolved(path)))
            .unwrap_or_else(|| beside.join(name));
        let real = resolved(&shown);
        if ![&self.script_folder, &self.current].into_iter().flatten().any(|folder| real.starts_with(folder))
        {
            let error = Error::input(format!(
                "a script may not read {name}, which is outside its own folder and the current one"
            ));
            return Err(error.note("copy the file next to the script"));
        }
        if !self.inputs.borrow().contains(&real) {
            if let Some(on_read) = self.on_read.as_ref().filter(|_| !self.outputs.borrow().contains(&real)) {
                on_read(&shown);
            }
            self.inputs.borrow_mut().push(real.clone());
        }
        Ok((shown.strip_prefix(".").map_or(shown.clone(), Path::to_owned), real))
    }

    fn open(&self, name: &str, beside: &Path) -> Result<(PathBuf, Vec<u8>)> {
        let (shown, real) = self.find(name, beside)?;
        if let Some(bytes) = self.pretended.borrow().get(&real) {
            let bytes = encoding::read_bytes(&bytes[..], &shown, LARGEST_SCRIPT)?;
            return Ok((shown, bytes));
        }
        if IN_BROWSER {
            let error = Error::input(format!("cannot read {}: no such file", shown.display()));
            return Err(error.note("drop it on the page"));
        }
        // Opening a pipe or a device could wait for ever.
        if real.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Error::input(format!("cannot read {}: it is not an ordinary file", shown.display())));
        }
        let file = std::fs::File::open(&real).map_err(|cause| Error::file("read", &shown, &cause))?;
        let bytes = encoding::read_bytes(file, &shown, LARGEST_SCRIPT)?;
        self.contents.borrow_mut().extend(self.on_read.is_some().then(|| (real, bytes[..].into())));
        Ok((shown, bytes))
    }

    /// Lets the script read these bytes as if they had been written there.
    pub fn pretend(&self, path: &Path, bytes: Vec<u8>) {
        self.pretended.borrow_mut().insert(resolved(path), bytes.into());
    }

    pub fn allow_writing(&self, path: &Path) -> Result<()> {
        let real = resolved(path);
        if !self.current.as_ref().is_some_and(|folder| real.starts_with(folder)) {
            return Err(Error::input(format!(
                "a script may not write {}, which is outside the current folder",
                path.display()
            )));
        }
        // A link could lead a picture's name to a file of another kind.
        if real.extension().map(|extension| extension.to_ascii_lowercase())
            != path.extension().map(|extension| extension.to_ascii_lowercase())
        {
            return Err(Error::input(format!(
                "a script may not write {}, which is a link to another kind of file",
                path.display()
            )));
        }
        self.outputs.borrow_mut().push(real);
        protect(&self.inputs.borrow(), path)
    }
}

impl Files for FolderRules {
    fn locate(&self, name: &str, beside: &Path) -> Result<PathBuf> {
        self.find(name, beside).map(|(_, real)| real)
    }

    fn read_bytes(&self, name: &str, beside: &Path) -> Result<Vec<u8>> {
        self.open(name, beside).map(|(_, bytes)| bytes)
    }

    fn exists(&self, real: &Path) -> bool {
        real.exists() || self.pretended.borrow().contains_key(real)
    }

    fn is_script(&self, real: &Path) -> bool {
        self.script.as_deref() == Some(real)
    }

    fn read(&self, name: &str, beside: &Path, warnings: &mut Warnings) -> Result<Rc<Source>> {
        let (shown, bytes) = self.open(name, beside)?;
        let text = encoding::decode(bytes, &shown, warnings)?;
        Ok(Source::new(shown.to_string_lossy(), text, folder_of(&shown)))
    }
}

/// Refuses an output that would replace one of the inputs.
pub fn protect(inputs: &[PathBuf], output: &Path) -> Result<()> {
    if output.exists() && inputs.contains(&resolved(output)) {
        return Err(Error::usage(format!("{} is an input, so it will not be overwritten", output.display()))
            .note("choose another name for the output"));
    }
    Ok(())
}

/// The real location of a path, whether or not its end exists.
fn resolved(path: &Path) -> PathBuf {
    let mut real = current_folder().unwrap_or_default();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(real.pop()),
            _ => real.push(component),
        }
        real = real.canonicalize().unwrap_or(real);
    }
    real
}
