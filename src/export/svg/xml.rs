//! Writes values as XML and SVG take them. Users' text stays text.

use std::fmt::Write;

use glam::DAffine2;

/// Appends text as XML keeps it. Characters that XML 1.0 cannot hold at all become U+FFFD.
pub fn push_escaped(text: &str, out: &mut String) {
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\t' => out.push_str("&#9;"),
            '\n' => out.push_str("&#10;"),
            '\r' => out.push_str("&#13;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(c),
        }
    }
}

pub fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    push_escaped(text, &mut out);
    out
}

/// A key as the end of an attribute's name. That is in lower case, as browsers want, and in ASCII, as older parsers do.
pub fn data_name(key: &str) -> String {
    /// libxml2 limits the length of names.
    const LONGEST: usize = 100;
    let mut name = String::new();
    for c in key.chars().take(LONGEST) {
        match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '_' | '.' => name.push(c.to_ascii_lowercase()),
            _ if c.is_ascii() => name.push('_'),
            _ => drop(write!(name, "u{:04x}", u32::from(c))),
        }
    }
    name
}

/// A name as part of an id: letters, digits and single hyphens, starting with a letter.
pub fn slug(name: &str) -> String {
    const LONGEST: usize = 32;
    let name: String = name.chars().take(LONGEST).collect();
    let words: Vec<&str> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let needs_letter = !words.first().is_some_and(|first| first.starts_with(char::is_alphabetic));
    [needs_letter.then_some("group").as_slice(), &words].concat().join("-")
}

pub fn matrix(transform: DAffine2) -> String {
    let [a, b, c, d, e, f] = transform.to_cols_array().map(short);
    format!("matrix({a} {b} {c} {d} {e} {f})")
}

/// To seven digits, without what is only rounding noise, and never a negative zero.
pub fn short(number: f64) -> f32 {
    if number.abs() < 1e-12 { 0.0 } else { number as f32 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slug_has_only_what_a_css_selector_takes_as_it_is() {
        assert_eq!(
            ["Picea abies", "a_b->c!", "3", "\"<", "лист"].map(slug),
            ["Picea-abies", "a-b-c", "group-3", "group", "лист"]
        );
    }

    #[test]
    fn a_data_name_is_lower_case_ascii() {
        assert_eq!(["Age", "done?", "a=\"", "é"].map(data_name), ["age", "done_", "a__", "u00e9"]);
    }
}
