//! Steel's home folder, which holds its packages.
//!
//! Steel chooses it once in a process, as the first engine starts, and makes it if it is missing. Frond's engines have no
//! use for it, but an embedder's may. The library and the command each compile this file.

use std::path::Path;

use once_cell::sync::Lazy;
use steel::compiler::modules::STEEL_HOME;

/// A place where nothing can be made.
pub const NOWHERE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

pub const VARIABLE: &str = "STEEL_HOME";

/// Has Steel take this for its home, unless it has chosen already. Steel does not make a home that is named to it.
#[allow(unsafe_code, reason = "Steel has no other way to be told")]
pub fn choose(home: &Path) {
    if Lazy::get(&STEEL_HOME).is_some() {
        return;
    }
    let before = std::env::var_os(VARIABLE);
    // SAFETY: Rust's own access to the environment is locked, so only C code that reads it on another thread at this
    // moment could be harmed. The command gets here before it starts any thread, and `Host` tells embedders.
    unsafe {
        std::env::set_var(VARIABLE, home);
        Lazy::force(&STEEL_HOME);
        match before {
            Some(before) => std::env::set_var(VARIABLE, before),
            None => std::env::remove_var(VARIABLE),
        }
    }
}
