//! What a browser lacks: threads, a clock and a disk.

use std::path::{Path, PathBuf};

pub const IN_BROWSER: bool = cfg!(target_family = "wasm");

/// The real location of the current folder. A browser's is made up, and holds only what is handed in.
pub fn current_folder() -> Option<PathBuf> {
    if IN_BROWSER { Some("/playground".into()) } else { Path::new(".").canonicalize().ok() }
}

/// The bytes that the process holds.
pub fn resident() -> u64 {
    #[cfg(target_family = "wasm")]
    return (core::arch::wasm32::memory_size::<0>() as u64) << 16;
    #[cfg(not(target_family = "wasm"))]
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

pub use scratch::{Scratch, scratch};

#[cfg(not(target_family = "wasm"))]
mod scratch {
    use crate::error::{Error, Result};

    /// A file with no name.
    pub type Scratch = std::fs::File;

    pub fn scratch() -> Result<Scratch> {
        tempfile::tempfile()
            .map_err(|cause| Error::file("make a temporary file in", &std::env::temp_dir(), &cause))
    }
}

#[cfg(target_family = "wasm")]
mod scratch {
    use std::io::{Cursor, Read, Result, Seek, SeekFrom, Write};
    use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

    /// Memory that behaves as a file does: its clones share one position.
    #[derive(Default)]
    pub struct Scratch(Arc<Mutex<Cursor<Vec<u8>>>>);

    pub fn scratch() -> crate::error::Result<Scratch> {
        Ok(Scratch::default())
    }

    impl Scratch {
        pub fn try_clone(&self) -> Result<Self> {
            Ok(Self(self.0.clone()))
        }

        fn cursor(&self) -> MutexGuard<'_, Cursor<Vec<u8>>> {
            self.0.lock().unwrap_or_else(PoisonError::into_inner)
        }
    }

    impl Read for Scratch {
        fn read(&mut self, bytes: &mut [u8]) -> Result<usize> {
            self.cursor().read(bytes)
        }
    }

    impl Write for Scratch {
        fn write(&mut self, bytes: &[u8]) -> Result<usize> {
            self.cursor().write(bytes)
        }

        fn flush(&mut self) -> Result<()> {
            Ok(())
        }
    }

    impl Seek for Scratch {
        fn seek(&mut self, to: SeekFrom) -> Result<u64> {
            self.cursor().seek(to)
        }
    }
}
