//! Ordinary programs, beside two Scheme compilers and Python.

use std::process::Command;

use crate::measure::{FROND, fastest_of, header, measure, write};

const PROGRAMS: [&str; 8] = [
    "escape-time",
    "circle-packing",
    "ray-tracer",
    "double-recursion",
    "l-system",
    "flow-field",
    "differential-growth",
    "maze",
];

fn source(name: &str) -> String {
    crate::measure::read(&format!("{}/benches/programs/{name}", env!("CARGO_MANIFEST_DIR")))
}

/// Writes the script for Guile, and has Guile compile it, which its time then leaves out.
fn for_guile(name: &str, script: &str) -> String {
    write(&format!("{name}.guile"), &(source("guile-preamble.scm") + script));
    let arguments = format!("XDG_CACHE_HOME=cache guile {name}.guile");
    let compiled = Command::new("env").args(arguments.split(' ')).output();
    assert!(compiled.is_ok_and(|output| output.status.success()), "Guile cannot run {name}");
    arguments
}

pub fn programs() {
    header(&["Program", "Frond", "Guile", "Chez", "CPython"]);
    let mut products = [1.0; 4];
    for name in PROGRAMS {
        let script = source(&format!("{name}.scm"));
        write("s.scm", &script);
        write("s.chez", &(source("chez-preamble.scm") + &script));
        write("s.py", &source(&format!("{name}.py")));
        let costs = [
            measure(FROND, "s.scm --quiet"),
            measure("env", &for_guile(name, &script)),
            measure("chezscheme", "--script s.chez"),
            measure("python3", "s.py"),
        ];
        for (cost, product) in costs.iter().zip(&mut products) {
            assert_eq!(cost.printed, costs[3].printed, "{name}");
            *product *= costs[0].seconds / cost.seconds;
        }
        println!("| {name} | {} |", costs.map(|cost| format!("{:.2} s", cost.seconds)).join(" | "));
    }
    let means = products.map(|product| format!("{:.2}×", product.powf(1.0 / PROGRAMS.len() as f64)));
    println!("| Frond's time against each, geometric mean | | {} |", means[1..].join(" | "));
}

/// A million of each call. Those that take a quarter longer than Guile's get a row.
pub fn built_ins() {
    header(&["A million calls of", "Frond", "Guile", "Frond's time against Guile's"]);
    let (calls, mut product) = (source("built-ins.txt"), 1.0);
    for (number, call) in calls.lines().enumerate() {
        let names = "(i n x q items v text word p f pairs mixed)";
        let script =
            format!("{}(define (main) (rounds 1000000 {names} {call})) (main)", source("built-ins.scm"));
        write("s.scm", &script);
        let ours = fastest_of(|_| 3, FROND, "s.scm --quiet").seconds;
        let theirs = fastest_of(|_| 3, "env", &for_guile(&number.to_string(), &script)).seconds;
        product *= ours / theirs;
        if ours > 1.25 * theirs {
            println!("| `{call}` | {ours:.3} s | {theirs:.3} s | {:.2}× |", ours / theirs);
        }
    }
    let count = calls.lines().count();
    println!("| All {count}, geometric mean | | | {:.2}× |", product.powf(1.0 / count as f64));
}
