//! Builds a curved leaf or petal from triangles. It lies along x, with its upper side toward z.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use super::{Builder, Color, Degrees, Figure, ResolvedStyle, Role, Scene};

pub struct Blade {
    pub length: f64,
    pub width: f64,
    /// How far along it is widest, between 0 and 1.
    pub peak: f64,
    /// How far its tip has turned down, and how far its edges turn up.
    pub curl: Degrees,
    pub fold: Degrees,
    /// A petal is blunt and cupped, and a leaf pointed and creased.
    pub is_petal: bool,
}

impl Blade {
    pub const ROWS: usize = 12;
    /// On each side of the midrib.
    pub const COLUMNS: usize = 2;

    /// The triangles between every `stride`th row and column, from base to tip. Each has the row at which it begins, and the
    /// row and the column of each corner. The base and the tip are on the midrib.
    pub fn triangles(stride: usize) -> impl Iterator<Item = (usize, [[usize; 2]; 3])> {
        let corner = |row: usize, column: usize| {
            [row, if row.is_multiple_of(Self::ROWS) { Self::COLUMNS } else { column }]
        };
        let columns =
            move |row: usize| (0..2 * Self::COLUMNS).step_by(stride).map(move |column| (row, column));
        (0..Self::ROWS).step_by(stride).flat_map(columns).flat_map(move |(row, column)| {
            let [a, b, c, d] = [(0, 0), (stride, 0), (stride, stride), (0, stride)]
                .map(|(on, across)| corner(row + on, column + across));
            // The diagonals run outward and forward, as veins do.
            let halves = if column < Self::COLUMNS { [[a, b, d], [b, c, d]] } else { [[a, c, d], [a, b, c]] };
            halves.into_iter().filter(|[p, q, r]| p != q && q != r && r != p).map(move |half| (row, half))
        })
    }

    pub fn scene(&self, [base, tip]: [Color; 2], veins: Option<Color>) -> Scene {
        let (rows, mut builder) = (self.rows(), Builder::default());
        for (band, corners) in Self::triangles(1) {
            let color = base.mix(tip, band as f64 / (Self::ROWS - 1) as f64);
            let style = ResolvedStyle { fill: Some(color), role: Role::Facet, ..ResolvedStyle::default() };
            let corners @ [p, q, r] = corners.map(|[row, column]| rows[row][column]);
            if p != q && q != r && r != p {
                builder.add((&style).into(), Figure::area(&corners));
            }
        }
        if veins.is_some() {
            let style = ResolvedStyle { stroke: veins, role: Role::Separate, ..ResolvedStyle::default() };
            let midrib: Vec<DVec3> = rows.iter().map(|row| row[Self::COLUMNS]).collect();
            builder.add((&style).into(), Figure::line(&midrib));
            // From every other row, a vein runs diagonally to each edge.
            let starts = (2..Self::ROWS - Self::COLUMNS).step_by(2);
            for (start, side) in starts.flat_map(|row| [(row, -1), (row, 1)]) {
                let column = |step: usize| Self::COLUMNS.saturating_add_signed(side * step as isize);
                let vein: Vec<_> = (0..=Self::COLUMNS).map(|step| rows[start + step][column(step)]).collect();
                builder.add((&style).into(), Figure::line(&vein));
            }
        }
        Scene::new(builder.finish())
    }

    /// The rows of the mesh from base to tip, each from its right edge to its left.
    fn rows(&self) -> Vec<Vec<DVec3>> {
        // Rows are closer at the ends, where the outline turns most.
        let share = |row: usize| {
            let even = row as f64 / Self::ROWS as f64;
            even.midpoint((1.0 - libm::cos(PI * even)) / 2.0)
        };
        let row = |row: usize| {
            let (sin, cos) = Degrees(self.curl.0 * share(row)).sin_cos();
            // After a whole turn the tip must not be the very base, or the two would be joined.
            let rib = along_arc(self.length * share(row), Degrees(-self.curl.0 * share(row) * (1.0 - 1e-9)));
            let half = if row.is_multiple_of(Self::ROWS) { 0.0 } else { self.half_width(share(row)) };
            let point = |column: usize| {
                let side = column as f64 / Self::COLUMNS as f64 - 1.0;
                let (rise, level) = self.fold.sin_cos();
                let across = match self.is_petal {
                    true => along_arc(half * side.abs(), Degrees(self.fold.0 * side.abs())),
                    false => DVec2::new(level, rise) * half * side.abs(),
                };
                DVec3::new(rib.x + across.y * sin, across.x * side.signum() + 0.0, rib.y + across.y * cos)
            };
            (0..=2 * Self::COLUMNS).map(point).collect()
        };
        (0..=Self::ROWS).map(row).collect()
    }

    fn half_width(&self, share: f64) -> f64 {
        let phase = if share < self.peak { share / self.peak } else { (1.0 - share) / (1.0 - self.peak) };
        // The power of the sine: under 1 the end is blunt, and over 1 it is pointed.
        let fullness = match (self.is_petal, share < self.peak) {
            (true, false) => 0.6,
            (false, true) => 0.8,
            _ => 1.15,
        };
        self.width / 2.0 * libm::pow(libm::sin(phase * PI / 2.0), fullness)
    }
}

/// The end of an arc that sets out along x.
fn along_arc(length: f64, turn: Degrees) -> DVec2 {
    let ((sin, cos), radians) = (turn.sin_cos(), turn.0.to_radians());
    if radians.abs() < 1e-6 { DVec2::X * length } else { DVec2::new(sin, 1.0 - cos) * (length / radians) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quarter_of_the_unit_circle_ends_one_ahead_and_one_aside() {
        assert!(along_arc(PI / 2.0, Degrees(90.0)).abs_diff_eq(DVec2::ONE, 1e-15));
        assert_eq!(along_arc(3.0, Degrees(0.0)), DVec2::new(3.0, 0.0));
    }
}
