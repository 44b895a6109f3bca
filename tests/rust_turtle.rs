//! `frond::Turtle`: the scripts' turtle, steered from Rust.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use frond::shapes::{Cap, Join};
use frond::{
    Align, Color, Error, ErrorKind, Format, Handle, Host, Options, Paint, TextStyle, Turtle, Value,
    VerticalAlign,
};

use crate::harness::*;

type Drawn = Result<(), Error>;
type Drawing = fn(&mut Turtle) -> Drawn;

fn corner(turtle: &mut Turtle) -> Drawn {
    turtle.forward(2.0)?;
    turtle.left(70.0)?;
    turtle.scale(0.5)?;
    turtle.forward(1.0)
}

const CORNER_TWIN: &str = "(define (corner) (forward 2) (left 70) (turtle-scale 0.5) (forward 1))";

/// Each in Scheme and in Rust.
const TWINS: &[(&str, Drawing)] = &[
    ("(backward 2)", |t| t.backward(2.0)),
    ("(move 2)", |t| t.move_forward(2.0)),
    ("(sidestep 2)", |t| t.sidestep(2.0)),
    ("(arc 2 -50)", |t| t.arc(2.0, -50.0)),
    ("(curve 1 2 3 4 5 -6)", |t| t.curve([1.0, 2.0], [3.0, 4.0], [5.0, -6.0])),
    ("(right 20)", |t| t.right(20.0)),
    ("(pitch-up 20)", |t| t.pitch_up(20.0)),
    ("(pitch-down 20)", |t| t.pitch_down(20.0)),
    ("(roll-left 20)", |t| t.roll_left(20.0)),
    ("(roll-right 20)", |t| t.roll_right(20.0)),
    ("(push-turtle) (corner) (pop-turtle)", |t| t.push().and(corner(t)).and(t.pop())),
    ("(goto 1 5)", |t| t.goto(1.0, 5.0)),
    ("(goto 1 5 3)", |t| t.goto_3d(1.0, 5.0, 3.0)),
    ("(jump 1 5)", |t| t.jump(1.0, 5.0)),
    ("(set-heading 200)", |t| t.set_heading(200.0)),
    ("(face -1 5)", |t| t.face(-1.0, 5.0)),
    ("(home)", |t| t.home()),
    ("(reset-turtle)", |t| Ok(()).map(|()| t.reset())),
    ("(clear)", |t| Ok(()).map(|()| t.clear())),
    ("(goto (heading) (current-scale))", |t| t.goto(t.heading(), t.current_scale())),
    ("(goto (distance-to 5 1) (cadr (position)))", |t| t.goto(t.distance_to(5.0, 1.0), t.position()[1])),
    ("(pen-up) (corner) (pen-down)", |t| {
        t.pen_up();
        corner(t).map(|()| t.pen_down())
    }),
    ("(pen-color 'teal)", |t| t.pen_color("teal")),
    ("(pen-color \"#010203\")", |t| t.pen_color([1, 2, 3])),
    ("(pen-color (rgb 0.1 0.2 0.3 0.4))", |t| t.pen_color(Color::rgb(0.1, 0.2, 0.3)?.with_alpha(0.4)?)),
    ("(pen-color (hsl 100 0.2 0.3))", |t| t.pen_color(Color::hsl(100.0, 0.2, 0.3)?)),
    ("(pen-color (hsb 100 0.2 0.3))", |t| t.pen_color(Color::hsb(100.0, 0.2, 0.3)?)),
    ("(pen-color (oklch 0.6 0.1 400))", |t| t.pen_color(Color::oklch(0.6, 0.1, 400.0)?)),
    ("(pen-color (mix-colors (current-color) 'red 0.3))", |t| {
        t.pen_color(t.current_color().mix("red", 0.3)?)
    }),
    ("(shift-color #:hue 50 #:lightness 0.5 #:chroma 0.1 #:opacity -0.2)", |t| {
        t.shift_color(50.0, 0.5, 0.1, -0.2)
    }),
    ("(pen-width #f)", |t| t.pen_width(None)),
    ("(pen-cap 'square) (pen-join 'miter)", |t| {
        t.pen_join(Join::Miter(4.0)).map(|()| t.pen_cap(Cap::Square))
    }),
    ("(pen-dash '(0.2 0.1))", |t| t.pen_dash(&[0.2, 0.1])),
    ("(background 'ivory) (canvas 4 3) (title \"Elm\")", |t| {
        t.background("ivory").and(t.canvas(4.0, 3.0)).map(|()| t.title("Elm"))
    }),
    ("(dot 2) (circle 3) (ellipse 1 2)", |t| t.dot(2.0).and(t.circle(3.0)).and(t.ellipse(1.0, 2.0))),
    ("(rectangle 1 2) (block 1 2 3)", |t| t.rectangle(1.0, 2.0).and(t.block(1.0, 2.0, 3.0))),
    ("(polyline '((0 1) (2 3) (4 0)))", |t| t.polyline(&[[0.0, 1.0], [2.0, 3.0], [4.0, 0.0]])),
    ("(polygon '((0 1) (2 3) (4 0)))", |t| t.polygon(&[[0.0, 1.0], [2.0, 3.0], [4.0, 0.0]])),
    ("(left 90) (text \"Ash\" #:size 2 #:align 'right #:valign 'top #:upright #t)", |t| {
        let style =
            TextStyle::default().size(2.0).align(Align::Right).valign(VerticalAlign::Top).upright(true);
        t.left(90.0).and(t.text("Ash", style))
    }),
    ("(draw-scene (with-scene (corner)))", |t| t.with_scene(corner).and_then(|scene| t.draw_scene(&scene))),
    ("(draw-scene (current-scene))", |t| t.current_scene().and_then(|scene| t.draw_scene(&scene))),
    ("(with-copy (corner))", |t| t.with_copy(corner)),
    ("(with-scale 3 (corner))", |t| t.with_scale(3.0, corner)),
    ("(with-stretch 3 -2 (corner))", |t| t.with_stretch(3.0, -2.0, corner)),
    ("(with-skew 30 (corner))", |t| t.with_skew(30.0, corner)),
    ("(with-symmetry 3 #:mirror #t (corner))", |t| t.with_symmetry(3, true, corner)),
    ("(with-mirror (corner))", |t| t.with_mirror(corner)),
    ("(with-color 'red (corner))", |t| t.with_color("red", corner)),
    ("(with-width 2 (corner))", |t| t.with_width(2.0, corner)),
    ("(with-opacity 0.3 (corner))", |t| t.with_opacity(0.3, corner)),
    ("(with-order -1 (corner))", |t| t.with_order(-1.0, corner)),
    ("(with-fill 'red (corner))", |t| t.with_fill("red", corner)),
    ("(with-fill (linear-gradient 2 '(red blue)) (corner))", |t| {
        t.with_fill(Paint::linear_gradient(2.0, [(0.0, "red"), (1.0, "blue")])?, corner)
    }),
    ("(background (radial-gradient 2 '((0.5 red) (1 blue))))", |t| {
        t.background(Paint::radial_gradient(2.0, [(0.5, "red"), (1.0, "blue")])?)
    }),
    ("(filled (corner))", |t| t.filled(corner)),
    ("(with-smooth (corner))", |t| t.with_smooth(corner)),
    ("(with-taper (corner))", |t| t.with_taper(corner)),
    ("(with-clip (with-scene (circle 3)) (corner))", |t| {
        t.with_scene(|t| t.circle(3.0)).and_then(|window| t.with_clip(&window, corner))
    }),
    ("(with-layer 'ink (corner))", |t| t.with_layer("ink", corner)),
    ("(with-group 'leaf (corner))", |t| t.with_group("leaf", corner)),
    ("(with-group 'leaf #:data '((age . 2) (dry . #t) (age . 3)) (corner))", |t| {
        t.with_group_data(
            "leaf",
            &[("age", Value::Integer(2)), ("dry", Value::Bool(true)), ("age", Value::Integer(3))],
            corner,
        )
    }),
    ("(goto (random-between 1 2) (random-normal 3 4))", |t| {
        let (x, y) = (t.random_between(1.0, 2.0), t.random_normal(3.0, 4.0));
        t.goto(x, y)
    }),
];

