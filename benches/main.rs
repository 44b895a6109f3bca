//! Frond beside its peers, as whole processes. It prints the tables of docs/performance.md.
//! `cargo bench -- peers` runs one section alone.

mod editing;
mod embedding;
mod looks;
mod measure;
mod motion;
mod programs;
mod scenes;
mod turtles;
mod watching;

use std::process::Command;

use measure::{Cost, FROND, fastest_of, figure, frond, header, measure, megabytes, stroked_segments, write};

const PLANT: &str = r#"(define-l-system plant "X" ("X" -> "F-[[X]+X]+F[+FX]-X") ("F" -> "FF")) (draw-system plant 10 #:angle-step 22.5 #:angle 90)"#;

fn tree(definer: &str, depth: u32) -> String {
    format!(
        "({definer} (tree d) (when (> d 0) (forward 1) (turtle-scale 0.7)
           (with-copy (left 25) (tree (- d 1))) (with-copy (right 35) (tree (- d 1)))))
         (tree {depth})"
    )
}

/// The same tree with exactly this many segments.
fn counted_tree(segments: u32) -> String {
    format!(
        "(define (tree n) (when (> n 0) (forward 1) (turtle-scale 0.7)
           (with-copy (left 25) (tree (quotient n 2))) (with-copy (right 35) (tree (quotient (- n 1) 2)))))
         (tree {segments})"
    )
}

fn main() {
    let part = |flag: &str| std::env::args().find_map(|word| word.strip_prefix(flag).map(String::from));
    if let Some(part) = part(embedding::PART) {
        return embedding::run_part(&part);
    }
    if let Some(language) = part(turtles::PART) {
        return turtles::run_part(&language);
    }
    let folder = tempfile::tempdir().expect("a folder to work in");
    std::env::set_current_dir(folder.path()).expect("the folder exists");
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections: [(&str, fn()); 15] = [
        ("programs", programs::programs),
        ("built-ins", programs::built_ins),
        ("peers", peers),
        ("fractal", fractal),
        ("dragon", dragon),
        ("crowd", crowd),
        ("scaling", scaling),
        ("editing", editing::editing),
        ("scenes", scenes::scenes),
        ("plotting", plotting),
        ("geometry", geometry),
        ("looks", looks::looks),
        ("motion", motion::motion),
        ("watch", watch),
        ("embedding", embedding::embedding),
    ];
    for (_, section) in
        sections.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        section();
        println!();
    }
}

fn peers() {
    write("tree.cfdg", include_str!("tree.cfdg"));
    write("tree.lisp", include_str!("tree.lisp"));
    let context_free = |depth: u32, flags: &str| {
        let cost = measure("cfdg", &format!("-DDEPTH={depth} -s 1000 tree.cfdg {flags}"));
        assert_eq!(shapes_drawn(&cost), f64::from((1 << depth) - 1));
        cost
    };
    let (svg, png, small) = (
        context_free(20, "--svg -o cf.svg"),
        context_free(20, "-o cf.png"),
        context_free(5, "--svg -o cf5.svg"),
    );
    let lisp = measure("sbcl", "--script tree.lisp 20 lisp.svg");
    assert_eq!(stroked_segments("lisp.svg"), 1_048_575);
    header(&["Work", "Time", "Memory", "File", "Speed against the peers"]);
    let row = |work: &str, cost: &Cost, file: &str, peers: &[(&str, &Cost)]| {
        let ratios: Vec<String> =
            peers.iter().map(|(name, peer)| format!("{:.1}× {name}", peer.seconds / cost.seconds)).collect();
        println!(
            "| {work} | {:.3} s | {:.0} MB | {:.2} MB | {} |",
            cost.seconds,
            cost.megabytes,
            megabytes(file),
            ratios.join(", ")
        );
    };
    row("Context Free, tree 20 → SVG", &svg, "cf.svg", &[]);
    row("Context Free, tree 20 → PNG", &png, "cf.png", &[]);
    row("Context Free, tree 5 → SVG", &small, "cf5.svg", &[]);
    row("SBCL, tree 20 → SVG", &lisp, "lisp.svg", &[]);
    for (work, script, file, segments, peers) in [
        (
            "tree 20 with `define` → SVG",
            tree("define", 20),
            "a.svg",
            1_048_575,
            &[("Context Free", &svg), ("SBCL", &lisp)][..],
        ),
        ("tree 20 with `define` → PNG", tree("define", 20), "a.png", 1_048_575, &[("Context Free", &png)]),
        (
            "tree 20 with `define-shape` → SVG",
            tree("define-shape", 20),
            "a.svg",
            1_048_575,
            &[("Context Free", &svg)],
        ),
        ("plant of order 10 → SVG", PLANT.to_owned(), "a.svg", 1_571_328, &[("Context Free's tree", &svg)]),
        ("tree 5 → SVG", tree("define", 5), "a.svg", 31, &[("Context Free", &small)]),
    ] {
        let cost = frond(&script, &format!("-o {file}"));
        row(&format!("Frond, {work}"), &cost, file, peers);
        assert_eq!(figure(&cost.printed.replace(',', ""), &format!("{file}:")), segments as f64);
        if file.ends_with(".svg") {
            assert_eq!(stroked_segments(file), segments);
            assert!(
                Command::new("rsvg-convert")
                    .args(["-w", "100", file, "-o", "r.png"])
                    .status()
                    .is_ok_and(|status| status.success())
            );
        }
    }
    let on_steel = frond(&tree("define", 20), "-o a.svg --no-jit");
    row("Frond with `--no-jit`, tree 20 with `define` → SVG", &on_steel, "a.svg", &[("Context Free", &svg)]);
    let compiled = frond(&tree("define", 20), "-o a.svg");
    for (work, language) in
        [("Stock Steel with `frond/turtle`", "steel"), ("Plain Rust with `frond::Turtle`", "rust")]
    {
        std::fs::remove_file("a.svg").expect("the last tree was written");
        let cost = turtles::cost_in(language);
        assert_eq!(stroked_segments("a.svg"), 1_048_575);
        row(
            &format!("{work}, tree 20 → SVG"),
            &cost,
            "a.svg",
            &[("Context Free", &svg), ("Frond", &compiled)],
        );
    }
}

