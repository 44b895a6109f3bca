//! Turns a scene into triangles: lines become tubes, dots become balls, and areas are triangulated.

use glam::{DVec3, Vec3};
use lyon_tessellation::geometry_builder::{BuffersBuilder, VertexBuffers};
use lyon_tessellation::{FillOptions, FillRule, FillTessellator, FillVertex, math, path};

use crate::error::{Error, Result};
use crate::geometry::{ContourList, Contours, closed};
use crate::layout::Layout;
use crate::scene::{Color, Degrees, Disc, Figure, Paint};

pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub color: Color,
}

/// The triangles of one figure, counter-clockwise as seen from outside.
#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
}

pub fn meshes(layout: &Layout, mut visit: impl FnMut(&Mesh) -> Result<()>) -> Result<()> {
    let Some(bounds) = layout.scene.bounds() else { return Ok(()) };
    if bounds.min.iter().chain(&bounds.max).any(|coordinate| coordinate.abs() > 1e30) {
        return Err(Error::input("the drawing is too large for a mesh, whose numbers have single precision"));
    }
    let size = DVec3::from(bounds.max).distance(bounds.min.into());
    let size = if size > 0.0 { size } else { 1.0 };
    let mut mesh = Mesh::default();
    layout.figures(|paint, figure| {
        mesh.vertices.clear();
        mesh.triangles.clear();
        match figure {
            Figure::Line { runs, .. } => runs.iter().for_each(|run| mesh.stroke(paint, run, size)),
            Figure::Area(rings) => mesh.area(paint, rings, size),
            Figure::Circle { center, radius } => match paint.fill.filter(|_| paint.stroke.is_none()) {
                Some(color) => mesh.ball(center, radius, color),
                None => mesh.area(paint, Contours::one(&Disc::flat(center, radius).rim()[1..]), size),
            },
            Figure::Part { .. } => {}
        }
        visit(&mesh)
    })
}

impl Mesh {
    /// A hairline's width, as a share of the scene's size.
    const HAIRLINE: f64 = 0.002;

    fn vertex(&mut self, position: DVec3, normal: DVec3, color: Color) {
        self.vertices.push(Vertex { position: position.as_vec3(), normal: normal.as_vec3(), color });
    }

    fn stroke(&mut self, paint: &Paint, points: &[DVec3], size: f64) {
        let radius = paint.width.unwrap_or(size * Self::HAIRLINE) / 2.0;
        let Some(color) = paint.stroke.filter(|color| color.is_visible() && radius > 0.0) else { return };
        let sides = if radius > size / 200.0 { 12 } else { 6 };
        for ends in points.windows(2) {
            match (ends[1] - ends[0]).try_normalize() {
                Some(axis) => {
                    self.turned(axis, sides, color, &capsule(ends[0], ends[1], axis * radius, radius))
                }
                None if points.len() == 2 => self.ball(ends[0], radius, color),
                None => {}
            }
        }
    }

    fn ball(&mut self, center: DVec3, radius: f64, color: Color) {
        let rings: [Ring; 9] = std::array::from_fn(|index| {
            let (sin, cos) = Degrees(index as f64 * 22.5).sin_cos();
            Ring { center: center - DVec3::Y * (radius * cos), radius: radius * sin, slope: -cos }
        });
        if radius > 0.0 && color.is_visible() {
            self.turned(DVec3::Y, 12, color, &rings);
        }
    }

