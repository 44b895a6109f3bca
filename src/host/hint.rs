//! Advice for the commonest slips.

use rustc_hash::FxHashSet;

use super::catalog;
use super::library::Library;
use super::syntax::{Name, Syntax};
use crate::error::{Error, nearest};
use crate::scene::Color;

/// What the script has brought into being, for "did you mean".
#[derive(Default)]
pub struct Names {
    /// Defined or to be defined at top level.
    pub global: FxHashSet<Name>,
    /// For each free name, the local variable whose name is most like it.
    pub near_local: rustc_hash::FxHashMap<Name, Name>,
    /// Names that a function refers to before their local definitions.
    pub early: FxHashSet<Name>,
    pub libraries: Vec<Library>,
}

/// Names that other Schemes have and Frond leaves out on purpose, and why.
const ABSENT: [(&str, &str); 5] = [
    (
        "command spawn-process system process subprocess tcp-connect tcp-listen require-builtin require-dylib load-extension \
         getenv env-var get-environment-variable get-environment-variables command-line",
        "a script cannot start programs, open sockets, load native code or read the environment",
    ),
    (
        "open-output-file open-binary-output-file call-with-output-file with-output-to-file delete-file",
        "a script writes files only through save-scene",
    ),
    ("syntax-case syntax er-macro-transformer", "macros are written with syntax-rules or define-macro"),
    ("make-rectangular make-polar real-part imag-part magnitude angle", "Frond has no complex numbers"),
    ("return", "a function gives the value of its last expression, so there is no need to return"),
];

pub fn unbound(name: &str, form: Option<&Syntax>, names: &Names) -> Error {
    if names.global.contains(name) || names.early.contains(name) {
        return Error::input(format!("{name} is used before its definition"))
            .note("move the definition above this use");
    }
    advice(name, form, names).into_iter().fold(Error::input(format!("{name} is not defined")), Error::note)
}

fn advice(name: &str, form: Option<&Syntax>, names: &Names) -> Option<String> {
    let is_called = form.is_some_and(|form| form.list().is_some());
    let bare = name.strip_prefix("#%prim.").unwrap_or(name);
    if let Some((_, reason)) = ABSENT.iter().find(|(absent, _)| {
        absent.split_whitespace().any(|other| other == bare && (is_called || other != "angle"))
    }) {
        return Some((*reason).to_owned());
    }
    if let Some(library) = Library::OPTIONAL.into_iter().find(|library| library.exports(name)) {
        return Some(format!(
            "it is in the library {0}: start the script with (require \"{0}\")",
            library.path()
        ));
    }
    if !is_called && name.parse::<Color>().is_ok() {
        return Some(format!("a colour is a string: \"{name}\""));
    }
    if let Some(local) = names.near_local.get(name) {
        return Some(format!("did you mean {local}?"));
    }
    let built_in = catalog::names(&names.libraries);
    let known = || names.global.iter().map(|name| &**name).chain(built_in.iter().copied());
    let unspaced = name
        .find(|c: char| c.is_ascii_digit())
        .filter(|&at| at > 0 && known().any(|other| other == &name[..at]));
    if let Some(at) = unspaced.filter(|_| is_called) {
        return Some(format!("a space is missing: did you mean {} {}?", &name[..at], &name[at..]));
    }
    nearest(name, known()).map(|near| format!("did you mean {near}?")).or_else(|| {
        let arithmetic = name.contains(['+', '*', '/'])
            || name.rsplit_once('-').is_some_and(|(_, last)| last.parse::<f64>().is_ok());
        arithmetic.then(|| {
            "arithmetic is written with the operator first and spaces between, as in (- n 1)".to_owned()
        })
    })
}

/// `what` describes the value that stands first in `form`.
pub fn not_a_function(form: &Syntax, what: &str) -> Error {
    let items = form.spine().0;
    let first = items.first().unwrap_or(form);
    let error = first.error(match first.name() {
        Some(name) => format!("{name} is not a function: it is {what}"),
        None if first.list().is_some() => format!("this is called as a function, but it gives {what}"),
        None => format!("{what} is not a function"),
    });
    match items {
        [left, operator, right]
            if matches!(operator.name(), Some("+" | "-" | "*" | "/" | "<" | ">" | "=" | "<=" | ">=")) =>
        {
            error.note(format!(
                "the operator comes first: ({} {} {})",
                operator.place.text(),
                left.place.text(),
                right.place.text()
            ))
        }
        _ if first.list().is_some() => error
            .note("there is a pair of brackets too many; to do several things in turn, write (begin ...)"),
        [_] => error.note("brackets call a function: for the value itself, leave them out"),
        _ if first.atom().is_some() => {
            error.note("for a list of values, write (list ...) or put a ' before the bracket")
        }
        _ => error,
    }
}
