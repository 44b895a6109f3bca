//! Files are written whole or not at all: beside their place first, then renamed into it.

use std::io::{BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::NamedTempFile;

use super::{Format, Receipt};
use crate::error::{Error, Result};
use crate::layout::Options;
use crate::limits::{Budget, locked};
use crate::scene::Scene;

/// The drafts in existence, for a process that must exit without unwinding.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    locked(&UNFINISHED)
}

/// An output that is not in its place yet. Dropping it leaves no trace.
pub struct Draft {
    name: PathBuf,
    target: PathBuf,
    file: NamedTempFile,
    _listing: Listing,
}

struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

impl Draft {
    pub fn new(name: &Path) -> Result<Self> {
        let refused = |cause: &str| Error::input(format!("cannot write {}: {cause}", name.display()));
        // Writing through a symbolic link keeps the link.
        let target = name.canonicalize().unwrap_or_else(|_| name.to_owned());
        let earlier = target.metadata().ok();
        match &earlier {
            Some(earlier) if earlier.is_dir() => return Err(refused("it is a folder")),
            Some(earlier) if !earlier.is_file() => return Err(refused("it is not an ordinary file")),
            Some(earlier) if earlier.permissions().readonly() => return Err(refused("it is read-only")),
            _ => {}
        }
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = |path: &Path| std::fs::File::create_new(path);
        let file =
            tempfile::Builder::new().prefix(".frond-").make_in(folder, create).map_err(
                |cause| match cause.kind() {
                    ErrorKind::NotFound => refused(&format!("there is no folder {}", folder.display())),
                    _ => Error::file("write", name, &cause),
                },
            )?;
        if let Some(earlier) = earlier {
            file.as_file()
                .set_permissions(earlier.permissions())
                .map_err(|cause| Error::file("write", name, &cause))?;
        }
        unfinished().push(file.path().to_owned());
        Ok(Self { name: name.to_owned(), target, _listing: Listing(file.path().to_owned()), file })
    }

    pub fn write(
        &mut self,
        scene: &Scene,
        format: Format,
        options: &Options,
        budget: &Budget,
    ) -> Result<Receipt> {
        let mut out = BufWriter::with_capacity(1 << 16, self.file.as_file());
        let written = super::write(scene, format, options, budget, &mut out)
            .and_then(|receipt| Ok(out.flush().map(|()| receipt)?));
        written.map_err(|error| {
            error.reworded(|message| message.replace("the output", &self.name.to_string_lossy()))
        })
    }

    pub fn bytes(&self) -> u64 {
        self.file.as_file().metadata().map_or(0, |metadata| metadata.len())
    }

    pub fn publish(self) -> Result<()> {
        self.file
            .persist(&self.target)
            .map(drop)
            .map_err(|failure| Error::file("write", &self.name, &failure.error))
    }

    pub fn discard_all() {
        for path in unfinished().drain(..) {
            // The process is about to end, so there is nobody to tell of a failure.
            let _ = std::fs::remove_file(path);
        }
    }
}
