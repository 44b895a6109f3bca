//! Where the 64 samples of a pixel lie. Bit `8 * row + column` of a mask is the sample in that square of
//! an 8 by 8 grid, and no two samples share a 64th of the width or of the height.

use std::sync::LazyLock;

use glam::{IVec2, Vec4};

pub const ALL: u64 = u64::MAX;
/// No sample is further than this from its pixel's centre.
pub const REACH: f64 = 0.71;

pub struct Pattern {
    /// From the pixel's centre, in the order of the bits.
    pub x: [Vec4; 16],
    pub y: [Vec4; 16],
    /// From top to bottom: each sample's bit, and how far it is from the pixel's left edge.
    pub rows: [(u8, f64); 64],
}

/// The column of the sample in each row. It was found by annealing, for the least error in the area on one
/// side of an edge, and in the ink of lines with a slope of 1, 2 or a half.
const EVEN: [u8; 64] = [
    50, 35, 11, 43, 60, 18, 2, 28, 19, 8, 42, 52, 33, 27, 61, 3, 15, 46, 53, 38, 7, 17, 29, 62, 54, 45, 30,
    21, 10, 39, 4, 57, 22, 36, 14, 25, 63, 49, 5, 40, 56, 0, 44, 24, 48, 16, 37, 9, 26, 55, 34, 23, 13, 6,
    59, 41, 51, 1, 32, 12, 20, 58, 47, 31,
];

static PATTERNS: LazyLock<Vec<Pattern>> = LazyLock::new(|| (0..=64).map(Pattern::new).collect());

impl Pattern {
    /// The same in every pixel, so that a straight edge is even.
    pub fn even() -> &'static Self {
        &PATTERNS[0]
    }

    /// One that differs from pixel to pixel, so that nothing thin stays between the samples.
    #[inline]
    pub fn varied(pixel: IVec2) -> &'static Self {
        &PATTERNS[1 + (scrambled((pixel.x as u64) << 32 ^ pixel.y as u64) & 63) as usize]
    }

    /// Number 0 is the even one. The others are Hammersley's points, scrambled as Owen did.
    fn new(number: u64) -> Self {
        let (mut x, mut y) = ([0.0; 64], [0.0; 64]);
        // Over all the patterns, a sample takes each of 64 places within its 64th.
        let within =
            |stride: u64| if number == 0 { 0.5 } else { ((number * stride % 64) as f64 + 0.5) / 64.0 };
        let rows = std::array::from_fn(|row| {
            let reversed = u64::from((row as u8).reverse_bits() >> 2);
            let flip =
                |level: u64| (scrambled(number << 16 | level << 8 | reversed >> (level + 1)) & 1) << level;
            let column =
                if number == 0 { EVEN[row].into() } else { reversed ^ (0..6).map(flip).sum::<u64>() };
            let (across, down) = ((column as f64 + within(27)) / 64.0, (row as f64 + within(1)) / 64.0);
            let bit = row / 8 * 8 + column as usize / 8;
            (x[bit], y[bit]) = (across as f32 - 0.5, down as f32 - 0.5);
            (bit as u8, across)
        });
        let fours = |all: [f32; 64]| std::array::from_fn(|at| Vec4::from_slice(&all[4 * at..]));
        Self { x: fours(x), y: fours(y), rows }
    }

    /// The mask of the samples that pass `test`, which takes the x and y of four and returns four bits.
    #[inline(always)]
    pub fn mask(&self, test: impl Fn(Vec4, Vec4) -> u32) -> u64 {
        let mut mask = 0;
        for at in 0..16 {
            mask |= u64::from(test(self.x[at], self.y[at])) << (4 * at);
        }
        mask
    }
}

#[inline]
fn scrambled(number: u64) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = number.wrapping_add(1).wrapping_mul(GOLDEN);
    (mixed ^ mixed >> 32).wrapping_mul(GOLDEN) >> 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pattern_has_one_sample_in_each_square_and_each_column() {
        for pattern in PATTERNS.iter() {
            let (mut squares, mut columns) = (0_u64, 0_u64);
            for (bit, across) in pattern.rows {
                squares |= 1_u64 << bit;
                columns |= 1_u64 << ((across * 64.0) as u32);
            }
            assert_eq!([squares, columns], [ALL; 2]);
        }
    }
}
