//! Gradients: colours that vary across a fill. As in SVG, stops are blended in sRGB, and the end colours go on for ever.

use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec4};

use super::Color;

/// A position from 0 to 1, and the colour there.
pub type Stop = (f64, Color);

/// How a gradient runs, in its own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GradientKind {
    /// From x = 0 to x = 1.
    Linear,
    /// From this focus, which lies within the unit circle, out to that circle.
    Radial(DVec2),
}

impl GradientKind {
    /// How far from the centre a focus may lie. On the circle itself, half of the plane would have no position.
    pub const FARTHEST_FOCUS: f64 = 0.999;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Gradient<Transform = DAffine3> {
    pub kind: GradientKind,
    /// From its own coordinates into those of its shape.
    pub transform: Transform,
    /// At least one, in order of position.
    pub stops: Arc<[Stop]>,
}

/// A gradient on a page, in pixels.
pub type PageGradient = Gradient<DAffine2>;

impl<Transform: Copy> Gradient<Transform> {
    /// The most stops that a gradient may have.
    pub const MOST_STOPS: usize = 1000;

    pub fn with_transform<Other>(&self, transform: Other) -> Gradient<Other> {
        Gradient { kind: self.kind, transform, stops: self.stops.clone() }
    }

    pub fn recolored(&self, change: impl Fn(Color) -> Color) -> Self {
        Self { stops: self.stops.iter().map(|&(at, color)| (at, change(color))).collect(), ..*self }
    }

    pub fn is_opaque(&self) -> bool {
        self.stops.iter().all(|(_, color)| color.is_opaque())
    }

    /// The stops, with one at 0 and one at 1.
    pub fn padded_stops(&self) -> Vec<Stop> {
        let (first, last) = (self.stops[0], self.stops[self.stops.len() - 1]);
        let start = (first.0 > 0.0).then_some((0.0, first.1));
        let end = (last.0 < 1.0).then_some((1.0, last.1));
        start.into_iter().chain(self.stops.iter().copied()).chain(end).collect()
    }

    /// The mean colour from position 0 to 1, in which each counts by its opacity. It is opaque only if all are.
    pub fn average(&self) -> Color {
        let of_stretch = |ends: &[Stop]| {
            let [from, to] = [ends[0].1, ends[1].1].map(|color| DVec4::from(color.fractions()));
            // Simpson's rule is exact for a colour times an opacity, both of which are linear.
            let premultiplied = |color: DVec4| color.with_w(1.0) * color.w;
            let sum = premultiplied(from) + 4.0 * premultiplied(from.midpoint(to)) + premultiplied(to);
            sum / 6.0 * (ends[1].0 - ends[0].0)
        };
        let sum: DVec4 = self.padded_stops().windows(2).map(of_stretch).sum();
        let shows = self.stops.iter().any(|(_, color)| color.is_visible());
        let opacity =
            sum.w.clamp(if shows { 1e-6 } else { 0.0 }, if self.is_opaque() { 1.0 } else { 254.0 / 255.0 });
        Color::from_fractions((sum / sum.w.max(1e-300)).with_w(opacity).to_array())
    }

    /// Red, green, blue and opacity from 0 to 1, at a point in its own coordinates.
    #[inline]
    pub fn fractions_at(&self, point: DVec2) -> DVec4 {
        let position = match self.kind {
            GradientKind::Linear => point.x,
            // The point lies on the circle of this radius, whose centre is that far from the focus to the origin.
            GradientKind::Radial(focus) => {
                let (offset, room) = (point - focus, 1.0 - focus.length_squared());
                let lean = offset.dot(focus);
                (lean + (lean * lean + room * offset.length_squared()).sqrt()) / room
            }
        };
        let next = self.stops.partition_point(|&(at, _)| at <= position);
        let [from, to] = [next.max(1) - 1, next.min(self.stops.len() - 1)].map(|at| self.stops[at]);
        let share = if to.0 > from.0 { (position - from.0) / (to.0 - from.0) } else { 0.0 };
        DVec4::from(from.1.fractions()).lerp(to.1.fractions().into(), share)
    }

    pub fn color_at(&self, point: DVec2) -> Color {
        Color::from_fractions(self.fractions_at(point).to_array())
    }
}

impl Gradient {
    /// The same gradient in the coordinates round its shape's.
    pub fn placed(&self, transform: DAffine3) -> Arc<Self> {
        Arc::new(self.with_transform(transform * self.transform))
    }

