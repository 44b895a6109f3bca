//! Leaves Steel the home that it would choose, without making that folder.

use std::env;
use std::path::PathBuf;
use std::sync::Once;

use crate::steel_home::{self, NOWHERE, VARIABLE};

/// Left alone, Steel would make a missing home, complain on standard error if it could not, and panic if it had no
/// place for one. So a missing home is named to it.
pub fn keep_home_unmade() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| match usual_home().filter(|home| home.to_str().is_some()) {
        _ if env::var(VARIABLE).is_ok() => {}
        Some(home) if home.exists() => {}
        home => steel_home::choose(&home.unwrap_or(NOWHERE.into())),
    });
}

/// By Steel's own rules. `tests/steel_neighbour.rs` holds the two together.
fn usual_home() -> Option<PathBuf> {
    let user =
        env::var(if cfg!(windows) { "USERPROFILE" } else { "HOME" }).ok().filter(|user| !user.is_empty());
    let dotted = user.map(|user| PathBuf::from(user).join(".steel"));
    if cfg!(windows) || dotted.as_ref().is_some_and(|dotted| dotted.exists()) {
        return dotted;
    }
    let data = env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|data| data.is_absolute());
    Some(data.or_else(|| Some(env::home_dir()?.join(".local/share")))?.join("steel"))
}
