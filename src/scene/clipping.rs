//! Cuts shapes down to a clip.
//!
//! A stroke that the edge cuts along its length is no longer a stroke. It becomes a *body*, which is the area that
//! shows, and a *spine*, which is the clipped centre line for a plotter to follow.

use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};

use super::part::Item;
use super::{Builder, Color, Disc, Fill, Part, Pen, Placement, Role, Style, stretched};
use crate::error::Result;
use crate::geometry::{
    Cap, Clip, Containment, ContourList, Contours, Ellipse, Join, Rect, StrokeStyle, Tolerance, is_closed,
};
use crate::limits::{Budget, grow_stack};

pub struct Clipper<'a> {
    pub builder: &'a mut Builder,
    pub clip: &'a Clip,
    pub budget: &'a Budget,
}

/// A line in coordinates of its own, in which its pen is round.
pub struct Stroke<'a> {
    pub runs: Contours<'a>,
    pub width: f64,
    pub stroke_style: StrokeStyle,
    pub is_opaque: bool,
    pub tolerance: Tolerance,
    pub transform: DAffine2,
    /// How far its ink reaches from it after the transform, unless that stretches the pen.
    pub reach: Option<f64>,
}

impl Clipper<'_> {
    /// The most points of a line whose outline is cut as one.
    const LONGEST_CUT: usize = 200;
    /// The most points of a stroke's outline, and of an area, that are worth sorting into separate pieces. That takes
    /// time for each crossing.
    const SHORT_OUTLINE: usize = 200;
    const SHORT_AREA: usize = 1000;

    pub fn fill(&mut self, style: &Style, rings: Contours, is_wanted_apart: bool) {
        let pieces = self.clip.pieces(rings, style.even_odd, is_wanted_apart);
        for piece in pieces.iter().filter(|piece| piece.points.len() > 2) {
            self.builder.add_flat(style.clone(), piece.view());
        }
    }

    pub fn stroke(&mut self, style: &Style, stroke: &Stroke) -> Result<()> {
        let placed =
            |own: Contours| ContourList::mapped(own, |point| stroke.transform.transform_point2(point));
        let Stroke { width, stroke_style, tolerance, .. } = *stroke;
        let body = |own: Contours, shape: StrokeStyle| placed(shape.outline(own, width, tolerance).view());
        let is_whole = |own: &&[DVec2]| {
            let Some(reach) = stroke.reach else { return false };
            let own = Contours::one(own);
            self.clip.contains_stroke(&placed(own).points, reach)
                || self.clip.contains_outline(body(own, stroke_style).view())
        };
        let (whole, cut): (Vec<&[DVec2]>, Vec<&[DVec2]>) = stroke.runs.iter().partition(is_whole);
        let listed = |runs: &[&[DVec2]]| runs.iter().map(|run| run.iter().copied()).collect::<ContourList>();
        let cut: Vec<ContourList> = if stroke.is_opaque || cut.is_empty() {
            self.builder
                .add_flat(style.clone(), placed(listed(&whole).with_curves_of(stroke.runs).view()).view());
            cut.chunks(1).map(listed).collect()
        } else {
            // A translucent line must not darken where it overlaps itself, so it has to be one area.
            vec![ContourList::mapped(stroke.runs, |point| point)]
        };
        for runs in &cut {
            self.budget.check()?;
            if runs.points.len() <= Self::LONGEST_CUT {
                let outline = body(runs.view(), stroke_style);
                self.fill(&style.body(), outline.view(), outline.points.len() <= Self::SHORT_OUTLINE);
                continue;
            }
            // The crossings of a long line would cost their square. As one area, its pieces still do not darken each other.
            let mut rings = ContourList::default();
            for (piece_style, piece) in runs.view().iter().flat_map(|run| in_pieces(run, stroke_style)) {
                self.budget.check()?;
                let outline = body(Contours::one(&piece), piece_style);
                let shown = self.clip.region(outline.view(), false).rings();
                shown.view().iter().for_each(|ring| rings.push(ring.iter().copied()));
            }
            if !rings.is_empty() {
                self.builder.add_flat(style.body(), rings.view());
            }
        }
        let spines: ContourList =
            cut.iter().flat_map(|runs| runs.view().iter()).map(|run| run.iter().copied()).collect();
        self.builder.add_flat(style.spine(), self.clip.lines(placed(spines.view()).view()).view());
        Ok(())
    }

    /// Adds what shows of a flat part at `placement`. Its styles stay inherited, and `pen` is what they will inherit.
    /// Only the parts that the edge runs through are opened.
    pub fn part(&mut self, part: &Arc<Part>, placement: Placement, pen: &Pen) -> Result<()> {
        let (summary, own) = (&part.summary, placement.pen.within(pen));
        let radius = summary.radius + summary.widest(own.width) * summary.ink_reach(&own) / 2.0;
        let center = placement.point(summary.center).truncate();
        match self.clip.containment(Rect::bounding(&[center]).inflate(radius * placement.scale)) {
            Containment::Nothing => return Ok(()),
            Containment::All => self.builder.place(part, placement),
            Containment::Some => {
                for item in &part.items {
                    grow_stack(|| self.item(part, item, &placement, pen))?;
                }
            }
        }
        self.budget.check_segments(self.builder.memory_cost() as u128 / 2)
    }

    fn item(&mut self, part: &Part, item: &Item, placement: &Placement, pen: &Pen) -> Result<()> {
        self.budget.check()?;
        let flat = |range| part.mapped(range, |point| placement.point(point).truncate());
        let (style, contours) = match item {
            Item::Placed(inner, within) => return self.part(inner, placement.then(within), pen),
            Item::Line(style, range) if !placement.is_stretched => {
                return self.line(&style.placed(placement), flat(range).view(), pen, None);
            }
            Item::Line(style, range) | Item::Area(style, range) => (style, flat(range)),
            Item::Circle(style, disc) if !placement.is_stretched => {
                let disc = disc.placed(placement);
                let square = Rect::bounding(&[disc.center.truncate()]).inflate(disc.radius);
                (style, [square.corners()].into_iter().collect())
            }
            Item::Circle(style, disc) => (style, rim(style, disc, placement)),
            Item::Taper(style, taper) => {
                (style, ContourList::mapped(taper.outline.view(), |at| placement.point(at).truncate()))
            }
        };
        let style = style.placed(placement);
        let own = style.pen.within(pen);
        let reach = if let Item::Line(..) = item { own.stroke_style().max_extent() } else { 1.0 };
        let margin = own.width.fixed().filter(|_| style.stroked).unwrap_or(0.0) / 2.0 * reach;
        // The placed style has the pen's greatest width.
        let shape =
            placement.is_stretched.then(|| Ellipse::of(placement.transform.matrix3 / placement.scale));
        match (self.clip.containment(Rect::bounding(&contours.points).inflate(margin)), item) {
            (Containment::Nothing, _) | (_, Item::Placed(..)) => {}
            (Containment::All, _) if placement.is_stretched => {
                let mut alone = Builder::default();
                alone.copy(part, item, item.pen().clone());
                self.builder.place(&alone.finish(), placement.clone());
            }
            (Containment::All, Item::Circle(_, disc)) => self.builder.circle(style, disc.placed(placement)),
            (Containment::All, Item::Taper(_, taper)) => self.builder.taper(style, taper.placed(placement)),
            (Containment::All, _) => self.builder.add_flat_area(style, contours.view()),
            (_, Item::Line(..)) => self.line(&style, contours.view(), pen, shape)?,
            (_, Item::Area(..)) => self.area(&style, contours.view(), pen, shape)?,
            (_, Item::Circle(_, disc)) => {
                self.area(&style, rim(&style, disc, placement).view(), pen, shape)?
            }
            (_, Item::Taper(_, taper)) => {
                self.area(&style.body(), contours.view(), pen, None)?;
                let spine = ContourList::mapped(taper.spine.view(), |at| placement.point(at).truncate());
                self.line(&style.spine(), spine.view(), pen, None)?
            }
        }
        Ok(())
    }

    fn area(&mut self, style: &Style, rings: Contours, pen: &Pen, shape: Option<Ellipse>) -> Result<()> {
        if style.fill != Fill::None {
            let role = if style.role == Role::Pixel { Role::Plain } else { style.role };
            let is_wanted_apart = rings.points.len() <= Self::SHORT_AREA;
            self.fill(&Style { stroked: false, role, ..style.clone() }, rings, is_wanted_apart);
        }
        if !style.stroked {
            return Ok(());
        }
        let round = Pen { cap: Some(Cap::Round), join: Some(Join::Round), ..style.pen.clone() };
        self.line(&Style { role: Role::Separate, ..Style::stroke(round) }, rings.closed().view(), pen, shape)
    }

    /// `shape` is that of a stretched pen, whose longer axis is 1.
    fn line(&mut self, style: &Style, runs: Contours, pen: &Pen, shape: Option<Ellipse>) -> Result<()> {
        let own = style.pen.within(pen);
        let Some(width) = own.width.fixed().filter(|&width| width > 0.0) else {
            self.builder.add_flat(style.clone(), self.clip.lines(runs).view());
            return Ok(());
        };
        let (stroke_style, is_opaque) = (own.stroke_style(), own.faded_color().is_some_and(Color::is_opaque));
        let tolerance = Tolerance::everywhere(width * 1e-3);
        if let Some(shape) = shape {
            let Some(to_circle) = shape.to_circle() else {
                return self.line(&style.spine(), runs, pen, None);
            };
            let own = ContourList::mapped(runs, |point| to_circle * point).with_ends_met(width * 1e-6);
            let (runs, transform) = (own.view(), DAffine2::from_mat2(shape.from_circle));
            let stroke = Stroke { runs, width, stroke_style, is_opaque, tolerance, transform, reach: None };
            return self.stroke(style, &stroke);
        }
        let reach = width / 2.0 * stroke_style.max_extent();
        // Joints do not show in such a line, so only the steps at the edge need become bodies.
        let runs = match is_opaque && stroke_style == StrokeStyle::ROUND {
            true => runs
                .iter()
                .flat_map(|run| self.split_at_edge(run, reach))
                .collect::<ContourList>()
                .with_curves_of(runs),
            false => ContourList::mapped(runs, |point| point).with_ends_met(width * 1e-6),
        };
        let (runs, reach, transform) = (runs.view(), Some(reach), DAffine2::IDENTITY);
        self.stroke(style, &Stroke { runs, width, stroke_style, is_opaque, tolerance, transform, reach })
    }

    /// The stretches of a line that show whole, and those that show in part.
    fn split_at_edge(&self, run: &[DVec2], reach: f64) -> Vec<Vec<DVec2>> {
        let containment = |ends: &[DVec2]| self.clip.containment(Rect::bounding(ends).inflate(reach));
        let steps: Vec<_> = run.windows(2).map(|ends| (containment(ends), ends)).collect();
        let alike = steps.chunk_by(|a, b| a.0 == b.0).filter(|steps| steps[0].0 != Containment::Nothing);
        let stretches = alike.flat_map(|steps| {
            steps.chunks(if steps[0].0 == Containment::All { usize::MAX } else { Self::LONGEST_CUT - 1 })
        });
        stretches
            .map(|steps| [steps[0].1[0]].into_iter().chain(steps.iter().map(|step| step.1[1])).collect())
            .collect()
    }
}

