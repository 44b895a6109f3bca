//! Rounds numbers for `--precision`, and writes them quickly.

use glam::{DAffine3, DVec3};
use serde_json::{Value, json};

use crate::options::Options;

/// How a file spells numbers and points.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub dimensions: usize,
    /// Ten to the power of the decimal places. `None` keeps all of them.
    factor: Option<f64>,
}

impl Numbers {
    pub fn new(dimensions: usize, options: &Options) -> Self {
        Self { dimensions, factor: options.precision.map(|digits| libm::exp10(digits.0.into())) }
    }

    pub fn unrounded(self) -> Self {
        Self { factor: None, ..self }
    }

    /// With more places, for numbers that will be multiplied by up to `scale`.
    pub fn magnified(self, scale: f64) -> Self {
        let more = || libm::exp10(libm::log10(scale / 2.0).ceil().max(0.0));
        Self { factor: self.factor.map(|factor| factor * more()), ..self }
    }

    /// For factors and directions of about this size. They keep as many significant digits as there are places, and at
    /// least three.
    pub fn relative(self, size: f64) -> Self {
        let more = || libm::exp10((-libm::log10(size).floor() - 1.0).max(0.0));
        Self { factor: self.factor.map(|factor| factor.max(1e3) * more()), ..self }
    }

    #[inline]
    pub fn round(self, number: f64) -> f64 {
        match self.factor {
            // Past these, the product has no fraction to drop, or the factor is not exact.
            Some(factor) if (number * factor).abs() < 1e15 && factor <= 1e22 => {
                (number * factor).round() / factor + 0.0
            }
            _ => number + 0.0,
        }
    }

    /// A width or a radius. One that would vanish keeps a digit.
    pub fn extent(self, size: f64) -> f64 {
        match self.round(size) {
            0.0 if size > 0.0 => {
                Self { factor: Some(libm::exp10(-libm::log10(size).floor())), ..self }.round(size)
            }
            rounded => rounded,
        }
    }

    pub fn point(self, point: DVec3) -> Value {
        json!(point.map(|number| self.round(number)).to_array()[..self.dimensions])
    }

    /// The origin of a transform, and its axes for x and y.
    pub fn plane(self, DAffine3 { matrix3, translation }: DAffine3) -> [Value; 3] {
        let axis = |axis: DVec3| self.relative(axis.length()).point(axis);
        [self.point(translation), axis(matrix3.x_axis), axis(matrix3.y_axis)]
    }
}

/// Text on its way to the file.
#[derive(Default, PartialEq)]
pub struct Buffer(Vec<u8>);

impl Buffer {
    #[inline]
    pub fn put(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn index(&mut self, before: &str, index: usize) {
        self.put(before);
        self.put(itoa::Buffer::new().format(index));
    }

    /// In the shortest digits that read back as the same number.
    #[inline]
    pub fn number(&mut self, before: &str, number: f64) {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(number + 0.0);
        self.put(before);
        self.put(digits.strip_suffix(".0").unwrap_or(digits));
    }

    /// With commas between them, and no brackets round them.
    pub fn numbers(&mut self, before: &str, numbers: impl IntoIterator<Item = f64>) {
        self.put(before);
        for (index, number) in numbers.into_iter().enumerate() {
            self.number(if index == 0 { "" } else { "," }, number);
        }
    }

    /// The same for points.
    pub fn points(&mut self, before: &str, points: &[DVec3], numbers: Numbers) {
        self.put(before);
        for (index, point) in points.iter().enumerate() {
            self.put(if index == 0 { "[" } else { ",[" });
            self.number("", numbers.round(point.x));
            self.number(",", numbers.round(point.y));
            if numbers.dimensions == 3 {
                self.number(",", numbers.round(point.z));
            }
            self.put("]");
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn flush(&mut self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        out.write_all(&self.0).map(|()| self.clear())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const THREE_PLACES: Numbers = Numbers { dimensions: 2, factor: Some(1e3) };

    #[test]
    fn what_is_magnified_a_hundredfold_gets_two_more_places() {
        let places = [1.0, 100.0].map(|scale| THREE_PLACES.magnified(scale).round(0.123_456_7));
        assert_eq!(places, [0.123, 0.123_46]);
    }

    #[test]
    fn small_factors_and_widths_do_not_vanish() {
        assert_eq!(THREE_PLACES.relative(0.000_2).round(0.000_123_456), 0.000_123);
        assert_eq!([0.0, 0.000_34, 0.003_4].map(|width| THREE_PLACES.extent(width)), [0.0, 0.000_3, 0.003]);
    }
}