/// By Context Free.
fn shapes_drawn(cost: &Cost) -> f64 {
    let count = cost.printed.rsplit_once(" shapes").and_then(|(before, _)| before.rsplit(' ').next());
    count.and_then(|count| count.replace(',', "").parse().ok()).expect("a count of shapes")
}

/// The two draw different random numbers, so each draws many trees.
fn fractal() {
    write("fractal.cfdg", include_str!("fractal.cfdg"));
    // One tree may have twice the shapes of another, so it takes many to compare the means.
    let variations: [char; 24] = std::array::from_fn(|index| char::from(b'A' + index as u8));
    write("s.scm", include_str!("fractal.scm"));
    let theirs = variations.map(|variation| {
        let cost = fastest_of(|_| 2, "cfdg", &format!("-s 1000 -v {variation} fractal.cfdg -o cf.png"));
        (shapes_drawn(&cost), cost)
    });
    let ours = std::array::from_fn(|seed| {
        let cost = fastest_of(|_| 2, FROND, &format!("s.scm --seed {seed} --size 1000x1000 -o a.png"));
        (figure(&cost.printed.replace(',', ""), "a.png:"), cost)
    });
    let [theirs, ours] = [theirs, ours].map(|runs| {
        let mean = |part: fn(&(f64, Cost)) -> f64| runs.iter().map(part).sum::<f64>() / runs.len() as f64;
        [mean(|run| run.0), mean(|run| run.1.seconds), mean(|run| run.1.megabytes)]
    });
    header(&["A random tree → PNG, mean of 24", "Shapes", "Time", "Memory", "Against Context Free"]);
    println!("| Context Free | {:.0} | {:.2} s | {:.0} MB | |", theirs[0], theirs[1], theirs[2]);
    let ([shapes, seconds, megabytes], speed) = (ours, theirs[1] / ours[1]);
    println!(
        "| Frond | {shapes:.0} | {seconds:.2} s | {megabytes:.0} MB | {speed:.1}× the speed, {:.2}× the shapes |",
        shapes / theirs[0]
    );
}

fn dragon() {
    let script = include_str!("../scripts/dragon.scm");
    let bounds = frond::Host::new()
        .define("order", 40)
        .run_str(script)
        .ok()
        .and_then(|scene| scene.bounds())
        .expect("a dragon");
    let half = (bounds.max[0] - bounds.min[0]).max(bounds.max[1] - bounds.min[1]) / 2000.0;
    let base = frond(script, "-D order=24 -o a.png");
    header(&["Dragon → PNG", "Time", "Memory", "Time against order 24"]);
    let row = |work: &str, cost: &Cost| {
        println!(
            "| {work} | {:.3} s | {:.0} MB | {:.2}× |",
            cost.seconds,
            cost.megabytes,
            cost.seconds / base.seconds
        )
    };
    row("Order 24", &base);
    row("Order 40", &frond(script, "-D order=40 -o a.png"));
    // The curve starts at the dragon's tip.
    for (place, [x, y]) in [("at its tip", [0.0, 0.0]), ("where it fills the view", [524_288.0, -524_288.0])]
    {
        let view = format!("--view={},{},{},{}", x - half, y - half, x + half, y + half);
        row(
            &format!("Order 40, zoomed a thousandfold {place}"),
            &frond(script, &format!("-D order=40 {view} -o a.png")),
        );
    }
}

fn crowd() {
    let script = "(define-param depth 0) (define-shape (t n) (when (> n 0) (forward 1)
        (with-scale 0.9 (left 21) (t (- n 1))) (with-scale 0.9 (right 33) (t (- n 1))))) (t depth)";
    header(&["A tree whose branches overlap → PNG", "Time", "Memory"]);
    for depth in [20, 22, 30, 40] {
        let Cost { seconds, megabytes, .. } = frond(script, &format!("-D depth={depth} -o a.png"));
        println!("| Depth {depth} | {seconds:.2} s | {megabytes:.0} MB |");
    }
}

