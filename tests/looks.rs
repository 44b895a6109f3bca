//! What is in front in each look, against rays that are marched through every body, and what the light does.

use glam::{DVec2, DVec3};
use proptest::prelude::*;
use resvg::tiny_skia::Pixmap;

use crate::harness::*;

const SIDE: u32 = 160;
/// The view reaches this far from the origin, and the bodies not so far.
const HALF: f64 = 8.0;
/// Any shade of one is told from the others by which channels are bright.
const COLORS: [[u8; 3]; 6] = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1]];

#[derive(Clone, Debug)]
enum Body {
    Rod([DVec3; 2], f64),
    Triangle([DVec3; 3]),
}

impl Body {
    fn script(&self, [red, green, blue]: [u8; 3]) -> String {
        let go = |DVec3 { x, y, z }: &DVec3| format!("(goto {x} {y} {z})");
        let color = format!("(rgb {red} {green} {blue})");
        match self {
            Self::Rod([from, to], radius) if from == to => {
                format!("{} (with-color {color} (dot {}))", go(from), 2.0 * radius)
            }
            Self::Rod([from, to], radius) => {
                format!(
                    "{} (with-copy (pen-color {color}) (pen-width {}) (pen-down) {})",
                    go(from),
                    2.0 * radius,
                    go(to)
                )
            }
            Self::Triangle([a, b, c]) => format!("{} (with-fill {color} {} {})", go(a), go(b), go(c)),
        }
    }

    fn distance(&self, origin: DVec3, direction: DVec3) -> Option<f64> {
        match *self {
            Self::Rod([from, to], radius) => {
                let gap = |point: DVec3| {
                    let share = ((point - from).dot(to - from) / (to - from).length_squared().max(1e-12))
                        .clamp(0.0, 1.0);
                    point.distance(from.lerp(to, share)) - radius
                };
                let marched =
                    std::iter::successors(Some(0.0), |far| Some(far + gap(origin + direction * *far)));
                marched
                    .take(300)
                    .take_while(|far| *far < 200.0)
                    .find(|far| gap(origin + direction * *far) < 1e-5)
            }
            Self::Triangle([a, b, c]) => {
                let normal = (b - a).cross(c - a);
                let far = (a - origin).dot(normal) / direction.dot(normal);
                let is_left = |[from, to]: [DVec3; 2]| {
                    (to - from).cross(origin + direction * far - from).dot(normal) >= 0.0
                };
                [[a, b], [b, c], [c, a]].into_iter().all(is_left).then_some(far)
            }
        }
    }
}

#[derive(Debug)]
struct Case {
    bodies: Vec<Body>,
    camera: [f64; 2],
}

impl Case {
    fn folder(&self) -> Folder {
        let bodies: String = self.bodies.iter().zip(COLORS).map(|(body, color)| body.script(color)).collect();
        Folder::with(&format!(
            "(pen-up) (canvas {0} {0}) (camera {1} {2}) {bodies}",
            2.0 * HALF,
            self.camera[0],
            self.camera[1]
        ))
    }

    /// The viewer's right, and the direction toward the viewer.
    fn axes(&self) -> (DVec3, DVec3) {
        let [(sin, cos), (rise, level)] = self.camera.map(|angle| angle.to_radians().sin_cos());
        (DVec3::new(cos, 0.0, -sin), DVec3::new(sin * level, rise, cos * level))
    }

