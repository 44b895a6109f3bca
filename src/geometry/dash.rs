//! Dash patterns.

/// Lengths of ink and of gap in turn.
#[derive(Debug, PartialEq)]
pub struct Dashes {
    /// Where each dash of one period starts and ends.
    dashes: Vec<[f64; 2]>,
    period: f64,
}

impl Dashes {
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
        let (phase, slack) = (walked.rem_euclid(self.period), (1e-9 * self.period).min(length / 4.0));
        let starts = (0_u64..).map(move |round| round as f64 * self.period - phase);
        let dashes = starts.flat_map(|start| self.dashes.iter().map(move |dash| dash.map(|at| start + at)));
        dashes.take_while(move |&[from, _]| from <= length + slack).filter_map(move |[from, to]| {
            // A dot on a corner belongs to the step before it.
            let is_dot = to - from <= slack && from >= if walked > 0.0 { slack } else { -slack };
            let [from, to] = [from, to].map(|at| match at {
                _ if at <= slack => 0.0,
                _ if at >= length - slack => 1.0,
                _ => at / length,
            });
            // A dot has just enough length to give a square cap its direction.
            let least = slack / length;
            (is_dot || from < to).then(|| [from.min(1.0 - least), to.max(from + least).min(1.0)])
        })
    }
}
