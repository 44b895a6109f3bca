//! G-code for GRBL: absolute millimetres from the page's bottom left corner, with y up.

use std::io::Write;

use glam::DVec2;

use crate::error::{Error, Result};
use crate::gcode_profile::{GcodeProfile, change_coordinates};
use crate::geometry::Rect;
use crate::layout::Layout;
use crate::plot::PenLayer;

/// Millimetres, absolute, the xy plane, and feeds by the minute.
const MODES: &str = "G21 G90 G17 G94";

pub fn write(layout: &Layout, pens: &[PenLayer], profile: &GcodeProfile, out: &mut dyn Write) -> Result<()> {
    let place = |point: &DVec2| (layout.page.on_bed(*point) * 1e3).round() / 1e3 + 0.0;
    let reach = pens.iter().flat_map(|pen| &pen.strokes).flatten().map(place).fold(DVec2::ZERO, DVec2::max);
    if let Some(bed) =
        profile.bed().filter(|&bed| !Rect::from_size(bed).contains_rect(Rect::from_size(reach)))
    {
        let message = format!(
            "the plot reaches {} × {} mm, and would leave the bed of {} × {} mm",
            reach.x, reach.y, bed.x, bed.y
        );
        return Err(Error::usage(message)
            .note("without --page, --size and --landscape, the drawing is fitted to the bed"));
    }
    let lines = |commands: &[String]| {
        let modes = change_coordinates(commands).then_some(MODES);
        commands.iter().map(String::as_str).chain(modes).flat_map(|line| [line, "\n"]).collect::<String>()
    };
    let mut lift = lines(&profile.pen_up.0);
    if profile.laser && !lift.starts_with("M5\n") {
        lift.insert_str(0, "M5\n");
    }
    let travel = |DVec2 { x, y }| match &profile.travel_feed {
        Some(feed) => format!("G1 X{x} Y{y} F{}\nG1 F{}", feed.0, profile.feed.0),
        None => format!("G0 X{x} Y{y}"),
    };
    let lower = lines(&profile.pen_down.0);
    let pause = profile.pause.as_ref().map_or("M0\n".to_owned(), |pause| lines(&pause.0));
    // Until GRBL has been homed or unlocked, it takes only its own commands.
    let own_count = profile.start.0.iter().take_while(|line| line.starts_with('$')).count();
    let (own, start) = profile.start.0.split_at(own_count);
    let off = if profile.laser { "M5\n" } else { "" };
    let (seed, own, start) = (layout.scene.seed, lines(own), lines(start));
    write!(out, "(Frond, seed {seed})\n{own}{MODES}\n{off}{start}G1 F{}\n{lift}", profile.feed.0)?;
    for (index, pen) in pens.iter().enumerate() {
        writeln!(out, "(layer {})", comment(&pen.label))?;
        if pen.asks_for_pause() || (index > 0 && pens[index - 1].number != pen.number) {
            write!(out, "{pause}")?;
        }
        for stroke in &pen.strokes {
            layout.budget.check()?;
            write!(out, "{}\n{lower}", travel(place(&stroke[0])))?;
            for (step, DVec2 { x, y }) in stroke[1..].iter().map(place).enumerate() {
                match step {
                    0 => writeln!(out, "G1 X{x} Y{y} F{}", profile.feed.0)?,
                    _ => writeln!(out, "G1 X{x} Y{y}")?,
                }
            }
            write!(out, "{lift}")?;
        }
    }
    Ok(writeln!(out, "{}\n{}M2", travel(DVec2::ZERO), lines(&profile.end.0))?)
}

/// Brackets and line ends close a comment. GRBL also obeys `!`, `~`, `?` and every byte past ASCII the
/// moment that they arrive, even within one.
fn comment(text: &str) -> String {
    let kept = |c: char| if c.is_ascii_alphanumeric() || " #+-_.".contains(c) { c } else { '_' };
    text.chars().map(kept).take(60).collect()
}
