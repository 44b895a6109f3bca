//! Lists a scene as it is stored: each part once, in its own coordinates, with pens that inherit. A walk expands it instead.

use std::cell::RefCell;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::part::Item;
use super::{Figure, GroupId, GroupPath, GroupTree, NodeId, Part, Placement, Role, Scene, Skeleton, Style};
use crate::error::Result;
use crate::geometry::Contours;
use crate::limits::grow_stack;

pub struct PartGraph<'a> {
    /// Each comes after those that it places, and the last is the whole scene.
    parts: Vec<&'a Part>,
    facts: FxHashMap<*const Part, Facts>,
    groups: Option<&'a RefCell<GroupTree>>,
    skeleton: Option<&'a Skeleton>,
    /// Whether any line may have to stay in one piece.
    has_whole_lines: bool,
    /// Whether dropping every z, also within the parts, leaves every x and y in the world as it is.
    pub is_level: bool,
}

/// One end of a line.
type Tip = (Style, DVec3);

#[derive(Default)]
struct Facts {
    /// Its place in the list. `None` if its shapes are listed where it is placed.
    index: Option<usize>,
    /// The largest scale at which it appears.
    scale: f64,
    /// Into the world, from one of its places. A part that names nodes has only one.
    to_world: DAffine3,
    /// Whether some pen that places it draws lines that cannot be split.
    inherits_whole_lines: bool,
    /// Its start and its end, if they are those of lines.
    tips: [Option<Tip>; 2],
    /// Sets its groups apart from those of other parts.
    groups: GroupPath,
}

pub struct Entry<'a> {
    pub stored: Stored<'a>,
    /// The innermost group round it, within its part.
    pub group: GroupId,
    pub node: Option<NodeId>,
    /// Whether it starts with more of the line with which the entry before it ended, and a split there could show.
    pub continues: bool,
    /// Whether its lines may have to stay in one piece, for their own pen or for one that they inherit.
    pub has_whole_lines: bool,
}

pub enum Stored<'a> {
    Shape(&'a Style, Figure<'a>),
    /// The index of a part.
    Placed(usize, &'a Placement),
}

impl<'a> PartGraph<'a> {
    pub fn new(scene: &'a Scene, groups: Option<&'a RefCell<GroupTree>>) -> Self {
        let (root, skeleton) = (&**scene.root(), scene.skeleton.as_deref());
        let (outer_first, scales) = (root.outer_first(), root.instance_scales(|_| std::iter::empty()));
        let has_whole_lines =
            outer_first.iter().flat_map(|part| &part.items).any(|item| !item.pen().can_split());
        let mut graph = Self {
            parts: Vec::new(),
            facts: FxHashMap::default(),
            groups,
            skeleton,
            has_whole_lines,
            is_level: true,
        };
        // Taking a scene leaves parts that are placed once, as they are. They mean nothing to a reader.
        let mut is_listed = FxHashMap::from_iter([(std::ptr::from_ref(root), true)]);
        for &part in &outer_first {
            let Facts { inherits_whole_lines, to_world, .. } = *graph.facts.entry(part).or_default();
            for (inner, placement) in part.placements() {
                let facts = graph.facts.entry(inner).or_default();
                facts.inherits_whole_lines |= inherits_whole_lines || !placement.pen.can_split();
                facts.to_world = to_world * placement.transform;
                graph.is_level &=
                    placement.transform.matrix3.z_axis.truncate().length() <= 1e-11 * placement.scale;
                is_listed
                    .entry(inner)
                    .and_modify(|is_listed| *is_listed = true)
                    .or_insert(!placement.is_identity());
            }
        }
        for part in outer_first.into_iter().rev() {
            let ends = [(part.items.first(), 0), (part.items.last(), 1)];
            let tips = ends.map(|(item, end)| graph.tip(part, item?, end));
            let (key, count) = (std::ptr::from_ref(part), graph.parts.len());
            let facts = graph.facts.entry(key).or_default();
            (facts.index, facts.scale, facts.tips) = (is_listed[&key].then_some(count), scales[&key], tips);
            if part.summary.has_groups {
                facts.groups = GroupPath::ROOT.with_instance();
            }
            graph.parts.extend(facts.index.map(|_| part));
        }
        graph
    }

    /// The index of the whole scene, and the number of the other parts.
    pub fn root(&self) -> usize {
        self.parts.len() - 1
    }

    fn facts(&self, part: &Part) -> &Facts {
        &self.facts[&std::ptr::from_ref(part)]
    }

    /// The largest scale at which a part appears in the scene.
    pub fn scale(&self, index: usize) -> f64 {
        self.facts(self.parts[index]).scale
    }

