//! The Rust API.

use std::time::Duration;

use frond::{
    ErrorKind, Format, Grouping, Host, Input, Length, Look, MeshDetail, Motion, Movie, Options, Paper,
    SceneVersion, UpAxis, Value,
};

use crate::harness::*;

#[test]
fn values_pass_both_ways_through_a_registered_function() {
    let host = Host::new()
        .register("reversed", |arguments| Ok(Value::List(arguments.iter().rev().cloned().collect())));
    let script = "(assert (equal? (reversed 1/2 'a \"b\" #t #(1)) '((1.0) #t \"b\" \"a\" 0.5))) (forward 1)";
    assert_eq!(host.run_str(script).unwrap().segment_count(), 1);
}

#[test]
fn a_registered_functions_error_points_at_the_call() {
    let error =
        Host::new().register("soil", |_| Err("too dry".to_owned())).run_str("\n\n(soil 1)").unwrap_err();
    assert_eq!((error.kind(), error.message(), error.line()), (ErrorKind::Input, "soil: too dry", Some(3)));
}

#[test]
fn hosts_do_not_disturb_each_other_on_one_thread_or_several() {
    let nested = Host::new().register("inner", |_| {
        Ok(Value::Number(scene("(define x 9) (left 90) (repeat x (forward 1))").segment_count() as f64))
    });
    assert_figure(
        &nested.run_str("(define x 2) (forward (inner)) (forward x)").unwrap(),
        2,
        [0.0, 0.0, 11.0, 0.0],
    );
    let threads: Vec<_> =
        (10..14).map(|depth| (depth, std::thread::spawn(move || scene(&tree("define", depth))))).collect();
    threads
        .into_iter()
        .for_each(|(depth, thread)| assert_eq!(thread.join().unwrap().segment_count(), (1 << depth) - 1));
}

