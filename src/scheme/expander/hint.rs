//! Hints for the commonest mistakes, such as "did you mean".

use super::program::Program;
use crate::error::{Error, nearest};
use crate::scheme::syntax::Syntax;
use crate::source::Place;

/// Names that other languages have and Frond does not, and why, or what it has instead.
const ABSENT: [(&str, &str); 12] = [
    (
        "command spawn-process system process subprocess tcp-connect tcp-listen require-builtin \
         require-dylib load-extension getenv env-var get-environment-variable get-environment-variables \
         command-line",
        "a script cannot start programs, open sockets, load native code or read the environment",
    ),
    (
        "open-output-file open-binary-output-file call-with-output-file with-output-to-file delete-file",
        "a script writes files only through save-scene",
    ),
    ("syntax-case syntax er-macro-transformer", "macros are written with syntax-rules or define-macro"),
    ("make-rectangular make-polar real-part imag-part magnitude angle", "Frond has no complex numbers"),
    (
        "match match* match-define match-let match-lambda define/match define/contract module module+ send new \
         class make-object big-bang let/cc let/ec thunk begin0 for/sum for/product for/and for/or for/vector \
         for/hash for/first for/last",
        "that is Racket's, and Frond does not have it; frond doc lists what it has",
    ),
    (
        "runtime current-time current-second current-inexact-milliseconds",
        "Frond has no clock, so that runs repeat",
    ),
    ("** ^", "a power is written (expt 2 3)"),
    ("== ===", "numbers are compared with =, and other values with equal?"),
    ("!= /= <>", "that is written (not (= a b))"),
    ("% mod", "a remainder is written (modulo a b)"),
    ("def to function defun", "a function is made with (define (name parameter ...) body ...)"),
    ("return", "a function gives the value of its last expression, so there is no need to return"),
];

fn is_defined_later(name: &str, program: &Program) -> bool {
    program.global_names.contains(name) || program.early_names.contains(name)
}

/// What people bring from other languages, where Scheme sees a name.
fn foreign_punctuation(name: &str) -> Option<(String, &'static str)> {
    if name == "unquote" {
        let cure =
            "arguments are separated by spaces, as in (goto 10 20), and a decimal has a point, as in 1.5";
        return Some(("a comma means nothing here".to_owned(), cure));
    }
    let mark = ["//", "/*", "--"].into_iter().find(|mark| name.starts_with(mark))?;
    Some((format!("{mark} does not start a comment"), "a comment starts with a semicolon"))
}

pub fn unbound(name: &str, program: &Program) -> Error {
    if let Some((cause, _)) = foreign_punctuation(name) {
        return Error::input(cause);
    }
    let fault = if is_defined_later(name, program) { "used before its definition" } else { "not defined" };
    Error::input(format!("{name} is {fault}"))
}

/// Adds advice to the error for an unbound name. `form` is the name, or a call of it.
pub fn advised(error: Error, form: &Syntax, program: &Program) -> Error {
    let variable = form.spine().0.first().unwrap_or(form);
    let name = variable.name().unwrap_or_default();
    error.maybe_note(advice(name, &variable.place, form.list().is_some(), program))
}

fn advice(name: &str, place: &Place, is_called: bool, program: &Program) -> Option<String> {
    if let Some((_, cure)) = foreign_punctuation(name) {
        return Some(cure.to_owned());
    }
    if is_defined_later(name, program) {
        return Some("move the definition above this use".to_owned());
    }
    let bare = name.strip_prefix("#%prim.").unwrap_or(name);
    // An `angle` that is not called is more likely a variable than the function on complex numbers.
    let is_meant = |other: &str| other == bare && (is_called || other != "angle");
    if let Some((_, reason)) = ABSENT.iter().find(|(absent, _)| absent.split_whitespace().any(is_meant)) {
        return Some((*reason).to_owned());
    }
    let library = program.dialect.optional().find(|(_, library)| library.exports(name));
    match ((program.dialect.advice)(name, place, is_called), library.map(|(_, library)| library.path)) {
        (Some(own), Some(path)) if is_called => {
            return Some(format!("{own}; for {name} itself, (require \"{path}\")"));
        }
        (Some(own), _) => return Some(own),
        (None, Some(path)) => {
            return Some(format!("it is in the library {path}: start the script with (require \"{path}\")"));
        }
        (None, None) => {}
    }
    if let Some(cure) = misspelling(name, place) {
        return Some(cure);
    }
    if let Some(local) = program.near_locals.get(name) {
        return Some(format!("did you mean {local}?"));
    }
    let built_in = (program.dialect.public_names)(&program.libraries);
    let known = || program.global_names.iter().map(|name| &**name).chain(built_in.iter().copied());
    let is_known_prefix = |&at: &usize| is_called && at > 0 && known().any(|other| other == &name[..at]);
    if let Some(at) = name.find(|c: char| c.is_ascii_digit()).filter(is_known_prefix) {
        return Some(format!("a space is missing: did you mean {} {}?", &name[..at], &name[at..]));
    }
    if let Some(near) = nearest(name, known()) {
        return Some(format!("did you mean {near}?"));
    }
    let subtracts_number = name.rsplit_once('-').is_some_and(|(_, last)| last.parse::<f64>().is_ok());
    let cure = "arithmetic is written with the operator first and spaces between, as in (- n 1)";
    (name.contains(['+', '*', '/']) || subtracts_number).then(|| cure.to_owned())
}