    /// No point of a part lies further from its origin.
    pub fn reach(&self, index: usize) -> f64 {
        self.parts[index].summary.center.length() + self.parts[index].summary.radius
    }

    /// Visits the shapes and the placements of one part, in paint order.
    pub fn entries(&self, index: usize, visit: &mut dyn FnMut(Entry) -> Result<()>) -> Result<()> {
        let part = self.parts[index];
        let start = self.resolve(GroupId::ROOT, &self.facts(part).groups);
        self.visit_items(part, start, &mut None, visit)
    }

    fn resolve(&self, start: GroupId, path: &GroupPath) -> GroupId {
        self.groups.map_or(start, |tree| tree.borrow_mut().resolve(start, path, &DAffine3::IDENTITY))
    }

    /// `tip` is where the latest line ended, unless another shape has come since.
    fn visit_items(
        &self,
        part: &Part,
        start: GroupId,
        tip: &mut Option<Tip>,
        visit: &mut dyn FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        for item in &part.items {
            let contours;
            let stored = match item {
                Item::Placed(inner, placement) => match self.facts(inner).index {
                    Some(index) => Stored::Placed(index, placement),
                    None => {
                        grow_stack(|| self.visit_items(inner, start, tip, visit))?;
                        continue;
                    }
                },
                Item::Line(style, range) => {
                    contours = part.mapped(range, |point| point);
                    Stored::Shape(style, Figure::Line { runs: contours.view(), continues: false })
                }
                Item::Area(style, range) => {
                    contours = part.mapped(range, |point| point);
                    Stored::Shape(style, Figure::Area(contours.view()))
                }
                Item::Circle(style, disc) => Stored::Shape(style, Figure::Circle(**disc)),
                Item::Taper(style, taper) => Stored::Shape(style, Figure::Taper(taper)),
            };
            let before = std::mem::replace(tip, self.tip(part, item, 1));
            let continues =
                before.zip(self.tip(part, item, 0)).is_some_and(|((last, end), (next, start))| {
                    let slack = 1e-12 * (part.summary.radius + end.length());
                    (self.facts(part).inherits_whole_lines || !next.pen.can_split())
                        && last.is_like(&next)
                        && end.abs_diff_eq(start, slack)
                });
            let group = self.resolve(start, &item.pen().groups);
            let group = self.groups.map_or(group, |tree| tree.borrow().shown(group));
            let has_whole_lines = match stored {
                Stored::Shape(style, Figure::Line { .. }) => {
                    self.facts(part).inherits_whole_lines || !style.pen.can_split()
                }
                Stored::Shape(..) => false,
                Stored::Placed(..) => self.has_whole_lines,
            };
            self.visit_steps(
                part,
                Entry { stored, group, node: item.pen().node, continues, has_whole_lines },
                visit,
            )?;
        }
        Ok(())
    }

    /// Visits an entry, or if it is an unbroken line of several steps of the skeleton, each of those.
    fn visit_steps(
        &self,
        part: &Part,
        entry: Entry,
        visit: &mut dyn FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        let (Stored::Shape(style, Figure::Line { runs, .. }), Some((skeleton, mut node))) =
            (&entry.stored, self.skeleton.zip(entry.node))
        else {
            return visit(entry);
        };
        if runs.points.len() < 3 || !runs.breaks.is_empty() || style.role != Role::Plain {
            return visit(entry);
        }
        let mut visit_piece = |runs: Contours<DVec3>, node: NodeId, start: usize| {
            let stored = Stored::Shape(style, Figure::Line { runs, continues: false });
            visit(Entry { stored, node: Some(node), continues: entry.continues || start > 0, ..entry })
        };
        let (to_world, mut start) = (self.facts(part).to_world, 0);
        for at in 1..runs.points.len() - 1 {
            if let Some(next) =
                skeleton.next_step(node, [at, at + 1].map(|end| to_world.transform_point3(runs.points[end])))
            {
                visit_piece(runs.slice(start..at + 1), node, start)?;
                (node, start) = (next, at);
            }
        }
        visit_piece(runs.slice(start..runs.points.len()), node, start)
    }

    /// The start of an item for 0, and its end for 1.
    fn tip(&self, part: &Part, item: &Item, end: usize) -> Option<Tip> {
        match item {
            _ if !self.has_whole_lines => None,
            Item::Line(style, range) => {
                let points = part.slice(range);
                Some((style.clone().in_groups(GroupPath::ROOT), *[points.first(), points.last()][end]?))
            }
            // A stretched pen has another shape than its neighbours'.
            Item::Placed(inner, placement) if !placement.is_stretched => {
                let (style, point) = self.facts[&Arc::as_ptr(inner)].tips[end].as_ref()?;
                Some((style.placed(placement), placement.point(*point)))
            }
            _ => None,
        }
    }
}
