//! Colours: sRGB with alpha, eight bits a channel, as every output format stores them.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use glam::Vec3;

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
pub struct Color(pub [u8; 4]);

impl Color {
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    pub const WHITE: Self = Self([255; 4]);
    pub const CLEAR: Self = Self([0; 4]);

    /// From red, green, blue and alpha between 0 and 1.
    pub fn from_fractions(channels: [f64; 4]) -> Self {
        Self(channels.map(|channel| (channel * 255.0).round() as u8))
    }

    pub fn fractions(self) -> [f64; 4] {
        self.0.map(|channel| f64::from(channel) / 255.0)
    }

    /// From linear RGB, in which white has 1.
    #[inline]
    pub fn from_linear(light: Vec3, alpha: u8) -> Self {
        let [red, green, blue] =
            light.to_array().map(|light| STEPS.partition_point(|&step| step <= light) as u8);
        Self([red, green, blue, alpha])
    }

    /// As linear RGB.
    #[inline]
    pub fn linear(self) -> Vec3 {
        Vec3::from([0, 1, 2].map(|channel| LIGHT[usize::from(self.0[channel])]))
    }

    pub fn is_opaque(self) -> bool {
        self.0[3] == 255
    }

    pub fn is_visible(self) -> bool {
        self.0[3] > 0
    }

    pub fn opaque(self) -> Self {
        Self([self.0[0], self.0[1], self.0[2], 255])
    }

    #[inline]
    pub fn faded(self, opacity: f32) -> Self {
        let Self([red, green, blue, alpha]) = self;
        Self([red, green, blue, (f32::from(alpha) * opacity + 0.5) as u8])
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
        let (top, bottom) = (self.fractions()[3], below.fractions()[3]);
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
            Ok(color) if !bare_hex => Ok(Self(color.to_rgba8())),
            _ => Err(format!("{text:?} is not a CSS colour, such as \"teal\" or \"#ff8800\"")),
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let packed = u32::from_be_bytes(self.0);
        if self.is_opaque() { write!(out, "#{:06x}", packed >> 8) } else { write!(out, "#{packed:08x}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_of_the_light_is_188_in_srgb() {
        // 255 × (1.055 × 0.5^(1/2.4) − 0.055) = 187.52.
        assert_eq!(Color::from_linear(Vec3::splat(0.5), 255), Color([188, 188, 188, 255]));
    }

    #[test]
    fn a_fifth_of_black_over_white_leaves_four_fifths() {
        assert_eq!(Color([0, 0, 0, 51]).over(Color::WHITE), Color([204, 204, 204, 255]));
    }
}
