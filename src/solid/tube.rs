//! Makes a mesh of a run of stems, or of a ball.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::mesh::{Mesh, Vertex};
use super::{ColorRef, Owner, Stem, SurfaceMode, Tessellation};
use crate::options::MeshDetail;
use crate::scene::Degrees;

/// A cross-section of a tube.
#[derive(Clone, Copy)]
struct Ring {
    center: DVec3,
    radius: f64,
    /// The directions in which the tube arrives and leaves. The ring lies in the plane between them.
    headings: [DVec3; 2],
    /// The normal's component along the tube.
    lean: f64,
    color_ref: ColorRef,
    owner: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Ends {
    /// The first and the last ring are single points.
    Poles,
    Flat,
    Open,
}

/// Whether the turn is over about 102°. A mitre would be a spike there, so the tube ends and another begins.
pub(super) fn is_sharp_turn(before: &Stem, after: &Stem) -> bool {
    before.heading().dot(after.heading()) <= -0.2
}

fn is_ball(stems: &[Stem]) -> bool {
    matches!(stems, [only] if only.ends[0] == only.ends[1])
}

/// The cross-sections of a tube. Its round ends have one at each of the `latitudes`, which rise to 90.
fn rings(stems: &[Stem], latitudes: &[f64]) -> Vec<Ring> {
    let ring = |stem: &Stem, end: usize| Ring {
        center: stem.ends[end],
        radius: stem.radii[end],
        headings: [Some(stem.heading()).filter(|heading| *heading != DVec3::ZERO).unwrap_or(DVec3::Y); 2],
        lean: stem.lean(),
        color_ref: stem.color_ref,
        owner: stem.owner,
    };
    let (first, last) = (ring(&stems[0], 0), ring(&stems[stems.len() - 1], 1));
    let cap = |end: Ring, sense: f64| {
        latitudes.iter().map(move |&latitude| {
            let (sin, cos) = Degrees(sense * latitude).sin_cos();
            let center = end.center + end.headings[0] * end.radius * sin;
            Ring { center, radius: end.radius * cos, lean: sin, ..end }
        })
    };
    let mut rings: Vec<Ring> = cap(first, -1.0).rev().chain([first]).collect();
    for pair in stems.windows(2) {
        let (before, after) = (ring(&pair[0], 1), ring(&pair[1], 0));
        let headings = [before.headings[0], after.headings[0]];
        let joint = Ring { headings, lean: before.lean.midpoint(after.lean), ..before };
        rings.push(joint);
        // A jump in radius or colour takes a second ring in the same place.
        let is_even = (after.radius / before.radius - 1.0).abs() < 1e-3;
        if !is_even || before.color_ref != after.color_ref {
            let radius = if is_even { before.radius } else { after.radius };
            rings.push(Ring { radius, color_ref: after.color_ref, ..joint });
        }
    }
    rings.extend((!is_ball(stems)).then_some(last));
    rings.extend(cap(last, 1.0));
    rings
}

/// Two rings in one place only change the colour.
fn has_band(pair: &[Ring]) -> bool {
    (pair[0].center, pair[0].radius) != (pair[1].center, pair[1].radius)
}

fn bands(rings: &[Ring]) -> usize {
    rings.windows(2).filter(|pair| has_band(pair)).count()
}

/// Joins stems of one colour and one bone that one stem can stand for. Their joints then move by half a radius, or by `slack`.
fn straightened(stems: &[Stem], owners: &[Owner], slack: f64) -> Vec<Stem> {
    /// The test is quadratic.
    const MOST_JOINED: usize = 64;
    let joined = |run: &[Stem]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        Stem { ends: [first.ends[0], last.ends[1]], radii: [first.radii[0], last.radii[1]], ..first }
    };
    let can_join = |run: &[Stem]| {
        let (whole, mut walked) = (joined(run), 0.0);
        let length: f64 = run.iter().map(Stem::length).sum();
        whole.length() > length / 2.0
            && run.windows(2).all(|pair| {
                walked += pair[0].length();
                let (share, own) = (walked / length, pair[1].radii[0]);
                let radius = whole.radii[0] + (whole.radii[1] - whole.radii[0]) * share;
                pair[0].color_ref == pair[1].color_ref
                    && owners[pair[0].owner as usize].bone == owners[pair[1].owner as usize].bone
                    && whole.ends[0].lerp(whole.ends[1], share).distance(pair[1].ends[0])
                        <= slack.max(own / 2.0)
                    && (radius - own).abs() <= own / 4.0
            })
    };
    let (mut fewer, mut rest) = (Vec::new(), stems);
    while !rest.is_empty() {
        let count = (2..=rest.len().min(MOST_JOINED))
            .take_while(|&count| can_join(&rest[..count]))
            .last()
            .unwrap_or(1);
        fewer.push(joined(&rest[..count]));
        rest = &rest[count..];
    }
    fewer
}

