//! The size of scene JSON in its two versions.

use crate::measure::{FROND, fastest_of, header, megabytes, write};

pub fn scenes() {
    let once = |arguments: &str| fastest_of(|_| 1, FROND, arguments);
    header(&["Scene JSON", "Version 1", "Version 2"]);
    for (work, script, flags) in [
        ("The meadow", include_str!("../scripts/meadow.scm"), ""),
        ("The oak", include_str!("../scripts/oak.scm"), ""),
        (
            "The willow, with `--precision 3` in version 2",
            include_str!("../scripts/willow.scm"),
            " --precision 3",
        ),
    ] {
        write("s.scm", script);
        once("s.scm --scene-version 1 -o 1.json");
        once(&format!("s.scm --scene-version 2 -o 2.json{flags}"));
        println!("| {work} | {:.0} MB | {:.1} MB |", megabytes("1.json"), megabytes("2.json"));
    }
    write("s.scm", include_str!("../scripts/dragon.scm"));
    once("s.scm -D order=40 --scene-version 2 -o 2.json -o drawn.png");
    once("2.json -o read.png");
    assert!(
        std::fs::read("drawn.png").expect("it was written")
            == std::fs::read("read.png").expect("it was written")
    );
    println!(
        "| The dragon of order 40, whose PNG is the same when read back | too large | {:.3} MB |",
        megabytes("2.json")
    );
}
