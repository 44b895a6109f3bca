//! A colour in Oklch, kept exactly, so that small shifts add up.

use super::{Color, Degrees};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tone {
    pub lightness: f64,
    pub chroma: f64,
    pub hue: Degrees,
    pub opacity: f64,
}

impl Tone {
    /// No colour on a screen has more.
    const MOST_CHROMA: f64 = 0.4;

    pub fn of(Color([red, green, blue, alpha]): Color) -> Self {
        let own = csscolorparser::Color::from_rgba8(red, green, blue, alpha);
        let [lightness, a, b, _] = own.to_oklaba().map(f64::from);
        // A grey's hue would be rounding noise.
        let [a, b] = if red == green && green == blue { [0.0; 2] } else { [a, b] };
        let hue = Degrees(libm::atan2(b, a).to_degrees()).wrapped();
        Self { lightness, chroma: libm::hypot(a, b), hue, opacity: f64::from(alpha) / 255.0 }
    }

    /// The hue goes round, and the others stop at their ends.
    pub fn shifted(self, by: Self) -> Self {
        Self {
            lightness: (self.lightness + by.lightness).clamp(0.0, 1.0),
            chroma: (self.chroma + by.chroma).clamp(0.0, Self::MOST_CHROMA),
            hue: Degrees(self.hue.0 + by.hue.0).wrapped(),
            opacity: (self.opacity + by.opacity).clamp(0.0, 1.0),
        }
    }

    pub fn color(self) -> Color {
        let (sin, cos) = self.hue.sin_cos();
        let [lightness, a, b, alpha] =
            [self.lightness, self.chroma * cos, self.chroma * sin, self.opacity].map(|part| part as f32);
        Color(csscolorparser::Color::from_oklaba(lightness, a, b, alpha).to_rgba8())
    }

    /// The same for tones that differ only by the order in which they were shifted.
    pub fn key(self) -> [i64; 4] {
        [self.lightness, self.chroma, self.hue.0 / 360.0, self.opacity]
            .map(|part| (part * 1e9).round() as i64)
    }
}