impl Mesh {
    pub(super) fn tube(
        &mut self,
        stems: &[Stem],
        owners: &[Owner],
        Tessellation { thick, mode, detail }: Tessellation,
    ) {
        let is_thick = stems.iter().any(|stem| stem.radii[0] > thick || stem.heading() == DVec3::ZERO);
        let finer = if detail == MeshDetail::High { 2 } else { 1 };
        let (sides, steps) = match (is_ball(stems), is_thick) {
            (true, _) => (12 * finer, 4 * finer),
            (_, true) => (12 * finer, 2 * finer),
            _ => (6 * finer, finer),
        };
        let latitudes = Vec::from_iter((1..=steps).map(|step| 90.0 * f64::from(step) / f64::from(steps)));
        let rings_of = |stems: &[Stem], latitudes: &[f64]| {
            let mut rings = rings(stems, latitudes);
            if let SurfaceMode::Thick(_) = mode {
                rings.dedup_by_key(|ring| (ring.center, ring.radius));
            }
            rings
        };
        let mut tubes = vec![rings_of(stems, &latitudes)];
        let (sides, ends) = match detail {
            MeshDetail::Low if is_ball(stems) => {
                tubes[0] = rings_of(stems, &[30.0, 90.0]);
                // Its equator.
                tubes[0].remove(2);
                (6, Ends::Poles)
            }
            MeshDetail::Low => {
                // A band has two triangles to a side, and one that ends in a pole has one.
                let quarter = 2 * sides as usize * (bands(&tubes[0]) - 1) / 4;
                let fewer = straightened(stems, owners, thick / 5.0);
                tubes =
                    fewer.chunk_by(|a, b| !is_sharp_turn(a, b)).map(|stems| rings_of(stems, &[])).collect();
                coarse_section(&tubes, quarter, sides / 2, mode)
            }
            _ => (sides, Ends::Poles),
        };
        let poles = if ends == Ends::Poles { 2 } else { 0 };
        let vertex_count: u32 = tubes.iter().map(|rings| (rings.len() as u32 - poles) * sides + poles).sum();
        tubes.iter().for_each(|rings| self.sweep(rings, sides, ends, vertex_count));
    }