    /// As a view shows it, which `project` takes points to. `None` if it is seen edge on.
    pub fn projected(&self, project: impl Fn(glam::DVec3) -> DVec2) -> Option<PageGradient> {
        let DAffine3 { matrix3, translation } = self.transform;
        let origin = project(translation);
        let [x, y] = [matrix3.x_axis, matrix3.y_axis].map(|axis| project(translation + axis) - origin);
        let transform = DAffine2::from_cols(x, y, origin);
        (x.perp_dot(y).abs() > 1e-9 * x.length() * y.length() && transform.inverse().is_finite())
            .then(|| self.with_transform(transform))
    }

    /// A value that is equal exactly when the gradients are, for use in hash tables.
    pub fn key(&self) -> Vec<u64> {
        let focus = if let GradientKind::Radial(focus) = self.kind { focus } else { DVec2::INFINITY };
        let stops = self.stops.iter().flat_map(|(at, color)| color.fractions().into_iter().chain([*at]));
        let numbers = self.transform.to_cols_array().into_iter().chain(focus.to_array()).chain(stops);
        numbers.map(f64::to_bits).collect()
    }
}

impl PageGradient {
    /// For a scene in the plane z = 0, whose coordinates `transform` gives.
    pub fn in_plane(&self, transform: DAffine2) -> Gradient {
        let DAffine2 { matrix2, translation } = transform * self.transform;
        let up = glam::DVec3::Z * matrix2.determinant().abs().sqrt();
        let (x, y) = (matrix2.x_axis.extend(0.0), matrix2.y_axis.extend(0.0));
        self.with_transform(DAffine3::from_cols(x, y, up, translation.extend(0.0)))
    }
}

/// Gives each clear stop the hue of the stops beside it, so that a colour fades out without turning grey.
pub fn with_clean_fades(stops: &[Stop]) -> Vec<Stop> {
    let mut faded = Vec::new();
    for (index, &(at, color)) in stops.iter().enumerate() {
        let beside = [index.checked_sub(1), Some(index + 1)].map(|other| stops.get(other?));
        let hues =
            beside.into_iter().flatten().filter(|(_, other)| other.is_visible() && !color.is_visible());
        let count = faded.len();
        faded.extend(hues.map(|(_, other)| (at, color.with_rgb(other.rgb()))));
        faded.extend((faded.len() == count).then_some((at, color)));
    }
    faded.dedup();
    faded
}

#[cfg(test)]
mod tests {
    use super::*;

    const RED: Color = Color::from_bytes([255, 0, 0, 255]);

    fn gradient(kind: GradientKind, stops: &[Stop]) -> Gradient {
        Gradient { kind, transform: DAffine3::IDENTITY, stops: stops.into() }
    }

    #[test]
    fn the_end_colours_go_on_and_count_in_the_average() {
        let ramp = gradient(GradientKind::Linear, &[(0.0, Color::BLACK), (0.4, Color::WHITE)]);
        let levels = [-1.0, 0.08, 9.0].map(|x| ramp.color_at(DVec2::new(x, 5.0)).rgb()[0]);
        // The average is 0.4 × 1/2 + 0.6.
        assert_eq!((levels, ramp.average().rgb()[0]), ([0, 51, 255], 204));
    }

    #[test]
    fn a_radial_gradient_runs_from_its_focus_to_the_rim_on_every_side() {
        let ball =
            gradient(GradientKind::Radial(DVec2::X / 2.0), &[(0.0, Color::BLACK), (1.0, Color::WHITE)]);
        // A fifth of the way from 0.5 to 1, and from 0.5 to -1.
        assert_eq!([0.5, 0.6, 0.2, -1.0].map(|x| ball.color_at(DVec2::X * x).rgb()[0]), [0, 51, 51, 255]);
    }

    #[test]
    fn a_fade_keeps_its_hue() {
        let fade = gradient(GradientKind::Linear, &with_clean_fades(&[(0.0, RED), (1.0, Color::CLEAR)]));
        assert_eq!([fade.color_at(DVec2::X / 2.0), fade.average()], [RED.faded(0.5); 2]);
    }
}
