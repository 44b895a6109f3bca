//! `frond::steel`: the turtle in an engine that the program has made itself.

use frond::steel::{TurtleHandle, register};
use frond::{ErrorKind, Format, Host, Scene};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use steel::steel_vm::engine::Engine;
use steel::steel_vm::register_fn::RegisterFn;

use crate::combinations::{ABSOLUTE_MARKS, MARKS, SCOPES, SOLID_MARKS};
use crate::harness::*;

struct Steel {
    engine: Engine,
    turtle: TurtleHandle,
}

impl Steel {
    fn new() -> Self {
        Self::of(Engine::new(), &Host::new())
    }

    fn of(mut engine: Engine, host: &Host) -> Self {
        let turtle = register(&mut engine, host).unwrap();
        engine.run("(require \"frond/turtle\")").unwrap();
        Self { engine, turtle }
    }

    /// The last value, or the error as Steel prints it.
    fn run(&mut self, code: &str) -> Result<String, String> {
        match self.engine.run(code.to_owned()) {
            Ok(values) => Ok(values.last().map(ToString::to_string).unwrap_or_default()),
            Err(error) => Err(self.engine.raise_error_to_string(error.clone()).unwrap_or(error.to_string())),
        }
    }

    #[track_caller]
    fn value(&mut self, code: &str) -> String {
        self.run(code).unwrap_or_else(|error| panic!("{code}\n{error}"))
    }

    #[track_caller]
    fn scene(&mut self, code: &str) -> Scene {
        self.value(code);
        self.turtle.take_scene().unwrap()
    }
}

#[test]
fn the_gallerys_scripts_give_the_commands_scenes() {
    let unchanged = ["branch", "branch-of-branches", "tree"].map(|name| (name, Host::new(), ""));
    let overridden = ("tree", Host::new().seed(9).define("depth", 4), "--seed 9 -D depth=4 ");
    for (name, host, flags) in unchanged.into_iter().chain([overridden]) {
        let script = source(&format!("scripts/{name}.scm"));
        let theirs = Folder::with(&script).frond(&format!("s.scm {flags}-o - --format json")).ok().out;
        assert!(exported(&Steel::of(Engine::new(), &host).scene(&script), Format::Json) == theirs, "{name}");
    }
}

/// What the tables of `combinations` use that Steel's module lacks, and the clip, which refuses most of these programs.
const ABSENT: [&str; 8] =
    ["(inner)", "(sprig)", "(frond)", "draw-system", "(scene-", "(along", "current-order", "with-clip"];

/// None divides a float, since Steel multiplies by the reciprocal and may then differ in the last digit.
const MORE_MARKS: &[&str] = &[
    "(fd 1/3) (rt 20) (bk 2) (lt 5) (mv 1) (back 1 #f) (rotate-left 1) (rotate-right 7) (backward 1)",
    "(pitch-down 30) (roll-right 20) (forward 1)",
    "(pen-up) (forward 1) (forward 1 #t) (pen-down)",
    "(goto (map (lambda (x) (+ x 1)) (position))) (goto 1 2 3) (face 5 1)",
    "(forward (* 0.01 (+ (heading) (distance-to 1 2)))) (dot (current-scale))",
    "(home)",
    "(reset-turtle)",
    "(pen-width #f) (pen-dash #f)",
    "(forward (random)) (left (random 90)) (left (random -5 5)) (forward (random 1.5)) (left (random 1/2))",
    "(forward (random-between 1 2)) (left (random-normal 3 20)) (left (random-normal))",
    "(pen-color (random-choice '(red \"blue\"))) (left (random-choice 10 20 30)) (left (car (shuffle '(1 20 40))))",
    "(one-of (1 (dot 1)) (2.5 (left 10) (forward 1)) (0 (home)))",
    "(pen-color (rgb (random) (random) 1/2 (random))) (dot 1)",
    "(pen-color (hsl (random 720.0) (random) (random) (random))) (dot 1)",
    "(pen-color (oklch (random) 0.1 (random 360) (* 0.02 (random)))) (dot 1)",
    "(pen-color (mix-colors (current-color) (hsb 30 1 1 0.5) 0.3))",
    "(dotimes (i 3) (forward i) (left 20))",
    "(polygon (list (vector 0 0) '(1 0) '(1/2 1)))",
    "(forward (/ (scene-segment-count) 1000)) (forward (caddr (scene-bounds motif)))",
    "(draw-scene (with-scene (forward 1) (dot 1)))",
    "(with-copy (with-clip window (forward 5) (circle 2)))",
    "(escape 0)",
    "(escape 0)",
    "(error \"stop\")",
];

const MORE_SCOPES: &[&str] =
    &["repeat 2", "with-group 7 #:data '((age . 1/2) (kind \"elm\") (dry . #f))", "catching", "escaping"];

