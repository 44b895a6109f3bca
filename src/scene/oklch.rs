//! A colour in Oklch, kept exactly, so that small shifts add up.

use glam::{DMat3, DVec3};

use super::{Color, Degrees};

// The matrices are Björn Ottosson's, by columns. The colour crate's powers would show in the time of a fractal, and
// they differ between platforms.
const TO_CONES: DMat3 = DMat3::from_cols_array_2d(&[
    [1.0; 3],
    [0.396_337_777_4, -0.105_561_345_8, -0.089_484_177_5],
    [0.215_803_757_3, -0.063_854_172_8, -1.291_485_548],
]);
const TO_LIGHT: DMat3 = DMat3::from_cols_array_2d(&[
    [4.076_741_662_1, -1.268_438_004_6, -0.004_196_086_3],
    [-3.307_711_591_3, 2.609_757_401_1, -0.703_418_614_7],
    [0.230_969_929_2, -0.341_319_396_5, 1.707_614_701],
]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Oklch {
    pub lightness: f64,
    pub chroma: f64,
    pub hue: Degrees,
    pub opacity: f64,
}

impl Oklch {
    /// No colour on a screen has more.
    const MOST_CHROMA: f64 = 0.4;

    pub fn from_color(color: Color) -> Self {
        let [red, green, blue] = color.rgb();
        let roots = (TO_LIGHT.inverse() * color.linear().as_dvec3()).map(libm::cbrt);
        let [lightness, a, b] = (TO_CONES.inverse() * roots).to_array();
        // A grey's hue would be rounding noise.
        let [a, b] = if red == green && green == blue { [0.0; 2] } else { [a, b] };
        let hue = Degrees(libm::atan2(b, a).to_degrees()).wrapped();
        Self { lightness, chroma: libm::hypot(a, b), hue, opacity: color.opacity() }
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

    /// Its linear RGB, as a function of the chroma.
    fn light(self) -> impl Fn(f64) -> DVec3 {
        let (sin, cos) = self.hue.sin_cos();
        move |chroma| {
            let roots = TO_CONES * DVec3::new(self.lightness, chroma * cos, chroma * sin);
            TO_LIGHT * (roots * roots * roots)
        }
    }

    fn with_light(self, light: DVec3) -> Color {
        Color::from_linear(light.as_vec3()).with_opacity(self.opacity)
    }

    /// In sRGB. A colour that is out of gamut is clamped, channel by channel.
    pub fn clamped(self) -> Color {
        self.with_light(self.light()(self.chroma))
    }

    /// In sRGB. A colour that is out of gamut loses chroma until it is within.
    pub fn gamut_mapped(self) -> Color {
        let light_at = self.light();
        let shows = |light: DVec3| light.min_element() >= -1e-4 && light.max_element() <= 1.001;
        let mut light = light_at(self.chroma);
        if !shows(light) {
            // Bisection, to within a 1,024th of the chroma.
            let halves = (1..=10).map(|halving| libm::ldexp(self.chroma, -halving));
            let more =
                |chroma: f64, half: f64| if shows(light_at(chroma + half)) { chroma + half } else { chroma };
            light = light_at(halves.fold(0.0, more));
        }
        self.with_light(light)
    }

    /// Quantised, so that it is the same for colours that differ only by the order in which they were shifted.
    pub fn key(self) -> [i64; 4] {
        [self.lightness, self.chroma, self.hue.0 / 360.0, self.opacity]
            .map(|part| (part * 1e9).round() as i64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn red_has_the_coordinates_that_css_gives_it() {
        // oklch(0.628 0.2577 29.23)
        let Oklch { lightness, chroma, hue, .. } = Oklch::from_color(Color::from_bytes([255, 0, 0, 255]));
        assert!((lightness - 0.628).abs() < 5e-4 && (chroma - 0.2577).abs() < 5e-5);
        assert!((hue.0 - 29.23).abs() < 5e-3);
    }

    #[test]
    fn a_colour_out_of_gamut_keeps_its_lightness_and_hue() {
        let shown = Oklch::from_color(
            Oklch { lightness: 0.7, chroma: 0.4, hue: Degrees(150.0), opacity: 1.0 }.gamut_mapped(),
        );
        assert!((shown.lightness - 0.7).abs() < 0.005 && (shown.hue.0 - 150.0).abs() < 1.0);
    }
}
