//! Streams a scene's shapes in paint order and world coordinates, expanding instances of reused parts on the way.

use std::cell::RefCell;
use std::convert::identity;
use std::sync::Arc;

use glam::DVec3;

use super::part::Item;
use super::{
    Color, Detail, Disc, Figure, GroupId, GroupPath, LodProxy, NodeId, Part, Pen, Placement, Rendition,
    ResolvedStyle, Role, Style, Taper, Width, stretched, tubes,
};
use crate::error::{Error, Result};
use crate::geometry::{ContourList, Contours, Ellipse, StrokeStyle};
use crate::limits::{Budget, grow_stack};

/// One placement of a part, in world coordinates.
pub struct Instance<'a> {
    pub part: &'a Arc<Part>,
    pub placement: Placement,
}

impl<'a> Instance<'a> {
    pub fn whole(part: &'a Arc<Part>) -> Self {
        Self { part, placement: Placement { pen: Pen::PLAIN, ..Placement::IDENTITY } }
    }

    pub fn center(&self) -> DVec3 {
        self.placement.point(self.part.summary.center)
    }

    pub fn radius(&self) -> f64 {
        self.part.summary.radius * self.placement.scale
    }

    /// The radius with the widest stroke included.
    pub fn inked_radius(&self) -> f64 {
        let (summary, pen) = (&self.part.summary, &self.placement.pen);
        self.radius() + summary.widest(pen.width) * summary.ink_reach(pen) * self.placement.scale / 2.0
    }

    /// The style and the ends of the one stroke that can stand for the part.
    pub fn chord(&self) -> Option<(ResolvedStyle, [DVec3; 2])> {
        let ((style, ends), placement) = (self.part.summary.chord.as_ref()?, &self.placement);
        Some((style.resolve_at(placement, placement.mean_scale()), ends.map(|end| placement.point(end))))
    }

    /// `visit` can end the walk early, with a value of its own type `E`.
    pub fn walk<E: From<Error>>(
        &self,
        rendition: Rendition,
        budget: &Budget,
        select_lod: impl Fn(&Instance) -> Detail,
        visit: impl FnMut(&ResolvedStyle, Figure) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut walk = Walk {
            rendition,
            budget,
            select_lod,
            visit,
            style: ResolvedStyle::default(),
            pen_shape: None,
            line: ContourList::default(),
            tip: None,
            continues: false,
            group: GroupId::ROOT,
            node: None,
            seen: 0,
        };
        walk.expand(self, GroupId::ROOT)?;
        walk.flush()
    }
}

struct Walk<'a, J, V> {
    rendition: Rendition<'a>,
    budget: &'a Budget,
    select_lod: J,
    visit: V,
    /// The line that is being gathered, and its style.
    line: ContourList<DVec3>,
    style: ResolvedStyle,
    /// The shape of its pen, if that is stretched.
    pen_shape: Option<Ellipse>,
    /// Where the line has got to, perhaps by way of parts that were not expanded.
    tip: Option<DVec3>,
    continues: bool,
    /// Those of the item which is being walked.
    group: GroupId,
    node: Option<NodeId>,
    seen: u64,
}