const SHARED: &str = "
    (define window (with-scene (ellipse 2.5 1.5)))
    (define motif (with-scene (with-copy (with-fill 'teal (rectangle 1 2)) (forward 2) (dot 0.6))))";

#[test]
fn generated_programs_give_the_same_scenes() {
    let is_shared = |code: &&str| !ABSENT.iter().any(|absent| code.contains(absent));
    let marks = [MARKS, ABSOLUTE_MARKS, SOLID_MARKS]
        .concat()
        .into_iter()
        .filter(is_shared)
        .chain(MORE_MARKS.iter().copied());
    let scopes = Vec::from_iter([SCOPES, MORE_SCOPES, MORE_SCOPES].concat().into_iter().filter(is_shared));
    let forms = select(Vec::from_iter(marks.map(String::from))).prop_recursive(4, 24, 4, move |inner| {
        (select(scopes.clone()), vec(inner, 1..5)).prop_map(|(scope, body)| match scope {
            "catching" => format!("(catching (lambda () {}))", body.join(" ")),
            "escaping" => format!("(call/cc (lambda (escape) {}))", body.join(" ")),
            _ => format!("({scope} (forward 1) (left 50) {})", body.join(" ")),
        })
    });
    let guarded =
        |form: &String| format!("(catching (lambda () (call/cc (lambda (escape) {form})))) (forward 1)\n");
    let programs = vec(forms, 4).prop_map(move |forms| forms.iter().map(guarded).collect::<String>());

    let mut steel = Steel::new();
    // After an escape from within it, Steel's with-handler goes on as if there had been none.
    steel.value(&format!(
        "{SHARED} (define (catching body) (call-with-exception-handler (lambda (error) 0) body))"
    ));
    for (seed, program) in (0..).zip(samples(programs, 150)) {
        let program = format!("(pen-width 0.2) {program}");
        let script = format!("{SHARED} (define (catching body) (guard (error (#t 0)) (body))) {program}");
        let theirs = Host::new().seed(seed).run_str(&script).unwrap();
        steel.turtle.steer(|turtle| Ok(()).map(|()| turtle.set_seed(seed))).unwrap();
        let [ours, theirs] = [steel.scene(&program), theirs].map(|scene| exported(&scene, Format::Json));
        let first = ours.lines().zip(theirs.lines()).find(|(ours, theirs)| ours != theirs);
        assert!(ours == theirs, "with seed {seed}: {program} differs first in {first:?}");
    }
}

#[test]
fn a_generator_and_its_caller_keep_their_own_scopes() {
    let program = "
        (define other #f)
        (define (switch) (call/cc (lambda (here) (let ((there other)) (set! other here) (there 0)))))
        (define (walk color angle) (with-copy (with-color color (with-fill color (repeat 3 (forward 1) (left angle) (switch))))))
        (define (main) (set! other (lambda (ignored) (walk 'blue -40))) (walk 'red 70) (forward 5))
        (main)";
    assert_eq!(exported(&Steel::new().scene(program), Format::Json), exported(&scene(program), Format::Json));
}

#[test]
fn scopes_end_after_an_error_that_nothing_catches() {
    let mut steel = Steel::new();
    assert!(
        steel
            .run("(with-scale 2 (forward 1) (with-color 'red (with-scene (with-mirror (car '())))))")
            .is_err()
    );
    assert_eq!(
        steel.value("(left 10) (list (position) (heading) (current-color))"),
        "((0.0 0.0) 10.0 \"#000000\")"
    );
    assert_figure(&steel.scene(""), 1, [0.0, 0.0, 2.0, 0.0]);
}

#[test]
fn every_kind_of_real_number_is_taken() {
    let numbers = "1 0.5 1/4 (expt 2 70) (- (expt 2 70)) (/ (+ (expt 3 50) 1) (expt 3 50))";
    let lengths =
        format!("(map (lambda (length) (with-copy (forward length) (car (position)))) (list {numbers}))");
    let expected = [1.0, 0.5, 0.25, 2_f64.powi(70), -(2_f64.powi(70)), 1.0];
    let mut steel = Steel::new();
    steel.value(&format!("(define lengths {lengths})"));
    assert_eq!(steel.engine.extract::<Vec<f64>>("lengths").unwrap(), expected);
}

#[test]
fn a_bad_argument_is_a_steel_error_with_its_place() {
    let mut steel = Steel::new();
    for (call, words) in [
        ("(forward \"10\")", "forward: expected a real number, but got \"10\""),
        ("(lt (sqrt -1))", "lt: expected a real number"),
        ("(forward +inf.0)", "forward: expected a finite number"),
        ("(arc 1)", "arc: expected (arc radius degrees), but got 1 argument"),
        ("(rgb 255 0 0)", "rgb: expected a number from 0 to 1"),
        ("(with-scale 'half (forward 1))", "with-scale: expected a real number, but got half"),
        ("(with-color \"sky\" (forward 1))", "with-color: expected a plain colour"),
        ("(with-width -1 (forward 1))", "with-width: expected a size from 0 up"),
        ("(with-clip (with-scene (circle 1)) (pitch-up 9) (forward 1))", "with-clip cuts a flat drawing"),
        ("(repeat 'twice (forward 1))", "repeat: expected a real number"),
        ("(draw-scene 5)", "draw-scene: expected a scene"),
        (
            "(text \"a\" #:font \"a.ttf\")",
            "text: expected #:size, #:align, #:valign or #:upright, but got #:font",
        ),
        ("(with-symmetry 4 #:mirrored #t (forward 1))", "expected #:mirror or a body, but got #:mirrored"),
        ("(with-group 'a #:dta '() (forward 1))", "expected #:data or a body, but got #:dta"),
        ("(random 0)", "random: expected a limit above 0"),
        ("(define-param n 0 #:min 1)", "the parameter n must be at least 1, but its default is 0"),
    ] {
        let error = steel.run(&format!("(with-copy (left 1)\n\n  {call}\n (left 1))")).unwrap_err();
        let last = error.rsplit("error[").next().unwrap();
        assert!(last.contains(words) && last.contains(":3:4"), "{error}");
    }
}

#[test]
fn the_users_names_do_not_meet_those_of_the_macros() {
    let program = "(define (polygon scope done list void) (repeat 2 (with-copy (with-mirror (one-of (1 (forward (+ scope done list void))))))))
                   (define (dynamic-wind) 'mine) (polygon 1 2 3 4)";
    assert_figure(&Steel::new().scene(program), 2, [0.0, 0.0, 10.0, 0.0]);
}

#[test]
fn overrides_are_read_as_the_kind_of_the_default() {
    let given = [
        ("a", "1/2"),
        ("b", "no"),
        ("c", "elm"),
        ("d", "5"),
        ("e", "(1 (x \"y\"))"),
        ("f", "9"),
        ("g", "(car"),
    ];
    let mut steel = Steel::of(
        Engine::new(),
        &given.iter().fold(Host::new(), |host, (name, value)| host.define(name, value)),
    );
    let declared = "(define-param a 1) (define-param b #t) (define-param c 'ash) (define-param d \"\") (define-param e '())";
    assert_eq!(
        steel.value(&format!("{declared} (equal? (list (* a 2) b c d e) '(1 #f elm \"5\" (1 (x \"y\"))))")),
        "#true"
    );
    assert!(
        steel.run("(define-param f 1 #:max 8)").unwrap_err().contains("must be at most 8, but was given 9")
    );
    assert!(steel.run("(define-param g '())").unwrap_err().contains("must be one datum"));
    let sixth = steel.turtle.parameters().unwrap().remove(5);
    assert_eq!((sixth.name.as_str(), sixth.max, sixth.is_whole), ("f", Some(8.0), true));
}

#[test]
fn two_engines_have_separate_turtles() {
    let (mut one, mut other) = (Steel::new(), Steel::new());
    one.value("(forward 1) (left 90)");
    other.value("(forward 5)");
    assert_figure(&one.scene("(forward 2)"), 2, [0.0, 0.0, 1.0, 2.0]);
    assert_figure(&other.scene(""), 1, [0.0, 0.0, 5.0, 0.0]);
    assert!(Engine::new().run("(require \"frond/turtle\")").is_err());
}

#[test]
fn the_manual_lists_the_modules_names_and_a_sandbox_has_just_those() {
    let page = source("docs/guides/steel.md");
    let table = page
        .split("## Names")
        .nth(1)
        .unwrap()
        .lines()
        .filter(|line| line.starts_with('|'))
        .collect::<String>();
    let mut listed = Vec::from_iter(table.split('`').skip(1).step_by(2));

    let mut steel = Steel::of(Engine::new_sandboxed(), &Host::new());
    assert_figure(&steel.scene("(with-scale 2 (forward 1))"), 1, [0.0, 0.0, 2.0, 0.0]);
    let functions = steel.engine.builtin_modules().get("frond/turtle/primitives").unwrap().names();
    let is_there = |name: &str| functions.iter().any(|function| function.trim_start_matches('%') == name);
    let catalog = frond::catalog();
    let mut there = Vec::from_iter(
        catalog
            .iter()
            .filter(|entry| entry.library.is_none())
            .map(|entry| entry.names[0])
            .filter(|name| is_there(name)),
    );
    there.sort_unstable();
    listed.sort_unstable();
    assert_eq!(listed, there);
    for name in ["save-scene", "load-scene", "load-svg", "load-image", "define-shape", "define-fractal"] {
        let error = steel.run(&format!("({name} (list) 1)")).unwrap_err();
        assert!(error.contains(&format!("before its definition: {name}")), "{error}");
    }
}

#[test]
fn a_limit_stops_the_drawing_even_if_steel_catches_it() {
    let mut steel = Steel::of(Engine::new(), &Host::new().max_segments(50));
    let error = steel
        .run("(with-handler (lambda (error) 0) (with-copy (repeat 51 (forward 1)))) (left 1)")
        .unwrap_err();
    assert!(error.contains("past the limit of 50 segments"), "{error}");
    assert_eq!(steel.turtle.take_scene().unwrap_err().kind(), ErrorKind::Limit);
    assert_figure(&steel.scene("(repeat 50 (forward 1))"), 50, [0.0, 0.0, 50.0, 0.0]);
}

#[test]
fn scenes_and_the_turtle_pass_between_rust_and_steel() {
    let mut steel = Steel::new();
    let (leaf, turtle) = (scene("(forward 3)"), steel.turtle.clone());
    steel.engine.register_fn("leaf", move || leaf.clone());
    steel.engine.register_fn("berry", move || turtle.steer(|turtle| turtle.forward(1.0)));
    steel.value("(define both (with-scene (with-scale 2 (berry)) (left 90) (draw-scene (leaf))))");
    assert_figure(&steel.engine.extract::<Scene>("both").unwrap(), 2, [0.0, 0.0, 2.0, 3.0]);

    let error = steel.turtle.clone().steer(|_| Ok(steel.run("(forward 1)"))).unwrap().unwrap_err();
    assert!(error.contains("in use by a call of steer"), "{error}");
}

#[test]
fn taking_the_scene_within_scopes_ends_them_for_good() {
    let mut steel = Steel::new();
    let turtle = steel.turtle.clone();
    steel.engine.register_fn("take", move || turtle.take_scene());
    let next = steel.scene(
        "(forward 7) (with-symmetry 4 (with-scale 2 (with-copy (forward 1) (take)) (forward 1))) (forward 2)",
    );
    assert_figure(&next, 2, [0.0, 0.0, 3.0, 0.0]);
    assert!(steel.run("(with-scene (take))").unwrap_err().contains("has taken the drawing"));
}

#[test]
fn an_error_in_a_scope_that_an_escape_leaves_is_not_lost() {
    let mut steel = Steel::new();
    steel.value("(call/cc (lambda (k) (with-clip (with-scene (circle 5)) (pitch-up 9) (forward 1) (k 1))))");
    assert!(steel.turtle.take_scene().unwrap_err().message().contains("with-clip cuts a flat drawing"));
}

#[test]
fn a_cyclic_or_much_shared_argument_gets_a_short_error() {
    let mut steel = Steel::new();
    steel.value(
        "(define ring (box 1)) (define loop (vector 1)) (define (twice x n) (if (= n 0) x (twice (list x x) (- n 1))))
         (begin (set-box! ring ring) (vector-set! loop 0 loop) 0)",
    );
    for value in ["ring", "loop", "(twice 1 50)"] {
        let error = steel
            .engine
            .run(format!("(begin (define-param p {value}) (forward p))"))
            .unwrap_err()
            .to_string();
        assert!(error.contains("forward: expected a real number") && error.len() < 150, "{error}");
    }
}

#[test]
fn the_names_in_a_users_macro_do_not_meet_those_of_the_modules() {
    let program = "(define-syntax band (syntax-rules () [(_) (let ([width 1] [factor 2] [done 3] [scope 4] [body 5] [count 6])
                     (repeat 2 (with-width 0.1 (with-scale 3 (forward (+ width factor done scope body count))))))])) (band)";
    assert_figure(&Steel::new().scene(program), 2, [0.0, 0.0, 63.0, 0.0]);
}

#[test]
fn a_mistake_in_the_first_run_leaves_the_module_whole() {
    let mut engine = Engine::new();
    let turtle = register(&mut engine, &Host::new()).unwrap();
    assert!(engine.run("(require \"frond/turtle\") (froward 1)").is_err());
    engine.run("(require \"frond/turtle\") (with-copy (forward 1))").unwrap();
    assert_eq!(turtle.take_scene().unwrap().segment_count(), 1);

    assert!(register(&mut engine, &Host::new()).unwrap_err().message().contains("has a turtle already"));
    assert!(register(&mut Engine::new_raw(), &Host::new()).unwrap_err().message().contains("cannot load"));
}

#[test]
fn a_recursion_through_scopes_that_has_no_base_case_is_stopped() {
    let error = Steel::new().engine.run("(define (f) (with-copy (f))) (f)").unwrap_err();
    assert!(error.to_string().contains("nested 10,000 deep"), "{error}");
}
