//! Sets of points: Poisson disk sampling, Delaunay triangles, Voronoi cells and nearest neighbours.

use std::cell::RefCell;
use std::rc::Rc;

use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::arguments::Point;
use super::world::World;
use crate::error::Result;
use crate::field;
use crate::geometry::Rect;
use crate::scene::Scene;
use crate::scheme::data::{Foreign, Heap, Object};
use crate::scheme::vm::{Context, List, arguments, primitives};
use crate::turtle::{Extent, Side};

#[derive(Default)]
struct PointSet {
    /// Each place, with its index in `points`.
    places: RefCell<RTree<GeomWithData<[f64; 2], usize>>>,
    /// As they were given, in order.
    points: RefCell<Vec<Object>>,
}

impl Foreign for PointSet {
    fn noun(&self) -> &'static str {
        "point-set"
    }

    fn weight(&self) -> usize {
        self.points.borrow().len() * Self::BYTES_EACH
    }

    fn trace(&self, visit: &mut dyn FnMut(&mut Object)) {
        self.points.borrow_mut().iter_mut().for_each(visit);
    }

    fn progress(&self) -> u64 {
        self.points.borrow().len() as u64
    }
}

impl PointSet {
    /// An estimate, with the R-tree, for the garbage collector and the limit on memory.
    const BYTES_EACH: usize = 100;
}

arguments! {
    Rc<PointSet>, "a point set, from make-point-set", Heap::shared;
}

/// What a triangulation takes for each point, with the lists that come of it.
const BYTES_A_CELL: usize = 500;

primitives!(
    /// (scatter scene spacing)
    /// A list of random points inside the scene's closed shapes. They are spread evenly, and no two are closer than the
    /// spacing.
    /// Search: Poisson disk, Poisson disc, blue noise, sample, stipple
    /// > (for ((point (scatter (with-scene (circle 5)) 1))) (apply jump point) (dot 0.5))
    fn scatter(world: &mut World, scene: Scene, spacing: Side) -> Result<Vec<DVec2>> {
        let (clip, budget) = (world.clip(&scene)?, world.turtle.budget().clone());
        field::poisson_disk(&clip.polygon, spacing.0, world.random(), &budget)
    }

    /// (delaunay points)
    /// The Delaunay triangulation of the points, as a list of triangles. Each is a list of three of the points.
    /// Search: mesh
    /// > (define triangles (delaunay '((0 0) (2 0) (0 2) (3 3)))) (for-each polygon triangles) (length triangles)  => 2
    fn delaunay(context: &Context, points: List<Point>) -> Result<Vec<Vec<Object>>> {
        context.budget.check_allocation(points.len(), BYTES_A_CELL)?;
        let triangles = field::delaunay(&Point::all(&points))?;
        Ok(triangles.into_iter().map(|corners| corners.map(|corner| points[corner].1).to_vec()).collect())
    }

    /// (voronoi points [frame])
    /// The Voronoi cell of each point, as a list of corners. The cells are cut to a frame such as `scene-bounds`
    /// returns, which by default lies just outside the points. A cell outside the frame is empty.
    /// Search: tessellation
    /// > (define cells (voronoi '((1 1) (3 1)) '(0 0 4 2))) (for-each polygon cells)
    ///   (car cells)  => ((0.0 0.0) (2.0 0.0) (2.0 2.0) (0.0 2.0))
    fn voronoi(context: &mut Context, points: List<Point>, bounds: Option<Rect>) -> Result<Vec<Vec<DVec2>>> {
        context.budget.check_allocation(points.len(), BYTES_A_CELL)?;
        let places = Point::all(&points);
        let around = Rect::bounding(&places);
        // Half of the spacing that the points would have on a square grid.
        let margin = around.size().max_element() / (places.len() as f64).sqrt() / 2.0;
        let bounds = bounds.unwrap_or(around.inflate(if margin > 0.0 { margin } else { 1.0 }));
        field::voronoi(&places, bounds, &context.budget)
    }

    /// (make-point-set [points])
    /// A set of points that can be searched by distance quickly. A point is a list or vector that starts with x and y,
    /// and may hold more, such as a radius.
    /// Search: spatial index, quadtree, k-d tree, neighbours, neighbors, circle packing
    /// > (nearest (make-point-set '((0 0 a) (5 5 b))) '(4 3))  => (5 5 b)
    fn make_point_set(heap: &mut Heap, points: Option<List<Point>>) -> Object {
        let points = points.map_or(Vec::new(), |points| points.0);
        let places = points.iter().enumerate().map(|(index, point)| GeomWithData::new(point.0.into(), index));
        let places = RefCell::new(RTree::bulk_load(places.collect()));
        heap.wrap(PointSet { places, points: RefCell::new(points.iter().map(|point| point.1).collect()) })
    }

    /// (point-set-add! set point)
    /// Adds a point. If you change its x or y later, the set does not notice.
    /// > (define set (make-point-set)) (point-set-add! set '(1 2)) (point-set->list set)  => ((1 2))
    fn add(heap: &mut Heap, set: Rc<PointSet>, point: Point) {
        let mut points = set.points.borrow_mut();
        set.places.borrow_mut().insert(GeomWithData::new(point.0.into(), points.len()));
        points.push(point.1);
        heap.charge(PointSet::BYTES_EACH);
        heap.note_change();
    }

    /// (point-set->list set)
    /// Its points, in the order in which they were added.
    /// > (point-set->list (make-point-set '((1 2) (0 0))))  => ((1 2) (0 0))
    fn to_list(set: Rc<PointSet>) -> Vec<Object> {
        set.points.borrow().clone()
    }

    /// (nearest set point)
    /// The set's point that is nearest to this one, or `#f` if the set is empty.
    /// > (nearest (make-point-set) '(0 0))  => #f
    fn nearest(set: Rc<PointSet>, point: Point) -> Object {
        let found = set.places.borrow().nearest_neighbor(point.0.into()).map(|place| place.data);
        found.map_or(false.into(), |index| set.points.borrow()[index])
    }

    /// (within set point radius)
    /// A list of the set's points that are at most the radius from this one, in the order in which they were added.
    /// > (within (make-point-set '((0 0) (3 4) (9 9))) '(0 0) 5)  => ((0 0) (3 4))
    fn within(set: Rc<PointSet>, point: Point, radius: Extent) -> Vec<Object> {
        let (places, points) = (set.places.borrow(), set.points.borrow());
        let near = places.locate_within_distance(point.0.into(), radius.0 * radius.0);
        let mut found: Vec<usize> = near.map(|place| place.data).collect();
        found.sort_unstable();
        found.into_iter().map(|index| points[index]).collect()
    }
);