fn scaling() {
    let parametric = |segments: u32| {
        format!(
            r#"(define-l-system s "A({segments},1)" ("A(n,s) : n > 0" -> "F(s)[+(25)A(floor(n/2),s*0.7)][-(35)A(floor((n-1)/2),s*(0.7-1/(n+9)))]"))
               (draw-system s 30)"#
        )
    };
    let linden = |segments: u32| {
        format!(
            "(require \"frond/linden\") (define-l-system s () (thickness 0.001) (bud {segments} 1.0))
             (define-rule (bud n size) (if (= n 0) '() `((stem ,size) (branch (turn 25) (bud ,(quotient n 2) ,(* size 0.7)))
                                                         (turn -35) (bud ,(quotient (- n 1) 2) ,(* size 0.7)))))
             (define-render-rule (stem size) (forward size))
             (render-l-system (step-l-system-times {} (s)) #f)",
            segments.ilog2() + 2
        )
    };
    let formats = ["svg", "png", "json", "pdf", "obj", "glb"];
    header(&[&["Ten times the segments: time, memory"][..], &formats].concat());
    type Script = fn(u32) -> String;
    let works: [(&str, Script, u32); 3] = [
        ("Plain recursion", counted_tree, 30_000),
        ("Parametric rules", parametric, 30_000),
        ("`frond/linden`", linden, 20_000),
    ];
    for (work, script, fewer) in works {
        let cells = formats.map(|format| {
            let [small, large] = [fewer, 10 * fewer].map(|segments| {
                let cost = frond(&script(segments), &format!("-o a.{format}"));
                assert_eq!(
                    figure(&cost.printed.replace(',', ""), &format!("a.{format}:")),
                    f64::from(segments)
                );
                cost
            });
            format!("{:.1}×, {:.1}×", large.seconds / small.seconds, large.megabytes / small.megabytes)
        });
        println!("| {work}, from {fewer} | {} |", cells.join(" | "));
    }
}

fn plotting() {
    frond(&counted_tree(100_000), "--page a4 --background none -o plain.svg");
    let ours = frond(&counted_tree(100_000), "--page a4 --plot -o ours.svg");
    let larger = frond(&counted_tree(1_000_000), "--page a4 --plot -o larger.svg");
    let theirs = measure("vpype", "read plain.svg linemerge linesort write theirs.svg");
    header(&["Plotting a tree on A4", "Time", "Pen-up travel", "Ratio"]);
    let travel = |file: &str| {
        let stats = Command::new("vpype").args(["read", file, "stat"]).output().expect("vpype runs").stdout;
        figure(&String::from_utf8_lossy(&stats), "Pen-up length:") * 25.4 / 96.0
    };
    println!("| vpype, 100,000 segments | {:.2} s | {:.0} mm | |", theirs.seconds, travel("theirs.svg"));
    println!(
        "| Frond, 100,000 segments | {:.2} s | {:.0} mm | {:.0}× vpype's speed |",
        ours.seconds,
        travel("ours.svg"),
        theirs.seconds / ours.seconds
    );
    println!(
        "| Frond, 1,000,000 segments | {:.2} s | | {:.1}× the time |",
        larger.seconds,
        larger.seconds / ours.seconds
    );
}

fn geometry() {
    let squares = "(define (squares shift) (with-scene (dotimes (i count) (jump (+ shift (random side)) (random side)) (rectangle 1 1) (left 17))))";
    let points = "(define points (map (lambda (i) (list (random side) (random side))) (iota count)))";
    header(&["Geometry", "Time", "Ten times as many", "Ratio"]);
    for (work, fewer, script) in [
        ("Union of squares", 10_000, format!("{squares} (scene-area (scene-union (squares 0)))")),
        (
            "Intersection of squares",
            10_000,
            format!("{squares} (scene-area (scene-intersection (squares 0) (squares 1)))"),
        ),
        (
            "Wide lines and squares clipped to as many squares",
            10_000,
            format!(
                "{squares} (define window (with-copy (squares 0))) (pen-width 0.1)
                 (with-clip window (repeat count (jump (random side) (random side)) (forward 2) (left 17) (rectangle 1 1))) (clear)"
            ),
        ),
        ("Voronoi cells", 50_000, format!("{points} (length (voronoi points))")),
        (
            "A point set: `within`, `nearest` and adding",
            20_000,
            format!(
                "{points} (define set (make-point-set)) (for-each (lambda (p) (within set p 2) (nearest set p) (point-set-add! set p)) points)"
            ),
        ),
    ] {
        let [small, large] = [fewer, 10 * fewer].map(|count| {
            frond(
                &format!(
                    "(define count {count}) (define side (* 1.5 (sqrt count))) {script} (display count)"
                ),
                "-q",
            )
            .seconds
        });
        println!("| {work}, from {fewer} | {small:.2} s | {large:.2} s | {:.1}× |", large / small);
    }
}

fn watch() {
    let [median, worst, early, late] = watching::redraws();
    header(&["`frond watch`, 500 saves", "Median delay", "Worst delay", "Memory after 50", "After 500"]);
    println!("| From save to picture | {median:.0} ms | {worst:.0} ms | {early:.0} MB | {late:.0} MB |");
}
