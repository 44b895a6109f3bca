//! The default palettes that a word picks its colours from.

use crate::scene::Color;

/// For `'` when no palette is given: bark, then leaves from old to young, then flowers.
pub const GARDEN: [Color; 8] = [
    Color::from_bytes([74, 52, 36, 255]),
    Color::from_bytes([47, 93, 52, 255]),
    Color::from_bytes([56, 118, 58, 255]),
    Color::from_bytes([76, 143, 62, 255]),
    Color::from_bytes([106, 165, 68, 255]),
    Color::from_bytes([147, 184, 74, 255]),
    Color::from_bytes([224, 168, 46, 255]),
    Color::from_bytes([200, 70, 90, 255]),
];

/// The colour in which Fractint starts.
pub const VGA_WHITE: usize = 15;

/// A colour of the VGA's default palette, which was made for a black screen, shifted if need be
/// until it shows on `background`.
pub fn vga(index: usize, background: Color) -> Color {
    /// A difference in luma, where black is 0 and white 1. More would cost more of the colour's hue.
    const LEAST_CONTRAST: f64 = 0.25;
    let paper = background.over(Color::WHITE).luma();
    let ink = if paper > 0.5 { Color::BLACK } else { Color::WHITE };
    if index == VGA_WHITE {
        return ink;
    }
    let [red, green, blue] = six_bit(index).map(|level| f64::from(level) / 63.0);
    let color = Color::from_fractions([red, green, blue, 1.0]);
    let mut shades = (0..=10).map(|tenths| color.mix(ink, f64::from(tenths) / 10.0));
    shades.find(|shade| (shade.luma() - paper).abs() >= LEAST_CONTRAST).unwrap_or(ink)
}

/// Sixteen basic colours, sixteen greys, nine wheels of 24 hues, and black.
fn six_bit(index: usize) -> [u8; 3] {
    const GREYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
    const WHEELS: [[u8; 5]; 9] = [
        [0, 16, 31, 47, 63],
        [31, 39, 47, 55, 63],
        [45, 49, 54, 58, 63],
        [0, 7, 14, 21, 28],
        [14, 17, 21, 24, 28],
        [20, 22, 24, 26, 28],
        [0, 4, 8, 12, 16],
        [8, 10, 12, 14, 16],
        [11, 12, 13, 15, 16],
    ];
    match index {
        6 => [42, 21, 0],
        0..16 => [4, 2, 1].map(|bit| 42 * u8::from(index & bit != 0) + 21 * u8::from(index >= 8)),
        16..32 => [GREYS[index - 16]; 3],
        32..248 => [0, 16, 8].map(|lead| {
            let phase = (index - 32 + lead) % 24;
            WHEELS[(index - 32) / 24][phase.min(16_usize.saturating_sub(phase)).min(4)]
        }),
        _ => [0; 3],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_wheel_runs_from_blue_through_red_to_green() {
        assert_eq!([32, 40, 48].map(six_bit), [[0, 0, 63], [63, 0, 0], [0, 63, 0]]);
    }

    #[test]
    fn a_colour_is_shifted_only_as_far_as_it_must_be() {
        // Black needs three tenths of white, which is 76.5 of 255, for a contrast of 0.25 with black.
        assert_eq!(vga(0, Color::WHITE), Color::BLACK);
        assert!((76..=77).contains(&vga(0, Color::BLACK).bytes()[0]));
    }
}
