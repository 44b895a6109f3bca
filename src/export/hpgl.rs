//! HP-GL, from the page's bottom left corner. It has only the commands that the oldest plotters know,
//! among which there is no comment, so a layer is just its pen's number.

use std::io::Write;

use glam::DVec2;

use crate::error::Result;
use crate::layout::Layout;
use crate::plot::PenLayer;

const UNITS_PER_MILLIMETRE: f64 = 40.0;
/// Points in one command. Cutters have small buffers.
const LONGEST: usize = 16;

pub fn write(layout: &Layout, pens: &[PenLayer], out: &mut dyn Write) -> Result<()> {
    let place = |point: &DVec2| {
        let [x, y] = (layout.page.on_bed(*point) * UNITS_PER_MILLIMETRE).round().as_ivec2().to_array();
        format!("{x},{y}")
    };
    writeln!(out, "IN;PA;")?;
    // Pen 0 is no pen, and a year is no pen's number. Such a layer takes the first one that is free.
    let mut free = (1..).filter(|&number| pens.iter().all(|pen| pen.number != number));
    for pen in pens {
        let number = if (1..100).contains(&pen.number) { pen.number } else { free.next().unwrap_or(1) };
        writeln!(out, "PU;SP{number};")?;
        for stroke in &pen.strokes {
            layout.budget.check()?;
            writeln!(out, "PU{};", place(&stroke[0]))?;
            for points in stroke[1..].chunks(LONGEST) {
                writeln!(out, "PD{};", points.iter().map(place).collect::<Vec<String>>().join(","))?;
            }
        }
    }
    Ok(writeln!(out, "PU;SP0;")?)
}
