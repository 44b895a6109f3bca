//! Files are written whole or not at all. An [`AtomicFile`] has no name until it is complete, so however the
//! process ends, it leaves nothing behind.

use std::fs::{File, Permissions};
use std::io::{BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use crate::encoding::folder_of;
use crate::error::{Error, Result};

/// An output that is not in its place yet.
pub struct AtomicFile {
    name: PathBuf,
    target: PathBuf,
    /// Those of the file that it will replace.
    permissions: Option<Permissions>,
    file: File,
}

impl AtomicFile {
    pub fn new(path: &Path) -> Result<Self> {
        Self::named(path, path)
    }

    /// With another name in its messages.
    pub fn named(path: &Path, name: &Path) -> Result<Self> {
        let refused = |cause: &str| Error::input(format!("cannot write {}: {cause}", name.display()));
        // Writing through a symbolic link keeps the link.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let earlier = target.metadata().ok();
        match &earlier {
            Some(earlier) if earlier.is_dir() => return Err(refused("it is a folder")),
            Some(earlier) if !earlier.is_file() => return Err(refused("it is not an ordinary file")),
            Some(earlier) if earlier.permissions().readonly() => return Err(refused("it is read-only")),
            _ => {}
        }
        let folder = folder_of(&target);
        let file = tempfile::tempfile_in(folder).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => refused(&format!("there is no folder {}", folder_of(name).display())),
            kind => Error::file("write", name, &kind.into()),
        })?;
        Ok(Self {
            name: name.to_owned(),
            target,
            permissions: earlier.map(|earlier| earlier.permissions()),
            file,
        })
    }

    pub fn write<T>(&mut self, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        let mut out = BufWriter::with_capacity(1 << 16, &self.file);
        let written = fill(&mut out).and_then(|value| Ok(out.flush().map(|()| value)?));
        written.map_err(|error| {
            error.reworded(|message| message.replace("the output", &self.name.to_string_lossy()))
        })
    }

    pub fn bytes(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    pub fn publish(self) -> Result<()> {
        if self.permissions.is_none() && link(&self.file, &self.target).is_ok() {
            return Ok(());
        }
        self.replace_target().map_err(|cause| Error::file("write", &self.name, &cause))
    }

    /// Only a rename replaces a file in one step, so for a moment the file needs a name of its own.
    fn replace_target(&self) -> std::io::Result<()> {
        let (mut names, folder, mut file) = (tempfile::Builder::new(), folder_of(&self.target), &self.file);
        let names = names.prefix(".frond-");
        let named = match names.make_in(folder, |path| link(file, path)) {
            Ok(linked) => linked.into_temp_path(),
            Err(_) => {
                let mut copy = names.make_in(folder, |path| File::create_new(path))?;
                file.rewind()?;
                std::io::copy(&mut file, copy.as_file_mut())?;
                copy.into_temp_path()
            }
        };
        if let Some(permissions) = self.permissions.clone() {
            std::fs::set_permissions(&named, permissions)?;
        }
        Ok(named.persist(&self.target)?)
    }
}

/// Gives a file that has no name one.
#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> std::io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let own = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, own, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> std::io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}
