//! Fills as parallel lines. All fills of one opacity share one set of lines, so neighbours' hatching
//! lines up.

use glam::DVec2;

use crate::error::Result;
use crate::geometry::{Region, edges, length_of};
use crate::limits::Budget;
use crate::options::Hatch;

#[derive(Default)]
pub struct Hatching {
    pub lines: Vec<[DVec2; 2]>,
    /// Ways along the fill's edge from the end of one line to the end of the next, in the order of the lines.
    pub links: Vec<Vec<DVec2>>,
}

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

/// The lines are further apart the lower the `opacity` is.
pub fn hatch(region: &Region, hatch: Hatch, opacity: f64, budget: &Budget) -> Result<Hatching> {
    let (sin, cos) = hatch.angle.sin_cos();
    let (heading, spacing) = (DVec2::new(cos, -sin), hatch.spacing.0 / opacity);
    // Here line n is where y equals n.
    let local = |point: DVec2| DVec2::new(point.dot(heading), point.dot(heading.perp()) / spacing - 0.5);
    let (mut crossings, mut links): (Vec<Crossing>, Vec<(i64, Vec<DVec2>)>) = Default::default();
    for ring in region.rings().view().iter() {
        let first = crossings.len();
        for (edge, [from, to]) in edges(ring).map(|ends| ends.map(local)).enumerate() {
            let (lines, before) =
                (from.y.min(to.y).ceil() as i64..from.y.max(to.y).ceil() as i64, crossings.len());
            budget.check_allocation(before + (lines.end - lines.start) as usize, 200)?;
            crossings.extend(lines.map(|line| {
                let along = from.x + (to.x - from.x) * (line as f64 - from.y) / (to.y - from.y);
                Crossing {
                    line,
                    along,
                    point: heading * along + heading.perp() * ((line as f64 + 0.5) * spacing),
                    edge,
                }
            }));
            if from.y > to.y {
                crossings[before..].reverse();
            }
        }
        let around = &crossings[first..];
        for (from, to) in around.iter().zip(around.iter().cycle().skip(1)) {
            let passed = (1..=(to.edge + ring.len() - from.edge) % ring.len())
                .map(|step| ring[(from.edge + step) % ring.len()]);
            let link: Vec<DVec2> = [from.point].into_iter().chain(passed).chain([to.point]).collect();
            if from.line != to.line && length_of(&link) <= LONGEST_LINK * hatch.spacing.0 {
                links.push((from.line.min(to.line), link));
            }
        }
    }
    crossings.sort_unstable_by(|a, b| a.line.cmp(&b.line).then(a.along.total_cmp(&b.along)));
    links.sort_by_key(|(line, _)| *line);
    let spans = crossings.as_chunks().0.iter().filter(|[from, to]| to.along - from.along > 1e-6);
    Ok(Hatching {
        lines: spans.map(|[from, to]| [from.point, to.point]).collect(),
        links: links.into_iter().map(|(_, link)| link).collect(),
    })
}