    /// A triangle may be too slim there for any ray to meet.
    fn is_near_an_edge(&self, point: DVec2) -> bool {
        let (right, toward) = self.axes();
        let seen = |world: DVec3| {
            (DVec2::new(world.dot(right), -world.dot(toward.cross(right))) / HALF + 1.0) * f64::from(SIDE)
                / 2.0
        };
        let is_near = |from: DVec2, to: DVec2| {
            point.distance(
                from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0)),
            ) < 1.5
        };
        let corners = self.bodies.iter().filter_map(|body| {
            if let Body::Triangle(corners) = body { Some(corners.map(seen)) } else { None }
        });
        corners.into_iter().any(|[a, b, c]| is_near(a, b) || is_near(b, c) || is_near(c, a))
    }

    /// The body that a point of the page shows, and how far off it is.
    fn front(&self, point: DVec2) -> Option<(usize, f64)> {
        let (right, toward) = self.axes();
        let seen = (point / f64::from(SIDE) * 2.0 - 1.0) * HALF;
        let origin = right * seen.x - toward.cross(right) * seen.y + toward * 20.0;
        let met = self
            .bodies
            .iter()
            .enumerate()
            .filter_map(|(at, body)| Some((at, body.distance(origin, -toward)?)));
        met.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The pixels that show one thing for 1.5 pixels round, each with that.
    fn plain_pixels(&self) -> Vec<([u32; 2], Option<usize>)> {
        let shown = |x: u32, y: u32| {
            let near =
                [-1.5, 0.0, 1.5].into_iter().flat_map(|dx| [-1.5, 0.0, 1.5].map(|dy| DVec2::new(dx, dy)));
            let mut bodies =
                near.map(|offset| self.front(DVec2::new(x.into(), y.into()) + 0.5 + offset).map(|hit| hit.0));
            let first = bodies.next()?;
            (bodies.all(|other| other == first)
                && !self.is_near_an_edge(DVec2::new(x.into(), y.into()) + 0.5))
            .then_some(([x, y], first))
        };
        (0..SIDE).step_by(3).flat_map(|y| (0..SIDE).step_by(3).filter_map(move |x| shown(x, y))).collect()
    }

    /// The pixels that show another body than they should.
    fn faults(&self, picture: &Pixmap) -> Vec<[u32; 2]> {
        let is_wrong = |&([x, y], body): &([u32; 2], Option<usize>)| {
            let channels = &pixel(picture, x, y)[..3];
            let brightest = f64::from(*channels.iter().max().unwrap());
            let bright: Vec<u8> =
                channels.iter().map(|&channel| u8::from(f64::from(channel) > 0.6 * brightest)).collect();
            bright != body.map_or([1; 3], |at| COLORS[at])
        };
        self.plain_pixels().iter().filter(|pixel| is_wrong(pixel)).map(|(place, _)| *place).collect()
    }
}

fn case() -> impl Strategy<Value = Case> {
    let point = || [-3.5..3.5, -3.5..3.5, -3.5..3.5].prop_map(DVec3::from);
    let body = prop_oneof![
        (point(), point(), 0.25..0.9).prop_map(|(from, to, radius)| Body::Rod([from, to], radius)),
        (point(), 0.6..1.9).prop_map(|(center, radius)| Body::Rod([center; 2], radius)),
        [point(), point(), point()].prop_map(Body::Triangle),
    ];
    (proptest::collection::vec(body, 6), [-180.0..180.0, -80.0..80.0])
        .prop_map(|(bodies, camera)| Case { bodies, camera })
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(24) })]

    #[test]
    fn flat_and_lit_show_what_a_ray_meets_first(case in case()) {
        let folder = case.folder();
        for look in ["flat", "lit"] {
            folder.frond(&format!("s.scm --size {SIDE} --look {look} -o a.png -o a.svg")).ok();
            for picture in [folder.png("a.png"), rendered(&folder.text("a.svg"))] {
                prop_assert_eq!(case.faults(&picture), [] as [[u32; 2]; 0], "{}: {}", look, folder.text("s.scm"));
            }
        }
    }

    #[test]
    fn ink_lies_where_a_ray_jumps_in_depth_and_nowhere_on_a_body(case in case()) {
        let folder = case.folder();
        folder.frond(&format!("s.scm --size {SIDE} --look ink -o a.png")).ok();
        let picture = folder.png("a.png");
        for ([x, y], _) in case.plain_pixels() {
            // A sliver may lie between the nine rays.
            let fine = (0..144).map(|at| DVec2::new(f64::from(x) + f64::from(at % 12) / 4.0, f64::from(y) + f64::from(at / 12) / 4.0) - 0.875);
            let is_sliver = || fine.map(|point| case.front(point).map(|hit| hit.0)).collect::<std::collections::BTreeSet<_>>().len() > 1;
            prop_assert!(pixel(&picture, x, y)[0] > 250 || is_sliver(), "ink at {}, {}: {}", x, y, folder.text("s.scm"));
        }
        for (x, y) in (2..SIDE - 2).step_by(3).flat_map(|y| (2..SIDE - 2).map(move |x| (x, y))) {
            let [left, right] = [-0.5, 0.5].map(|side| case.front(DVec2::new(f64::from(x) + side, f64::from(y) + 0.5)));
            let depth = |hit: Option<(usize, f64)>| hit.map_or(100.0, |hit| hit.1);
            let is_edge = left.map(|hit| hit.0) != right.map(|hit| hit.0) && (depth(left) - depth(right)).abs() > 1.5;
            let is_inked = (0..12).any(|near| pixel(&picture, x + near % 4 - 2, y + near / 4 - 1)[0] < 220);
            prop_assert!(is_inked || !is_edge, "none at {}, {}: {}", x, y, folder.text("s.scm"));
        }
    }
}

fn picture(script: &str, flags: &str) -> Pixmap {
    let folder = Folder::with(script);
    folder.frond(&format!("s.scm -o a.png {flags}")).ok();
    folder.png("a.png")
}

