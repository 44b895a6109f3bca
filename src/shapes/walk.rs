//! Turns a walk of a scene into plain data.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::{DMat4, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cap, Figure, Gradient, Group, Join, Node, Point, Shape, Style};
use crate::error::Result;
use crate::geometry::{self, Contours};
use crate::layout::Page;
use crate::limits::{Budget, Charge, call_embedder};
use crate::scene::{
    self, Content, Datum, Detail, GradientKind, GroupId, GroupLimits, GroupPath, GroupTree, Instance, NodeId,
    Pen, Placement, Rendition, ResolvedStyle, Scene,
};
use crate::value::Value;

/// Deeper groups are merged into those round them. A group is dropped by recursion through its parents.
const GROUPS: GroupLimits = GroupLimits { count: 1_000_000, depth: 1000 };

/// One placement of a reused part, as `define-shape`, `draw-scene` and L-systems make them.
/// See [`Scene::parts`] for an example.
#[derive(Clone)]
pub struct Part {
    /// From the part's own coordinates into those of what places it: a 4 × 4 matrix, column by column.
    pub transform: [[f64; 4]; 4],
    /// The part, with nothing but the scene's limits and skeleton beside it.
    drawing: Scene,
    /// What the part inherits.
    pen: Pen,
    is_solid: bool,
}

impl Part {
    /// A number that is the same for placements whose [`shapes`](Self::shapes) are, for as long as the scene lives. Make
    /// one mesh for each, and instance it.
    pub fn id(&self) -> u64 {
        let Pen { color, width, cap, join, layer, opacity, node, .. } = &self.pen;
        let mut hasher = siphasher::sip::SipHasher13::new();
        let pen = (color, width.fixed().map(scene::size_key), cap, join, layer, opacity.to_bits(), node);
        (Arc::as_ptr(self.drawing.root()), pen).hash(&mut hasher);
        hasher.finish()
    }

    /// Its own shapes and the parts that it places, in its own coordinates.
    pub fn shapes(&self) -> Result<Vec<Shape>> {
        collected(|visit| self.drawing.walk_shapes(&self.pen, self.is_solid, true, visit))
    }

    /// It alone as a scene, in its own coordinates, to make a mesh or a picture of.
    pub fn scene(&self) -> Scene {
        let placement = Placement { pen: self.pen.clone(), ..Placement::IDENTITY };
        self.drawing.with_root(self.drawing.root().placed(placement)).without_skeleton()
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        (self.transform, self.id()) == (other.transform, other.id())
    }
}

impl std::fmt::Debug for Part {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Part").field("id", &self.id()).field("transform", &self.transform).finish()
    }
}

impl Scene {
    /// All its shapes in paint order, with every reused part written out. See [`shapes`](crate::shapes) for an example.
    pub fn shapes(&self) -> Result<Vec<Shape>> {
        collected(|visit| self.walk_shapes(&Pen::PLAIN, !self.is_flat(), false, visit))
    }

