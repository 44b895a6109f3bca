//! How frames scale with cores and with their number.

use crate::measure::{Cost, FROND, header, measure, write};

pub fn motion() {
    write("s.scm", include_str!("../scripts/wind.scm"));
    header(&["The gallery's tree in the wind, 500 pixels wide", "Time", "Memory", "Ratio"]);
    for format in ["gif", "apng"] {
        let film = |cores: &str, frames: u32| {
            measure(
                "taskset",
                &format!("-c {cores} {FROND} s.scm --frames {frames} --size 500 -o a.{format}"),
            )
        };
        let row = |work: &str, cost: &Cost, ratio: String| {
            println!("| {work} → .{format} | {:.2} s | {:.0} MB | {ratio} |", cost.seconds, cost.megabytes)
        };
        let (one, two, long) = (film("0", 120), film("0,1", 120), film("0,1", 1200));
        row("120 frames on one core", &one, String::new());
        row("120 frames on two", &two, format!("{:.2}× the time", two.seconds / one.seconds));
        row("1,200 frames on two", &long, format!("{:.2}× the memory", long.megabytes / two.megabytes));
    }
}
