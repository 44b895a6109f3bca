//! Timing whole processes, and reading what they wrote.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub const FROND: &str = env!("CARGO_BIN_EXE_frond");

#[derive(Clone)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
    /// What the last run printed.
    pub printed: String,
}

/// The fastest of several runs, since a shared machine only ever adds time, and the peak memory that
/// GNU time reports.
pub fn measure(program: &str, arguments: &str) -> Cost {
    let runs = |seconds| match seconds {
        ..0.1 => 15,
        ..3.0 => 5,
        ..10.0 => 3,
        _ => 1,
    };
    fastest_of(runs, program, arguments)
}

/// `count` gives the number of runs from the seconds that the first one took.
pub fn fastest_of(count: fn(f64) -> usize, program: &str, arguments: &str) -> Cost {
    let run = || {
        let started = Instant::now();
        let output = Command::new("time")
            .args(["-f", "%M", "-o", "peak", program])
            .args(arguments.split(' '))
            .output()
            .expect("GNU time is installed");
        let (seconds, printed) = (
            started.elapsed().as_secs_f64(),
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        );
        assert!(output.status.success(), "{program} {arguments} failed: {printed}");
        Cost {
            seconds,
            megabytes: read("peak").trim().parse::<f64>().expect("a number of KiB") * 1024.0 / 1e6,
            printed,
        }
    };
    let mut runs = vec![run()];
    runs.extend((1..count(runs[0].seconds)).map(|_| run()));
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(0)
}

pub fn frond(script: &str, arguments: &str) -> Cost {
    write("s.scm", script);
    measure(FROND, &format!("s.scm {arguments}"))
}

pub fn header(titles: &[&str]) {
    println!("| {} |\n|{}", titles.join(" | "), " --- |".repeat(titles.len()));
}

pub fn read(name: &str) -> String {
    std::fs::read_to_string(name).expect("the file was written")
}

pub fn write(name: &str, text: &str) {
    std::fs::write(name, text).expect("the folder is writable");
}

pub fn megabytes(name: &str) -> f64 {
    Path::new(name).metadata().expect("the file was written").len() as f64 / 1e6
}

/// The straight steps in an SVG's stroked paths, as usvg reads them.
pub fn stroked_segments(name: &str) -> usize {
    fn count(group: &usvg::Group) -> usize {
        let in_node = |node: &usvg::Node| match node {
            usvg::Node::Group(inner) => count(inner),
            usvg::Node::Path(path) if path.stroke().is_some() => path
                .data()
                .verbs()
                .iter()
                .filter(|verb| **verb == usvg::tiny_skia_path::PathVerb::Line)
                .count(),
            _ => 0,
        };
        group.children().iter().map(in_node).sum()
    }
    count(
        usvg::Tree::from_str(&read(name), &usvg::Options::default(), &usvg::Resolvers::default())
            .expect("a valid SVG")
            .root(),
    )
}

/// The number that follows `label`.
pub fn figure(text: &str, label: &str) -> f64 {
    let rest = text.rsplit_once(label).unwrap_or_else(|| panic!("{label} is not in {text}")).1;
    rest.split_whitespace().next().and_then(|word| word.parse().ok()).expect("a number")
}
