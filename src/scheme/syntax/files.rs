//! A script's only way to the file system. The embedding program decides what it may reach.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::error::{Result, Warnings};
use crate::source::Source;

/// Each `name` is looked for in the folder `beside`, where the file that names it is.
pub trait Files {
    /// The real location of a file that may be read, whether or not it exists.
    fn locate(&self, name: &str, beside: &Path) -> Result<PathBuf>;

    fn exists(&self, real: &Path) -> bool;

    fn read_bytes(&self, name: &str, beside: &Path) -> Result<Vec<u8>>;

    fn read(&self, name: &str, beside: &Path, warnings: &mut Warnings) -> Result<Rc<Source>>;

    /// Whether this real location is the script that is running.
    fn is_script(&self, real: &Path) -> bool;
}
