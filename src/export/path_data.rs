//! SVG path data: relative coordinates in hundredths of a pixel, as short as the grammar allows.
//! Each point is rounded before it is subtracted, so errors do not add up along a line.

use glam::{DVec2, I64Vec2};

use crate::geometry::{Contours, PathStep, is_closed};
use crate::layout::Shape;

/// In pixels. With the rounding, and what lies between the points, a curve then stays within a tenth.
pub const CURVE_TOLERANCE: f64 = 0.05;

#[derive(Default)]
pub struct PathData {
    text: Vec<u8>,
    /// Where in `text` each `<path>` after the first begins.
    breaks: Vec<usize>,
    at: I64Vec2,
    /// Where the current subpath began.
    began: I64Vec2,
    /// What the next number must be separated from.
    after: After,
    /// Whether `at` is the end of an open line.
    drawing: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum After {
    #[default]
    Command,
    Whole,
    Fraction,
}

impl PathData {
    /// XML readers cap an attribute's length, and renderers slow down on huge paths.
    const LONGEST: usize = 60_000;

    #[inline]
    pub fn add(&mut self, shape: Shape) {
        if self.text.len() - self.breaks.last().unwrap_or(&0) > Self::LONGEST {
            self.breaks.push(self.text.len());
        }
        match shape {
            Shape::Line { runs, continues } => {
                for (index, run) in runs.each().enumerate() {
                    match run.smooth.contains(&true) {
                        true => self.curve(run),
                        false => self.run(run.points, continues && index == 0),
                    }
                }
            }
            Shape::Area(rings) if rings.smooth.contains(&true) => {
                rings.closed().view().each().for_each(|line| self.curve(line))
            }
            Shape::Area(rings) => rings.iter().for_each(|ring| self.ring(ring)),
            Shape::Circle { center, radius } => {
                let radius = ((radius * 100.0).round() as i64).max(1);
                let start = hundredths(center) - I64Vec2::X * radius;
                self.start(start);
                self.command(b'a');
                for across in [2 * radius, -2 * radius] {
                    [radius, radius, 0, 100, 0, across, 0].into_iter().for_each(|number| self.number(number));
                }
                self.close();
            }
            Shape::Image(_) | Shape::Impostor(_) => {}
        }
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The `d` attribute of each path.
    pub fn paths(&self) -> impl Iterator<Item = &[u8]> {
        let starts = std::iter::once(0).chain(self.breaks.iter().copied());
        let ends = self.breaks.iter().copied().chain([self.text.len()]);
        starts.zip(ends).map(|(start, end)| &self.text[start..end]).filter(|path| !path.is_empty())
    }

    fn is_fresh(&self) -> bool {
        self.text.len() == self.breaks.last().copied().unwrap_or(0)
    }

    #[inline]
    fn run(&mut self, points: &[DVec2], continues: bool) {
        if continues && self.drawing && !self.is_fresh() && self.at == hundredths(points[0]) {
            match points.split_last() {
                Some((&last, before)) if hundredths(last) == self.began => {
                    before.iter().skip(1).for_each(|&point| self.offset(hundredths(point)));
                    self.close();
                }
                _ => points[1..].iter().for_each(|&point| self.offset(hundredths(point))),
            }
        } else if is_closed(points) {
            self.ring(&points[..points.len() - 1]);
        } else {
            self.line(points);
        }
    }

    /// A line that has smooth points.
    fn curve(&mut self, line: Contours) {
        let (is_closed, start) = (is_closed(line.points), line.points[0]);
        self.start(hundredths(start));
        // The last command's letter, and the handle that an `s` would begin with.
        let (mut letter, mut mirrored) = (b'm', None::<I64Vec2>);
        // A step is held back, since `z` can stand for the last.
        let mut held = None;
        let mut write = |step: PathStep| {
            let (next, points) = match step {
                PathStep::Line(end) => (b'l', [hundredths(end); 3]),
                PathStep::Cubic(points) => {
                    let points = points.map(hundredths);
                    let is_mirrored = mirrored.is_some_and(|own| (own - points[0]).abs().max_element() <= 1);
                    (if is_mirrored { b's' } else { b'c' }, points)
                }
            };
            if std::mem::replace(&mut letter, next) != next {
                self.command(next);
            }
            let handles = match next {
                b'c' => &points[..2],
                b's' => &points[1..2],
                _ => &[],
            };
            for handle in handles {
                (handle - self.at).to_array().into_iter().for_each(|number| self.number(number));
            }
            self.offset(points[2]);
            mirrored = (next != b'l').then(|| points[2] * 2 - points[1]);
        };
        line.fit_curves(CURVE_TOLERANCE, |step| held.replace(step).into_iter().for_each(&mut write));
        held.filter(|step| !(is_closed && *step == PathStep::Line(start))).into_iter().for_each(write);
        self.drawing = false;
        if is_closed {
            self.close();
        }
    }

    fn ring(&mut self, corners: &[DVec2]) {
        self.line(corners);
        self.close();
    }

    #[inline]
    fn line(&mut self, points: &[DVec2]) {
        self.start(hundredths(points[0]));
        self.command(b'l');
        points[usize::from(points.len() > 1)..].iter().for_each(|&point| self.offset(hundredths(point)));
        self.drawing = true;
    }

    #[inline]
    fn start(&mut self, point: I64Vec2) {
        if self.is_fresh() {
            self.at = I64Vec2::ZERO;
            self.command(b'M');
        } else {
            self.command(b'm');
        }
        self.offset(point);
        self.began = point;
    }

    fn close(&mut self) {
        self.command(b'z');
        (self.at, self.drawing) = (self.began, false);
    }

    #[inline]
    fn command(&mut self, letter: u8) {
        self.text.push(letter);
        self.after = After::Command;
    }

    #[inline]
    fn offset(&mut self, to: I64Vec2) {
        self.number(to.x - self.at.x);
        self.number(to.y - self.at.y);
        self.at = to;
    }

    #[inline]
    fn number(&mut self, hundredths: i64) {
        let (whole, fraction) = (hundredths.unsigned_abs() / 100, (hundredths.unsigned_abs() % 100) as u8);
        let bare = whole == 0 && fraction != 0;
        if hundredths < 0 {
            self.text.push(b'-');
        } else if self.after == After::Whole || (self.after == After::Fraction && !bare) {
            self.text.push(b' ');
        }
        match whole {
            _ if bare => {}
            0..10 => self.text.push(b'0' + whole as u8),
            _ => self.text.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes()),
        }
        self.after = if fraction == 0 { After::Whole } else { After::Fraction };
        if fraction != 0 {
            self.text.extend_from_slice(&[b'.', b'0' + fraction / 10]);
            if fraction % 10 != 0 {
                self.text.push(b'0' + fraction % 10);
            }
        }
    }
}

/// A stroke's width as it is written: to a hundredth of a pixel, and finer for the thinnest.
pub fn rounded_width(width: f64) -> f64 {
    let steps = if width < 0.2 { 1e4 } else { 100.0 };
    (width * steps).round().max(1.0) / steps
}

#[inline]
pub fn hundredths(point: DVec2) -> I64Vec2 {
    // Adding and taking away a large number rounds without a call into the maths library.
    const SHIFT: f64 = 6_755_399_441_055_744.0;
    ((point * 100.0 + SHIFT) - SHIFT).as_i64vec2()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(points: &[[f64; 2]]) -> String {
        let points: Vec<DVec2> = points.iter().copied().map(DVec2::from).collect();
        let mut data = PathData::default();
        data.add(Shape::Line { runs: Contours::one(&points), continues: false });
        String::from_utf8(data.text).unwrap()
    }

    #[test]
    fn numbers_have_no_needless_zeros_or_spaces() {
        assert_eq!(written(&[[1.0, 2.0], [1.5, 2.25], [1.5, 1.0]]), "M1 2l.5.25 0-1.25");
    }

    #[test]
    fn thin_widths_keep_more_digits_and_never_round_to_nothing() {
        assert_eq!([1.234, 0.12341, 0.0].map(rounded_width), [1.23, 0.1234, 0.0001]);
    }

    #[test]
    fn rounding_errors_do_not_add_up() {
        // Each step is 0.014, and the points round to 0.01, 0.03 and 0.04.
        assert_eq!(
            written(&[[0.0, 0.0], [0.014, 0.0], [0.028, 0.0], [0.042, 0.0]]),
            "M0 0l.01 0 .02 0 .01 0"
        );
    }
}
