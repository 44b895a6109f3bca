//! Cuts a scene short where the turtle has gone a share of its way, for an animation of the drawing.

use std::f64::consts::TAU;

use glam::DVec3;

use super::Layout;
use crate::error::Result;
use crate::geometry::{ContourList, Contours, closed};
use crate::scene::{Builder, Disc, Figure, ResolvedStyle, Role};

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
                let timing = if style.role == Role::Plain { 1.0 } else { QUICK_SHARE };
                rings.iter().map(|ring| length(&closed(ring))).sum::<f64>() * timing
            }
            Figure::Circle { radius, .. } => TAU * radius,
            Figure::Part { .. } => 0.0,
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
                if index > 0 || left > 0.0 {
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
        whole.figures(|style, figure| {
            let [start, end] = clock.span(style, figure);
            if end <= now {
                builder.add(style.into(), figure);
            } else if start <= now {
                let (line, continues) = match figure {
                    Figure::Line { runs, continues } => (ContourList::mapped(runs, |point| point), continues),
                    Figure::Area(rings) => (rings.iter().map(closed).collect(), false),
                    Figure::Circle { center, radius } => {
                        ([Disc::flat(center, radius).rim()].into_iter().collect(), false)
                    }
                    Figure::Part { .. } => return Ok(()),
                };
                let (runs, last) = line_prefix(line.view(), now - start);
                step = last.or(step);
                if style.stroke.is_some() {
                    let unfilled = ResolvedStyle { fill: None, ..style.clone() };
                    builder.add((&unfilled).into(), Figure::Line { runs: runs.view(), continues });
                }
            }
            Ok(())
        })?;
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
