//! How much a linear map stretches.

use glam::{DAffine3, DMat2, DMat3, DVec2, DVec3};

/// The most by which a map lengthens any vector: its largest singular value.
pub fn largest_stretch(matrix: DMat3) -> f64 {
    let unit = matrix.abs().to_cols_array().into_iter().fold(0.0, f64::max);
    if !unit.is_normal() {
        return unit;
    }
    // Its square is the largest eigenvalue of MᵀM, which is a root of a cubic with three real ones.
    let gram = (matrix / unit).transpose() * (matrix / unit);
    let mean = (gram.x_axis.x + gram.y_axis.y + gram.z_axis.z) / 3.0;
    let rest = gram - DMat3::IDENTITY * mean;
    let spread = (rest.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>() / 6.0).sqrt();
    let cosine = if spread > 1e-30 { ((rest / spread).determinant() / 2.0).clamp(-1.0, 1.0) } else { 1.0 };
    (mean + 2.0 * spread * libm::cos(libm::acos(cosine) / 3.0)).sqrt() * unit
}

/// The most and the least by which a map lengthens a vector in the plane of these two, which are the images of
/// perpendicular unit vectors.
pub fn plane_stretches([first, second]: [DVec3; 2]) -> [f64; 2] {
    let unit = first.abs().max(second.abs()).max_element();
    if !unit.is_normal() {
        return [unit; 2];
    }
    let (first, second) = (first / unit, second / unit);
    let (a, b, c) = (first.length_squared(), first.dot(second), second.length_squared());
    let most = (a.midpoint(c) + ((a - c) * (a - c) / 4.0 + b * b).sqrt()).sqrt();
    [most * unit, first.cross(second).length() / most * unit]
}

/// An ellipse round the origin: what a linear map makes of the unit circle.
#[derive(Clone, Copy, Debug)]
pub struct Ellipse {
    /// One such map. That of [`Ellipse::of`] is triangular, so that it follows from the ellipse alone.
    pub from_circle: DMat2,
}

impl Ellipse {
    /// What a map makes of the unit ball, as seen along z.
    pub fn of(matrix: DMat3) -> Self {
        let (across, up) = (matrix.row(0), matrix.row(1));
        let (direction, width) = (across.normalize_or_zero(), across.length());
        let lean = up.dot(direction);
        let height = (up - direction * lean).length();
        Self { from_circle: DMat2::from_cols(DVec2::new(width, lean), DVec2::new(0.0, height)) }
    }

    /// The longer and the shorter semi-axis.
    pub fn radii(self) -> [f64; 2] {
        plane_stretches([self.from_circle.x_axis.extend(0.0), self.from_circle.y_axis.extend(0.0)])
    }

    /// The map back to the circle. `None` if the ellipse is too thin to cover anything.
    pub fn to_circle(self) -> Option<DMat2> {
        let [most, least] = self.radii();
        (least > most * 1e-9).then(|| (self.from_circle / most).inverse() / most)
    }

    /// Whether the two differ only by rounding.
    pub fn is_like(self, other: Self) -> bool {
        self.from_circle.abs_diff_eq(other.from_circle, 1e-9 * self.radii()[0])
    }
}

/// The map of the plane z = 0 that takes each point nearest to its image, by least squares. Points in a row only move.
pub fn nearest_affine(points: &[DVec2], images: &[DVec2]) -> DAffine3 {
    let [from, to] = [points, images].map(|all| all.iter().sum::<DVec2>() / all.len().max(1) as f64);
    let moments = |others: &[DVec2], center: DVec2| {
        let terms = points.iter().zip(others).map(|(point, other)| (point - from, other - center));
        terms
            .fold(DMat2::ZERO, |sum, (point, other)| sum + DMat2::from_cols(other * point.x, other * point.y))
    };
    let linear = moments(points, from).try_inverse().map(|inverse| moments(images, to) * inverse);
    let linear = linear.filter(DMat2::is_finite).unwrap_or(DMat2::IDENTITY);
    DAffine3::from_mat3_translation(DMat3::from_mat2(linear), (to - linear * from).extend(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A skew of 45°, whose singular values in the plane are the golden ratio and its inverse.
    const SKEW: DMat3 = DMat3::from_cols(DVec3::X, DVec3::new(1.0, 1.0, 0.0), DVec3::Z);
    const GOLDEN: f64 = 1.618_033_988_749_895;

    #[test]
    fn a_skew_stretches_by_the_golden_ratio_at_any_size() {
        for size in [1.0, 1e-200, 1e200] {
            assert!((largest_stretch(SKEW * size) / size - GOLDEN).abs() < 1e-12);
            let [most, least] = plane_stretches([SKEW.x_axis * size, SKEW.y_axis * size]);
            assert!((most / size - GOLDEN).abs() < 1e-12 && (least / size - 1.0 / GOLDEN).abs() < 1e-12);
        }
    }

    #[test]
    fn a_turn_stretches_nothing() {
        assert!((largest_stretch(DMat3::from_axis_angle(DVec3::ONE.normalize(), 1.0)) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn an_ellipse_does_not_depend_on_how_its_circle_is_turned() {
        let ellipse = Ellipse::of(SKEW);
        assert!(ellipse.is_like(Ellipse::of(SKEW * DMat3::from_rotation_z(1.0))));
        assert!((ellipse.radii()[0] - GOLDEN).abs() < 1e-12);
    }
}
