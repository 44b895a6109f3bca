//! The embedder's choice of the files that scripts may reach.

use std::path::PathBuf;
use std::sync::Arc;

/// The files that scripts may reach. Start from [`Files::none`], and add what they need.
///
/// The default is the command's: a script reads under its own folder and the current one, and writes under the current
/// one. Paths are judged after `..` and symbolic links are resolved.
///
/// ```
/// use frond::{Files, Host};
///
/// let host = Host::new().files(Files::none().insert("leaf.scm", "(define (leaf) (forward 1))"));
/// assert_eq!(host.run_str("(load \"leaf.scm\") (leaf)")?.segment_count(), 1);
/// assert!(host.run_str("(open-input-file \"Cargo.toml\")").is_err());
/// assert!(host.run_str("(dot 1) (save-scene \"dot.svg\")").is_err());
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// Whether the script's own folder and the current one are left out.
    pub(super) is_confined: bool,
    pub(super) readable: Vec<PathBuf>,
    pub(super) writable: Option<PathBuf>,
    pub(super) in_memory: Vec<(PathBuf, Arc<[u8]>)>,
}

impl Files {
    /// No files at all, as `--no-files` gives.
    pub fn none() -> Self {
        Self { is_confined: true, ..Self::default() }
    }

    /// Lets scripts read under a folder. A name that is not found beside the script is looked for in each such folder.
    pub fn read(mut self, folder: impl Into<PathBuf>) -> Self {
        self.readable.push(folder.into());
        self
    }

    /// Makes this the one folder into which `save-scene` writes. Scripts may read it too.
    pub fn write(mut self, folder: impl Into<PathBuf>) -> Self {
        self.writable = Some(folder.into());
        self
    }

    /// Lets scripts read these bytes as a file with this name, such as `"lib/leaf.scm"`. It hides any such file on disk.
    pub fn insert(mut self, name: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) -> Self {
        self.in_memory.push((name.into(), contents.into().into()));
        self
    }
}
