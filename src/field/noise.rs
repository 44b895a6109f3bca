//! Perlin's gradient noise. Like the random stream's, its values are guaranteed not to change, so it is built
//! on the seed and portable arithmetic alone, and on no crate whose next version could change them.

use crate::random::{derive_seed, fraction_of};

/// From -1 to 1. Each octave after the first has twice the detail and half the strength.
pub fn noise<const AXES: usize>(seed: u64, point: [f64; AXES], octaves: usize) -> f64 {
    let (mut sum, mut most, mut strength) = (0.0, 0.0, 1.0);
    for octave in 0..octaves {
        let key = derive_seed(seed, octave);
        // Noise is 0 on its lattice, which must not be where people ask: at whole numbers.
        let shifted =
            std::array::from_fn(|axis| point[axis] / strength + fraction_of(derive_seed(key, axis)));
        sum += strength * octave_at::<AXES>(key, shifted);
        most += strength;
        strength /= 2.0;
    }
    (sum / most).clamp(-1.0, 1.0)
}

/// One octave: the ramps of random gradients at a cell's corners, blended by Perlin's quintic fade curve.
fn octave_at<const AXES: usize>(key: u64, point: [f64; AXES]) -> f64 {
    let cell = point.map(f64::floor);
    let within: [f64; AXES] = std::array::from_fn(|axis| point[axis] - cell[axis]);
    let eased = within.map(|at| at * at * at * (at * (at * 6.0 - 15.0) + 10.0));
    let from_corner = |corner: usize| {
        let side = |axis: usize| corner >> axis & 1;
        let word = (0..AXES).fold(key, |word, axis| {
            derive_seed(word ^ (cell[axis] as i64).wrapping_add(side(axis) as i64) as u64, 0)
        });
        let (mut rise, mut steepness, mut weight) = (0.0, 0.0, 1.0);
        for axis in 0..AXES {
            // Each axis takes 16 bits of the word, as a slope between -1 and 1 that is never 0.
            let slope = (f64::from((word >> (16 * axis)) as i16) + 0.5) / 32768.0;
            rise += slope * (within[axis] - side(axis) as f64);
            steepness += slope * slope;
            weight *= if side(axis) == 1 { eased[axis] } else { 1.0 - eased[axis] };
        }
        // On a line there are only two directions, so the slopes keep their sizes.
        weight * rise / if AXES == 1 { 1.0 } else { steepness.sqrt() }
    };
    // With slopes of at most 1, the sum is at most half the cell's diagonal.
    (0..1 << AXES).map(from_corner).sum::<f64>() * 2.0 / (AXES as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_octave_is_zero_on_its_lattice() {
        assert_eq!(octave_at(7, [3.0, -2.0]), 0.0);
    }

    #[test]
    fn an_octave_is_continuous_across_cells() {
        assert!((octave_at(7, [1.0 - 1e-9, 0.3]) - octave_at(7, [1.0, 0.3])).abs() < 1e-8);
    }
}
