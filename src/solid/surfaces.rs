//! Triangulates filled areas. Consecutive facets are welded into one smooth surface, and six faces make a block.

use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, Vec4};
use lyon_tessellation::geometry_builder::{BuffersBuilder, VertexBuffers};
use lyon_tessellation::{FillOptions, FillRule, FillTessellator, FillVertex, math, path};
use rustc_hash::FxHashMap;

use super::ColorRef;
use super::blade_grid::{COARSE, FINE};
use crate::geometry::{ContourList, Contours};
use crate::scene::{Gradient, ResolvedStyle, Role};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Polygon,
    Smooth,
    Block,
}

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [u32; 3],
    pub color_ref: ColorRef,
    /// An index into the model's owners.
    pub owner: u32,
    pub kind: Kind,
}

#[derive(Default)]
pub struct Surfaces {
    pub points: Vec<DVec3>,
    pub(super) normals: Vec<DVec3>,
    /// For each point, the sum of the colours of the facets that meet there, and their number.
    color_sums: Vec<Vec4>,
    pub triangles: Vec<Triangle>,
    /// The first triangle of each surface.
    starts: Vec<usize>,
    /// The points of the latest surface, if that is smooth, and its faces, if it is a block.
    welded: FxHashMap<[u64; 3], u32>,
    faces: usize,
    /// Whether curved leaves and petals get fewer triangles.
    pub(super) is_coarse: bool,
    /// In order: the triangles of each fill that has a gradient, that, and the inverse of its transform.
    gradients: Vec<(Range<usize>, Arc<Gradient>, DAffine3)>,
}

/// An edge, as it runs in a triangle that has it, and the triangle on its other side.
pub struct Edge {
    pub ends: [u32; 2],
    pub triangle: usize,
    pub neighbour: Option<usize>,
}

impl Surfaces {
    pub(super) fn add(
        &mut self,
        rings: Contours<DVec3>,
        style: &ResolvedStyle,
        color_ref: ColorRef,
        owner: u32,
    ) {
        let Some((points, triangles, normal)) = triangulated(rings, style.even_odd) else { return };
        let bits = |point: &DVec3| (*point + 0.0).to_array().map(f64::to_bits);
        let is_known = |point: &&DVec3| self.welded.contains_key(&bits(point));
        let (kind, goes_on) = match style.role {
            // A facet joins the latest surface if it shares two points with it.
            Role::Facet if self.is_coarse && self.ends_in_blade() => (Kind::Smooth, false),
            Role::Facet => (Kind::Smooth, points.iter().filter(is_known).count() > 1),
            Role::Face => (Kind::Block, self.faces > 0),
            _ => (Kind::Polygon, false),
        };
        if !goes_on {
            self.finish();
            self.starts.push(self.triangles.len());
        }
        let [red, green, blue] = color_ref.color.rgb().map(f32::from);
        let rgb = Vec4::new(red, green, blue, 1.0);
        let mut place = |point: &DVec3| {
            let fresh = self.points.len() as u32;
            let at =
                if kind == Kind::Smooth { *self.welded.entry(bits(point)).or_insert(fresh) } else { fresh };
            if at == fresh {
                self.points.push(*point);
                self.normals.push(normal);
                self.color_sums.push(rgb);
            } else {
                self.normals[at as usize] += normal;
                self.color_sums[at as usize] += rgb;
            }
            at
        };
        let places: Vec<u32> = points.iter().map(&mut place).collect();
        if let Some(gradient) = &style.gradient
            && let Some(inward) = Some(gradient.transform.inverse()).filter(DAffine3::is_finite)
        {
            let first = self.triangles.len();
            self.gradients.push((first..first + triangles.len(), gradient.clone(), inward));
        }
        for corners in triangles {
            let corners = corners.map(|at| places[at as usize]);
            self.triangles.push(Triangle { corners, color_ref, owner, kind });
        }
        self.faces += usize::from(kind == Kind::Block);
        if self.faces == 6 {
            self.faces = 0;
            self.turn_outward();
        }
    }

    /// Ends the latest surface. A block that lacks faces is only polygons.
    pub(super) fn finish(&mut self) {
        if self.is_coarse && self.ends_in_blade() {
            self.coarsen_blade();
        }
        for (_, at) in self.welded.drain() {
            self.normals[at as usize] = self.normals[at as usize].normalize_or(DVec3::Z);
        }
        if std::mem::take(&mut self.faces) > 0 {
            let start = self.starts.last().copied().unwrap_or(0);
            self.triangles[start..].iter_mut().for_each(|triangle| triangle.kind = Kind::Polygon);
        }
    }

