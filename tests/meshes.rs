//! OBJ and glTF.

use frond::Format;
use glam::DVec3;

use crate::harness::*;

fn triangles(script: &str) -> Vec<[DVec3; 3]> {
    let obj = exported(&scene(script), Format::Obj);
    let rows = |keyword| {
        obj.lines().filter_map(move |line| line.strip_prefix(keyword)).map(|row| {
            row.split(' ').map(|word| word.split('/').next().unwrap().parse().unwrap()).collect::<Vec<f64>>()
        })
    };
    let points: Vec<DVec3> = rows("v ").map(|row| DVec3::from_slice(&row)).collect();
    assert!(
        rows("vn ").count() == points.len()
            && rows("vn ").all(|row| (DVec3::from_slice(&row).length() - 1.0).abs() < 1e-3)
    );
    rows("f ").map(|row| [0, 1, 2].map(|corner| points[row[corner] as usize - 1])).collect()
}

#[test]
fn a_line_is_a_closed_outward_tube_of_the_pens_width() {
    let volume: f64 = triangles("(pen-width 2) (pitch-up 30) (forward 50)")
        .iter()
        .map(|[a, b, c]| a.dot(b.cross(*c)) / 6.0)
        .sum();
    // A twelve-sided prism of radius 1 has a section of 3, and each end adds a pyramid 0.6 high.
    assert!((volume - 3.0 * (50.0 + 2.0 * 0.2)).abs() < 1e-3, "{volume}");
}

#[test]
fn a_concave_polygon_is_triangulated_within_its_outline() {
    let ell = "(roll-left 40) (pen-up) (with-fill 'red (for-each (lambda (d a) (forward d) (left a)) '(2 1 1 1 1 2) '(90 90 -90 90 90 90)))";
    let area: f64 = triangles(ell).iter().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
    assert!((area - 3.0).abs() < 1e-5, "{area}");
    assert!(
        exported(&scene(ell), Format::Obj)
            .lines()
            .filter(|line| line.starts_with("v "))
            .all(|line| line.ends_with(" 1 0 0"))
    );
}

#[test]
fn khronoss_validator_finds_no_errors() {
    if !node_has("gltf-validator") {
        return;
    }
    let check = "require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync('a.glb')))
        .then(({issues}) => console.log(issues.numErrors, issues.numWarnings, JSON.stringify(issues.messages.slice(0, 3))))";
    let gallery = ["crocus", "leafy-plant", "tree-3d", "tree", "snowflake"]
        .map(|name| source(&format!("scripts/{name}.scm")));
    for script in gallery.iter().map(String::as_str).chain([
        "",
        "(forward 0)",
        "(with-fill 'red (circle 1) (forward 1) (back 2))",
    ]) {
        let folder = Folder::with(script);
        folder.write("check.js", check).frond("s.scm -o a.glb").ok();
        let verdict = folder.tool("node", "check.js").out;
        assert!(verdict.starts_with("0 0 "), "{verdict}");
    }
}