#[test]
fn a_floor_does_not_hide_the_post_that_stands_on_it() {
    let floor = "(canvas 24 24) (pen-up) (goto -10 0 -10) (with-fill 'white (goto 10 0 -10) (goto 10 0 10) (goto -10 0 10))";
    let posts = "(pen-width 0.5) (goto 0 0 -6) (pen-down) (goto 0 3 -6) (pen-up) (goto 5 0 6) (pen-down) (goto 5 3 6)";
    let area = 2.0 * (0.5 * 3.0 * 0.75_f64.sqrt() + std::f64::consts::PI / 16.0) * 400.0;
    assert!(
        (ink(&picture(&format!("{floor} {posts}"), "--camera 0,30 --size 480")) / area - 1.0).abs() < 0.01
    );
}

#[test]
fn a_translucent_line_in_depth_has_one_tone_and_hides_only_where_it_is_behind() {
    let helix = "(pen-color (rgb 0 0 0 0.3)) (pen-width 1) (repeat 12 (forward 2) (left 30) (pitch-up 3))";
    assert_eq!(picture(helix, "--size 200").pixels().iter().map(|pixel| pixel.red()).min(), Some(178));
    let pierced = "(canvas 10 10) (pen-up) (with-fill 'red (rectangle 10 10)) (pen-color \"#0000ff80\") (pen-width 1) (goto -4 0 -4) (pen-down) (goto 4 0 4)";
    let pierced = picture(pierced, "--size 100");
    assert_eq!([20, 80].map(|x| pixel(&pierced, x, 50)), [[255, 0, 0, 255], [127, 0, 128, 255]]);
}

#[test]
fn perspective_magnifies_by_distance_and_the_picture_is_fitted_to_it() {
    // The box round the two dots has a diagonal of 12, so at 60° the eye is 12 from its centre.
    let dots = "(pen-up) (goto -3 0 3) (dot 2) (goto 3 0 -3) (dot 2)"
        .replace("-3 0 3", "-3 0 (/ (- (sqrt 76) 2) 2)")
        .replace("3 0 -3", "3 0 (/ (- 2 (sqrt 76)) 2)");
    let depth = (76_f64.sqrt() - 2.0) / 2.0;
    let area: f64 =
        [depth, -depth].iter().map(|z| std::f64::consts::PI * (12.0 / (12.0 - z) * 20.0_f64).powi(2)).sum();
    assert!(
        (ink(&picture(&format!("(canvas 20 20) {dots}"), "--fov 60 --size 400")) / area - 1.0).abs() < 0.005
    );
    for look in ["flat", "ink", "lit"] {
        let cube = picture(
            "(block 1 1 1)",
            &format!("--camera 30,20 --fov 90 --size 200 --margin 10 --look {look}"),
        );
        let inked: Vec<u32> =
            (0..200).filter(|&x| (0..cube.height()).any(|y| pixel(&cube, x, y)[0] < 240)).collect();
        assert!(inked[0].abs_diff(10) <= 1 && inked[inked.len() - 1].abs_diff(189) <= 1, "{look}: {inked:?}");
    }
}

#[test]
fn the_sun_casts_a_soft_shadow_on_the_ground_where_geometry_puts_it() {
    // From above: a ball of radius 1 rests on the ground, and a sun from +x at 45° puts its shadow round x = -1.
    let top = picture(
        "(look 'lit) (ground) (sun 90 45) (camera 0 90) (canvas 10 10) (pen-color 'gray) (dot 2)",
        "--size 200",
    );
    let [lit, shaded, edge, open] = [130, 65, 52, 2].map(|x| pixel(&top, x, 100)[0]);
    assert!(
        shaded < 190 && shaded + 10 < edge && edge + 10 < lit && open == 255,
        "{lit} {shaded} {edge} {open}"
    );
    assert!(pixel(&top, 112, 100)[0] > pixel(&top, 86, 100)[0] + 30);
}

#[test]
fn light_comes_through_a_leaf_but_not_through_a_block() {
    let middle = |body: &str, sun: u32| {
        pixel(
            &picture(&format!("(look 'lit) (sun {sun} 0) (pen-color 'green) (pen-up) {body}"), "--size 40"),
            20,
            20,
        )[1]
    };
    let (leaf, block) = ("(with-fill 'green (rectangle 1 1))", "(block 1 1 0.1)");
    assert!(middle(leaf, 180) > middle(leaf, 91) + 15 && middle(block, 180) == middle(block, 91));
}

