//! OBJ, glTF, PLY and STL.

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
    // A twelve-sided prism of radius 1 has a section of 3. Each end adds a frustum up to 45°, and a pyramid.
    let rise = 0.5_f64.sqrt();
    let end = rise * (1.0 + rise + 0.5) + 0.5 * (1.0 - rise);
    assert!((volume - (3.0 * 50.0 + 2.0 * end)).abs() < 1e-3, "{volume}");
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
    let flags = ["", "--skeleton --mesh-detail low --unit 1cm --up z"];
    for script in gallery.iter().map(String::as_str).chain([
        "",
        "(with-layer 'a (with-group 'b (forward 1) (with-opacity 0.5 (with-group 'c (forward 1))))) (text \"d\")",
        "(forward 0)",
        "(define s (curved-leaf)) (repeat 9 (draw-scene s) (with-mirror (with-scale -2 (draw-scene s))) (pitch-up 9) (block 1 2 3))",
        "(with-fill 'red (circle 1) (forward 1) (back 2))",
    ]) {
        let folder = Folder::with(script);
        for flags in flags {
            folder.write("check.js", check).frond(&format!("s.scm -o a.glb {flags}")).ok();
            let verdict = folder.tool("node", "check.js").out;
            assert!(verdict.starts_with("0 0 "), "{flags}: {verdict}");
        }
    }
}

/// For each connected body, as trimesh finds them: whether it is closed and wound one way, and its volume.
fn bodies(script: &str, output: &str) -> Option<Vec<(bool, f64)>> {
    let file = output.split(' ').next().unwrap();
    let folder = python_has("trimesh, scipy").then(|| Folder::with(script))?;
    let check = format!(
        "import trimesh\nmesh = trimesh.load('{file}', force='mesh')\nmesh.merge_vertices(merge_tex=True, merge_norm=True)
for body in mesh.split(only_watertight=False, repair=False): print(body.is_watertight and body.is_winding_consistent, body.volume)"
    );
    folder.write("check.py", check).frond(&format!("s.scm -o {output}")).ok();
    let body =
        |line: &str| line.split_once(' ').map(|(closed, volume)| (closed == "True", volume.parse().unwrap()));
    folder.tool("python3", "check.py").out.lines().map(body).collect()
}

#[test]
fn a_run_of_steps_is_one_closed_tube_through_bends_widths_and_colours() {
    let bent = "(define-l-system s \"!(0.5)F+(60)F'!(0.4)&(60)F!(0.1)F\") (draw-system s 0)";
    for file in ["a.glb", "a.ply", "a.obj", "a.stl"] {
        let Some(found) = bodies(bent, file) else { return };
        assert!(matches!(found[..], [(true, volume)] if volume > 0.4 && volume < 0.55), "{file}: {found:?}");
    }
}

