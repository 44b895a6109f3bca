//! Hatches a fill with parallel lines. All fills of one opacity share one set of lines, so neighbours'
//! hatching lines up.

use glam::DVec2;

use super::{Region, edges, length_of};
use crate::error::Result;
use crate::limits::Budget;

#[derive(Default)]
pub struct Hatching {
    pub lines: Vec<[DVec2; 2]>,
    /// Paths along the fill's edge from the end of one line to the end of the next, in the order of the lines.
    pub links: Vec<Vec<DVec2>>,
}

/// Where a line of the hatching crosses the region's edge.
struct Crossing {
    line: i64,
    /// How far along the line it lies.
    along: f64,
    point: DVec2,
    /// Which edge of its ring it is on.
    edge: usize,
}

/// The longest link, in spacings of an opaque fill.
const LONGEST_LINK: f64 = 10.0;

/// Roughly the memory that a crossing comes to need, with its line and its link.
const BYTES_PER_CROSSING: usize = 200;

/// The lines run along the unit vector `heading`, and are further apart the lower the `opacity` is.
pub fn hatch(
    region: &Region,
    heading: DVec2,
    opaque_spacing: f64,
    opacity: f64,
    budget: &Budget,
) -> Result<Hatching> {
    let spacing = opaque_spacing / opacity;
    // Here line n is where y equals n.
    let local = |point: DVec2| DVec2::new(point.dot(heading), point.dot(heading.perp()) / spacing - 0.5);
    let (mut crossings, mut links): (Vec<Crossing>, Vec<(i64, Vec<DVec2>)>) = Default::default();
    for ring in region.rings().view().iter() {
        let first = crossings.len();
        for (edge, [from, to]) in edges(ring).map(|ends| ends.map(local)).enumerate() {
            let lines = from.y.min(to.y).ceil() as i64..from.y.max(to.y).ceil() as i64;
            let before = crossings.len();
            budget.check_allocation(before + (lines.end - lines.start) as usize, BYTES_PER_CROSSING)?;
            crossings.extend(lines.map(|line| {
                let along = from.x + (to.x - from.x) * (line as f64 - from.y) / (to.y - from.y);
                let point = heading * along + heading.perp() * ((line as f64 + 0.5) * spacing);
                Crossing { line, along, point, edge }
            }));
            if from.y > to.y {
                crossings[before..].reverse();
            }
        }
        // The ring's crossings are in order round it, so each may link to the next.
        let around = &crossings[first..];
        for (from, to) in around.iter().zip(around.iter().cycle().skip(1)) {
            let passed = (1..=(to.edge + ring.len() - from.edge) % ring.len())
                .map(|step| ring[(from.edge + step) % ring.len()]);
            let link: Vec<DVec2> = [from.point].into_iter().chain(passed).chain([to.point]).collect();
            if from.line != to.line && length_of(&link) <= LONGEST_LINK * opaque_spacing {
                links.push((from.line.min(to.line), link));
            }
        }
    }
    crossings.sort_unstable_by(|a, b| a.line.cmp(&b.line).then(a.along.total_cmp(&b.along)));
    links.sort_by_key(|(line, _)| *line);
    // Along a line, crossings enter and leave in turn. A pair that only grazes a corner is dropped.
    let spans = crossings.as_chunks().0.iter().filter(|[from, to]| to.along - from.along > 1e-6);
    Ok(Hatching {
        lines: spans.map(|[from, to]| [from.point, to.point]).collect(),
        links: links.into_iter().map(|(_, link)| link).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Contours, Rect};
    use crate::limits::Limits;

    /// A square of side 4, hatched along x with a spacing of 1.
    fn hatched(opacity: f64) -> Hatching {
        let region = Region::of(Contours::one(&Rect::from_size(DVec2::splat(4.0)).corners()), false);
        hatch(&region, DVec2::X, 1.0, opacity, &Budget::unwatched(Limits::default())).unwrap()
    }

    fn heights(hatching: &Hatching) -> Vec<f64> {
        hatching.lines.iter().map(|[from, _]| from.y).collect()
    }

    #[test]
    fn lines_lie_half_a_spacing_from_the_origin() {
        assert_eq!(heights(&hatched(1.0)), [0.5, 1.5, 2.5, 3.5]);
    }

    #[test]
    fn half_the_opacity_doubles_the_spacing() {
        assert_eq!(heights(&hatched(0.5)), [1.0, 3.0]);
    }

    #[test]
    fn neighbouring_lines_are_linked_at_both_ends() {
        let links = hatched(1.0).links;
        assert_eq!(links.len(), 2 * 3);
        assert!(links.iter().all(|link| (length_of(link) - 1.0).abs() < 1e-6));
    }
}