/// Advice that the name's own shape, or the word after it, suggests.
fn misspelling(name: &str, place: &Place) -> Option<String> {
    let number = name.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '°' | '%'));
    let is_word = |text: &str| text.starts_with(char::is_alphabetic);
    Some(if place.text_around().1.split_whitespace().next() == Some("=") {
        format!("a variable is made with (define {name} value), and changed with (set! {name} value)")
    } else if name.starts_with("\\rtf") {
        "this file is rich text: save it as plain text".to_owned()
    } else if number.parse::<f64>().is_ok_and(f64::is_finite) {
        format!("a number has no unit: {number}")
    } else if name.strip_prefix(':').is_some_and(is_word) {
        format!("a keyword starts with #:, as in #{name}")
    } else if let Some(rest) = name.strip_prefix('-').filter(|rest| is_word(rest)) {
        format!("the negative of a variable is written (- {rest})")
    } else if let Some((_, ending)) = name.split_once('.').filter(|(_, ending)| is_word(ending)) {
        if place.text_around().1.starts_with('(') {
            format!("Frond reads Scheme, where a call is written ({ending} ...)")
        } else {
            format!("a file's name is a string: \"{name}\"")
        }
    } else {
        return None;
    })
}

fn is_operator(form: &Syntax) -> bool {
    matches!(form.name(), Some("+" | "-" | "*" | "/" | "<" | ">" | "=" | "<=" | ">="))
}

fn in_prefix_form([left, operator, right]: &[Syntax; 3]) -> String {
    format!("({} {} {})", operator.place.text(), left.place.text(), right.place.text())
}

fn is_built_in(name: &str, program: &Program) -> bool {
    (program.dialect.public_names)(&program.libraries).contains(&name)
}

/// For a call with too many arguments, if some of them look like a call of their own.
pub fn missing_brackets(form: &Syntax, program: &Program) -> Option<String> {
    let operands = form.spine().0.get(1..)?;
    if let Some(infix) = operands.array_windows().find(|[_, middle, _]| is_operator(middle)) {
        let prefix = in_prefix_form(infix);
        return Some(format!("arithmetic has parentheses of its own, and the operator first: {prefix}"));
    }
    let is_command = |name: &&str| is_built_in(name, program) && !program.global_names.contains(*name);
    let before_literals = operands.windows(2).skip(1).filter(|pair| pair[1].atom().is_some());
    let command = before_literals.filter_map(|pair| pair[0].name()).find(is_command)?;
    Some(format!("each command has parentheses of its own: (...) ({command} ...)"))
}

/// `what` describes the value that stands first in `form`.
pub fn not_a_function(form: &Syntax, what: &str, program: &Program) -> Error {
    let items = form.spine().0;
    let first = items.first().unwrap_or(form);
    let error = first.error(match first.name() {
        Some(name) => format!("{name} is not a function: it is {what}"),
        None if first.list().is_some() => format!("this is called as a function, but it gives {what}"),
        None => format!("{what} is not a function"),
    });
    let before = form.place.text_around().0;
    let attached =
        before.rsplit(|c: char| c.is_whitespace() || "()[]'".contains(c)).next().unwrap_or_default();
    let cure: String = match items {
        _ if !attached.is_empty() && form.place.text().starts_with('[') => {
            format!("an item is picked with (list-ref {attached} {})", first.place.text())
        }
        _ if !attached.is_empty() => {
            let arguments = form.place.text().get(1..).unwrap_or_default().replace(',', "");
            format!("the function's name goes inside the parentheses: ({attached} {arguments}")
        }
        _ if let Some(infix) = items.as_array().filter(|[_, middle, _]| is_operator(middle)) => {
            format!("the operator comes first: {}", in_prefix_form(infix))
        }
        _ if let Some(name) = first.name().filter(|name| is_built_in(name, program) && *name != "pi") => {
            format!("a variable named {name} hides the built-in of that name: call it something else")
        }
        _ if first.list().is_some() => {
            "there is a pair of parentheses too many; to do several things in turn, write (begin ...)".into()
        }
        [_] => "parentheses call a function: for the value itself, leave them out".into(),
        _ if first.atom().is_some() => {
            "for a list of values, write (list ...) or put a ' before the parenthesis".into()
        }
        _ => return error,
    };
    error.note(cure)
}