#[test]
fn each_command_draws_what_it_draws_in_a_script() {
    let host = Host::new().seed(5).options(Options::default().skeleton(true));
    let mut plain = None;
    for (script, twin) in [("", (|_| Ok(())) as Drawing)].iter().chain(TWINS) {
        let mut turtle = host.turtle();
        turtle
            .pen_width(0.1)
            .and(corner(&mut turtle))
            .and(twin(&mut turtle))
            .and(corner(&mut turtle))
            .unwrap();
        let ours = exported(&turtle.take_scene().unwrap(), Format::Json);
        let theirs =
            host.run_str(&format!("{CORNER_TWIN} (pen-width 0.1) (corner) {script} (corner)")).unwrap();
        assert_eq!(ours, exported(&theirs, Format::Json), "{script}");
        let plain = plain.get_or_insert(ours.clone());
        assert!(script.is_empty() || ours != *plain, "{script} changes nothing");
    }
}

#[test]
fn a_scope_ends_after_an_error_and_after_a_panic() {
    let mut turtle = Turtle::new();
    let failed =
        turtle.with_scale(2.0, |turtle| turtle.with_color("red", |turtle| corner(turtle).and(turtle.pop())));
    assert_eq!(failed.unwrap_err().message(), "no turtle has been pushed");
    let panics = |turtle: &mut Turtle| corner(turtle).map(|()| std::panic::resume_unwind(Box::new(())));
    assert!(catch_unwind(AssertUnwindSafe(|| turtle.with_copy(|turtle| turtle.with_scene(panics)))).is_err());
    assert!(turtle.with_scale(1e300, corner).is_err());
    assert_eq!((turtle.position(), turtle.heading(), turtle.current_scale()), ([0.0; 3], 0.0, 1.0));
    assert_eq!(turtle.current_color().to_rgba(), [0, 0, 0, 255]);
    assert_eq!(turtle.take_scene().unwrap().segment_count(), 2);
}

