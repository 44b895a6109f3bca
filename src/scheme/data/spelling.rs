//! The character names, string escapes and delimiters that the reader and the printer share.

pub const CHARACTER_NAMES: [(&str, char); 12] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("null", '\0'),
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("nul", '\0'),
    ("linefeed", '\n'),
    ("rubout", '\x7f'),
];

pub const ESCAPES: [(char, char); 5] = [('n', '\n'), ('t', '\t'), ('r', '\r'), ('a', '\x07'), ('b', '\x08')];

pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub fn ends_token(c: char) -> bool {
    is_space(c) || "()[]{}\";`,".contains(c)
}
