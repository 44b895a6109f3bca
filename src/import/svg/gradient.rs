//! Turns usvg's gradients into a scene's, which have no repeats, and whose focus is a point.

use glam::{DAffine2, DVec2};
use usvg::SpreadMethod;

use super::curves::affine;
use crate::geometry::Rect;
use crate::scene::{Color, Gradient, GradientKind, PageGradient, Stop};

/// A gradient as the file gives it, in the coordinates of its shape.
pub struct Ramp {
    /// Its position 0 is at the origin, with this radius, and its position 1 is the circle `end` or the line x = 1.
    start_radius: f64,
    end: Option<(DVec2, f64)>,
    transform: DAffine2,
    spread: SpreadMethod,
    stops: Vec<Stop>,
}

impl Ramp {
    /// `None` for any other paint. `opacity` fades the stops.
    pub fn of(paint: &usvg::Paint, opacity: f64) -> Option<Self> {
        let point = |x: f32, y: f32| DVec2::new(x.into(), y.into());
        let (base, own, start_radius, end): (&usvg::BaseGradient, _, _, _) = match paint {
            usvg::Paint::LinearGradient(line) => {
                let (from, way) =
                    (point(line.x1(), line.y1()), point(line.x2() - line.x1(), line.y2() - line.y1()));
                (line, DAffine2::from_cols(way, way.perp(), from), 0.0, None)
            }
            usvg::Paint::RadialGradient(round) => {
                let (focus, center) = (point(round.fx(), round.fy()), point(round.cx(), round.cy()));
                let end = Some((center - focus, round.r().get().into()));
                (round, DAffine2::from_translation(focus), round.fr().get().into(), end)
            }
            _ => return None,
        };
        let stop = |stop: &usvg::Stop| {
            let usvg::Color { red, green, blue } = stop.color();
            let opacity = opacity * f64::from(stop.opacity().get());
            (stop.offset().get().into(), Color::BLACK.with_rgb([red, green, blue]).with_opacity(opacity))
        };
        let (transform, spread) = (affine(base.transform()) * own, base.spread_method());
        let stops: Vec<Stop> = base.stops().iter().map(stop).collect();
        (!stops.is_empty()).then_some(Self { start_radius, end, transform, spread, stops })
    }

    pub fn average(&self) -> Color {
        self.spanning([0.0, 1.0], self.stops.clone()).average()
    }

    /// The gradient that looks the same within `bounds`, in the coordinates that `outward` gives. `None` if there is
    /// none: it is a cone, it has no extent, or it has too many repeats.
    pub fn gradient(&self, bounds: Rect, outward: DAffine2) -> Option<Gradient> {
        let inward = Some(self.transform.inverse()).filter(DAffine2::is_finite)?;
        let corners = bounds.corners().map(|corner| inward.transform_point2(corner));
        let range = match self.end {
            None => {
                corners.iter().fold([0.0_f64, 1.0], |[least, most], at| [least.min(at.x), most.max(at.x)])
            }
            Some((center, radius)) => {
                // With each step of position, every point of the circle moves outward by at least this much.
                let growth = radius - self.start_radius - center.length();
                let farthest = corners.iter().fold(0.0, |most: f64, at| most.max(at.length()));
                (growth > -1e-3 * radius && radius > self.start_radius).then_some(())?;
                [-self.start_radius / (radius - self.start_radius), (farthest / growth.max(0.0)).max(1.0)]
            }
        };
        let (range, stops) = match self.spread {
            SpreadMethod::Pad => ([if self.end.is_some() { range[0] } else { 0.0 }, 1.0], self.stops.clone()),
            _ => (range, self.repeated(range)?),
        };
        (stops.len() <= PageGradient::MOST_STOPS).then(|| self.spanning(range, stops).in_plane(outward))
    }

    /// The stops of all the repeats between two positions, with one at each of those.
    fn repeated(&self, [first, last]: [f64; 2]) -> Option<Vec<Stop>> {
        let once = self.spanning([0.0, 1.0], self.stops.clone()).padded_stops();
        let count = (last.ceil() - first.floor()) * once.len() as f64;
        let of_repeat = |repeat: i32| -> Vec<Stop> {
            let start = f64::from(repeat);
            match self.spread == SpreadMethod::Reflect && repeat % 2 != 0 {
                true => once.iter().rev().map(|&(at, color)| (start + 1.0 - at, color)).collect(),
                false => once.iter().map(|&(at, color)| (start + at, color)).collect(),
            }
        };
        (count < PageGradient::MOST_STOPS as f64).then_some(())?;
        let all: Vec<Stop> = (first.floor() as i32..last.ceil() as i32).flat_map(of_repeat).collect();
        let line = Gradient { kind: GradientKind::Linear, transform: (), stops: all.as_slice().into() };
        let [start, end] = [first, last].map(|at| (at, line.color_at(DVec2::X * at.min(last - 1e-9))));
        let inner = all.into_iter().filter(|&(at, _)| first < at && at < last);
        Some([start].into_iter().chain(inner).chain([end]).collect())
    }

    /// The gradient whose 0 and 1 are these two positions. In a radial one, the circle at the first must be a point.
    fn spanning(&self, [first, last]: [f64; 2], stops: Vec<Stop>) -> PageGradient {
        let stops = stops.into_iter().map(|(at, color)| ((at - first) / (last - first), color)).collect();
        let (kind, origin, size) = match self.end {
            None => (GradientKind::Linear, DVec2::X * first, last - first),
            Some((center, radius)) => {
                let radius = self.start_radius + (radius - self.start_radius) * last;
                let focus = (center * (first - last) / radius).clamp_length_max(GradientKind::FARTHEST_FOCUS);
                (GradientKind::Radial(focus), center * last, radius)
            }
        };
        let own = DAffine2::from_scale_angle_translation(DVec2::splat(size), 0.0, origin);
        Gradient { kind, transform: self.transform * own, stops }
    }
}