/// The ring of a placed circle.
fn rim(style: &Style, disc: &Disc, placement: &Placement) -> ContourList {
    let ring = match placement.is_stretched {
        true if style.is_dot() => stretched::flat_dot(disc, placement, 0.0),
        true => stretched::ellipse(disc, placement, 0.0),
        false => disc.placed(placement).ring(),
    };
    ContourList::smooth(ring.into_iter().map(DVec3::truncate).collect())
}

/// Splits a line into short ones whose strokes together cover the same. Each shares a step with the next, so that no
/// join is lost. They have butt caps, and the line's own caps go on a tiny stub at each end.
fn in_pieces(run: &[DVec2], stroke_style: StrokeStyle) -> Vec<(StrokeStyle, Vec<DVec2>)> {
    const STEPS: usize = 16;
    let (mut points, is_closed) = (run.to_vec(), is_closed(run));
    points.dedup();
    let &[first, second, ..] = &points[..] else { return vec![(stroke_style, run.to_vec())] };
    let stub = |end: DVec2, next: DVec2| (stroke_style, vec![end, end.lerp(next, 1e-6)]);
    let caps = [stub(first, second), stub(points[points.len() - 1], points[points.len() - 2])];
    points.extend(is_closed.then_some(second));
    let butt = StrokeStyle { cap: Cap::Butt, ..stroke_style };
    let piece = |start: usize| (butt, points[start..points.len().min(start + STEPS + 2)].to_vec());
    let pieces = (0..points.len() - 1).step_by(STEPS).map(piece);
    if is_closed || stroke_style.cap == Cap::Butt { pieces.collect() } else { pieces.chain(caps).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_splits_into_pieces_that_share_a_step() {
        let line: Vec<DVec2> = (0..=20).map(|x| DVec2::new(f64::from(x), 0.0)).collect();
        let pieces = in_pieces(&line, StrokeStyle::ROUND);
        assert_eq!((&pieces[0].1[..], &pieces[1].1[..]), (&line[..=17], &line[16..]));
        let caps: Vec<Cap> = pieces.iter().map(|piece| piece.0.cap).collect();
        assert_eq!(caps, [Cap::Butt, Cap::Butt, Cap::Round, Cap::Round]);
    }
}
