//! Colour quantisation: one palette for a whole animation.
//!
//! color_quant and quantette start from pixels, which a long animation has too many of, and give means, which would
//! shift a drawing's flat colours. This works from a histogram, and picks colours that are there.

use glam::Vec3;
use rayon::prelude::*;

use crate::limits::least_share;

/// Colours that agree in the top six bits of each channel share a cell.
const CELLS: usize = 1 << 18;

#[inline]
fn cell([red, green, blue]: [u8; 3]) -> usize {
    usize::from(red >> 2) << 12 | usize::from(green >> 2) << 6 | usize::from(blue >> 2)
}

#[derive(Clone, Copy, Default)]
struct Bin {
    pixels: u64,
    /// The colour that most of them have, if any does, by Boyer and Moore's vote.
    leader: [u8; 3],
    lead: u32,
}

pub struct Histogram(Vec<Bin>);

pub struct Palette {
    pub colors: Vec<[u8; 3]>,
    indices: Vec<u8>,
}

impl Histogram {
    pub fn new() -> Self {
        Self(vec![Bin::default(); CELLS])
    }

    #[inline]
    pub fn count(&mut self, color: [u8; 3], pixels: u8) {
        let (bin, votes) = (&mut self.0[cell(color)], u32::from(pixels));
        bin.pixels += u64::from(pixels);
        (bin.leader, bin.lead) = match bin.leader == color {
            true => (color, bin.lead.saturating_add(votes)),
            false => (if votes > bin.lead { color } else { bin.leader }, bin.lead.abs_diff(votes)),
        };
    }

    /// Greedy: each round adds the colour that is furthest from the palette so far, weighted by how common it is.
    pub fn palette(&self, most: u8) -> Palette {
        struct Candidate {
            color: [u8; 3],
            weight: f32,
            error: f32,
            index: u8,
        }
        let candidate = |bin: &Bin| Candidate {
            color: bin.leader,
            weight: (bin.pixels as f32).sqrt(),
            error: 1e9,
            index: 0,
        };
        let mut candidates: Vec<Candidate> =
            self.0.iter().filter(|bin| bin.pixels > 0).map(candidate).collect();
        let (mut colors, mut indices) = (Vec::new(), vec![0; CELLS]);
        // The eye is keenest for green.
        let place = |color: [u8; 3]| Vec3::from(color.map(f32::from)) * Vec3::new(1.5, 2.0, 1.2);
        for index in 0..most {
            let worst =
                candidates.iter().max_by(|a, b| (a.weight * a.error).total_cmp(&(b.weight * b.error)));
            let Some(color) = worst.filter(|worst| worst.error > 0.0).map(|worst| worst.color) else { break };
            colors.push(color);
            candidates.par_iter_mut().with_min_len(least_share().max(1 << 14)).for_each(|candidate| {
                let error = place(candidate.color).distance_squared(place(color));
                if error < candidate.error {
                    (candidate.error, candidate.index) = (error, index);
                }
            });
        }
        candidates.iter().for_each(|candidate| indices[cell(candidate.color)] = candidate.index);
        Palette { colors, indices }
    }
}

impl Palette {
    /// For a colour that was counted.
    #[inline]
    pub fn index(&self, color: [u8; 3]) -> u8 {
        self.indices[cell(color)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_palette_has_the_common_colour_and_the_distant_one() {
        let (black, grey, white) = ([0; 3], [8; 3], [255; 3]);
        let mut histogram = Histogram::new();
        histogram.count(black, 100);
        histogram.count(grey, 50);
        histogram.count(white, 1);
        let palette = histogram.palette(2);
        assert_eq!(palette.colors, [black, white]);
        assert_eq!(palette.index(grey), 0);
    }

    #[test]
    fn a_bin_gives_its_majority_colour_and_not_a_mean() {
        let mut histogram = Histogram::new();
        histogram.count([252; 3], 10);
        histogram.count([255; 3], 11);
        assert_eq!(histogram.palette(8).colors, [[255_u8; 3]]);
    }
}