#[test]
fn every_body_of_an_stl_is_closed_and_faces_outward() {
    let script = "(with-mirror (block 1 2 3)) (move 1) (block 1 2 3) (pen-up) (move 5)
        (with-fill 'red (for-each (lambda (d a) (forward d) (left a)) '(2 1 1 1 1 2) '(90 90 -90 90 90 90)))
        (draw-scene (curved-petal)) (with-mirror (pitch-up 9) (draw-scene (curved-leaf))) (dot 1)
        (pen-down) (repeat 2 (with-copy (forward 1) (left 170) (forward 1)))";
    let Some(found) = bodies(script, "a.stl") else { return };
    assert!(
        found.len() == 10 && found.iter().all(|&(is_closed, volume)| is_closed && volume > 0.0),
        "{found:?}"
    );
    assert_eq!(found.iter().filter(|(_, volume)| (volume - 6.0).abs() < 1e-4).count(), 2);
}

#[test]
fn a_body_that_touches_itself_is_still_closed_in_an_stl() {
    let script = "(pen-width 0.1) (repeat 8 (forward 1) (left 90)) (block 2 0 2) (draw-scene (curved-leaf #:curl 360))";
    let Some(found) = bodies(script, "a.stl") else { return };
    assert!(found.len() == 4 && found.iter().all(|&(is_closed, _)| is_closed), "{found:?}");
}

#[test]
fn a_polygon_that_is_pinched_to_a_point_is_two_closed_bodies() {
    let Some(found) = bodies("(pen-up) (with-fill 'red (polygon '((0 0) (4 4) (4 0) (0 4))))", "a.stl")
    else {
        return;
    };
    assert!(found.len() == 2 && found.iter().all(|&(is_closed, _)| is_closed), "{found:?}");
}

#[test]
fn a_glb_stores_a_reused_part_once() {
    let script = |count: u32| {
        format!(
            "(define-shape (s) (repeat 12 (forward 1) (pitch-up 5) (dot 1))) (pen-width 0.1) (repeat {count} (move 2) (with-copy (left 40) (s)) (left 3))"
        )
    };
    let [few, many] =
        [2, 100].map(|count| scene(&script(count)).export(Format::Glb, &Default::default()).unwrap().len());
    assert!(many < few + 100 * 400, "{few} {many}");
    let Some((stored, written)) = bodies(&script(2), "a.glb").zip(bodies(&script(2), "a.ply")) else {
        return;
    };
    let [stored, written] =
        [stored, written].map(|bodies| bodies.iter().map(|(_, volume)| volume).sum::<f64>());
    assert!((stored / written - 1.0).abs() < 1e-3);
}

#[test]
fn a_taper_is_a_round_body_whether_stamped_or_not() {
    let taper = "(with-taper (pen-width 2) (forward 0) (pen-width 1) (forward 40))";
    for script in [taper.to_owned(), format!("(draw-scene (with-scene (with-copy {taper})))")] {
        let corners = triangles(&script).concat();
        // The ends are round, so only what lies between them is on the cone.
        let along: Vec<&DVec3> = corners.iter().filter(|corner| (1.01..39.4).contains(&corner.x)).collect();
        let is_on_cone = |corner: &&DVec3| (corner.y.hypot(corner.z) - (1.0 - corner.x / 80.0)).abs() < 0.03;
        assert!(along.iter().all(is_on_cone) && along.iter().any(|corner| corner.z > 0.8), "{script}");
    }
}

#[test]
fn a_filled_circle_is_a_disc_and_a_stretched_dot_an_ellipsoid() {
    let disc = triangles("(pitch-up 90) (filled (circle 1))");
    let area: f64 = disc.iter().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
    assert!(
        disc.concat().iter().all(|corner| corner.x.abs() < 1e-9)
            && (area - std::f64::consts::PI).abs() < 0.01
    );
    let egg = triangles("(with-stretch 3 0.5 (dot 2))").concat();
    assert!(egg.iter().all(|corner| ((corner / DVec3::new(3.0, 0.5, 0.5)).length() - 1.0).abs() < 1e-3));
}

#[test]
fn a_tilted_circle_leaves_reuse_alone() {
    let bytes = |last: &str| {
        let leaves = "(define leaf (curved-leaf)) (repeat 200 (left 137.5) (pitch-up 7) (with-copy (move 3) (draw-scene leaf)))";
        scene(&format!("{leaves} {last}")).export(Format::Glb, &frond::Options::default()).unwrap().len()
    };
    assert!(bytes("(circle 1)") < bytes("(ellipse 1 1)") * 11 / 10);
}

/// The corners of an STL's triangles.
fn stl_corners(script: &str, flags: &str) -> Vec<DVec3> {
    let folder = Folder::with(script);
    folder.frond(&format!("s.scm -o a.stl {flags}")).ok();
    let corner = |bytes: &[u8; 12]| {
        DVec3::from_slice(&Vec::from_iter(
            bytes.as_chunks().0.iter().map(|&word| f64::from(f32::from_le_bytes(word))),
        ))
    };
    folder.bytes("a.stl")[84..]
        .chunks(50)
        .flat_map(|facet| facet[12..48].as_chunks().0.iter().map(corner).collect::<Vec<_>>())
        .collect()
}

#[test]
fn the_unit_and_the_up_axis_stand_a_post_in_a_slicer() {
    let corners = stl_corners(
        "(left 90) (pen-width 1) (forward 10) (pitch-up 90) (move 3) (dot 1)",
        "--unit 10mm --up z",
    );
    let (min, max) =
        corners.iter().fold((DVec3::MAX, DVec3::MIN), |(min, max), &at| (min.min(at), max.max(at)));
    // The post is 100 mm and two round ends of 5. What was nearest the viewer, at +z, is now at -y.
    assert!(
        min.abs_diff_eq(DVec3::new(-5.0, -35.0, -5.0), 0.01)
            && max.abs_diff_eq(DVec3::new(5.0, 5.0, 105.0), 0.01),
        "{min} {max}"
    );
}

#[test]
fn low_detail_has_at_most_a_quarter_of_the_triangles_and_high_has_more() {
    let faces = |script: &str, detail: &str| {
        let folder = Folder::with(script);
        folder.frond(&format!("s.scm -o a.obj --mesh-detail {detail}")).ok();
        folder.text("a.obj").matches("\nf ").count()
    };
    for script in [
        "(pen-width 1) (forward 10)",
        "(forward 10)",
        "(repeat 50 (forward 1) (left 80) (pitch-up 30))",
        "(pen-width 0.5) (repeat 50 (forward 1) (turtle-scale 0.98) (shift-color #:lightness 0.01) (left 40) (pitch-up 30))",
        "(dot 1)",
        "(with-stretch 3 1 (dot 1))",
        "(with-fill 'red (circle 1))",
        "(pen-width 0.01) (forward 0.1) (repeat 2 (draw-scene (curved-leaf)))",
    ] {
        let [low, medium, high] = ["low", "medium", "high"].map(|detail| faces(script, detail));
        assert!(0 < low && 4 * low <= medium && medium < high, "{script}: {low} {medium} {high}");
    }
}

#[test]
fn a_low_stl_is_closed_too() {
    let script =
        "(repeat 5 (forward 1) (left 80) (pitch-up 30)) (move 1) (dot 1) (move 2) (draw-scene (curved-leaf))";
    let Some(found) = bodies(script, "a.stl --mesh-detail low") else { return };
    assert!(
        found.len() == 3 && found.iter().all(|&(is_closed, volume)| is_closed && volume > 0.0),
        "{found:?}"
    );
}

/// The position and the texture coordinates of each corner of each triangle.
fn textured(script: &str) -> Vec<(DVec3, [f64; 2])> {
    let obj = exported(&scene(script), Format::Obj);
    let rows = |keyword| obj.lines().filter_map(move |line| line.strip_prefix(keyword));
    let numbers = |row: &str| row.split([' ', '/']).map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
    let [points, uvs] = ["v ", "vt "].map(|keyword| rows(keyword).map(numbers).collect::<Vec<_>>());
    let corner = |indices: Vec<f64>| {
        let uv = &uvs[indices[1] as usize - 1];
        (DVec3::from_slice(&points[indices[0] as usize - 1]), [uv[0], uv[1]])
    };
    rows("f ").flat_map(|row| row.split(' ')).map(numbers).map(corner).collect()
}

#[test]
fn a_texture_goes_once_round_a_stem_and_keeps_its_proportions() {
    let corners = textured("(pen-width 2) (forward 50)");
    let side: Vec<_> =
        corners.chunks(3).filter(|face| face.iter().all(|(at, _)| at.x == 0.0 || at.x == 50.0)).collect();
    assert_eq!(side.len(), 24);
    for face in side {
        let span = |axis: usize| {
            face.iter().flat_map(|a| face.iter().map(move |b| a.1[axis] - b.1[axis])).fold(0.0, f64::max)
        };
        assert!(
            (span(0) - 1.0 / 12.0).abs() < 2e-4 && (span(1) - 50.0 / std::f64::consts::TAU).abs() < 2e-4,
            "{face:?}"
        );
    }
}

#[test]
fn a_leaf_fills_the_unit_square_from_base_to_tip_wherever_it_is() {
    // Flat and straight, its texture coordinates are its own, scaled.
    let corners = textured("(left 90) (draw-scene (curved-leaf #:length 4 #:width 2 #:curl 0 #:fold 0))");
    let half_width = corners.iter().map(|(at, _)| at.x).fold(0.0, f64::max);
    let is_right = |(at, [u, v]): &(DVec3, [f64; 2])| {
        (0.5 + at.x / half_width / 2.0 - u).abs() < 2e-4 && (at.y / 4.0 - v).abs() < 2e-4
    };
    assert!(corners.len() == 3 * 88 && corners.iter().all(is_right));
}

#[test]
fn a_rectangle_fills_the_unit_square() {
    let corners = textured("(left 20) (filled (rectangle 2 1.5))");
    assert!(
        corners.len() == 6
            && corners.iter().flat_map(|corner| corner.1).all(|share| share == 0.0 || share == 1.0)
    );
}

#[test]
fn low_detail_keeps_the_ridge_of_a_folded_polygon() {
    let roof = "(filled (goto 10 0 0) (goto 10 5 5) (goto 10 10 0) (goto 0 10 0) (goto 0 5 5))";
    assert!(stl_corners(roof, "--mesh-detail low").iter().any(|corner| corner.z > 4.9));
}

#[test]
fn low_detail_keeps_a_thin_polygon_in_one_piece() {
    let crescent = "(filled (arc 10 180) (left 90) (forward 0.05) (left 90) (arc 9.95 -180))";
    let Some(found) = bodies(crescent, "a.stl --mesh-detail low") else { return };
    assert_eq!(found.len(), 1);
}

#[test]
fn a_least_size_that_cannot_change_a_mesh_points_to_the_detail() {
    Folder::with("(forward 1)").frond("s.scm --min-size 20 -o a.obj").fails(0, "--mesh-detail low");
    Folder::with("(define-shape (twig) (forward 1)) (twig) (twig)")
        .frond("s.scm --skeleton --min-size 20 -o a.glb")
        .fails(0, "with --skeleton, a part");
}
