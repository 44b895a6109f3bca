//! Lengths, sizes and papers as people write them.

use std::str::FromStr;

use glam::DVec2;

use crate::error::Error;

/// A length on the page, in CSS pixels: 96 to the inch.
///
/// ```
/// use frond::Length;
///
/// assert_eq!(Length::inches(0.5).pixels(), 48.0);
/// assert_eq!("2in".parse(), Ok(Length::px(192.0)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length(pub(crate) f64);

impl Length {
    /// So many pixels.
    pub const fn px(pixels: f64) -> Self {
        Self(pixels)
    }

    /// So many millimetres.
    pub const fn mm(millimetres: f64) -> Self {
        Self(millimetres * Self::MM)
    }

    /// So many inches.
    pub const fn inches(inches: f64) -> Self {
        Self(inches * Self::INCH)
    }

    /// In pixels.
    pub const fn pixels(self) -> f64 {
        self.0
    }

    pub(crate) const INCH: f64 = 96.0;
    pub(crate) const MM: f64 = Self::INCH / 25.4;
    /// The longest side of any output.
    pub(crate) const LONGEST: f64 = 1e6;

    pub(crate) fn new(pixels: f64) -> Result<Self, String> {
        let is_valid = (0.0..=Self::LONGEST).contains(&pixels);
        is_valid
            .then_some(Self(pixels))
            .ok_or_else(|| format!("a length must be between 0 and {} px", Self::LONGEST))
    }

    /// Reads a length in which a bare number counts `bare` pixels, or is refused.
    pub(crate) fn parse(text: &str, bare: Option<f64>) -> Result<Self, String> {
        let (number, unit) = split_unit(text);
        let unit = match unit.as_str() {
            "" => bare,
            "px" => Some(1.0),
            "mm" => Some(Self::MM),
            "cm" => Some(10.0 * Self::MM),
            "in" => Some(Self::INCH),
            _ => None,
        };
        let (number, unit) = number
            .trim()
            .parse::<f64>()
            .ok()
            .zip(unit)
            .ok_or("expected a number and one of px, mm, cm or in, such as 10mm")?;
        Self::new(number * unit)
    }

    /// In millimetres.
    pub fn millimetres(self) -> f64 {
        self.0 / Self::MM
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::parse(text, Some(1.0))
    }
}

/// Splits "12mm" into its number and its unit, in lower case.
fn split_unit(text: &str) -> (&str, String) {
    let number = text.trim().trim_end_matches(|c: char| c.is_ascii_alphabetic());
    (number, text.trim()[number.len()..].to_ascii_lowercase())
}

/// An output's size in pixels. With no height, the drawing's aspect decides it.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub width: u32,
    pub height: Option<u32>,
}

impl Size {
    pub fn new(width: u32, height: Option<u32>) -> Result<Self, String> {
        let fits = |side: u32| (1.0..=Length::LONGEST).contains(&f64::from(side));
        (fits(width) && height.is_none_or(fits)).then_some(Self { width, height }).ok_or_else(Self::expected)
    }

    fn expected() -> String {
        format!("expected W or WxH, in whole pixels from 1 to {}", Length::LONGEST)
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |text: &str| text.trim().parse().map_err(|_| Self::expected());
        match text.to_lowercase().replace("px", "").split_once(['x', '×']) {
            Some((width, height)) => Self::new(side(width)?, Some(side(height)?)),
            None => Self::new(side(text.trim_end_matches("px"))?, None),
        }
    }
}

/// A paper's width and height, for [`Options::page`](crate::Options::page). It can be parsed from what `--page` takes.
///
/// ```
/// use frond::{Length, Paper};
///
/// assert_eq!(Paper::new(Length::mm(210.0), Length::mm(297.0))?, Paper::A4);
/// assert_eq!("a4".parse(), Ok(Paper::A4));
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper(pub(crate) DVec2);

macro_rules! papers {
    ($($name:ident $width:literal $height:literal $unit:ident)*) => {
        impl Paper {
            $(
                #[doc = concat!($width, " × ", $height, " ", stringify!($unit), ".")]
                pub const $name: Self = Self(DVec2::new(Length::$unit($width as f64).0, Length::$unit($height as f64).0));
            )*
            const NAMED: &[(&str, Self)] = &[$((stringify!($name), Self::$name)),*];
        }
    };
}

papers! {
    A0 841 1189 mm A1 594 841 mm A2 420 594 mm A3 297 420 mm A4 210 297 mm A5 148 210 mm A6 105 148 mm
    LETTER 8.5 11 inches LEGAL 8.5 14 inches TABLOID 11 17 inches
}

impl Paper {
    /// A paper of any size from one pixel up.
    pub fn new(width: Length, height: Length) -> Result<Self, Error> {
        let fits = |side: Length| (1.0..=Length::LONGEST).contains(&side.0);
        let paper = (fits(width) && fits(height)).then_some(Self(DVec2::new(width.0, height.0)));
        paper.ok_or_else(|| {
            Error::usage(format!("a paper's sides must be between 1 and {} px", Length::LONGEST))
        })
    }
}

impl FromStr for Paper {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        let named = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(&text));
        named.map(|&(_, paper)| paper).or_else(|| custom_paper(&text)).ok_or_else(|| {
            "expected a0 to a6, letter, legal, tabloid, or WxH with units, such as 200x150mm".to_owned()
        })
    }
}

fn custom_paper(text: &str) -> Option<Paper> {
    let shared_unit = Length::parse(&format!("1{}", split_unit(text).1), None).ok()?.0;
    text.match_indices(['x', '×']).find_map(|(at, sign)| {
        let side = |text| Length::parse(text, Some(shared_unit)).ok();
        Paper::new(side(&text[..at])?, side(&text[at + sign.len()..])?).ok()
    })
}

/// Reads exactly `N` finite numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    text.split(',').map(number).collect::<Option<Vec<f64>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inch_is_96_pixels_in_any_unit() {
        for text in ["96", "96px", "1in", "25.4mm", " 2.54 CM "] {
            assert!((text.parse::<Length>().unwrap().0 - 96.0).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn a_custom_paper_takes_its_first_unit_from_its_second() {
        let millimetres = |text: &str| (text.parse::<Paper>().unwrap().0 / Length::MM).round().to_array();
        assert_eq!(["A4", "210x297mm", "21cm×297mm"].map(millimetres), [[210.0, 297.0]; 3]);
    }

    #[test]
    fn a_side_has_from_one_to_a_million_pixels() {
        assert_eq!(
            [0, 1, 1_000_000, 1_000_001].map(|side| Size::new(5, Some(side)).is_ok()),
            [false, true, true, false]
        );
    }
}
