//! Turns a flat scene into 2D geometry, as lines or as the region that it covers, and turns that back into a scene.

use glam::{DVec2, DVec3, I64Vec2};
use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Builder, Detail, Disc, Figure, Pen, ResolvedStyle, Role, Scene};
use crate::error::{Error, Result};
use crate::geometry::{Aabb3, ContourList, Contours, PolygonIndex, Rect, Region, closed};
use crate::limits::Budget;

/// One line or area, in world coordinates.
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
}

impl Loops {
    fn quantise(&self, point: DVec2) -> I64Vec2 {
        // The odd offset keeps round coordinates away from the boundaries.
        (point / self.tolerance + 0.382).floor().as_i64vec2()
    }

    /// The loops that a run closes. `runs_on` is whether it may continue the run before it.
    fn closed_by(&mut self, run: &[DVec2], runs_on: bool) -> Vec<ContourList> {
        if !(runs_on && self.walked.last().is_some_and(|last| last.abs_diff_eq(run[0], self.tolerance))) {
            (self.walked, self.indices) = Default::default();
        }
        let mut loops = Vec::new();
        for &point in run {
            let earlier = *self.indices.entry(self.quantise(point)).or_insert(self.walked.len());
            let ring = self.walked.split_off(earlier);
            for &passed in ring.iter().skip(1) {
                self.indices.remove(&self.quantise(passed));
            }
            self.walked.push(point);
            loops.extend((ring.len() > 2).then(|| [ring].into_iter().collect()));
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
}

impl Scene {
    /// Its shapes in paint order, with circles as polygons and long lines whole.
    pub(crate) fn flat_shapes(&self, budget: &Budget) -> Result<Vec<FlatShape>> {
        if !self.is_flat() {
            return Err(Error::input("this works on a flat scene, and the scene has depth"));
        }
        budget.check_segments(self.root.summary.weight)?;
        let mut shapes: Vec<FlatShape> = Vec::new();
        let visit = |style: &ResolvedStyle, figure: Figure| {
            let flat = |contours: Contours<DVec3>| ContourList::mapped(contours, DVec3::truncate);
            let (contours, is_area) = match (figure, shapes.last_mut()) {
                (Figure::Line { runs, continues: true }, Some(FlatShape { contours, .. })) => {
                    let mut runs = runs.iter().map(|run| run.iter().map(|point| point.truncate()));
                    contours.points.extend(runs.next().into_iter().flatten().skip(1));
                    runs.for_each(|run| contours.push(run));
                    return Ok(());
                }
                (Figure::Line { runs, .. }, _) => (flat(runs), false),
                (Figure::Area(rings), _) => (flat(rings), true),
                (Figure::Circle { center, radius }, _) => {
                    let rim = Disc::flat(center, radius).rim();
                    (flat(Contours::one(&rim[..rim.len() - 1])), true)
                }
                (Figure::Part { .. }, _) => return Ok(()),
            };
            shapes.push(FlatShape { style: style.clone(), contours, is_area });
            Ok(())
        };
        self.walk(budget, |_| Detail::All, visit)?;
        for FlatShape { contours, .. } in shapes.iter_mut().filter(|shape| !shape.is_area) {
            *contours = std::mem::take(contours).with_ends_met(self.root.summary.radius * 1e-9);
        }
        Ok(shapes)
    }

    /// What its closed shapes cover: fills, dots, circles, and the loops of lines.
    pub(crate) fn patch(&self, budget: &Budget) -> Result<Patch> {
        let (mut patch, mut all) = (Patch::default(), ContourList::default());
        // Rounding grows with the scene's size, and with its distance from the origin.
        let tolerance = (self.root.summary.radius + self.root.summary.center.length() * 1e-3) * 1e-9;
        let mut loops = Loops { tolerance, ..Loops::default() };
        let mut holed = LatestFills::default();
        for shape in self.flat_shapes(budget)?.into_iter().filter(|shape| shape.style.role != Role::Spine) {
            budget.check()?;
            if holed.is_outlined_by(&shape, tolerance * 100.0) {
                patch.outline.get_or_insert(ResolvedStyle { fill: None, role: Role::Plain, ..shape.style });
                continue;
            }
            let before = all.points.len();
            let areas = if shape.is_area {
                vec![shape.contours]
            } else {
                let runs_on = shape.style.role != Role::Separate;
                shape.contours.view().iter().flat_map(|run| loops.closed_by(run, runs_on)).collect()
            };
            for area in areas {
                let rings = Region::of(area.view(), shape.style.even_odd).rings();
                rings.view().iter().for_each(|ring| all.push(ring.iter().copied()));
            }
            let covers = all.points.len() > before;
            let style = ResolvedStyle { even_odd: false, role: Role::Plain, ..shape.style };
            if covers && style.fill.is_some() && shape.is_area {
                patch.fill.get_or_insert(ResolvedStyle { stroke: None, width: None, ..style.clone() });
            }
            if covers && style.stroke.is_some() {
                patch.outline.get_or_insert(ResolvedStyle { fill: None, ..style });
            }
        }
        Ok(Patch { region: Region::of(all.view(), false), ..patch })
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
            let style = ResolvedStyle { fill: style.fill.filter(|_| is_area), ..style };
            add(&mut builder, (&style).into(), contours.view());
        }
        Self::new(builder.finish())
    }
}

impl Patch {
    /// Each piece is one area with its holes, so that the scene covers the same region again.
    pub fn scene(&self) -> Scene {
        let (fill, outline) = (self.fill.clone().unwrap_or_default(), self.outline.clone());
        let layer = fill.layer.clone().or(outline.as_ref().and_then(|outline| outline.layer.clone()));
        let style = ResolvedStyle { fill: fill.fill, layer, ..outline.unwrap_or(fill) };
        let area = |contours| FlatShape { style: style.clone(), contours, is_area: true };
        Scene::of_flat_shapes(self.region.pieces().map(area))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lasso_closes_its_loop_without_its_tail() {
        let lasso = [(-3.0, 0.0), (0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 0.0)].map(DVec2::from);
        let mut loops = Loops { tolerance: 1e-9, ..Loops::default() };
        assert!(loops.closed_by(&lasso[..3], true).is_empty());
        assert_eq!(loops.closed_by(&lasso[2..], true)[0].points, lasso[1..4]);
    }
}
