//! Turns a flat scene into 2D geometry, as lines or as the region that it covers, and turns that back into a scene.

use std::rc::Rc;

use glam::{DVec2, DVec3, I64Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::part::Item;
use super::{Builder, Color, Detail, Figure, Pen, Rendition, ResolvedStyle, Role, Scene};
use crate::error::{Error, Result};
use crate::geometry::{Aabb3, Clip, ContourList, Contours, Curves, PolygonIndex, Rect, Region, closed};
use crate::limits::{Budget, RunningCharge};

/// One line or area, in world coordinates.
#[derive(Clone)]
pub struct FlatShape {
    pub style: ResolvedStyle,
    /// The runs of a line, or the rings of an area.
    pub contours: ContourList,
    pub is_area: bool,
}

impl FlatShape {
    /// A closed one ends at its start.
    pub fn paths(&self) -> impl Iterator<Item = Vec<DVec2>> {
        let contours = self.contours.view().iter();
        contours.map(|contour| if self.is_area { closed(contour) } else { contour.to_vec() })
    }
}

/// Follows lines from one to the next, and finds where they come back to a point that they have been at.
#[derive(Default)]
struct Loops {
    /// Points nearer than about this are one.
    tolerance: f64,
    /// The line so far, with its loops cut out, and the index in it of each quantised point.
    walked: Vec<DVec2>,
    indices: FxHashMap<I64Vec2, usize>,
    /// For each of those points, the style of the step that led to it.
    styles: Vec<Rc<ResolvedStyle>>,
    /// What was left of the lines before.
    open: Vec<FlatShape>,
}

impl Loops {
    fn quantise(&self, point: DVec2) -> I64Vec2 {
        // The odd offset keeps round coordinates away from the boundaries.
        (point / self.tolerance + 0.382).floor().as_i64vec2()
    }

    /// For the lines of a scene.
    fn of(scene: &Scene) -> Self {
        // Rounding grows with the scene's size, and with its distance from the origin.
        let summary = &scene.root.summary;
        Self { tolerance: (summary.radius + summary.center.length() * 1e-3) * 1e-9, ..Self::default() }
    }

    /// Keeps what is left of the line so far, with a shape for each style.
    fn end_line(&mut self) {
        let mut start = 0;
        for alike in self.styles.get(1..).unwrap_or_default().chunk_by(|a, b| a == b) {
            let style = ResolvedStyle { role: Role::Separate, ..alike[0].without_fill() };
            let contours = [self.walked[start..=start + alike.len()].iter().copied()].into_iter().collect();
            self.open.push(FlatShape { style, contours, is_area: false });
            start += alike.len();
        }
        (self.walked, self.indices, self.styles) = Default::default();
    }

    /// The loops that a line closes.
    fn closed_by_line(&mut self, FlatShape { style, contours, .. }: &FlatShape) -> Vec<ContourList> {
        let style = Rc::new(style.clone());
        contours.view().iter().flat_map(|run| self.closed_by(run, &style)).collect()
    }

    fn closed_by(&mut self, run: &[DVec2], style: &Rc<ResolvedStyle>) -> Vec<ContourList> {
        let is_joined = self.walked.last().is_some_and(|last| last.abs_diff_eq(run[0], self.tolerance));
        if !is_joined || style.role == Role::Separate {
            self.end_line();
        }
        let mut loops = Vec::new();
        for &point in run {
            let earlier = *self.indices.entry(self.quantise(point)).or_insert(self.walked.len());
            let ring = self.walked.split_off(earlier);
            for &passed in ring.iter().skip(1) {
                self.indices.remove(&self.quantise(passed));
            }
            self.walked.push(point);
            self.styles.resize(self.walked.len(), style.clone());
            // A way out and back again encloses nothing, and is a line all the same.
            if let [_, _] = ring[..] {
                let style = ResolvedStyle { role: Role::Separate, ..style.without_fill() };
                self.open.push(FlatShape { style, contours: [ring].into_iter().collect(), is_area: false });
            } else if ring.len() > 2 {
                loops.push([ring].into_iter().collect());
            }
        }
        loops
    }
}

/// The fills that came last. If one has a hole, the loops of their outline must not cover that.
#[derive(Default)]
struct LatestFills {
    rings: ContourList,
    has_hole: bool,
    /// Made when the first line after them comes.
    edges: Option<PolygonIndex>,
}

impl LatestFills {
    /// Takes the next shape, and says whether it is a line along the edges of those fills, one of which has a hole.
    fn is_outlined_by(&mut self, shape: &FlatShape, slack: f64) -> bool {
        if shape.is_area {
            if self.edges.is_some() {
                *self = Self::default();
            }
            shape.contours.view().iter().for_each(|ring| self.rings.push(ring.iter().copied()));
            self.has_hole |= !shape.contours.breaks.is_empty();
            return false;
        }
        if !self.has_hole {
            self.rings.clear();
            return false;
        }
        let edges = self.edges.get_or_insert_with(|| PolygonIndex::new(self.rings.view(), false));
        shape.contours.points.iter().all(|&point| edges.has_edge_in(Rect::bounding(&[point]).inflate(slack)))
    }
}

/// A region, and how the shapes that it came from look.
#[derive(Clone, Default)]
pub struct Patch {
    pub region: Region,
    /// The first fill and the first outline.
    pub fill: Option<ResolvedStyle>,
    pub outline: Option<ResolvedStyle>,
    /// Whether its closed shapes have several fills, or only some of them have one.
    pub has_mixed_paint: bool,
    /// The contours with smooth points that it was made from.
    pub curves: ContourList,
    /// The lines that enclose nothing.
    pub open_lines: Vec<FlatShape>,
}

impl Scene {
    /// Its shapes in paint order, with circles as polygons and long lines whole.
    pub(crate) fn flat_shapes(&self, budget: &Budget) -> Result<Vec<FlatShape>> {
        if !self.is_flat() {
            return Err(Error::input("this works on a flat scene, and the scene has depth"));
        }
        budget.check_segments(self.root.summary.weight)?;
        // With what the callers make of each, such as a list of lists.
        const BYTES_A_POINT: usize = 80;
        let (mut shapes, mut charge) = (Vec::<FlatShape>::new(), RunningCharge::default());
        let visit = |style: &ResolvedStyle, figure: Figure| {
            let points = match figure {
                Figure::Line { runs: contours, .. } | Figure::Area(contours) => contours.points.len(),
                _ => 64,
            };
            charge.add(size_of::<FlatShape>() + points * BYTES_A_POINT)?;
            let flat = |contours: Contours<DVec3>| ContourList::mapped(contours, DVec3::truncate);
            let (contours, is_area) = match (figure, shapes.last_mut()) {
                (Figure::Line { runs, continues: true }, Some(FlatShape { contours, .. })) => {
                    let more = flat(runs);
                    let mut runs = more.view().each();
                    if let Some(run) = runs.next() {
                        (1..run.points.len())
                            .for_each(|at| contours.push_point(run.points[at], run.is_smooth(at)));
                    }
                    contours.extend(runs);
                    return Ok(());
                }
                (Figure::Line { runs, .. }, _) => (flat(runs), false),
                (Figure::Area(rings), _) => (flat(rings), true),
                (Figure::Circle(disc), _) => {
                    let rim = ContourList::smooth(disc.rim());
                    (flat(rim.view().slice(0..rim.points.len() - 1)), true)
                }
                (Figure::Taper(_) | Figure::Part { .. }, _) => return Ok(()),
            };
            shapes.push(FlatShape { style: style.clone(), contours, is_area });
            Ok(())
        };
        self.walk(Rendition::GEOMETRY, budget, |_| Detail::All, visit)?;
        for FlatShape { contours, .. } in shapes.iter_mut().filter(|shape| !shape.is_area) {
            *contours = std::mem::take(contours).with_ends_met(self.root.summary.radius * 1e-9);
        }
        Ok(shapes)
    }

    /// What its closed shapes cover: fills, dots, circles, and the loops of lines.
    pub(crate) fn patch(&self, budget: &Budget) -> Result<Patch> {
        let (mut patch, mut all, mut filled_area) = (Patch::default(), ContourList::default(), 0.0);
        let (mut loops, mut holed) = (Loops::of(self), LatestFills::default());
        for shape in self.flat_shapes(budget)?.into_iter().filter(|shape| shape.style.role != Role::Spine) {
            budget.check()?;
            if holed.is_outlined_by(&shape, loops.tolerance * 100.0) {
                patch
                    .outline
                    .get_or_insert(ResolvedStyle { role: Role::Plain, ..shape.style.without_fill() });
                continue;
            }
            let before = all.points.len();
            patch.curves.extend((!shape.contours.smooth.is_empty()).then(|| shape.contours.view()));
            let areas = if shape.is_area { vec![shape.contours] } else { loops.closed_by_line(&shape) };
            let mut covered = 0.0;
            for area in areas {
                let rings = Region::of(area.view(), shape.style.even_odd).rings();
                covered += rings.view().area();
                rings.view().iter().for_each(|ring| all.push(ring.iter().copied()));
            }
            let covers = all.points.len() > before;
            let style = ResolvedStyle { even_odd: false, role: Role::Plain, ..shape.style };
            if covers && style.fill.is_some() && shape.is_area {
                let first =
                    patch.fill.get_or_insert(ResolvedStyle { stroke: None, width: None, ..style.clone() });
                patch.has_mixed_paint |= first.fill != style.fill;
                filled_area += covered;
            }
            if covers && style.stroke.is_some() {
                patch.outline.get_or_insert(style.without_fill());
            }
        }
        loops.end_line();
        let region = Region::of(all.view(), false);
        patch.has_mixed_paint |= patch.fill.is_some() && region.area() > filled_area * 1.001;
        budget.check().map(|()| Patch { region, open_lines: loops.open, ..patch })
    }

    /// What the loops of its lines cover, apart from those that run round a fill. There is a region for each layer and
    /// opacity, with a pen that has those.
    pub(super) fn unfilled_loops(&self, budget: &Budget) -> Result<Vec<(Pen, Region)>> {
        let (mut loops, mut corners) = (Loops::of(self), FxHashSet::default());
        let (mut all, mut indices) = (Vec::<(Pen, ContourList)>::new(), FxHashMap::default());
        for shape in self.flat_shapes(budget)?.into_iter().filter(|shape| shape.style.role != Role::Body) {
            budget.check()?;
            if shape.is_area {
                corners.extend(shape.contours.points.iter().map(|&corner| loops.quantise(corner)));
                continue;
            }
            let (layer, opacity) =
                (&shape.style.layer, shape.style.stroke.map_or(1.0, Color::opacity) as f32);
            for ring in loops.closed_by_line(&shape) {
                if ring.points.iter().all(|&corner| corners.contains(&loops.quantise(corner))) {
                    continue;
                }
                let index = *indices.entry((layer.clone(), opacity.to_bits())).or_insert_with(|| {
                    all.push((Pen { layer: layer.clone(), opacity, ..Pen::PLAIN }, ContourList::default()));
                    all.len() - 1
                });
                let rings = Region::of(ring.view(), false).rings();
                rings.view().iter().for_each(|ring| all[index].1.push(ring.iter().copied()));
            }
        }
        Ok(all.into_iter().map(|(pen, rings)| (pen, Region::of(rings.view(), false))).collect())
    }

    /// A scene whose ink has the same bounding box. It leaves out the shapes that lie too far inside to touch that.
    pub(crate) fn outer_shapes(&self) -> Self {
        let (root, mut builder) = (&self.root, Builder::default());
        let Some(Aabb3 { min, max }) = root.summary.bounds else { return self.clone() };
        let (core, reach) =
            (Rect { min: min.truncate(), max: max.truncate() }, root.summary.ink_reach(&Pen::PLAIN));
        for item in &root.items {
            let (Item::Line(style, range) | Item::Area(style, range)) = item else { continue };
            let inner = core.inflate(-style.pen.width.fixed().unwrap_or(0.0) * reach);
            let is_inner = |point: DVec2| inner.min.cmplt(point).all() && inner.max.cmpgt(point).all();
            if !root.slice(range).iter().map(|point| point.truncate()).all(is_inner) {
                builder.copy(root, item, style.pen.clone());
            }
        }
        Self::new(builder.finish())
    }

    pub(crate) fn of_flat_shapes(shapes: impl IntoIterator<Item = FlatShape>) -> Self {
        let mut builder = Builder::default();
        for FlatShape { style, contours, is_area } in shapes {
            let add = if is_area { Builder::add_flat_area } else { Builder::add_flat };
            let style = if is_area { style } else { style.without_fill() };
            add(&mut builder, (&style).into(), contours.view());
        }
        Self::new(builder.finish())
    }
}

impl Patch {
    /// Each piece is one area with its holes, so that the scene covers the same region again.
    pub fn scene(self) -> Scene {
        let (fill, outline) = (self.fill.clone().unwrap_or_default(), self.outline.clone());
        let layer = fill.layer.clone().or(outline.as_ref().and_then(|outline| outline.layer.clone()));
        let style = ResolvedStyle {
            fill: fill.fill,
            gradient: fill.gradient.clone(),
            layer,
            ..outline.unwrap_or(fill)
        };
        let area = |contours| FlatShape { style: style.clone(), contours, is_area: true };
        let curves = Curves::of(self.curves.view());
        let areas = self.region.pieces().map(|piece| area(curves.restored(piece)));
        let line = |line: FlatShape| FlatShape { contours: curves.restored(line.contours), ..line };
        Scene::of_flat_shapes(areas.chain(self.open_lines.into_iter().map(line)))
    }

    /// Keeps what its open lines have inside a region, or outside it.
    pub fn cut_lines(&mut self, region: &Region, keeps_inside: bool, budget: &Budget) -> Result<()> {
        if self.open_lines.is_empty() {
            return Ok(());
        }
        // The region's points are rounded to about a billionth of its size.
        let size = Rect::bounding(&region.rings().points).size().max_element().max(0.0);
        let (clip, cut) =
            (Clip::of(region, size * 1e-8), if keeps_inside { Clip::lines } else { Clip::lines_outside });
        for line in &mut self.open_lines {
            budget.check()?;
            line.contours = cut(&clip, line.contours.view());
        }
        self.open_lines.retain(|line| !line.contours.is_empty());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasso_closes_its_loop_without_its_tail() {
        let lasso = [(-3.0, 0.0), (0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 0.0)].map(DVec2::from);
        let mut loops = Loops { tolerance: 1e-9, ..Loops::default() };
        assert!(loops.closed_by(&lasso[..3], &Rc::default()).is_empty());
        assert_eq!(loops.closed_by(&lasso[2..], &Rc::default())[0].points, lasso[1..4]);
        loops.end_line();
        assert_eq!((loops.open.len(), &loops.open[0].contours.points[..]), (1, &lasso[..2]));
    }
}