    /// The same one at a time, so that they need not all be in memory.
    ///
    /// ```
    /// let scene = frond::Host::new().run_str("(repeat 5 (dot 1) (move 2))")?;
    /// let mut dots = 0;
    /// scene.for_each_shape(|shape| dots += usize::from(matches!(shape.figure, frond::shapes::Figure::Dot { .. })))?;
    /// assert_eq!(dots, 5);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn for_each_shape(&self, mut visit: impl FnMut(Shape)) -> Result<()> {
        self.walk_shapes(&Pen::PLAIN, !self.is_flat(), false, &mut |shape| call_embedder(|| visit(shape)))
    }

    /// Its shapes in paint order, with each reused part as one [`Figure::Part`], which can be opened in turn.
    ///
    /// ```
    /// use frond::shapes::Figure;
    ///
    /// let scene = frond::Host::new().run_str("(define-shape (petal) (circle 1)) (repeat 6 (petal) (move 3))")?;
    /// let shapes = scene.parts()?;
    /// let (Figure::Part(first), Figure::Part(last)) = (&shapes[0].figure, &shapes[5].figure) else { panic!() };
    /// assert_eq!((first.id(), last.transform[3][0]), (last.id(), 15.0));
    /// assert_eq!(first.shapes()?.len(), 1);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn parts(&self) -> Result<Vec<Shape>> {
        collected(|visit| self.walk_shapes(&Pen::PLAIN, !self.is_flat(), true, visit))
    }

    /// The tree of the turtle's steps. It is empty unless the host's options ask for a skeleton.
    ///
    /// ```
    /// use frond::{Host, Options};
    ///
    /// let host = Host::new().options(Options::default().skeleton(true));
    /// let fork = host.run_str("(forward 2) (with-copy (left 30) (forward 1)) (forward 1)")?.skeleton();
    /// assert_eq!(Vec::from_iter(fork.iter().map(|node| node.parent)), [None, Some(0), Some(1), Some(1)]);
    /// # Ok::<(), frond::Error>(())
    /// ```
    pub fn skeleton(&self) -> Vec<Node> {
        let node = |&scene::Node { point, parent, radius, depth, .. }| Node {
            point: point.into(),
            parent: parent.map(NodeId::index),
            radius,
            depth,
        };
        self.skeleton.iter().flat_map(|skeleton| &skeleton.nodes).map(node).collect()
    }

    fn walk_shapes(
        &self,
        pen: &Pen,
        is_solid: bool,
        keeps_parts: bool,
        visit: &mut dyn FnMut(Shape),
    ) -> Result<()> {
        self.within_limits(|budget| {
            let (root, wrappers) =
                (self.root(), if keeps_parts { self.root().wrappers() } else { FxHashSet::default() });
            let is_opened = |instance: &Instance| {
                !keeps_parts
                    || (wrappers.contains(&Arc::as_ptr(instance.part))
                        && instance.placement.transform == Placement::IDENTITY.transform)
            };
            let select_lod =
                |instance: &Instance| if is_opened(instance) { Detail::All } else { Detail::Whole };
            if !keeps_parts {
                budget.check_segments(root.summary.weight)?;
            }
            let whole =
                Instance { part: root, placement: Placement { pen: pen.clone(), ..Placement::IDENTITY } };
            let mut tree = GroupTree::new(GROUPS);
            tree.survey(&whole, &select_lod, budget)?;
            let tree = RefCell::new(tree);
            let rendition = Rendition {
                keeps_tapers: true,
                keeps_nodes: self.skeleton.is_some(),
                groups: root.summary.has_groups.then_some(&tree),
                ..Rendition::for_pixel(2.0 * root.summary.radius / Page::LONGER_SIDE, is_solid)
            };
            let (groups, line, charge) = Default::default();
            let mut converter =
                Converter { scene: self, is_solid, tree: &tree, groups, line, charge, budget, visit };
            whole.walk(rendition, budget, select_lod, |style, figure| converter.add(style, figure))?;
            converter.end_line();
            Ok(())
        })
    }
}

/// They count against the limit on memory while they are gathered.
fn collected(walk: impl FnOnce(&mut dyn FnMut(Shape)) -> Result<()>) -> Result<Vec<Shape>> {
    let (mut shapes, mut points, mut charge) = (Vec::new(), 0, Charge::default());
    walk(&mut |shape| {
        points += match &shape.figure {
            Figure::Line(line) => line.len(),
            Figure::Polygon(rings) | Figure::Taper { outline: rings, .. } => rings.iter().map(Vec::len).sum(),
            _ => 0,
        };
        shapes.push(shape);
        charge.raise_to(size_of_val(&shapes[..]) + points * size_of::<Point>());
    })?;
    Ok(shapes)
}

struct Converter<'a> {
    scene: &'a Scene,
    is_solid: bool,
    tree: &'a RefCell<GroupTree>,
    groups: FxHashMap<GroupId, Option<Arc<Group>>>,
    /// The latest line, of which more may come, and the charge for the longest.
    line: Option<Shape>,
    charge: Charge,
    budget: &'a Budget,
    visit: &'a mut dyn FnMut(Shape),
}

fn points(contour: &[DVec3]) -> Vec<Point> {
    contour.iter().map(|point| (point + 0.0).into()).collect()
}

fn rings(contours: Contours<DVec3>) -> Vec<Vec<Point>> {
    contours.iter().map(points).collect()
}