    /// A closed surface of revolution. The first and last rings are its poles.
    fn turned(&mut self, axis: DVec3, sides: u32, color: Color, rings: &[Ring]) {
        let [first, middle @ .., last] = rings else { return };
        let (start, across) = (self.vertices.len() as u32, axis.any_orthonormal_vector());
        self.vertex(first.center, -axis, color);
        self.vertex(last.center, axis, color);
        let count = middle.len() as u32;
        for side in 0..sides {
            let (sin, cos) = Degrees(360.0 * f64::from(side) / f64::from(sides)).sin_cos();
            let outward = across * cos + axis.cross(across) * sin;
            for ring in middle {
                let normal = outward * (1.0 - ring.slope * ring.slope).sqrt() + axis * ring.slope;
                self.vertex(ring.center + outward * ring.radius, normal, color);
            }
            let [here, next] = [side, (side + 1) % sides].map(|side| start + 2 + side * count);
            self.triangles.extend([[start, next, here], [start + 1, here + count - 1, next + count - 1]]);
            for ring in 0..count - 1 {
                let (a, b) = (here + ring, next + ring);
                self.triangles.extend([[a, b, b + 1], [a, b + 1, a + 1]]);
            }
        }
    }

    fn area(&mut self, paint: &Paint, rings: Contours<DVec3>, size: f64) {
        if let Some(color) = paint.fill.filter(|color| color.is_visible()) {
            self.fill(rings, color, paint.even_odd);
        }
        if paint.stroke.is_some() {
            rings.iter().for_each(|ring| self.stroke(paint, &closed(ring), size));
        }
    }

    /// Triangulates the rings as seen along their normal. Each corner keeps its height above that plane.
    fn fill(&mut self, rings: Contours<DVec3>, color: Color, even_odd: bool) {
        let Some(&origin) = rings.points.first() else { return };
        let reach = rings.points.iter().map(|point| point.distance(origin)).fold(0.0, f64::max);
        let local = ContourList::mapped(rings, |point| (point - origin) / reach);
        // Turns are summed on one side, so that the lobes of a figure of eight do not cancel.
        let turns = local.points.windows(2).map(|pair| pair[0].cross(pair[1]));
        let normal =
            turns.fold(DVec3::ZERO, |sum, turn| if sum.dot(turn) < 0.0 { sum - turn } else { sum + turn });
        let Some(normal) = normal.try_normalize() else { return };
        let x = normal.any_orthonormal_vector();
        let y = normal.cross(x);
        let mut outline = path::Path::builder_with_attributes(1);
        for ring in local.view().iter() {
            for (index, point) in ring.iter().enumerate() {
                let (at, height) =
                    (math::point(point.dot(x) as f32, point.dot(y) as f32), [point.dot(normal) as f32]);
                if index == 0 {
                    outline.begin(at, &height)
                } else {
                    outline.line_to(at, &height)
                };
            }
            outline.end(true);
        }
        let mut buffers: VertexBuffers<DVec3, u32> = VertexBuffers::new();
        let mut output = BuffersBuilder::new(&mut buffers, |mut vertex: FillVertex| {
            let (at, height) = (vertex.position(), vertex.interpolated_attributes()[0]);
            x * f64::from(at.x) + y * f64::from(at.y) + normal * f64::from(height)
        });
        let options = FillOptions::tolerance(1e-6).with_fill_rule(if even_odd {
            FillRule::EvenOdd
        } else {
            FillRule::NonZero
        });
        if FillTessellator::new().tessellate_path(&outline.build(), &options, &mut output).is_err() {
            return;
        }
        let start = self.vertices.len() as u32;
        buffers.vertices.iter().for_each(|&point| self.vertex(origin + point * reach, normal, color));
        for &[a, b, c] in buffers.indices.as_chunks::<3>().0 {
            let [p, q, r] = [a, b, c].map(|index| buffers.vertices[index as usize]);
            let corners = if (q - p).cross(r - p).dot(normal) >= 0.0 { [a, b, c] } else { [a, c, b] };
            self.triangles.push(corners.map(|index| start + index));
        }
    }
}

struct Ring {
    center: DVec3,
    radius: f64,
    /// The normal's component along the axis.
    slope: f64,
}

/// A tube with blunt points for ends, which close the gap where a line bends.
fn capsule(from: DVec3, to: DVec3, tip: DVec3, radius: f64) -> [Ring; 4] {
    let ring = |center, radius| Ring { center, radius, slope: 0.0 };
    [ring(from - tip * 0.6, 0.0), ring(from, radius), ring(to, radius), ring(to + tip * 0.6, 0.0)]
}
