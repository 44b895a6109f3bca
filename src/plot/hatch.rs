//! Fills as parallel lines. All fills share one set of lines, so neighbours' hatching lines up.

use glam::DVec2;

use crate::error::Result;
use crate::layout::{Hatch, edges};
use crate::limits::Budget;

pub fn hatch(outline: &[DVec2], even_odd: bool, hatch: Hatch, budget: &Budget) -> Result<Vec<[DVec2; 2]>> {
    let (sin, cos) = hatch.angle.sin_cos();
    let (along, spacing) = (DVec2::new(cos, -sin), hatch.spacing.0);
    // Here line n is where y equals n.
    let local = |point: DVec2| DVec2::new(point.dot(along), point.dot(along.perp()) / spacing - 0.5);
    let mut crossings: Vec<(i64, f64, i32)> = Vec::new();
    for [from, to] in edges(outline).map(|ends| ends.map(local)) {
        let (low, high, winding) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        let lines = low.y.ceil() as i64..high.y.ceil() as i64;
        budget.afford(crossings.len() + (lines.end - lines.start) as usize, 64)?;
        crossings.extend(lines.map(|line| {
            (line, low.x + (high.x - low.x) * (line as f64 - low.y) / (high.y - low.y), winding)
        }));
    }
    crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut lines: Vec<[DVec2; 2]> = Vec::new();
    let mut winding = 0;
    for (&(line, from, turn), &(_, to, _)) in crossings.iter().zip(crossings.iter().skip(1)) {
        winding += turn;
        if !encloses(winding, even_odd) || to - from < 1e-9 {
            continue;
        }
        let [from, to] = [from, to].map(|x| along * x + along.perp() * ((line as f64 + 0.5) * spacing));
        match lines.last_mut() {
            Some(last) if last[1].abs_diff_eq(from, 1e-9) => last[1] = to,
            _ => lines.push([from, to]),
        }
    }
    Ok(lines)
}

pub fn encloses(winding: i32, even_odd: bool) -> bool {
    if even_odd { winding % 2 != 0 } else { winding != 0 }
}
