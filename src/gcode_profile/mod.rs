//! G-code profiles: the commands, feed rates and bed size of a plotter or a laser, read from TOML.

use std::path::Path;

use glam::DVec2;
use serde::Deserialize;

use crate::encoding::{self, LARGEST_SCRIPT};
use crate::error::{Error, Result, Warnings, nearest};

const BUILT_IN: [(&str, &str); 3] = [
    ("z-axis", include_str!("z-axis.toml")),
    ("servo", include_str!("servo.toml")),
    ("laser", include_str!("laser.toml")),
];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GcodeProfile {
    pub pen_up: Commands,
    pub pen_down: Commands,
    pub feed: Positive,
    /// Without one, travel is at the machine's own top speed.
    pub travel_feed: Option<Positive>,
    bed: Option<[Positive; 2]>,
    #[serde(default)]
    pub laser: bool,
    #[serde(default)]
    pub start: Commands,
    #[serde(default)]
    pub end: Commands,
    pub pause: Option<Commands>,
}

impl GcodeProfile {
    /// A built-in profile, or a file.
    pub fn named(name: &Path) -> Result<Self> {
        let word = name.to_string_lossy().to_lowercase();
        let full_name = if word == "z" { "z-axis" } else { word.as_str() };
        if let Some((name, text)) = BUILT_IN.iter().find(|(name, _)| *name == full_name) {
            return Self::read(text, name);
        }
        if name.extension().is_none() && !name.exists() {
            let near = nearest(&word, BUILT_IN.map(|(name, _)| name));
            return Err(Error::usage(format!("there is no machine named {}", name.display()))
                .maybe_note(near.map(|near| format!("did you mean {near}?")))
                .note("--machine takes z-axis, servo, laser, or a .toml file"));
        }
        let text =
            encoding::decode(encoding::read_file(name, LARGEST_SCRIPT)?, name, &mut Warnings::default())?;
        Self::read(&text, &name.to_string_lossy())
    }

    pub fn usual() -> Result<Self> {
        Self::read(BUILT_IN[0].1, BUILT_IN[0].0)
    }

    fn read(text: &str, name: &str) -> Result<Self> {
        let refused = |cause: &str| Error::input(format!("{name} is not a valid machine: {cause}"));
        let profile: Self = toml::from_str(text).map_err(|cause| {
            refused(&cause.message().replace("f64", "a number")).at(name, text, cause.span().unwrap_or(0..0))
        })?;
        let others = [&profile.pen_up, &profile.start, &profile.end].into_iter().chain(&profile.pause);
        let firing = others.flat_map(|commands| &commands.0).find(|line| fires(line));
        let (cause, place) = match firing {
            Some(line) if profile.laser => ("only pen_down may turn a laser on", line.as_str()),
            _ if profile.laser && !profile.pen_down.0.iter().any(|line| fires(line)) => {
                ("pen_down must turn the laser on, with M3 or M4", "pen_down")
            }
            _ if profile.pen_down.0.is_empty() => ("pen_down has no command", "pen_down"),
            _ if profile.pen_up.0.is_empty() && !profile.laser => ("pen_up has no command", "pen_up"),
            _ => return Ok(profile),
        };
        let at = text.find(place).unwrap_or(0);
        Err(refused(cause).at(name, text, at..at + place.len()))
    }

    /// In millimetres.
    pub fn bed(&self) -> Option<DVec2> {
        self.bed.as_ref().map(|[width, height]| DVec2::new(width.0, height.0))
    }
}

/// The letters and numbers of a line of G-code, without its comments.
fn words(line: &str) -> impl Iterator<Item = (char, f64)> {
    let code = line.split(';').next().unwrap_or_default();
    let code: String = code.split(['(', ')']).step_by(2).flat_map(str::split_whitespace).collect();
    let letters = code.char_indices().filter(|(_, letter)| letter.is_ascii_alphabetic());
    let word = |(at, letter): (usize, char)| {
        let number = code[at + 1..].split(char::is_alphabetic).next()?.parse().ok()?;
        Some((letter.to_ascii_uppercase(), number))
    };
    letters.filter_map(word).collect::<Vec<_>>().into_iter()
}

/// Whether the lines may leave moves relative, or in inches.
pub fn change_coordinates(lines: &[String]) -> bool {
    lines.iter().flat_map(|line| words(line)).any(|word| [('G', 91.0), ('G', 20.0)].contains(&word))
}

/// Whether the line turns a laser on.
fn fires(line: &str) -> bool {
    words(line).any(|word| [('M', 3.0), ('M', 4.0)].contains(&word))
}

/// Lines of G-code.
#[derive(Debug, Default, Deserialize)]
#[serde(try_from = "Lines")]
pub struct Commands(pub Vec<String>);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected G-code in quotes, or a list of such lines")]
enum Lines {
    One(String),
    Several(Vec<String>),
}

impl TryFrom<Lines> for Commands {
    type Error = String;

    fn try_from(lines: Lines) -> std::result::Result<Self, String> {
        let text = match lines {
            Lines::One(text) => text,
            Lines::Several(lines) => lines.join("\n"),
        };
        let lines: Vec<String> =
            text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect();
        let is_plain = |byte: u8| byte == b'\t' || (b' '..=b'~').contains(&byte);
        match lines.iter().find(|line| !line.bytes().all(is_plain)) {
            Some(line) => Err(format!("G-code is plain ASCII, and {line:?} is not")),
            None => Ok(Self(lines)),
        }
    }
}

/// Millimetres, or millimetres a minute.
#[derive(Debug, Deserialize)]
#[serde(try_from = "f64")]
pub struct Positive(pub f64);

impl TryFrom<f64> for Positive {
    type Error = String;

    fn try_from(number: f64) -> std::result::Result<Self, String> {
        match number {
            1.0..=250_000.0 => Ok(Self(number)),
            _ => Err(format!("expected a number from 1 to 250000, but found {number:?}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_ignore_case_spaces_and_comments() {
        assert_eq!(
            words("g1 X 2.5 (M3) y-1 ; M4").collect::<Vec<_>>(),
            [('G', 1.0), ('X', 2.5), ('Y', -1.0)]
        );
    }

    #[test]
    fn only_m3_and_m4_fire_a_laser() {
        assert_eq!(["M03 S255", "m4", "M30", "M5 (M3)"].map(fires), [true, true, false, false]);
    }
}
