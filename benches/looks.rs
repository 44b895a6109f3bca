//! The lit look beside POV-Ray, and how instances and ink scale.

use std::fmt::Write;

use glam::DVec3;
use serde_json::Value;

use crate::measure::{Cost, frond, header, measure, read, write};

/// A tree of exactly `count` stems, and of as many leaves as it has tips if it is `leafy`.
fn tree(count: u32, leafy: bool) -> String {
    let leaf = "(with-fill \"#5a9a32\" (polygon '((0 0) (1.2 0.6) (2.8 0) (1.2 -0.6))))";
    format!(
        "(define (tree n)
           (forward 1)
           (when (= n 1) (pen-up) {})
           (turtle-scale 0.78)
           (roll-left 80)
           (for ((share (list (quotient n 2) (quotient (- n 1) 2))) (turn '(26 -36)))
             (when (> share 0) (with-copy (left turn) (tree share)))))
         (define (plant) (with-copy (left 90) (pen-color \"#6b5440\") (pen-width 0.16) (tree {count})))
         (camera 0 15) (sun -50 52) (ground)",
        if leafy { leaf } else { "" }
    )
}

pub fn looks() {
    header(&["Looks", "Time", "Memory", "Ratio"]);
    let row = |work: &str, cost: &Cost, ratio: String| {
        println!("| {work} | {:.2} s | {:.0} MB | {ratio} |", cost.seconds, cost.megabytes)
    };
    let script = tree(67_233, true) + "(plant)";
    frond(&script, "-o a.json");
    let (scene, shapes) = for_povray(&serde_json::from_str(&read("a.json")).expect("scene JSON"));
    assert!((99_000..=101_000).contains(&shapes), "{shapes} shapes");
    write("a.pov", &scene);
    let theirs = measure("povray", "+Ia.pov +Opov.png +W1000 +H1000 +A0.1 +AM1 +R3 -D");
    let ours = frond(&script, "--look lit --size 1000x1000 --view=-4,-2,4,6 -o lit.png");
    row(&format!("POV-Ray, a tree of {shapes} stems and leaves"), &theirs, String::new());
    row("Frond, the same tree, lit", &ours, format!("{:.1}× the speed", theirs.seconds / ours.seconds));
    if let Some(folder) = std::env::var_os("FROND_BENCH_PICTURES") {
        for name in ["pov.png", "lit.png"] {
            std::fs::copy(name, std::path::Path::new(&folder).join(name)).expect("the folder is writable");
        }
    }
    let [one, many] = [1, 1000].map(|count| {
        let meadow = format!(
            "(define s (with-scene (plant))) (pen-up) (dotimes (i {count})
               (goto (* 3 (modulo i 32)) 0 (* 3 (quotient i 32))) (with-copy (pitch-up (* i 137.5)) (draw-scene s)))"
        );
        frond(&(tree(4095, true) + &meadow), "--look lit --camera 20,30 --size 1000x1000 -o a.png")
    });
    row("One plant of 6,143 stems and leaves, lit", &one, String::new());
    let ratios = [many.seconds / one.seconds, many.megabytes / one.megabytes];
    row("A thousand of them", &many, format!("{:.1}× the time, {:.1}× the memory", ratios[0], ratios[1]));
    let [few, more] =
        [20_000, 200_000].map(|count| frond(&(tree(count, false) + "(plant)"), "--look ink -o a.svg"));
    row("20,000 stems in ink", &few, String::new());
    row("200,000 stems", &more, format!("{:.1}× the time", more.seconds / few.seconds));
}

/// The same shapes, view and sun, with an area light of the sun's size, and their number. POV-Ray's own light from the sky
/// would need radiosity, so it gets plain ambient light, which is less work.
fn for_povray(scene: &Value) -> (String, usize) {
    let vector = |point: DVec3| format!("<{},{},{}>", point.x, point.y, -point.z);
    let toward = |azimuth: f64, elevation: f64| {
        let ((sin, cos), (rise, level)) = (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
        DVec3::new(sin * level, rise, cos * level)
    };
    let (eye, target) = (toward(0.0, 15.0), toward(0.0, 105.0) * 2.0);
    let mut text = format!(
        "#version 3.7; global_settings {{ assumed_gamma 1 }} #default {{ finish {{ ambient 0.45 diffuse 0.9 }} }}
         camera {{ orthographic location {} right x*8 up y*8 look_at {} }}
         light_source {{ {} rgb 1 area_light x*140, z*140, 5, 5 adaptive 0 jitter circular orient }}
         plane {{ y, 0 pigment {{ rgb 0.86 }} }}\n",
        vector(target + eye * 50.0),
        vector(target),
        vector(toward(-50.0, 52.0) * 1000.0),
    );
    let (mut stems, mut leaves, mut count) = (String::new(), String::new(), 0);
    for shape in scene["shapes"].as_array().expect("shapes") {
        let points: Vec<[f64; 3]> = serde_json::from_value(shape["points"].clone()).expect("points");
        let points: Vec<String> = points.into_iter().map(|point| vector(point.into())).collect();
        count += 1;
        let written = match (
            scene["styles"][shape["style"].as_u64().expect("a style") as usize]["width"].as_f64(),
            &points[..],
        ) {
            (Some(width), [from, to]) => {
                writeln!(stems, "cone {{ {from}, {}, {to}, {} }}", width / 2.0, width * 0.39)
            }
            (None, [a, b, c, d]) => {
                writeln!(leaves, "triangle {{ {a}, {b}, {c} }} triangle {{ {a}, {c}, {d} }}")
            }
            _ => panic!("the tree has only single steps and leaves of four corners"),
        };
        written.expect("a string takes it");
    }
    text += &format!(
        "union {{ {stems} pigment {{ srgb <107,84,64>/255 }} }}\nmesh {{ {leaves} pigment {{ srgb <90,154,50>/255 }} }}\n"
    );
    (text, count)
}