#[test]
fn limits_and_wrong_calls_have_their_own_kinds() {
    let kind = |host: Host, script| host.run_str(script).unwrap_err().kind();
    assert_eq!(
        kind(Host::new().timeout(Duration::from_millis(50)), "(let loop () (loop))"),
        ErrorKind::Limit
    );
    assert_eq!(kind(Host::new().max_segments(3), "(repeat 4 (forward 1))"), ErrorKind::Limit);
    assert_eq!(kind(Host::new().max_memory(1 << 30), "(make-vector 100000000000)"), ErrorKind::Limit);
    assert_eq!(kind(Host::new().define("nope", 1), "1"), ErrorKind::Usage);
    assert_eq!(Options::default().view([0.0, 0.0, 0.0, 1.0]).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_scene_saves_with_the_options_of_the_command_line() {
    let folder = Folder::with(&source("scripts/hilbert-3d.scm"));
    let options = Options::default()
        .size(300, 200)
        .and_then(|o| o.margin(7.0)?.background("pink")?.camera(30.0, 20.0))
        .unwrap();
    Host::new().run_file(folder.path("s.scm")).unwrap().save(folder.path("api.svg"), &options).unwrap();
    folder.frond("s.scm --size 300x200 --margin 7 --background pink --camera 30,20 -o cli.svg").ok();
    assert_eq!(folder.text("api.svg"), folder.text("cli.svg"));
}

#[test]
fn no_nan_from_the_host_is_taken_for_another_kind_of_value() {
    let host = Host::new().register("odd", |_| Ok(frond::Value::Number(f64::from_bits(u64::MAX))));
    assert_eq!(host.run_str("(when (nan? (odd)) (forward 1))").unwrap().segment_count(), 1);
}

#[test]
fn each_typed_option_gives_the_file_that_its_flag_gives() -> Result<(), frond::Error> {
    let script = "(define (f) (pen-width 0.2) (forward 3) (pitch-up 40) (forward 1) (filled (circle 1))) (f)";
    let (folder, plain, mm) = (Folder::with(script), Options::default, Length::mm);
    let mut unused = Vec::from_iter(Options::catalog().into_iter().map(|entry| format!("--{}", entry.name)));
    folder.write("m.toml", source("src/gcode_profile/servo.toml"));
    for (extension, flags, options) in [
        (
            "svg",
            "--size 90x70 --margin 3 --background pink",
            plain().size(90, 70)?.margin(3.0)?.background("pink")?,
        ),
        (
            "png",
            "--size 40 --look lit --camera 9,8 --fov 50",
            plain().width(40)?.look(Look::Lit).camera(9.0, 8.0)?.fov(50.0)?,
        ),
        (
            "svg",
            "--view 0,0,4,4 --min-size 2 --show-turtle",
            plain().view([0.0, 0.0, 4.0, 4.0])?.min_size(2.0)?.show_turtle(true),
        ),
        (
            "svg",
            "--animate 2 --groups calls",
            plain().animate(Duration::from_secs(2))?.groups(Grouping::Calls),
        ),
        (
            "json",
            "--scene-version 2 --precision 2 --skeleton",
            plain().scene_version(SceneVersion::Two).precision(2)?.skeleton(true),
        ),
        (
            "ply",
            "--mesh-detail low --up z --unit 2mm",
            plain().mesh_detail(MeshDetail::Low).up(UpAxis::Z).unit(mm(2.0))?,
        ),
        ("png", "--page a4 --landscape --dpi 9", plain().page(Paper::A4).landscape(true).dpi(9.0)?),
        (
            "svg",
            "--plot --pen-width 2mm --hatch 5mm,30",
            plain().plot(true).pen_width(mm(2.0))?.hatch(mm(5.0), 30.0)?,
        ),
        (
            "gcode",
            "--tolerance 1mm --fill-strokes --machine m.toml",
            plain().tolerance(mm(1.0))?.fill_strokes(true).machine(folder.path("m.toml")),
        ),
    ] {
        folder.frond(&format!("s.scm {flags} -o a.{extension}")).ok();
        let ours = Host::new()
            .options(options.clone())
            .run_str(script)?
            .export(Format::named(extension)?, &options)?;
        assert!(ours == folder.bytes(&format!("a.{extension}")), "{flags}");
        unused.retain(|flag| !flags.split(' ').any(|word| word == flag));
    }
    assert_eq!(unused, [""; 0]);
    Ok(())
}

#[test]
fn a_movie_is_the_one_that_the_command_writes() -> Result<(), frond::Error> {
    let script = "(define-param size 1.0) (right (* 360 (frame-time))) (forward size)";
    let (folder, mut gif) = (Folder::with(script), Vec::new());
    folder.frond("s.scm --size 30 --frames 5 --sweep size=1.0..2.5 -o a.gif").ok();
    let (host, motion) = (Host::new().options(Options::default().width(30)?), Motion::new().frames(5)?);
    host.animate(&Input::script("s.scm", script), &motion.sweep("size", 1.0, 2.5)?)?
        .write(Movie::Gif, &mut gif)?;
    assert!(gif == folder.bytes("a.gif"));
    Ok(())
}

#[test]
fn diagnostics_display_as_the_command_prints_them() {
    let script = "(define (unused) (lfet 9))\n(forward 1)";
    let run = Host::new().run(&Input::script("s.scm", script));
    assert!(Folder::with(script).frond("s.scm -o a.svg").ok().err.contains(&run.warnings()[0].to_string()));
    let script = "(define (f n) (if (= n 0) (car n) (+ 1 (f (- n 1)))))\n(f 3)";
    let error = Host::new().run(&Input::script("s.scm", script)).scene().unwrap_err().diagnostic();
    assert_eq!(Folder::with(script).frond("s.scm").err.trim_end(), error.to_string());
    assert_eq!(Vec::from_iter(error.calls.iter().map(|call| (call.line, call.times))), [(1, 3), (2, 1)]);
}
