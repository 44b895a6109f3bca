//! A colour in Oklch, kept exactly, so that small shifts add up.

use glam::DVec3;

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

    /// What a screen cannot show loses chroma until it can. The matrices are Björn Ottosson's. The crate's
    /// powers would show in the time of a fractal, and differ between platforms.
    pub fn color(self) -> Color {
        const TO_CONES: [[f64; 2]; 3] = [
            [0.396_337_777_4, 0.215_803_757_3],
            [-0.105_561_345_8, -0.063_854_172_8],
            [-0.089_484_177_5, -1.291_485_548],
        ];
        const TO_LIGHT: [[f64; 3]; 3] = [
            [4.076_741_662_1, -3.307_711_591_3, 0.230_969_929_2],
            [-1.268_438_004_6, 2.609_757_401_1, -0.341_319_396_5],
            [-0.004_196_086_3, -0.703_418_614_7, 1.707_614_701],
        ];
        let (sin, cos) = self.hue.sin_cos();
        let light_at = |chroma: f64| {
            let roots = DVec3::from(TO_CONES.map(|[a, b]| self.lightness + chroma * (a * cos + b * sin)));
            TO_LIGHT.map(|row| DVec3::from(row).dot(roots * roots * roots))
        };
        let shows = |light: [f64; 3]| light.iter().all(|light| (-1e-4..=1.001).contains(light));
        let mut light = light_at(self.chroma);
        if !shows(light) {
            let halves = (1..=10).map(|halving| libm::ldexp(self.chroma, -halving));
            let more =
                |chroma: f64, half: f64| if shows(light_at(chroma + half)) { chroma + half } else { chroma };
            light = light_at(halves.fold(0.0, more));
        }
        Color::of_light(DVec3::from(light).as_vec3(), (self.opacity * 255.0 + 0.5) as u8)
    }

    /// The same for tones that differ only by the order in which they were shifted.
    pub fn key(self) -> [i64; 4] {
        [self.lightness, self.chroma, self.hue.0 / 360.0, self.opacity]
            .map(|part| (part * 1e9).round() as i64)
    }
}