impl Converter<'_> {
    fn add(&mut self, style: &ResolvedStyle, figure: scene::Figure) -> Result<()> {
        let figure = match figure {
            scene::Figure::Line { runs, continues } => {
                runs.iter()
                    .enumerate()
                    .for_each(|(at, run)| self.add_run(style, points(run), continues && at == 0));
                return self.budget.check();
            }
            scene::Figure::Area(contours) => Figure::Polygon(rings(contours)),
            scene::Figure::Circle(disc) if style.is_dot() => {
                Figure::Dot { center: disc.center.into(), radius: disc.radius }
            }
            scene::Figure::Circle(disc) => {
                Figure::Circle { center: disc.center.into(), radius: disc.radius, normal: disc.normal.into() }
            }
            scene::Figure::Taper(taper) => {
                let run = |knots: Vec<(DVec3, f64)>| {
                    knots.into_iter().map(|(point, width)| (point.into(), width)).collect()
                };
                Figure::Taper { spine: taper.runs().map(run).collect(), outline: rings(taper.outline.view()) }
            }
            scene::Figure::Part { instance: Instance { part, placement }, .. } => {
                let mut drawing = Scene::new((*part).clone());
                (drawing.limits, drawing.skeleton) = (self.scene.limits.clone(), self.scene.skeleton.clone());
                let pen = Pen { groups: GroupPath::ROOT, ..placement.pen.clone() };
                let transform = DMat4::from(placement.transform).to_cols_array_2d();
                Figure::Part(Box::new(Part { transform, drawing, pen, is_solid: self.is_solid }))
            }
        };
        self.end_line();
        let mut shape = self.shape(style, figure);
        if let Figure::Taper { spine, .. } = &shape.figure {
            shape.style.width = spine.iter().flatten().map(|(_, width)| *width).reduce(f64::max);
        }
        (self.visit)(shape);
        Ok(())
    }

    fn add_run(&mut self, style: &ResolvedStyle, run: Vec<Point>, continues: bool) {
        if let Some(Shape { figure: Figure::Line(line), .. }) = &mut self.line
            && continues
            && line.last() == run.first()
        {
            line.extend(&run[1..]);
            return self.charge.raise_to(size_of_val(&line[..]));
        }
        self.end_line();
        self.line = Some(self.shape(style, Figure::Line(run)));
    }

    fn end_line(&mut self) {
        self.line.take().into_iter().for_each(&mut *self.visit);
    }

    fn shape(&mut self, style: &ResolvedStyle, figure: Figure) -> Shape {
        let is_node = |node: &NodeId| {
            self.scene.skeleton.as_ref().is_some_and(|skeleton| skeleton.get(*node).is_some())
        };
        let node = style.node.filter(is_node).map(NodeId::index);
        Shape { figure, style: plain_style(style), group: self.group(style.group), node }
    }

    fn group(&mut self, id: GroupId) -> Option<Arc<Group>> {
        if id == GroupId::ROOT {
            return None;
        }
        if let Some(known) = self.groups.get(&id) {
            return known.clone();
        }
        let tree = self.tree.borrow();
        let parent = self.group(tree.parent(id));
        let group = |name: &str, is_text, data| {
            Some(Arc::new(Group {
                id: id.index(),
                name: name.to_owned(),
                is_text,
                data,
                parent: parent.clone(),
            }))
        };
        let made = match tree.content(id) {
            Content::Group(label) if label.shape_keys.is_none() => group(
                &label.name,
                false,
                label.data.iter().map(|(key, datum)| (key.to_string(), value(datum))).collect(),
            ),
            Content::Text(text, _) => group(&text.string, true, Vec::new()),
            _ => parent.clone(),
        };
        self.groups.entry(id).or_insert(made).clone()
    }
}

fn value(datum: &Datum) -> Value {
    match datum {
        Datum::Number(number) => Value::Number(*number),
        Datum::Text(text) => Value::Text(text.to_string()),
        Datum::Boolean(truth) => Value::Bool(*truth),
    }
}

fn plain_style(style: &ResolvedStyle) -> Style {
    let gradient = |gradient: &Arc<scene::Gradient>| {
        let (matrix, origin) = (gradient.transform.matrix3, gradient.transform.translation.into());
        Box::new(Gradient {
            focus: if let GradientKind::Radial(focus) = gradient.kind { Some(focus.into()) } else { None },
            origin,
            axes: [matrix.x_axis.into(), matrix.y_axis.into()],
            stops: gradient.stops.iter().map(|(position, color)| (*position, color.bytes())).collect(),
        })
    };
    Style {
        stroke: style.stroke.map(scene::Color::bytes),
        width: style.width,
        cap: Cap::of(style.stroke_style.cap),
        join: Join::of(style.stroke_style.join),
        fill: style.fill.map(scene::Color::bytes),
        gradient: style.gradient.as_ref().filter(|_| style.fill.is_some()).map(gradient),
        is_even_odd: style.even_odd,
        layer: style.layer.clone(),
    }
}

impl Cap {
    pub(crate) fn of(cap: geometry::Cap) -> Self {
        match cap {
            geometry::Cap::Round => Self::Round,
            geometry::Cap::Butt => Self::Butt,
            geometry::Cap::Square => Self::Square,
        }
    }
}

impl Join {
    pub(crate) fn of(join: geometry::Join) -> Self {
        match join {
            geometry::Join::Round => Self::Round,
            geometry::Join::Miter(limit) => Self::Miter(limit.widths()),
            geometry::Join::Bevel => Self::Bevel,
        }
    }
}
