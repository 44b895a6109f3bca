//! Advice on an undefined name that needs to know about drawing.

use crate::scene::Color;
use crate::source::Place;

/// What people call things in other turtles, and what Frond has for them.
const EQUIVALENTS: [(&str, &str); 11] = [
    (
        "fill begin_fill end_fill begin-fill end-fill fillcolor fill-color",
        "to fill an outline, walk it inside (with-fill \"gold\" ...)",
    ),
    ("color pencolor setpencolor setpc", "Frond's own is (pen-color \"red\")"),
    ("bgcolor setbg", "Frond's own is (background \"ivory\")"),
    ("width pensize setpensize", "Frond's own is (pen-width 2)"),
    ("penup pu up pendown pd down", "Frond's own are (pen-up) and (pen-down)"),
    ("speed hideturtle exitonclick done mainloop tracer", "there is no window, so leave it out"),
    ("print println", "Frond's own is (displayln value ...)"),
    ("draw-line", "in SICP's picture language, segments->painter makes a painter that draws lines"),
    ("save", "Frond's own is (save-scene \"picture.png\")"),
    ("help show undo quit", "that is a command of the REPL, where it must be a whole entry"),
    ("frond", "that is a command for the shell, not for a script or the REPL"),
];

pub fn advice(name: &str, place: &Place, is_called: bool) -> Option<String> {
    let (before, after) = place.text_around();
    let is_arrow = |word: Option<&str>| matches!(word, Some("->" | "→"));
    let earlier_word = |back: usize| before.split_whitespace().nth_back(back);
    let equivalent = EQUIVALENTS.iter().find(|(names, _)| names.split(' ').any(|other| other == name));
    if let Some((_, cure)) = equivalent.filter(|_| is_called || name == "frond") {
        Some((*cure).to_owned())
    } else if is_called {
        None
    } else if is_arrow(earlier_word(0)) || is_arrow(after.split_whitespace().next()) {
        Some("both sides of a rule are strings, in quotes: (\"F\" -> \"F+F\")".to_owned())
    } else if earlier_word(1) == Some("(define-l-system") {
        Some(format!("an axiom is a string, in quotes: \"{name}\""))
    } else {
        name.parse::<Color>().is_ok().then(|| format!("a colour is a string: \"{name}\""))
    }
}
