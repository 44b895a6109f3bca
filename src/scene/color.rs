//! Colours: sRGB with eight bits a channel, as every output format stores them, and an opacity.
//!
//! The opacity has eight bits too, unless it is *faint*. Faint coats are meant to add up, and the nearest 255th may be
//! far from them, so those keep about four digits.

use std::fmt;
use std::num::NonZeroU32;
use std::str::FromStr;
use std::sync::LazyLock;

use glam::Vec3;

use super::angle::Degrees;

/// The linear light of each value of a channel.
static LIGHT: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|value| light(value as f64)));
/// The linear light halfway between each value and the next, for rounding back to sRGB.
static STEPS: LazyLock<[f32; 255]> = LazyLock::new(|| std::array::from_fn(|value| light(value as f64 + 0.5)));

/// The sRGB transfer function, from a channel between 0 and 255.
fn light(value: f64) -> f32 {
    match value / 255.0 {
        dark @ ..=0.04045 => (dark / 12.92) as f32,
        level => libm::pow((level + 0.055) / 1.055, 2.4) as f32,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color {
    /// Red, green and blue from the lowest byte up, and then a 1. Every step copies its colours several times, which is
    /// far quicker with whole words, and an `Option` then takes no more room.
    rgb: NonZeroU32,
    /// The bits of an `f32` from 0 to 255, which is whole unless the colour is faint.
    alpha: u32,
}

impl Color {
    pub const BLACK: Self = Self::from_bytes([0, 0, 0, 255]);
    pub const WHITE: Self = Self::from_bytes([255; 4]);
    pub const CLEAR: Self = Self::from_bytes([0; 4]);

    /// From this opacity up, the nearest 255th is off by at most 2%.
    const FAINT: f32 = 0.1;

    #[inline]
    pub const fn from_bytes([red, green, blue, alpha]: [u8; 4]) -> Self {
        let rgb = NonZeroU32::new(u32::from_le_bytes([red, green, blue, 1])).expect("one byte is not zero");
        Self { rgb, alpha: (alpha as f32).to_bits() }
    }

    #[inline]
    pub fn rgb(self) -> [u8; 3] {
        let [red, green, blue, _] = self.rgb.get().to_le_bytes();
        [red, green, blue]
    }

    /// With the opacity rounded to eight bits.
    #[inline]
    pub fn bytes(self) -> [u8; 4] {
        let [red, green, blue] = self.rgb();
        [red, green, blue, (self.alpha() + 0.5) as u8]
    }

    /// From red, green, blue and opacity between 0 and 1.
    pub fn from_fractions([red, green, blue, opacity]: [f64; 4]) -> Self {
        let rgb = [red, green, blue].map(|channel| (channel * 255.0).round() as u8);
        Self::BLACK.with_rgb(rgb).with_opacity(opacity)
    }

    /// As CSS has it, though all but the hue are from 0 to 1.
    pub fn from_hsl(hue: Degrees, saturation: f64, lightness: f64, opacity: f64) -> Result<Self, String> {
        format!("hsl({} {}% {}% / {opacity})", hue.wrapped().0, 100.0 * saturation, 100.0 * lightness).parse()
    }

    pub fn from_hsb(hue: Degrees, saturation: f64, brightness: f64, opacity: f64) -> Self {
        // A channel is at its brightest within 60° of its own hue, and at its dimmest from 120° away.
        let channel = |own_hue: f64| {
            let apart = (Degrees(hue.0 - own_hue + 180.0).wrapped().0 - 180.0).abs();
            brightness * (1.0 - saturation * (apart / 60.0 - 1.0).clamp(0.0, 1.0))
        };
        Self::from_fractions([channel(0.0), channel(120.0), channel(240.0), opacity])
    }

    pub fn fractions(self) -> [f64; 4] {
        let [red, green, blue] = self.rgb().map(|channel| f64::from(channel) / 255.0);
        [red, green, blue, self.opacity()]
    }

    /// An opaque colour from linear RGB, in which white has 1.
    #[inline]
    pub fn from_linear(light: Vec3) -> Self {
        let rgb = light.to_array().map(|light| STEPS.partition_point(|&step| step <= light) as u8);
        Self::BLACK.with_rgb(rgb)
    }

    /// As linear RGB.
    #[inline]
    pub fn linear(self) -> Vec3 {
        Vec3::from([0, 1, 2].map(|channel| LIGHT[usize::from(self.rgb()[channel])]))
    }

    /// The opacity from 0 to 255.
    #[inline]
    pub fn alpha(self) -> f32 {
        f32::from_bits(self.alpha)
    }

    /// From 0 to 1.
    #[inline]
    pub fn opacity(self) -> f64 {
        f64::from(self.alpha()) / 255.0
    }

    #[inline]
    pub fn with_opacity(self, opacity: f64) -> Self {
        self.with_alpha((opacity * 255.0) as f32)
    }

    #[inline]
    pub fn with_alpha(self, alpha: f32) -> Self {
        /// Of an `f32`'s 23 bits of mantissa, a faint opacity drops this many, so that colours which differ only by
        /// rounding are equal.
        const DROPPED: u32 = 11;
        let alpha = match alpha > 0.0 && alpha < Self::FAINT * 255.0 {
            true => (alpha.to_bits() + (1 << (DROPPED - 1))) >> DROPPED << DROPPED,
            false => f32::from((alpha + 0.5) as u8).to_bits(),
        };
        Self { alpha, ..self }
    }

    /// Whether eight bits cannot hold its opacity.
    pub fn has_fine_opacity(self) -> bool {
        self.alpha().fract() != 0.0
    }

    /// Such an opacity, in as few digits as give this colour back.
    pub fn fine_opacity(self) -> Option<f64> {
        let rounded = |digits: usize| format!("{:.digits$e}", self.opacity()).parse().ok();
        let gives_it_back = |opacity: &f64| self.with_opacity(*opacity) == self;
        self.has_fine_opacity().then(|| (0..9).filter_map(rounded).find(gives_it_back))?
    }

    #[inline]
    pub fn is_opaque(self) -> bool {
        self.alpha == Self::BLACK.alpha
    }

    #[inline]
    pub fn is_visible(self) -> bool {
        self.alpha != Self::CLEAR.alpha
    }

    pub fn opaque(self) -> Self {
        Self { rgb: self.rgb, ..Self::BLACK }
    }

    /// The same opacity in the hue of another.
    #[inline]
    pub fn with_rgb(self, [red, green, blue]: [u8; 3]) -> Self {
        Self { alpha: self.alpha, ..Self::from_bytes([red, green, blue, 0]) }
    }

    #[inline]
    pub fn faded(self, opacity: f32) -> Self {
        if opacity == 1.0 { self } else { self.with_alpha(self.alpha() * opacity) }
    }

    /// As `#rrggbb` or `#rrggbbaa`, which rounds a faint opacity.
    pub fn hex(self) -> String {
        let packed = u32::from_be_bytes(self.bytes());
        if self.is_opaque() { format!("#{:06x}", packed >> 8) } else { format!("#{packed:08x}") }
    }

    /// Perceived brightness, from 0 to 1, by the Rec. 601 weights.
    pub fn luma(self) -> f64 {
        let [red, green, blue, _] = self.fractions();
        0.299 * red + 0.587 * green + 0.114 * blue
    }

    /// This colour painted on top of `below`.
    pub fn over(self, below: Self) -> Self {
        if self.is_opaque() || !below.is_visible() {
            return self;
        }
        let (top, bottom) = (self.opacity(), below.opacity());
        let alpha = top + bottom * (1.0 - top);
        let [red, green, blue, _] = below.mix(self, top / alpha).fractions();
        Self::from_fractions([red, green, blue, alpha])
    }

    /// The colour a fraction of the way to `other`, along a straight line in sRGB.
    pub fn mix(self, other: Self, fraction: f64) -> Self {
        let (from, to) = (self.fractions(), other.fractions());
        Self::from_fractions(std::array::from_fn(|i| from[i] + (to[i] - from[i]) * fraction))
    }
}

impl FromStr for Color {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::CLEAR);
        }
        // The parser would also take bare hex digits, and so the words "bad" and "face".
        let bare_hex = text.trim().chars().all(|c| c.is_ascii_hexdigit());
        match csscolorparser::parse(text) {
            Ok(color) if !bare_hex => Ok(Self::from_bytes(color.to_rgba8()).with_alpha(color.a * 255.0)),
            _ => Err(format!("{text:?} is not a CSS colour, such as \"teal\" or \"#ff8800\"")),
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [red, green, blue] = self.rgb();
        match self.fine_opacity() {
            Some(opacity) => write!(out, "rgba({red}, {green}, {blue}, {opacity})"),
            None => out.write_str(&self.hex()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_of_the_light_is_188_in_srgb() {
        // 255 × (1.055 × 0.5^(1/2.4) − 0.055) = 187.52.
        assert_eq!(Color::from_linear(Vec3::splat(0.5)).bytes(), [188, 188, 188, 255]);
    }

    #[test]
    fn a_fifth_of_black_over_white_leaves_four_fifths() {
        assert_eq!(Color::BLACK.faded(0.2).over(Color::WHITE).bytes(), [204, 204, 204, 255]);
    }

    #[test]
    fn only_a_faint_opacity_needs_more_than_hex_digits() {
        let spelled = [0.5, 0.1, 5.0 / 255.0, 0.001, 1e-6]
            .map(|opacity| Color::BLACK.with_opacity(opacity).to_string());
        assert_eq!(
            spelled,
            ["#00000080", "#0000001a", "#00000005", "rgba(0, 0, 0, 0.001)", "rgba(0, 0, 0, 0.000001)"]
        );
    }

    #[test]
    fn every_colour_is_read_back_from_its_spelling() {
        for color in (0..=3000).map(|step| Color::WHITE.with_opacity(libm::pow(0.995, step.into()))) {
            assert_eq!(color.to_string().parse(), Ok(color));
        }
    }
}