    /// The first triangle and the first point of the latest surface, if that is smooth.
    fn latest(&self) -> (usize, u32) {
        (self.starts.last().copied().unwrap_or(0), (self.points.len() - self.welded.len()) as u32)
    }

    /// Whether the latest surface is a whole leaf or petal, with the fine grid.
    fn ends_in_blade(&self) -> bool {
        let (start, first) = self.latest();
        let own =
            self.triangles[start..].iter().map(|triangle| triangle.corners.map(|at| at.wrapping_sub(first)));
        own.len() == FINE.triangles.len() && own.eq(FINE.triangles.iter().copied())
    }

    /// Gives that the coarse grid.
    fn coarsen_blade(&mut self) {
        let (start, first) = self.latest();
        let fine = self.triangles.split_off(start);
        self.triangles.extend(COARSE.triangles_in(&FINE).enumerate().map(|(index, corners)| {
            // It has the colour of a triangle that is as far along.
            let like = fine[index * (fine.len() - 1) / (COARSE.triangles.len() - 1)];
            Triangle { corners: corners.map(|at| at + first), ..like }
        }));
    }

    /// Flips the latest block if its signed volume is negative, as it is when it was drawn mirrored.
    fn turn_outward(&mut self) {
        let start = self.starts.last().copied().unwrap_or(0);
        let origin = self.corners(start)[0];
        let volume = |at: usize| {
            let [a, b, c] = self.corners(at).map(|corner| corner - origin);
            a.dot(b.cross(c))
        };
        if (start..self.triangles.len()).map(volume).sum::<f64>() < 0.0 {
            let first =
                self.triangles[start..].iter().flat_map(|triangle| triangle.corners).min().unwrap_or(0);
            self.normals[first as usize..].iter_mut().for_each(|normal| *normal = -*normal);
            self.triangles[start..].iter_mut().for_each(|triangle| triangle.corners.swap(1, 2));
        }
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].corners.map(|at| self.points[at as usize])
    }

    /// The normal and the colour at the barycentric coordinates `shares`. Both are interpolated across a smooth
    /// surface, and the colour follows a gradient.
    #[inline]
    pub(super) fn blended(&self, triangle: usize, shares: DVec3) -> (DVec3, ColorRef) {
        let Triangle { corners, mut color_ref, kind, .. } = self.triangles[triangle];
        let parts = || corners.into_iter().map(|at| at as usize).zip(shares.to_array());
        let next = self.gradients.get(self.gradients.partition_point(|(own, ..)| own.end <= triangle));
        if let Some((_, gradient, inward)) = next.filter(|(own, ..)| own.contains(&triangle)) {
            let point: DVec3 = parts().map(|(at, share)| self.points[at] * share).sum();
            color_ref.color = gradient.color_at(inward.transform_point3(point).truncate());
        } else if kind == Kind::Smooth && !color_ref.is_inherited {
            let rgb: Vec3 = parts().map(|(at, share)| self.color_sums[at].project() * share as f32).sum();
            color_ref.color = color_ref.color.with_rgb(rgb.to_array().map(|channel| (channel + 0.5) as u8));
        }
        (parts().map(|(at, share)| self.normals[at] * share).sum(), color_ref)
    }

    /// The triangles of each surface.
    pub fn each(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = self.starts.iter().skip(1).copied().chain([self.triangles.len()]);
        self.starts.iter().zip(ends).map(|(&start, end)| start..end)
    }

    /// The first triangle after those of the surface that has this one.
    pub fn end_of(&self, triangle: usize) -> u32 {
        let next = self.starts.get(self.starts.partition_point(|&start| start <= triangle));
        next.copied().unwrap_or(self.triangles.len()) as u32
    }

    /// Each edge of a surface, once.
    pub fn edges(&self, surface: Range<usize>) -> Vec<Edge> {
        let (mut edges, mut known) = (Vec::<Edge>::new(), FxHashMap::<[u32; 2], usize>::default());
        for triangle in surface {
            let [a, b, c] = self.triangles[triangle].corners;
            for [from, to] in [[a, b], [b, c], [c, a]] {
                match known.remove(&[to, from]) {
                    Some(at) => edges[at].neighbour = Some(triangle),
                    None => {
                        known.insert([from, to], edges.len());
                        edges.push(Edge { ends: [from, to], triangle, neighbour: None });
                    }
                }
            }
        }
        edges
    }
}