    /// Adds one tube. With two sides, it is a ribbon. `vertex_count` is that of the finished mesh.
    fn sweep(&mut self, rings: &[Ring], sides: u32, ends: Ends, vertex_count: u32) {
        // A texture keeps its proportions: v grows by 1 in a length of one circumference.
        let mut heights = vec![0.0];
        for pair in rings.windows(2) {
            let length = pair[0].center.distance(pair[1].center).hypot(pair[0].radius - pair[1].radius);
            heights.push(
                heights[heights.len() - 1]
                    + length / (TAU * pair[0].radius.max(pair[1].radius)).max(f64::MIN_POSITIVE),
            );
        }
        let vertex = |ring: &Ring, position, normal, uv| Vertex {
            position,
            normal,
            uv,
            color_ref: ring.color_ref,
            owner: ring.owner,
        };
        let (pole, mut middle) = (self.vertices.len() as u32, 0..rings.len());
        if ends == Ends::Poles {
            for (at, sense) in [(0, -1.0), (rings.len() - 1, 1.0)] {
                let ring = &rings[at];
                self.vertices.push(vertex(
                    ring,
                    ring.center,
                    ring.headings[0] * sense,
                    DVec2::new(0.5, heights[at]),
                ));
            }
            middle = 1..rings.len() - 1;
        }
        let (first, seam, is_ribbon) =
            (self.vertices.len() as u32, vertex_count + self.seam.len() as u32, sides == 2);
        // Parallel transport: `across` is carried from ring to ring without twisting. A flat drawing's ribbons lie flat.
        let mut axis = rings[0].headings[0];
        let mut across = axis
            .cross(DVec3::Z)
            .try_normalize()
            .filter(|_| is_ribbon)
            .unwrap_or(axis.any_orthonormal_vector());
        for (ring, &height) in rings[middle.clone()].iter().zip(&heights[middle.clone()]) {
            let [arriving, leaving] = ring.headings;
            across -= (axis + arriving) * (across.dot(arriving) / (1.0 + axis.dot(arriving)));
            (axis, across) = (arriving, across.normalize());
            let between = (arriving + leaving).normalize();
            self.seam.extend((!is_ribbon).then(|| (self.vertices.len() as u32, DVec2::new(1.0, height))));
            for side in 0..sides {
                let share = f64::from(side) / f64::from(sides);
                let (sin, cos) = Degrees(360.0 * f64::from(side) / f64::from(sides)).sin_cos();
                let outward = across * cos + axis.cross(across) * sin;
                let mitred = outward - axis * (outward.dot(between) / axis.dot(between));
                let normal = match is_ribbon {
                    true => axis.cross(across),
                    false => mitred.normalize() * (1.0 - ring.lean * ring.lean).sqrt() + between * ring.lean,
                };
                self.vertices.push(vertex(
                    ring,
                    ring.center + mitred * ring.radius,
                    normal,
                    DVec2::new(share, height),
                ));
            }
        }
        let at = |ring: usize, side: u32| {
            if side == sides { seam + ring as u32 } else { first + ring as u32 * sides + side }
        };
        let (middle, end) = (&rings[middle.clone()], middle.len() - 1);
        for side in 0..if is_ribbon { 1 } else { sides } {
            match ends {
                Ends::Poles => self.triangles.extend([
                    [pole, at(0, side + 1), at(0, side)],
                    [pole + 1, at(end, side), at(end, side + 1)],
                ]),
                Ends::Flat if (1..sides - 1).contains(&side) => self.triangles.extend([
                    [at(0, 0), at(0, side + 1), at(0, side)],
                    [at(end, 0), at(end, side), at(end, side + 1)],
                ]),
                _ => {}
            }
            for ring in (0..end).filter(|&ring| has_band(&middle[ring..])) {
                let [a, b, c, d] =
                    [at(ring, side), at(ring, side + 1), at(ring + 1, side + 1), at(ring + 1, side)];
                self.triangles.extend([[a, b, c], [a, c, d]]);
            }
        }
    }
}

/// The most sides, and the best ends, that keep tubes within so many triangles. A body for a printer has to be closed.
fn coarse_section(tubes: &[Vec<Ring>], triangles: usize, most_sides: u32, mode: SurfaceMode) -> (u32, Ends) {
    let bands: usize = tubes.iter().map(|rings| bands(rings)).sum();
    let fits = |&sides: &u32| 2 * (sides as usize * bands + (sides as usize - 2) * tubes.len()) <= triangles;
    match ((3..=most_sides).rfind(fits), mode) {
        (Some(sides), _) => (sides, Ends::Flat),
        (None, SurfaceMode::Thick(_)) => (3, Ends::Flat),
        (None, _) if 6 * bands <= triangles => (3, Ends::Open),
        (None, _) => (2, Ends::Open),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Color;

    fn post(thick: f64, detail: MeshDetail) -> Mesh {
        let black = ColorRef { color: Color::BLACK, is_inherited: false };
        let (stem, mut mesh) = (Stem::new([DVec3::ZERO, DVec3::X * 10.0], 1.0, black, 0), Mesh::default());
        mesh.tube(&[stem], &[Owner::default()], Tessellation { thick, mode: SurfaceMode::Thin, detail });
        mesh
    }

    /// Each edge is walked once in each direction.
    fn is_closed(mesh: &Mesh) -> bool {
        let triangles = mesh.triangles.iter().map(|corners| corners.map(|at| mesh.vertex_at(at)));
        let mut edges = Vec::from_iter(triangles.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]));
        edges.sort_unstable();
        edges.dedup();
        edges.len() == 3 * mesh.triangles.len() && edges.iter().all(|&(from, to)| edges.contains(&(to, from)))
    }

    #[test]
    fn a_tube_is_a_closed_surface() {
        // By Euler's formula, a closed surface has 2 V - 4 triangles. These are two hexagons, with and without poles.
        for (mesh, vertices) in [(post(9.0, MeshDetail::Medium), 14), (post(0.1, MeshDetail::Low), 12)] {
            assert_eq!((mesh.vertices.len(), mesh.triangles.len()), (vertices, 2 * vertices - 4));
            assert!(is_closed(&mesh));
        }
    }
}
