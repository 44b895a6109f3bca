//! Reads the matrix that places a part.

use glam::{DAffine3, DMat3, DMat4, DVec3, DVec4};

use crate::scene::Placement;

/// `precision` is the number of decimal places to which the file says that it was rounded.
pub fn placement(
    matrix: &[f64],
    z_scale: Option<f64>,
    dimensions: u64,
    precision: Option<i32>,
) -> Result<Placement, String> {
    let transform = match (matrix, dimensions) {
        (&[a, b, c, d, e, f], 2) => {
            let (x, y) = (DVec3::new(a, b, 0.0), DVec3::new(c, d, 0.0));
            let z = z_scale.unwrap_or_else(|| x.cross(y).z.abs().sqrt());
            DAffine3::from_cols(x, y, DVec3::Z * z, DVec3::new(e, f, 0.0))
        }
        (_, 3) if matrix.len() == 16 => {
            let whole = DMat4::from_cols_slice(matrix);
            if whole.row(3) != DVec4::W {
                return Err(
                    "the matrix is given by columns, and its last row has to be 0, 0, 0, 1".to_owned()
                );
            }
            let mut transform = DAffine3::from_mat4(whole);
            transform.matrix3 = precision
                .and_then(|digits| unrounded(transform.matrix3, digits))
                .unwrap_or(transform.matrix3);
            transform
        }
        _ => {
            let (given, needed) = (matrix.len(), if dimensions == 2 { 6 } else { 16 });
            return Err(format!(
                "the matrix has {given} numbers, and in {dimensions} dimensions it needs {needed}"
            ));
        }
    };
    let placement = Placement::affine(transform);
    // The last bits of a measured scale are noise, which could change which of two faces in one plane is in front.
    Ok(Placement {
        scale: format!("{:.13e}", placement.scale).parse().unwrap_or(placement.scale),
        ..placement
    })
}

/// The similarity of which this may be the rounding. A part that is taken to be stretched loses its instancing.
fn unrounded(linear: DMat3, digits: i32) -> Option<DMat3> {
    let scale = libm::cbrt(linear.determinant().abs());
    // Averaging a matrix with its inverse transpose converges quickly to the nearest rotation or reflection.
    let turn =
        (0..4).try_fold(linear / scale, |turn, _| Some((turn + turn.try_inverse()?.transpose()) / 2.0))?;
    let slack = 1.5 * libm::exp10(-f64::from(digits.max(3))) * (10.0 * scale).min(1.0);
    Some(turn * scale).filter(|similar| similar.abs_diff_eq(linear, slack))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_turn_is_a_turn_again_and_a_stretch_stays() {
        let turn = DMat3::from_axis_angle(DVec3::ONE.normalize(), 1.0) * 0.7;
        let rounded =
            DMat3::from_cols_array(&turn.to_cols_array().map(|number| (number * 1e3).round() / 1e3));
        let is_stretched = |linear: DMat3| Placement::affine(DAffine3::from_mat3(linear)).is_stretched;
        assert!(is_stretched(rounded) && !is_stretched(unrounded(rounded, 3).unwrap()));
        assert_eq!(unrounded(DMat3::from_diagonal(DVec3::new(1.01, 1.0, 1.0)), 3), None);
    }
}
