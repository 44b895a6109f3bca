//! Seeded random numbers. They are guaranteed to be the same on every platform and in every
//! release, so everything here is built on raw ChaCha8 words and portable arithmetic.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone)]
pub enum Stream {
    Seeded(Box<ChaCha8Rng>),
    /// A SplitMix64 sequence: its key, and how many words have been drawn. It costs nothing to start.
    Derived(u64, usize),
}

impl Stream {
    /// The key is the seed's eight little-endian bytes, then zeros.
    pub fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self::Seeded(Box::new(ChaCha8Rng::from_seed(key)))
    }

    pub fn derived(key: u64) -> Self {
        Self::Derived(key, 0)
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        match self {
            Self::Seeded(words) => words.next_u64(),
            Self::Derived(key, drawn) => derive_seed(*key, std::mem::replace(drawn, *drawn + 1)),
        }
    }

    /// Uniform in [0, 1).
    pub fn fraction(&mut self) -> f64 {
        fraction_of(self.word())
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.fraction()
    }

    /// The position of one of the weights, which are from 0 up. `None` if all are 0.
    pub fn weighted(&mut self, weights: &[f64]) -> Option<usize> {
        let last = weights.iter().rposition(|&weight| weight > 0.0)?;
        // Dividing by the largest keeps the sum finite.
        let largest = weights.iter().copied().fold(0.0, f64::max);
        let mut left = self.fraction() * weights.iter().map(|weight| weight / largest).sum::<f64>();
        let is_chosen = |weight: &f64| {
            left -= weight / largest;
            left < 0.0
        };
        Some(weights.iter().position(is_chosen).unwrap_or(last))
    }

    /// Uniform in `0..bound`, to within one part in 2⁶⁴ / `bound`.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(bound)) >> 64) as u64
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u64 + 1) as usize);
        }
    }

    /// A standard normal deviate, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        let radius = (-2.0 * libm::log(1.0 - self.fraction())).sqrt();
        radius * libm::cos(std::f64::consts::TAU * self.fraction())
    }
}

/// Maps a word into [0, 1) by its top 53 bits, which is as many as an f64 holds.
pub fn fraction_of(word: u64) -> f64 {
    (word >> 11) as f64 / (1u64 << 53) as f64
}

/// An independent word for each `index`, derived from `parent` by the SplitMix64 finaliser.
pub fn derive_seed(parent: u64, index: usize) -> u64 {
    let mut word = parent.wrapping_add((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_derived_stream_is_splitmix64() {
        // The first outputs of the reference implementation for the seed 0.
        let mut stream = Stream::derived(0);
        assert_eq!([stream.word(), stream.word()], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
    }

    #[test]
    fn a_fraction_never_reaches_one() {
        assert_eq!([0, 1 << 63, u64::MAX].map(fraction_of), [0.0, 0.5, 1.0 - f64::EPSILON / 2.0]);
    }
}