impl<J: Fn(&Instance) -> Detail, V: FnMut(&ResolvedStyle, Figure) -> Result<(), E>, E: From<Error>>
    Walk<'_, J, V>
{
    const PIECE: usize = 2048;

    /// The paths of the part's groups begin at `start`.
    fn expand(&mut self, Instance { part, placement }: &Instance, start: GroupId) -> Result<(), E> {
        self.budget.check()?;
        let tree = self.rendition.groups;
        let is_closed = tree.is_none_or(|tree| tree.borrow().is_closed(start, part.summary.has_text));
        // Where in the tree a path leads to, and the group that a file shows for that.
        let resolve = |path: &GroupPath| {
            let Some(mut tree) = tree.map(RefCell::borrow_mut) else { return [start; 2] };
            let node = if is_closed { start } else { tree.resolve(start, path, &placement.transform) };
            [node, tree.shown(node)]
        };
        for item in &part.items {
            if let Some(style) = item.style().filter(|_| tree.is_some()) {
                [_, self.group] = resolve(&style.pen.groups);
            }
            if self.rendition.keeps_nodes {
                self.node = item.pen().node.or(placement.pen.node);
            }
            match item {
                Item::Line(style, range) => self.line(style, part.contours(range), placement)?,
                Item::Area(style, range) => {
                    self.area(style, part.mapped(range, |point| placement.point(point)).view(), placement)?
                }
                Item::Circle(style, disc) if placement.is_stretched => {
                    self.ellipse(style, disc, placement)?
                }
                Item::Circle(style, disc) => {
                    let style =
                        ResolvedStyle { stroke_style: StrokeStyle::ROUND, ..style.resolve(placement) };
                    self.circle(style, disc.placed(placement))?
                }
                Item::Taper(style, taper) => self.taper(style, taper, placement)?,
                Item::Placed(part, inner) => {
                    let instance = Instance { part, placement: placement.then(inner).without_groups() };
                    let detail = (self.select_lod)(&instance);
                    let path =
                        if let Detail::Nothing = detail { &GroupPath::ROOT } else { &inner.pen.groups };
                    let [node, group] = resolve(path);
                    self.group = group;
                    match detail {
                        Detail::All => grow_stack(|| self.expand(&instance, node))?,
                        Detail::Nothing => self.pass_over(&instance)?,
                        Detail::OneStroke(proxy) => self.proxy(&instance, proxy)?,
                        Detail::Whole => self.whole(&instance)?,
                    }
                }
            }
        }
        Ok(())
    }

    /// The runs are in the part's coordinates.
    #[inline]
    fn line<'r>(
        &mut self,
        style: &Style,
        runs: impl Iterator<Item = Contours<'r, DVec3>>,
        placement: &Placement,
    ) -> Result<(), E> {
        for (index, run) in runs.enumerate() {
            let (resolved, pen_shape) = self.pen(style, placement);
            let is_tube = self.rendition.is_solid && resolved.width.is_some();
            // A translucent tube keeps one width, since it would darken where the width changed.
            if placement.is_stretched && is_tube && resolved.stroke.is_some_and(Color::is_opaque) {
                for ends in run.points.windows(2) {
                    let style = style.resolve_at(placement, placement.tube_scale(ends[1] - ends[0]));
                    self.run(style, None, Contours::one(ends), |end| placement.point(end), false)?;
                }
            } else {
                self.run(resolved, pen_shape, run, |point| placement.point(point), index > 0)?;
            }
        }
        Ok(())
    }

    /// A placed style, and the shape of its pen if that is too far from round to be taken as round.
    #[inline(always)]
    fn pen(&self, style: &Style, placement: &Placement) -> (ResolvedStyle, Option<Ellipse>) {
        if placement.is_stretched {
            return self.stretched_pen(style, placement);
        }
        (style.resolve_at(placement, placement.scale), None)
    }

    #[inline(never)]
    fn stretched_pen(&self, style: &Style, placement: &Placement) -> (ResolvedStyle, Option<Ellipse>) {
        let width = style.pen.width.within(placement.pen.width).fixed().filter(|_| style.stroked);
        let Some(width) = width.filter(|_| !self.rendition.is_solid) else {
            return (style.resolve_at(placement, placement.mean_scale()), None);
        };
        let shape = Ellipse::of(placement.transform.matrix3);
        let [most, least] = shape.radii();
        let shows = (most - least) * width > self.rendition.pen_tolerance;
        let pen_shape = shows.then(|| Ellipse { from_circle: shape.from_circle * width });
        (style.resolve_at(placement, (most * least).sqrt()), pen_shape)
    }

    /// The rings are in the world.
    #[inline]
    fn area(&mut self, style: &Style, rings: Contours<DVec3>, placement: &Placement) -> Result<(), E> {
        let ((style, pen_shape), rings) = (self.pen(style, placement), self.as_wanted(rings));
        let style = ResolvedStyle { stroke_style: StrokeStyle::ROUND, ..style };
        if pen_shape.is_none() {
            return self.shape(&style, Figure::Area(rings), rings.points.len());
        }
        if style.fill.is_some() {
            let fill = ResolvedStyle { stroke: None, width: None, ..style.clone() };
            self.shape(&fill, Figure::Area(rings), rings.points.len())?;
        }
        let edge = ResolvedStyle { role: Role::Separate, ..style.without_fill() };
        let lines = rings.closed();
        let mut lines = lines.view().each().enumerate();
        lines.try_for_each(|(index, line)| self.run(edge.clone(), pen_shape, line, identity, index > 0))
    }

    #[inline]
    fn as_wanted<'c>(&self, contours: Contours<'c, DVec3>) -> Contours<'c, DVec3> {
        if self.rendition.keeps_curves { contours } else { contours.without_curves() }
    }

    /// A circle under a stretch.
    fn ellipse(&mut self, style: &Style, disc: &Disc, placement: &Placement) -> Result<(), E> {
        let Rendition { is_solid, tolerance, facets, .. } = self.rendition;
        if style.is_dot() && is_solid {
            let style = ResolvedStyle { role: Role::Facet, ..style.resolve(placement) };
            let triangles = stretched::ellipsoid(disc, placement, tolerance, facets);
            return triangles.iter().try_for_each(|corners| self.shape(&style, Figure::area(corners), 1));
        }
        let ring =
            if style.is_dot() { stretched::flat_dot } else { stretched::ellipse }(disc, placement, tolerance);
        let role = if style.stroked { style.role } else { Role::Disc };
        self.area(&Style { role, ..style.clone() }, ContourList::smooth(ring).view(), placement)
    }

    fn taper(&mut self, style: &Style, taper: &Taper, placement: &Placement) -> Result<(), E> {
        if self.rendition.is_solid {
            let mut style = style.clone();
            for run in taper.runs() {
                for (ends, width) in tubes(&run) {
                    style.pen.width = Width::Fixed(width);
                    self.line(&style, [Contours::one(&ends)].into_iter(), placement)?;
                }
            }
            return Ok(());
        }
        let (style, taper) = (style.resolve(placement), taper.placed(placement));
        if self.rendition.keeps_tapers {
            return self.shape(&style.spine(), Figure::Taper(&taper), taper.outline.points.len());
        }
        let outline = self.as_wanted(taper.outline.view());
        self.shape(&style.body(), Figure::Area(outline), outline.points.len())?;
        let spine = Figure::Line { runs: taper.spine.view(), continues: false };
        self.shape(&style.spine(), spine, taper.spine.view().steps())
    }

    /// Whether a line in this style from this point is more of the current one.
    #[inline]
    fn runs_on(&self, style: &ResolvedStyle, start: DVec3, size: f64) -> bool {
        // The ends of two placed parts meet only to within rounding.
        let slack = 1e-9 * size + 1e-14 * start.abs().max_element();
        self.tip.is_some_and(|tip| tip.abs_diff_eq(start, slack))
            && style.looks_like(&self.style)
            && style.role != Role::Separate
    }

    /// A line that leaves the view and comes back is still one line: a translucent one keeps its one tone,
    /// and a closed one its last corner, for which it must stay unbroken.
    fn pass_over(&mut self, instance: &Instance) -> Result<(), E> {
        if instance.part.summary.is_one_line
            && !(self.can_split() || instance.placement.is_stretched)
            && let Some((style, [start, end])) = instance.chord()
            && self.runs_on(&style, start, instance.radius())
        {
            if style.stroke_style != StrokeStyle::ROUND {
                return self.run(
                    style,
                    None,
                    Contours::one(&[self.tip.unwrap_or(end), end]),
                    identity,
                    false,
                );
            }
            self.tip = Some(end);
        }
        Ok(())
    }

    /// The joint between two pieces of a line shows unless the ink is opaque and the cap and the join round.
    #[inline]
    fn can_split(&self) -> bool {
        self.style.stroke.is_some_and(Color::is_opaque) && self.style.stroke_style == StrokeStyle::ROUND
    }

    /// Whether the line has to stay whole, though it goes on in another group or at another node.
    #[cold]
    fn overruns(&self) -> bool {
        let overruns = !self.can_split();
        if let Some(tree) = self.rendition.groups.filter(|_| overruns && self.group != self.style.group) {
            tree.borrow_mut().overrun.get_or_insert(self.style.group);
        }
        overruns
    }

    fn whole(&mut self, instance: &Instance) -> Result<(), E> {
        let chord = instance.chord().filter(|_| instance.part.summary.is_one_line);
        let continues =
            chord.as_ref().is_some_and(|(style, [start, _])| self.runs_on(style, *start, instance.radius()));
        self.shape(&ResolvedStyle::default(), Figure::Part { instance, continues }, 1)?;
        if let Some((style, [_, end])) = chord {
            (self.style, self.pen_shape, self.tip, self.continues) = (style, None, Some(end), true);
        }
        Ok(())
    }

    fn proxy(&mut self, instance: &Instance, proxy: Option<LodProxy>) -> Result<(), E> {
        let Some((last, ends)) = instance.chord() else { return Ok(()) };
        let plain = ResolvedStyle { layer: last.layer, ..ResolvedStyle::default() };
        let (stroke, width) = match proxy {
            Some(LodProxy::Dot(color, disc)) => {
                return self.circle(ResolvedStyle { fill: Some(color), ..plain }, disc);
            }
            Some(LodProxy::Stroke(color, width)) => (Some(color), Some(width)),
            None if last.stroke.is_some() => (last.stroke, last.width),
            None => (last.fill, Some(instance.radius())),
        };
        self.run(ResolvedStyle { stroke, width, ..plain }, None, Contours::one(&ends), identity, false)
    }

    fn circle(&mut self, style: ResolvedStyle, disc: Disc) -> Result<(), E> {
        let normal = if style.is_dot() || disc.is_level() { DVec3::Z } else { disc.normal };
        self.shape(&style, Figure::Circle(Disc { normal, ..disc }), 1)
    }

    /// `after_gap` says that the run belongs to the current line, wherever it starts.
    #[inline]
    fn run(
        &mut self,
        style: ResolvedStyle,
        pen_shape: Option<Ellipse>,
        run: Contours<DVec3>,
        place: impl Fn(DVec3) -> DVec3,
        after_gap: bool,
    ) -> Result<(), E> {
        let (mut points, run) = (run.points.iter().copied().map(place), self.as_wanted(run));
        let Some(first) = points.next() else { return Ok(()) };
        let second = points.next().unwrap_or(first);
        let is_same_pen = match (self.pen_shape, pen_shape) {
            (Some(before), Some(now)) => before.is_like(now),
            (before, now) => before.is_none() && now.is_none(),
        };
        let runs_on = is_same_pen && self.runs_on(&style, first, (second - first).abs().max_element());
        let (group, node) = (self.group, self.node);
        if !(after_gap
            || (runs_on && ((group, node) == (self.style.group, self.style.node) || self.overruns())))
        {
            self.end_line()?;
            (self.style, self.pen_shape) = (ResolvedStyle { group, node, ..style }, pen_shape);
        }
        if after_gap || self.line.is_empty() || self.line.points.last() != self.tip.as_ref() {
            self.line.push([first]);
        }
        let can_split = self.can_split();
        for (before, point) in std::iter::once(second).chain(points).enumerate() {
            if let [.., last] = self.line.points[..]
                && can_split
                && self.line.points.len() > Self::PIECE
                && self.line.breaks.last() != Some(&(self.line.points.len() as u32 - 1))
            {
                self.flush()?;
                self.line.push([last]);
            }
            self.line.push_point(point, run.is_smooth(before + 1));
        }
        if !can_split && self.line.view().steps() as u64 > self.budget.most_segments() {
            return self.flush();
        }
        self.tip = self.line.points.last().copied();
        Ok(())
    }

    fn shape(&mut self, style: &ResolvedStyle, figure: Figure, weight: usize) -> Result<(), E> {
        self.end_line()?;
        self.count(weight)?;
        match (self.group, self.node) {
            (GroupId::ROOT, None) => (self.visit)(style, figure),
            (group, node) => (self.visit)(&ResolvedStyle { group, node, ..style.clone() }, figure),
        }
    }

    #[inline]
    fn end_line(&mut self) -> Result<(), E> {
        self.flush()?;
        (self.tip, self.continues) = (None, false);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), E> {
        if self.line.is_empty() {
            return Ok(());
        }
        self.count(self.line.view().steps())?;
        let continues = std::mem::replace(&mut self.continues, true);
        let runs = self.line.view();
        if let Some(pen) = self.pen_shape {
            let body =
                stretched::stroke_outline(runs, pen, self.style.stroke_style, self.rendition.tolerance);
            if !body.is_empty() {
                (self.visit)(&self.style.body(), Figure::Area(body.view()))?;
            }
            (self.visit)(&self.style.spine(), Figure::Line { runs, continues: false })?;
        } else {
            (self.visit)(&self.style, Figure::Line { runs, continues })?;
        }
        self.line.clear();
        Ok(())
    }

    fn count(&mut self, weight: usize) -> Result<(), E> {
        self.seen += weight as u64;
        if self.seen > self.budget.most_segments() {
            let hint = "a larger --min-size draws each small reused part as one stroke";
            return Err(self.budget.too_many_segments().note(hint).into());
        }
        self.budget.report_written(self.seen);
        Ok(self.budget.check()?)
    }
}