/// The points and the triangles of an area as seen along its normal, round which they run counter-clockwise, and
/// that normal. Each corner keeps its height above that plane. `None` if it covers nothing.
pub fn triangulated(rings: Contours<DVec3>, even_odd: bool) -> Option<(Vec<DVec3>, Vec<[u32; 3]>, DVec3)> {
    let &origin = rings.points.first()?;
    let reach = rings.points.iter().map(|point| point.distance(origin)).fold(0.0, f64::max);
    let local = ContourList::mapped(rings, |point| (point - origin) / reach);
    // Turns are summed on one side, so that the lobes of a figure of eight do not cancel.
    let turns = local.points.windows(2).map(|pair| pair[0].cross(pair[1]));
    let normal =
        turns.fold(DVec3::ZERO, |sum, turn| if sum.dot(turn) < 0.0 { sum - turn } else { sum + turn });
    let normal = (normal.length() > 1e-12).then(|| normal.normalize())?;
    if rings.breaks.is_empty() && is_convex(&local.points, normal) {
        let fan = (2..rings.points.len() as u32).map(|last| [0, last - 1, last]);
        return Some((rings.points.to_vec(), fan.collect(), normal));
    }
    let x = normal.any_orthonormal_vector();
    let y = normal.cross(x);
    let flat = |ring: &[DVec3]| ring.iter().map(|point| [point.dot(x), point.dot(y)]).collect();
    if !crate::geometry::are_affordable(Vec::from_iter(local.view().iter().map(flat)).iter()) {
        return None;
    }
    let mut outline = path::Path::builder_with_attributes(1);
    for ring in local.view().iter() {
        for (index, point) in ring.iter().enumerate() {
            let at = math::point(point.dot(x) as f32, point.dot(y) as f32);
            let height = [point.dot(normal) as f32];
            match index {
                0 => outline.begin(at, &height),
                _ => outline.line_to(at, &height),
            };
        }
        outline.end(true);
    }
    let mut buffers: VertexBuffers<DVec3, u32> = VertexBuffers::new();
    let mut output = BuffersBuilder::new(&mut buffers, |mut vertex: FillVertex| {
        let (at, height) = (vertex.position(), vertex.interpolated_attributes()[0]);
        origin + (x * f64::from(at.x) + y * f64::from(at.y) + normal * f64::from(height)) * reach
    });
    let rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
    let options = FillOptions::tolerance(1e-6).with_fill_rule(rule);
    FillTessellator::new().tessellate_path(&outline.build(), &options, &mut output).ok()?;
    // lyon winds them all one way, also those that have no area to tell by.
    let mut triangles = buffers.indices.as_chunks::<3>().0.to_vec();
    let turning = |corners: &[u32; 3]| {
        let [p, q, r] = corners.map(|index| buffers.vertices[index as usize]);
        (q - p).cross(r - p).dot(normal)
    };
    if triangles.iter().map(turning).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    }
    (!triangles.is_empty()).then_some((buffers.vertices, triangles, normal))
}

/// The test is quadratic, so a ring of many corners counts as not convex.
fn is_convex(ring: &[DVec3], normal: DVec3) -> bool {
    let is_left = |at: usize, other: usize| {
        let [from, to, point] = [at, at + 1, other].map(|index| ring[index % ring.len()]);
        (to - from).cross(point - from).dot(normal) > 1e-12
    };
    ring.len() <= 8 && (0..ring.len()).all(|at| (at + 2..at + ring.len()).all(|other| is_left(at, other)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The signed area of a ring's triangles, seen from +z.
    fn area(corners: &[[f64; 2]]) -> Option<f64> {
        let ring: Vec<DVec3> = corners.iter().map(|&[x, y]| DVec3::new(x, y, 0.0)).collect();
        let (points, triangles, _) = triangulated(Contours::one(&ring), false)?;
        let of_triangle = |corners: [u32; 3]| {
            let [a, b, c] = corners.map(|at| points[at as usize]);
            (b - a).cross(c - a).z / 2.0
        };
        Some(triangles.into_iter().map(of_triangle).sum())
    }

    #[test]
    fn the_triangles_of_a_concave_polygon_have_its_area() {
        // A square of side 2, less one of side 1.
        let corners = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
        assert!(area(&corners).is_some_and(|area| (area - 3.0).abs() < 1e-5));
    }

    #[test]
    fn points_on_one_line_have_no_triangles() {
        assert_eq!(area(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]), None);
    }
}
