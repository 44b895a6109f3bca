//! Splits a line into dashes by a repeating pattern.

/// Lengths of ink and of gap in turn.
#[derive(Debug, PartialEq)]
pub struct Dashes {
    /// Where each dash of one period starts and ends.
    dashes: Vec<[f64; 2]>,
    period: f64,
}

impl Dashes {
    /// Of a pattern that the turtle is given.
    pub const MOST_LENGTHS: usize = 100;

    pub fn bytes(&self) -> usize {
        size_of_val(&self.dashes[..])
    }

    /// As in SVG, an odd number of lengths is read twice, and a pattern of no length is a solid line.
    pub fn new(lengths: &[f64]) -> Option<Self> {
        let (lengths, mut period) = (lengths.repeat(1 + lengths.len() % 2), 0.0);
        let dash = |&[ink, gap]: &[f64; 2]| {
            period += ink + gap;
            [period - gap - ink, period - gap]
        };
        let dashes = lengths.as_chunks().0.iter().map(dash).collect();
        (period > 0.0).then_some(Self { dashes, period })
    }

    /// About how many dashes a line has.
    pub fn count(&self, length: f64) -> u128 {
        (length / self.period * self.dashes.len() as f64) as u128
    }

    /// The inked stretches of a step, as fractions of it, when the line has come `walked` so far.
    pub fn along(&self, walked: f64, length: f64) -> impl Iterator<Item = [f64; 2]> {
        let phase = walked.rem_euclid(self.period);
        // A dash's end that misses the step's end only by rounding snaps to it.
        let slack = (1e-9 * self.period).min(length / 4.0);
        let fraction = move |at: f64| match at {
            _ if at <= slack => 0.0,
            _ if at >= length - slack => 1.0,
            _ => at / length,
        };
        // A dot on a corner belongs to the step before it.
        let earliest_dot = if walked > 0.0 { slack } else { -slack };
        // A dot has just enough length to give a square cap its direction.
        let dot_length = slack / length;
        let starts = (0_u64..).map(move |round| round as f64 * self.period - phase);
        let dashes = starts.flat_map(|start| self.dashes.iter().map(move |dash| dash.map(|at| start + at)));
        dashes.take_while(move |&[from, _]| from <= length + slack).filter_map(move |[from, to]| {
            let is_dot = to - from <= slack && from >= earliest_dot;
            let [from, to] = [from, to].map(fraction);
            (is_dot || from < to).then(|| [from.min(1.0 - dot_length), to.max(from + dot_length).min(1.0)])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn along(lengths: &[f64], walked: f64, length: f64) -> Vec<[f64; 2]> {
        let dashes = Dashes::new(lengths).unwrap();
        dashes.along(walked, length).collect()
    }

    #[test]
    fn dashes_are_fractions_of_the_step() {
        // Ink lies from 0 to 2, 3 to 5 and 6 to 8, out of 8.
        assert_eq!(along(&[2.0, 1.0], 0.0, 8.0), [[0.0, 0.25], [0.375, 0.625], [0.75, 1.0]]);
    }

    #[test]
    fn the_pattern_carries_on_from_the_step_before() {
        // The step runs from 1 to 5 of the same pattern.
        assert_eq!(along(&[2.0, 1.0], 1.0, 4.0), [[0.0, 0.25], [0.5, 1.0]]);
    }

    #[test]
    fn a_dot_on_a_corner_is_drawn_once() {
        // Dots lie at 0, 2 and 4, and then at 6 and 8.
        assert_eq!([0.0, 4.0].map(|walked| along(&[0.0, 2.0], walked, 4.0).len()), [3, 2]);
    }

    #[test]
    fn odd_and_empty_patterns_are_read_as_in_svg() {
        assert_eq!(Dashes::new(&[5.0, 3.0, 2.0]), Dashes::new(&[5.0, 3.0, 2.0, 5.0, 3.0, 2.0]));
        assert_eq!(Dashes::new(&[0.0, 0.0]), None);
    }
}
