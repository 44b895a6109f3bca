//! Colours. A colour is a CSS string, so it can be printed, compared and passed with `-D`.

use crate::scene::{Color, Degrees, Oklch};
use crate::scheme::data::{Fallible, Fault};
use crate::scheme::vm::{Finite, arguments, primitives, returned};
use crate::turtle::{Fraction, Turtle};

/// A colour by one of Tk's names.
struct TkColor(Color);

arguments! {
    TkColor, "a colour, such as \"sky blue\" or \"#ff8800\"", |heap, name| {
        tk_color(&heap.label(name)?).map(TkColor)
    };
}

returned! {
    Color, |heap, color| heap.string(&color.to_string());
}

primitives!(
    /// (rgb red green blue [alpha])
    /// A colour from red, green and blue, each from 0 to 1.
    /// > (pen-color (rgb 1 0.5 0)) (dot 1) (current-color)  => "#ff8000"
    fn rgb(red: Fraction, green: Fraction, blue: Fraction, alpha: Option<Fraction>) -> Color {
        Color::from_fractions([red.0, green.0, blue.0, opacity(alpha)])
    }

    /// (hsl hue saturation lightness [alpha])
    /// A colour from a hue in degrees, and a saturation and a lightness from 0 to 1.
    /// Search: rainbow
    /// > (pen-color (hsl 120 1 0.25)) (dot 1) (current-color)  => "#008000"
    fn hsl(
        hue: Degrees,
        saturation: Fraction,
        lightness: Fraction,
        alpha: Option<Fraction>,
    ) -> Fallible<Color> {
        Color::from_hsl(hue, saturation.0, lightness.0, opacity(alpha)).map_err(Fault::says)
    }

    /// (hsb hue saturation brightness [alpha])
    /// A colour by hue, saturation and brightness, which is also called HSV. Full brightness keeps the saturation,
    /// whereas in `hsl` full lightness is white.
    /// > (pen-color (hsb 120 0.5 1)) (dot 1) (current-color)  => "#80ff80"
    fn hsb(hue: Degrees, saturation: Fraction, brightness: Fraction, alpha: Option<Fraction>) -> Color {
        Color::from_hsb(hue, saturation.0, brightness.0, opacity(alpha))
    }

    /// (oklch lightness chroma hue [alpha])
    /// A colour whose lightness, from 0 to 1, looks even across hues. Chroma goes up to about 0.37.
    /// Search: perceptual, Oklab
    /// > (pen-color (oklch 0.628 0.2577 29.23)) (dot 1) (current-color)  => "#ff0000"
    fn oklch(lightness: Fraction, chroma: Fraction, hue: Degrees, alpha: Option<Fraction>) -> Color {
        let (hue, opacity) = (hue.wrapped(), opacity(alpha));
        Oklch { lightness: lightness.0, chroma: chroma.0, hue, opacity }.clamped()
    }

    /// (mix-colors from to [fraction])
    /// The colour that is a fraction of the way from one to the other. The fraction is 0.5 by default.
    /// Search: blend, interpolate
    /// > (mix-colors "black" "white" 0.2)  => "#333333"
    fn mix_colors(from: Color, to: Color, fraction: Option<Fraction>) -> Color {
        from.mix(to, fraction.map_or(0.5, |fraction| fraction.0))
    }

    /// (current-color)
    /// The pen's colour.
    /// > (pen-color "teal") (current-color)  => "#008080"
    fn current_color(turtle: &mut Turtle) -> Color {
        turtle.pen_color()
    }

    /// (%shift-color hue lightness chroma opacity)
    fn shift_color(turtle: &mut Turtle, hue: Degrees, lightness: Finite, chroma: Finite, opacity: Finite) {
        turtle.shift_color(Oklch { hue, lightness: lightness.0, chroma: chroma.0, opacity: opacity.0 });
    }

    /// (%tk-color name)
    fn from_tk(color: TkColor) -> Color {
        color.0
    }
);

fn opacity(alpha: Option<Fraction>) -> f64 {
    alpha.map_or(1.0, |alpha| alpha.0)
}

/// Tk has CSS's colours, and X11's numbered shades and greys. It ignores case and spaces, and Berkeley's turtle
/// underscores too.
fn tk_color(name: &str) -> Option<Color> {
    if name.starts_with('#') || name.contains('(') {
        return name.parse().ok();
    }
    let name = name.replace([' ', '_'], "").to_lowercase();
    let family = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: Option<u8> = name[family.len()..].parse().ok();
    if let ("gray" | "grey", Some(percent @ 0..=100)) = (family, number) {
        // X11 rounds these two halves down.
        let level = ((u32::from(percent) * 255 + 50) / 100) as u8 - u8::from(matches!(percent, 50 | 90));
        return Some(Color::from_bytes([level, level, level, 255]));
    }
    let shade = || {
        let mut rows = include_str!("x11_colors.txt").lines();
        let row = rows.find_map(|row| row.strip_prefix(family)?.strip_prefix(' '))?;
        format!("#{}", row.split(' ').nth(number.unwrap_or(0).into())?).parse().ok()
    };
    name.parse().ok().or_else(shade)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn x11_greys_are_percentages() {
        // As in X11's rgb.txt.
        let levels = ["gray10", "Grey 50", "gray70", "gray90"].map(|name| tk_color(name).unwrap().rgb()[0]);
        assert_eq!(levels, [26, 127, 179, 229]);
    }
}
