//! A scene as plain Rust data: shapes, parts, pixels, triangles and plots.

use std::f64::consts::PI;

use frond::shapes::{Figure, Shape};
use frond::{Host, MeshDetail, Options, Value};
use glam::{DMat4, DVec3, Vec3};

use crate::harness::*;

#[test]
fn shapes_have_their_geometry_styles_and_groups() {
    let shapes = scene(
        "(with-group \"plant\" #:data '((age . 3))
           (with-layer \"ink\" (with-width 0.5 (with-color \"blue\" (forward 2))))
           (with-group \"leaf\" (with-fill \"lime\" (pen-up) (forward 1) (left 90) (forward 1))))
         (dot 4)",
    )
    .shapes()
    .unwrap();
    let [stem, leaf, dot] = &shapes[..] else { panic!("{shapes:?}") };
    assert_eq!(stem.figure, Figure::Line(vec![[0.0; 3], [2.0, 0.0, 0.0]]));
    assert_eq!((stem.style.stroke, stem.style.width), (Some([0, 0, 255, 255]), Some(0.5)));
    assert_eq!(stem.style.layer.as_deref().map(String::as_str), Some("ink"));
    assert_eq!(stem.group.as_ref().unwrap().data, [("age".to_owned(), Value::Number(3.0))]);
    assert_eq!(leaf.figure, Figure::Polygon(vec![vec![[2.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, 1.0, 0.0]]]));
    assert_eq!(
        (leaf.style.fill, &leaf.group.as_ref().unwrap().parent),
        (Some([0, 255, 0, 255]), &stem.group)
    );
    assert!(
        matches!(dot.figure, Figure::Dot { center: [3.0, 1.0, 0.0], radius: 2.0, .. }) && dot.group.is_none()
    );
}

/// The ends of each step, with its colour.
fn steps(shapes: &[Shape], transform: DMat4) -> Vec<([DVec3; 2], [u8; 4])> {
    let of_shape = |shape: &Shape| match &shape.figure {
        Figure::Line(points) => {
            let placed = |pair: &[[f64; 3]]| [0, 1].map(|end| transform.transform_point3(pair[end].into()));
            points.windows(2).map(|pair| (placed(pair), shape.style.stroke.unwrap())).collect()
        }
        Figure::Part(part) => {
            steps(&part.shapes().unwrap(), transform * DMat4::from_cols_array_2d(&part.transform))
        }
        other => panic!("{other:?}"),
    };
    shapes.iter().flat_map(of_shape).collect()
}

#[test]
fn parts_that_are_opened_give_what_plain_recursion_draws() {
    let body = "(t d) (when (> d 0) (forward 1) (roll-left 50) (with-scale 0.7 (left 40) (t (- d 1)))
                 (with-copy (pen-color \"red\") (with-mirror (left 30) (t (- d 1)))))) (t 6)";
    let plain = steps(&scene(&format!("(define {body}")).shapes().unwrap(), DMat4::IDENTITY);
    let parts = scene(&format!("(define-shape {body}")).parts().unwrap();
    assert!(parts.len() < 5);
    let opened = steps(&parts, DMat4::IDENTITY);
    assert_eq!((plain.len(), opened.len()), (63, 63));
    for ((ours, color), (theirs, expected)) in opened.iter().zip(&plain) {
        assert!(color == expected && [0, 1].iter().all(|&end| ours[end].abs_diff_eq(theirs[end], 1e-9)));
    }
}

#[test]
fn a_shape_names_the_node_that_carries_it() {
    let host = Host::new().options(Options::default().skeleton(true));
    let scene = host.run_str("(pen-width 1) (forward 2) (left 90) (forward 3) (dot 1)").unwrap();
    let node = scene.skeleton()[scene.shapes().unwrap().last().unwrap().node.unwrap()];
    assert_eq!((node.point, node.radius), ([2.0, 3.0, 0.0], 0.5));
}

#[test]
fn pixels_are_those_of_the_png() {
    let folder = Folder::with(&tree("define", 6));
    folder.frond("s.scm --size 90x60 -o a.png").ok();
    let pixels = scene(&tree("define", 6)).pixels(&Options::default().size(90, 60).unwrap()).unwrap();
    assert_eq!((pixels.width, pixels.height, &pixels.rgba[..]), (90, 60, folder.png("a.png").data()));
}

#[test]
fn a_mesh_encloses_the_volume_of_its_balls_and_faces_outward() {
    let balls = scene("(pen-color \"red\") (dot 2) (move 5) (dot 4)");
    let mesh = balls.mesh(&Options::default().mesh_detail(MeshDetail::High)).unwrap();
    let mut volume = 0.0;
    for corners in mesh.indices.as_chunks::<3>().0 {
        let [a, b, c] = corners.map(|at| Vec3::from(mesh.positions[at as usize]));
        assert!((b - a).cross(c - a).dot(mesh.normals[corners[0] as usize].into()) >= 0.0);
        volume += f64::from(a.dot(b.cross(c))) / 6.0;
    }
    assert!((0.9..1.0).contains(&(volume / (4.0 / 3.0 * PI * (1.0 + 8.0)))), "{volume}");
    assert!(
        mesh.colors.iter().all(|color| *color == [255, 0, 0, 255]) && mesh.uvs.len() == mesh.colors.len()
    );
}

#[test]
fn a_panic_in_the_embedders_visitor_stays_its_own() {
    let panic = std::panic::catch_unwind(|| scene("(dot 1)").for_each_shape(|_| panic!("mine"))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"mine"));
}
