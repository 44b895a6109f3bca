//! Cuts a scene short where the turtle has gone a share of its way, for an animation of the drawing.

use std::f64::consts::TAU;

use glam::DVec3;

use super::Layout;
use crate::error::Result;
use crate::geometry::{ContourList, Contours, Region, StrokeStyle, Tolerance, closed, covering_width};
use crate::scene::{Builder, Figure, ResolvedStyle, Role};

/// The share of a walk round its outline that a leaf's triangle or a pixel takes to appear.
const QUICK_SHARE: f64 = 0.05;

/// Tells when each figure begins, as a distance.
#[derive(Default)]
struct Clock {
    now: f64,
    /// The corners of the figure before, if that was a fill with no stroke, and when it began.
    fill: Option<(Vec<DVec3>, f64)>,
}

impl Clock {
    fn span(&mut self, style: &ResolvedStyle, figure: Figure) -> [f64; 2] {
        let (mut start, fill) = (self.now, self.fill.take());
        let length = match figure {
            Figure::Line { runs, .. } => {
                // A fill shares its time with the line round it.
                let is_round = |(corners, _): &(Vec<DVec3>, f64)| {
                    runs.points.iter().take(2).all(|end| corners.contains(end))
                };
                start = fill.filter(is_round).map_or(start, |(_, began)| began);
                runs.iter().map(length).sum()
            }
            Figure::Area(_) if style.role == Role::Body => 0.0,
            Figure::Area(rings) => {
                self.fill = style.stroke.is_none().then(|| (rings.points.to_vec(), start));
                let timing = if matches!(style.role, Role::Plain | Role::Disc) { 1.0 } else { QUICK_SHARE };
                rings.iter().map(|ring| length(&closed(ring))).sum::<f64>() * timing
            }
            Figure::Circle(disc) => TAU * disc.radius,
            Figure::Taper(_) | Figure::Part { .. } => 0.0,
        };
        self.now = self.now.max(start + length);
        [start, start + length]
    }
}

fn length(points: &[DVec3]) -> f64 {
    points.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

/// The first `left` units of a line. If it is longer, also the point where they end and the next corner.
fn line_prefix(runs: Contours<DVec3>, mut left: f64) -> (ContourList<DVec3>, Option<[DVec3; 2]>) {
    let mut drawn = ContourList::default();
    for run in runs.iter() {
        for (index, ends) in run.windows(2).enumerate() {
            let step = ends[0].distance(ends[1]);
            if step > left {
                let tip = ends[0].lerp(ends[1], left / step);
                if tip != run[0] || length(&run[..=index]) > 0.0 {
                    drawn.push(run[..=index].iter().copied().chain((left > 0.0).then_some(tip)));
                }
                return (drawn, Some([tip, ends[1]]));
            }
            left -= step;
        }
        drawn.push(run.iter().copied());
    }
    (drawn, None)
}

/// What shows of a stroke's body when the turtle has gone `walked` along its spine. One that is not level shows whole
/// once the turtle has got to its end.
fn body_so_far(rings: ContourList<DVec3>, spine: Contours<DVec3>, walked: f64) -> ContourList<DVec3> {
    let flat = |contours: Contours<DVec3>| ContourList::mapped(contours, DVec3::truncate);
    let (body, height) = (flat(rings.view()), spine.points[0].z);
    let width = covering_width(flat(spine).view(), &body.points);
    if rings.points.iter().any(|corner| (corner.z - height).abs() > width * 1e-6) {
        return ContourList::default();
    }
    let prefix = flat(line_prefix(spine, walked).0.view());
    let reached =
        StrokeStyle::ROUND.outline(prefix.view(), width * 1.01, Tolerance::everywhere(width * 1e-3));
    ContourList::mapped(Region::combine(body.view(), reached.view(), true).rings().view(), |at| {
        at.extend(height)
    })
}

impl Layout<'_> {
    /// On the same page. A fill appears once the turtle has had time to walk round it.
    pub(super) fn partly_drawn(self, share: f64) -> Result<Self> {
        /// A scene of more segments gets a minimum size of one pixel, since what is drawn so far is copied in full.
        const LARGE_SCENE: u128 = 2_000_000;
        let is_large = self.scene.root().summary.weight > LARGE_SCENE && self.min_size == 0.0;
        let whole = Self { min_size: if is_large { 1.0 } else { self.min_size }, ..self.clone() };
        whole.check_count()?;
        let mut clock = Clock::default();
        whole.figures(|style, figure| {
            clock.span(style, figure);
            Ok(())
        })?;
        let now = clock.now * share;
        let (mut clock, mut builder, mut step) = (Clock::default(), Builder::default(), None);
        // The body of a stroke comes before its spine, which tells how much of it shows.
        let mut bodies: Vec<(ResolvedStyle, ContourList<DVec3>)> = Vec::new();
        whole.figures(|style, figure| {
            let [start, end] = clock.span(style, figure);
            if let (Role::Body, Figure::Area(rings)) = (style.role, figure) {
                bodies.extend((start <= now).then(|| (style.clone(), ContourList::mapped(rings, |at| at))));
                return Ok(());
            }
            for (body, rings) in bodies.drain(..) {
                let rings = match figure {
                    Figure::Line { runs, .. } if style.role == Role::Spine && end > now => {
                        body_so_far(rings, runs, now - start)
                    }
                    _ => rings,
                };
                builder.add((&body).into(), Figure::Area(rings.view()));
            }
            if end <= now {
                builder.add(style.into(), figure);
            } else if start <= now {
                let (line, continues) = match figure {
                    Figure::Line { runs, continues } => (ContourList::mapped(runs, |point| point), continues),
                    Figure::Area(rings) => (rings.closed(), false),
                    Figure::Circle(disc) => ([disc.rim()].into_iter().collect(), false),
                    Figure::Taper(_) | Figure::Part { .. } => return Ok(()),
                };
                let (runs, last) = line_prefix(line.view(), now - start);
                step = last.or(step);
                if style.stroke.is_some() {
                    let unfilled = style.without_fill();
                    builder.add((&unfilled).into(), Figure::Line { runs: runs.view(), continues });
                }
            }
            Ok(())
        })?;
        bodies.iter().for_each(|(body, rings)| builder.add(body.into(), Figure::Area(rings.view())));
        let mut scene = self.scene.with_root(builder.finish());
        if let (Some(arrow), Some([position, ahead])) = (&mut scene.arrow, step) {
            (arrow.position, arrow.heading) = (position, ahead - position);
        }
        Ok(Self { scene, ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CORNER: [DVec3; 3] = [DVec3::ZERO, DVec3::new(4.0, 0.0, 0.0), DVec3::new(4.0, 4.0, 0.0)];

    #[test]
    fn a_line_is_cut_within_the_step_that_is_under_way() {
        let (drawn, step) = line_prefix(Contours::one(&CORNER), 5.0);
        let tip = DVec3::new(4.0, 1.0, 0.0);
        assert_eq!(drawn.points, [CORNER[0], CORNER[1], tip]);
        assert_eq!(step, Some([tip, CORNER[2]]));
    }

    #[test]
    fn a_fill_shares_its_time_with_its_outline() {
        let (mut clock, style) = (Clock::default(), ResolvedStyle::default());
        clock.span(&style, Figure::area(&CORNER));
        assert_eq!(clock.span(&style, Figure::line(&CORNER)), [0.0, 8.0]);
    }
}
