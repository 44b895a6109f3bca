//! Colours. A colour is a CSS string, so it can be printed, compared and passed with `-D`.

use super::arguments::finite;
use super::{Args, Table};
use crate::host::fault::{Fault, Outcome};
use crate::host::value;
use crate::scene::Color;

pub static COLORS: Table = primitives! {
    "(rgb red green blue [alpha])", "A colour from channels between 0 and 1.", "(rgb 1 0.5 0)  => \"#ff8000\""
        => |_, a| Ok(Color::from_fractions([share(&a, 0)?, share(&a, 1)?, share(&a, 2)?, alpha(&a)?]).to_string());
    "(hsl hue saturation lightness [alpha])", "A colour from a hue in degrees, and the others between 0 and 1.", "(hsl 120 1 0.25)  => \"#008000\""
        => |_, a| css(format!("hsl({} {}% {}% / {})", a.angle(0)?.wrapped().0, 100.0 * share(&a, 1)?, 100.0 * share(&a, 2)?, alpha(&a)?));
    "(oklch lightness chroma hue [alpha])", "A colour whose lightness, from 0 to 1, looks even across hues. Chroma goes up to about 0.37.",
        "(oklch 0.628 0.2577 29.23)  => \"#ff0000\""
        => |_, a| css(format!("oklch({} {} {} / {})", share(&a, 0)?, share(&a, 1)?, a.angle(2)?.wrapped().0, alpha(&a)?));
    "(mix-colors from to [fraction])", "The colour part of the way from one to the other: half, if not given.",
        "(mix-colors \"black\" \"white\" 0.2)  => \"#333333\"" => |_, a| Ok(a.color(0)?.mix(a.color(1)?, a.maybe(2, share)?.unwrap_or(0.5)).to_string());
    "(%tk-color name)" => |_, a| Ok(a.read(0, "a colour, such as \"sky blue\" or \"#ff8800\"", |name| tk_color(&value::label(name)?))?.to_string());
};

/// Rounding may leave a computed share a hair outside its range.
fn share(args: &Args, index: usize) -> Outcome<f64> {
    let share = args.read(index, "a number from 0 to 1", |share| {
        finite(share).filter(|share| (-1e-6..=1.0 + 1e-6).contains(share))
    })?;
    Ok(share.clamp(0.0, 1.0))
}

fn alpha(args: &Args) -> Outcome<f64> {
    Ok(args.maybe(3, share)?.unwrap_or(1.0))
}

fn css(text: String) -> Outcome<String> {
    text.parse().map(|color: Color| color.to_string()).map_err(Fault::says)
}

/// Tk has CSS's colours, and X11's numbered shades and greys. It ignores case and spaces.
fn tk_color(name: &str) -> Option<Color> {
    if name.starts_with('#') || name.contains('(') {
        return name.parse().ok();
    }
    let name = name.replace(' ', "").to_lowercase();
    let family = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: Option<u8> = name[family.len()..].parse().ok();
    if let ("gray" | "grey", Some(percent @ 0..=100)) = (family, number) {
        // X11 rounds these two halves down.
        let level = ((u32::from(percent) * 255 + 50) / 100) as u8 - u8::from(matches!(percent, 50 | 90));
        return Some(Color([level, level, level, 255]));
    }
    let shade = || {
        let row = include_str!("x11_colors.txt")
            .lines()
            .find_map(|row| row.strip_prefix(family)?.strip_prefix(' '))?;
        format!("#{}", row.split(' ').nth(number.unwrap_or(0).into())?).parse().ok()
    };
    name.parse().ok().or_else(shade)
}