#[test]
fn a_bad_argument_is_an_error_at_the_call_and_draws_nothing() {
    let mistakes: [(Drawing, u32, &str); 12] = [
        (|t| t.forward(f64::NAN), line!(), "expected a finite number, but got NaN"),
        (|t| t.backward(1e300), line!(), "too far"),
        (|t| t.roll_left(f64::INFINITY), line!(), "a finite number"),
        (|t| t.polygon(&[[0.0, 0.0], [1.0, f64::NAN]]), line!(), "a finite number"),
        (|t| t.pen_width(-1.0), line!(), "a size from 0 up"),
        (|t| t.pen_dash(&[1.0, -1.0]), line!(), "a size from 0 up"),
        (|t| t.with_fill("sky", corner), line!(), "\"sky\" is not a CSS colour"),
        (|t| t.with_symmetry(0, false, corner), line!(), "a whole number from 1 up"),
        (|t| t.pen_color(Color::rgb(255.0, 0.0, 0.0)?), line!(), "a number from 0 to 1"),
        (|t| t.text("a\u{4e2d}", TextStyle::default()), line!(), "no glyph"),
        (|t| t.with_copy(|t| t.take_scene().map(drop)), line!(), "within a scope"),
        (|_| Paint::linear_gradient(1.0, [(1.0, "red"), (0.0, "tan")]).map(drop), line!(), "in order"),
    ];
    for (mistake, line, words) in mistakes {
        let mut turtle = Turtle::new();
        let error = mistake(&mut turtle).unwrap_err();
        assert!(error.to_string().contains(&format!("rust_turtle.rs:{line}:")), "{error}");
        assert!(error.message().contains(words), "{error}");
        assert!(turtle.take_scene().unwrap().is_empty());
    }
}

#[test]
fn a_limit_ends_the_drawing_and_the_next_starts_afresh() {
    let endless: Drawing = |turtle| loop {
        turtle.with_color("red", |turtle| turtle.forward(1.0))?;
        turtle.dot(1.0)?;
    };
    let cases: [(Host, Drawing, &str); 4] = [
        (Host::new().max_segments(1000), endless, "--max-segments"),
        (Host::new().max_memory(1 << 20), endless, "--max-memory"),
        (Host::new().max_memory(1 << 20), |turtle| (0..).try_for_each(|_| turtle.push()), "--max-memory"),
        (
            Host::new().timeout(Duration::from_millis(300)),
            |turtle| (0_u64..).try_for_each(|_| turtle.left(1.0)),
            "--timeout",
        ),
    ];
    for (host, drawing, words) in cases {
        let mut turtle = host.turtle();
        for _ in 0..2 {
            let errors = [
                turtle.with_copy(drawing).unwrap_err(),
                turtle.left(1.0).unwrap_err(),
                turtle.take_scene().unwrap_err(),
            ];
            assert!(
                errors
                    .iter()
                    .all(|error| error.kind() == ErrorKind::Limit && error.message().contains(words)),
                "{errors:?}"
            );
            turtle.forward(3.0).unwrap();
            assert_figure(&turtle.take_scene().unwrap(), 1, [0.0, 0.0, 3.0, 0.0]);
        }
    }
}

#[test]
fn scenes_that_have_been_taken_do_not_count_against_later_ones() {
    let mut turtle = Host::new().max_memory(1 << 20).max_segments(2000).turtle();
    let mut take = || {
        let part = turtle.with_scene(|turtle| (0..900).try_for_each(|_| turtle.with_copy(corner))).unwrap();
        [turtle.draw_scene(&part).and(turtle.take_scene()).unwrap(), part]
    };
    let kept = Vec::from_iter((0..50).flat_map(|_| take()));
    assert!(kept.iter().all(|scene| scene.segment_count() == 1800));
}

#[test]
fn a_turtle_moves_to_another_thread_and_is_cancelled_there() {
    let handle = Handle::new();
    let mut turtle = Host::new().handle(&handle).turtle();
    turtle.forward(1.0).unwrap();
    let worker = std::thread::spawn(move || (0_u64..).try_for_each(|_| turtle.left(1.0)));
    handle.cancel();
    assert_eq!(worker.join().unwrap().unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn a_cancel_does_not_reach_work_that_starts_after_a_reset() {
    let handle = Handle::new();
    let mut turtle = Host::new().handle(&handle).turtle();
    for _ in 0..500 {
        std::thread::scope(|threads| {
            threads.spawn(|| handle.cancel());
            while !handle.is_cancelled() {
                std::thread::yield_now();
            }
            handle.reset();
            turtle.forward(1.0).unwrap();
        });
        turtle.forward(1.0).and(turtle.take_scene()).unwrap();
    }
}