#[test]
fn instances_look_like_copies_and_threads_change_nothing() {
    let script = "(look 'lit) (ground) (camera 20 30 #:fov 30) (pen-width 0.3)
        (@ (s) (repeat 250 (forward 0.02) (pitch-up 1)) (with-color 'gold (dot 1)))
        (dotimes (i 900) (with-scale (+ 1 (/ i 900)) (pen-color (hsl i 1 0.4)) (left (* i 137.5)) (move (sqrt i)) (if (odd? i) (with-mirror (left 20) (s)) (s))))";
    let [copies, instances] =
        ["define", "define-shape"].map(|definer| picture(&script.replace('@', definer), "--size 80"));
    assert!(difference(&copies, &instances).0 < 0.3);
    let folder = Folder::with(
        "(look 'lit) (ground) (pitch-up 30) (repeat 30 (draw-scene (curved-leaf)) (left 50) (forward 0.2))",
    );
    let [one, three] = ["1", "3"].map(|threads| {
        finish(folder.command(FROND, "s.scm --size 150 -o a.png").env("RAYON_NUM_THREADS", threads), "").ok();
        folder.bytes("a.png")
    });
    assert!(one == three);
    let vast = "(define-shape (t n) (forward 1) (when (> n 0) (repeat 2 (roll-left 180) (with-scale 0.6 (left 40) (roll-left 90) (t (- n 1)))))) (t 40)";
    capped(&Folder::with(vast), "s.scm --look lit --size 60 -o a.png").ok();
}

#[test]
fn a_cube_in_ink_has_nine_edges_and_scene_json_keeps_the_staging() {
    let folder = Folder::with("(look 'ink) (camera 45 35.264) (block 1 1 1)");
    let report = folder.frond("s.scm --unit 10cm -o a.hpgl").ok().err;
    // Each is foreshortened to √(2/3).
    assert!(report.contains("734.8 mm"), "{report}");
    folder.write("s.scm", "(look 'lit) (ground) (sun 10 40) (camera 20 30 #:fov 25) (block 1 2 1) (draw-scene (curved-petal #:length 2))");
    folder.frond("s.scm --size 90 -o a.png -o a.json").ok();
    folder.frond("a.json --size 90 -o b.png").ok();
    assert!(
        folder.json("a.json")["version"] == 1
            && difference(&folder.png("a.png"), &folder.png("b.png")).1 < 2.0
    );
}

#[test]
fn ink_hides_what_a_later_polygon_covers_and_rings_the_foot_of_a_post() {
    let plotted = |script: &str| Folder::with(script).frond("s.scm --look ink --unit 1cm -o a.hpgl").ok().err;
    // Two squares of side 4, of which the later covers 2 of two of the other's edges.
    let report = plotted("(pen-up) (repeat 2 (with-fill 'red (rectangle 4 4)) (jump 2 2))");
    assert!(report.contains("280.0 mm") || report.contains("279.9 mm"), "{report}");
    let top = picture(
        "(camera 0 90) (canvas 4 4) (block 3 1 3) (left 90) (pen-width 2) (forward 2)",
        "--look ink --size 80",
    );
    for [x, y] in [[20, 40], [60, 40], [40, 20], [40, 60]] {
        assert!((0..4).any(|near| pixel(&top, x - near % 2, y - near / 2)[0] < 200), "{x}, {y}");
    }
}

#[test]
fn a_ball_comes_through_a_face_under_perspective_too() {
    let script = "(camera 0 0 #:fov 60) (pen-color 'red) (block 1 1 1) (pen-color 'blue) (dot 1.3)";
    let [flat, lit] = ["flat", "lit"].map(|look| {
        let picture = picture(script, &format!("--size 100 --look {look}"));
        picture.pixels().iter().filter(|pixel| pixel.blue() > pixel.red()).count() as f64
    });
    assert!((flat / lit - 1.0).abs() < 0.3, "{flat} {lit}");
}

#[test]
fn a_post_does_not_darken_the_whole_floor_of_a_lit_svg() {
    let floor = |post: &str| {
        let folder =
            Folder::with(&format!("(camera 30 30) (canvas 9 9) (pen-color 'tan) (block 6 0.2 6) {post}"));
        folder.frond("s.scm --look lit --size 90 -o a.svg").ok();
        pixel(&rendered(&folder.text("a.svg")), 35, 53)[0]
    };
    assert!(floor("").abs_diff(floor("(left 90) (pen-width 0.4) (forward 3)")) < 20);
}

#[test]
fn a_straight_leaf_with_no_width_is_its_vein_along_x() {
    let leaf = "(curved-leaf #:length 2 #:width 0 #:curl 0 #:veins \"black\")";
    assert_eq!(printed(&format!("(display (scene-bounds {leaf}))")), "(0.0 0.0 2.0 0.0)");
}
