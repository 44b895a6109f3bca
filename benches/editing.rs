//! The size of files with curves and text, and the cost of groups.

use crate::counted_tree;
use crate::measure::{frond, header, megabytes, read};

const PETALS: &str = r#"(pen-width 0.06)
    (for* ((i 22) (j 30)) (jump (* 3 i) (* 3 j)) (set-heading (* 17 (+ i j))) (with-fill "ivory" (ellipse 0.6 0.42)))"#;

const LABELS: &str = r#"(for ((i 2000))
    (with-copy (left (* 0.18 i)) (move (+ 300 (* 150 (modulo i 5))))
      (text (string-append "Fraxinus excelsior " (number->string i)) #:font "font.ttf" #:upright #t)))"#;

pub fn editing() {
    std::fs::copy("/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf", "font.ttf")
        .expect("DejaVu is installed");
    header(&["File size", "SVG", "PDF"]);
    for (work, script, options) in [
        ("660 ellipses of 1.2 mm, filled and outlined", PETALS, " --page a4 --unit 1mm"),
        ("2,000 labels of 22 letters in DejaVu Serif", LABELS, ""),
    ] {
        frond(script, &format!("-o a.svg -o a.pdf{options}"));
        let [svg, pdf] = ["a.svg", "a.pdf"].map(|file| megabytes(file) * 1e6 / 1024.0);
        println!("| {work} | {svg:.0} KiB | {pdf:.0} KiB |");
    }
    println!();
    header(&["A tree of 100,000 calls that draw → SVG", "Time", "Memory", "File", "Time against no groups"]);
    let plain = frond(&counted_tree(100_000), "-o a.svg");
    let grouped = frond(&counted_tree(100_000), "-o b.svg --groups calls");
    assert_eq!(read("b.svg").matches("class=\"tree\"").count(), 100_000);
    for (work, cost, file) in [("No groups", &plain, "a.svg"), ("`--groups calls`", &grouped, "b.svg")] {
        let (size, ratio) = (megabytes(file), cost.seconds / plain.seconds);
        println!(
            "| {work} | {:.3} s | {:.0} MB | {size:.1} MB | {ratio:.1}× |",
            cost.seconds, cost.megabytes
        );
    }
}
