//! Frames, their one view, and the movies that other programs read back.

use std::time::Duration;

use crate::harness::*;

const ORBIT: &str = "(pen-up) (left (* 360 (frame-time))) (move 4) (pen-color \"#c81e50\") (dot 2)";

#[test]
fn time_stops_short_of_one_and_each_frame_prints_once_with_the_same_seed() {
    let folder =
        Folder::with("(display (list (frame-time) (random 1000))) (newline) (forward (+ 1 (frame-time)))");
    let (still, run) =
        (folder.frond("s.scm").ok().out, folder.frond("s.scm --frames 4 -o f{frame}.svg").ok());
    let mut lines: Vec<&str> = run.out.lines().collect();
    lines.sort();
    assert_eq!(
        lines,
        ["0.0", "0.25", "0.5", "0.75"].map(|time| still.trim().replace("(0.0", &format!("({time}")))
    );
    assert_eq!(folder.files(), ["f0000.svg", "f0001.svg", "f0002.svg", "f0003.svg", "s.scm", "s.svg"]);
}

#[test]
fn each_frame_equals_the_still_of_its_time_and_view() {
    let script = "(define-param size 1) (repeat 9 (forward (random size)) (left (* 200 TIME)) (pitch-up 20))";
    let folder = Folder::with(&script.replace("TIME", "(frame-time)"));
    for look in ["flat", "lit", "ink"] {
        let options = format!("--view=-4,-4,4,4 --size 60 --look {look} --seed 3");
        folder.frond(&format!("s.scm --frames 4 --sweep size=1.0..2.5 --turntable --camera 10,20 {options} -o f{{frame}}.png")).ok();
        for frame in 0..4 {
            folder.write("t.scm", script.replace("TIME", &format!("{:?}", f64::from(frame) / 4.0)));
            let (size, azimuth) = (1.0 + f64::from(frame) / 2.0, 10 + 90 * frame);
            folder
                .frond(&format!("t.scm -D size={size:?} --camera {azimuth},20 {options} -o still.png"))
                .ok();
            assert!(folder.bytes("still.png") == folder.bytes(&format!("f000{frame}.png")), "{look} {frame}");
        }
    }
}

#[test]
fn one_view_fits_all_frames_and_a_share_of_them_has_it_too() {
    let folder = Folder::with(ORBIT);
    folder.frond("s.scm --frames 4 --size 100 --margin 0 -o f{frame}.png").ok();
    for (frame, [x, y]) in [[90, 50], [50, 10], [10, 50], [50, 90]].into_iter().enumerate() {
        let picture = folder.png(&format!("f000{frame}.png"));
        assert_eq!((picture.height(), pixel(&picture, x, y)), (100, [200, 30, 80, 255]));
    }
    folder.write("s.scm", format!("(look 'lit) (ground) (camera 10 20 #:fov 40) {ORBIT}"));
    folder.frond("s.scm --frames 6 --size 40 -o f{frame}.png").ok();
    folder.frond("s.scm --frames 6 --size 40 --only-frames 3..4 -o g{frame}.png").ok();
    assert!(folder.bytes("f0004.png") == folder.bytes("g0004.png") && !folder.path("g0002.png").exists());
    folder.frond("s.scm --frames 6 --only-frames 3..6 -o a.gif").fails(2, "the frames are 0 to 5");
}

#[test]
fn a_sweep_has_both_ends_and_keeps_a_whole_number_whole() {
    let folder = Folder::with("(define-param n 1 #:min 0 #:max 9) (display n) (newline) (dot 1)");
    let values = |flags: &str| {
        let run = folder.frond(&format!("s.scm {flags} -o sheet.svg")).ok();
        let mut lines: Vec<&str> = run.out.lines().collect();
        lines.sort();
        (lines.join(" "), run.err.contains("whole steps"))
    };
    assert_eq!(values("--sweep n=2..5"), ("2 3 4 5".to_owned(), false));
    assert_eq!(values("--sweep n=0..1 --frames 4"), ("0 0 1 1".to_owned(), true));
    assert_eq!(values("--sweep n=1..0.0 --frames 3"), ("0.0 0.5 1.0".to_owned(), false));
    folder.frond("s.scm --sweep n=1..10").fails(2, "at most 9, but its sweep ends at 10");
    for (flags, warnings) in [("", 0), ("-D n=7", 1), ("--sweep n=4..5", 1)] {
        let run = folder.frond(&format!("s.scm {flags} --sweep n=1..2 -o sheet.svg")).ok();
        assert_eq!(run.err.matches("n is set more than once").count(), warnings);
    }
    folder.frond("s.scm --sweep m=1..2").fails(2, "no parameter named m");
}

#[test]
fn a_turntable_builds_its_scene_once_and_turns_about_its_centre() {
    let folder = Folder::with("(display 'ran) (pen-up) (goto 100 0 50) (dot 2)");
    assert_eq!(folder.frond("s.scm --turntable --frames 3 --size 40 -o f{frame}.png").ok().out, "ran");
    for frame in 0..3 {
        let share = ink(&folder.png(&format!("f000{frame}.png"))) / (std::f64::consts::PI * 19.2 * 19.2);
        assert!((share - 1.0).abs() < 0.02, "{share}");
    }
}

#[test]
fn a_zoom_stays_on_a_turning_scene() {
    for (script, factor) in [("(pen-up) (goto 100 0 50) (dot 2)", 2), ("(dot 1) (jump 100 0) (dot 2)", 200)] {
        let folder = Folder::with(script);
        let motion = format!("--turntable --zoom-to 100,0,{factor} --frames 3");
        folder.frond(&format!("s.scm {motion} --size 40x40 -o f{{frame}}.png")).ok();
        assert_eq!(ink(&folder.png("f0002.png")), 1600.0, "{script}");
    }
}

#[test]
fn an_error_stops_the_frames_that_are_under_way() {
    let script = "(dot 1) (cond ((> (frame-time) 0.5) (repeat 1e15 (left 1))) ((= (frame-time) 0.5) (repeat 3e5 (left 1)) (car 1)))";
    under(&Folder::with(script), "ulimit -t 20", "s.scm --frames 4").fails(1, "in frame 2");
}

#[test]
fn a_zoom_ends_on_its_point_with_the_detail_of_that_view() {
    let folder =
        Folder::with("(canvas 8 8) (define-fractal (s) (circle 1) (move 1) (turtle-scale 0.5) (s)) (s)");
    folder.frond("s.scm --zoom-to 2,0,1024 --frames 3 --size 80 -o f{frame}.png").ok();
    for (frame, view) in [(0, "-4,-4,4,4"), (2, "1.99609375,-0.00390625,2.00390625,0.00390625")] {
        folder.frond(&format!("s.scm --view={view} --size 80 -o still.png")).ok();
        assert!(
            folder.bytes("still.png") == folder.bytes(&format!("f000{frame}.png"))
                && ink(&folder.png("still.png")) > 50.0
        );
    }
}

#[test]
fn the_turtle_draws_at_an_even_speed_and_a_fill_follows_its_outline() {
    let folder = Folder::with("(with-fill 'red (repeat 4 (forward 1) (left 90))) (back 4)");
    folder.frond("s.scm --animate 0.5 --fps 10 --frames 6 -o f{frame}.json").ok();
    let drawn = |frame: u32| {
        let shapes = folder.json(&format!("f000{frame}.json"))["shapes"].as_array().unwrap().clone();
        let end = shapes.last().map(|line| line["points"].as_array().unwrap().last().unwrap().clone());
        (shapes.len(), end.map(|end| [0, 1].map(|axis| end[axis].as_f64().unwrap())))
    };
    let ends = [(1, [1.0, 1.0]), (2, [0.0, 0.0]), (2, [-2.0, 0.0]), (2, [-4.0, 0.0]), (2, [-4.0, 0.0])];
    assert_eq!(drawn(0), (0, None));
    assert_eq!([1, 2, 3, 4, 5].map(drawn), ends.map(|(count, end)| (count, Some(end))));
    folder.write("s.scm", "(canvas 10 10) (forward 4)");
    folder.frond("s.scm --animate 1 --fps 3 --show-turtle --size 400 -o f{frame}.png").ok();
    let [red, green, ..] = pixel(&folder.png("f0001.png"), 281, 201);
    assert!(red < 70 && green.abs_diff(139) < 10, "{red} {green}");
}

#[test]
fn ffmpeg_reads_every_movie_back_with_its_frames_and_timing() {
    if !installed("ffmpeg") {
        return;
    }
    let folder = Folder::with(ORBIT);
    folder
        .frond("s.scm --frames 12 --size 64 -o a.gif -o a.apng -o a.mp4 --output=-y.webm -o f{frame}.png")
        .ok();
    for (name, slack) in [("a.gif", 1.0), ("a.apng", 0.0), ("a.mp4", 24.0), ("./-y.webm", 24.0)] {
        let probe = folder
            .tool("ffprobe", &format!("-v error -show_entries packet=pts_time -of default=nw=1:nk=1 {name}"))
            .out;
        let mut times: Vec<f64> = probe.lines().map(|line| line.parse().unwrap()).collect();
        times.sort_by(f64::total_cmp);
        assert!(
            times.len() == 12
                && times.iter().zip(0..).all(|(time, frame)| (time - f64::from(frame) / 30.0).abs() < 0.0051),
            "{name}: {times:?}"
        );
        folder.tool("ffmpeg", &format!("-v error -y -i {name} -vsync passthrough -start_number 0 d%04d.png"));
        for frame in 0..12 {
            let [decoded, own] = ["d", "f"].map(|series| folder.png(&format!("{series}{frame:04}.png")));
            assert!(
                difference(&decoded, &own).1 <= slack,
                "{name} {frame}: {:?}",
                difference(&decoded, &own)
            );
        }
    }
}

#[test]
fn a_gif_loops_and_a_colour_never_changes_among_thousands() {
    if !python_has("PIL") {
        return;
    }
    let folder = Folder::with(
        "(canvas 20 20) (pen-up) (dotimes (i 400) (jump (- (modulo i 20) 9.5) (- (quotient i 20) 9.5))
           (with-fill (if (< i 200) (hsl (* i 1.8) 0.7 0.4) (rgb (random) (frame-time) (random))) (rectangle 1 1)))
         (when (= (frame-time) 0.3) (jump 0 9) (with-fill \"#ff00ff\" (rectangle 20 2)))",
    );
    folder.frond("s.scm --frames 10 --size 40 -o a.gif").ok();
    folder.write("s.scm", ORBIT).frond("s.scm --frames 4 --size 40 --background none -o b.gif").ok();
    let check = "from PIL import Image, ImageSequence
read = lambda name: [frame.convert('RGBA') for frame in ImageSequence.Iterator(Image.open(name))]
a, b = read('a.gif'), read('b.gif')
print(Image.open('a.gif').info['loop'], len({frame.crop((0, 20, 40, 40)).tobytes() for frame in a}), a[3].getpixel((5, 1)), [frame.getpixel((35, 20))[3] for frame in b])";
    assert_eq!(
        folder.write("check.py", check).tool("python3", "check.py").out,
        "0 1 (255, 0, 255, 255) [255, 0, 0, 0]\n"
    );
}

#[test]
fn a_still_format_with_frames_is_a_contact_sheet_also_when_lit() {
    let folder = Folder::with("(look 'lit) (canvas 2 2) (pen-color (rgb 0 0 (frame-time))) (dot 2)");
    folder.frond("s.scm --frames 2 -o a.png -o a.svg").ok();
    folder.frond("s.scm --frames 2 --only-frames 1 --size 240 -o one.png").ok();
    assert_eq!(pixel(&folder.png("a.png"), 264 + 90, 12 + 100), pixel(&folder.png("one.png"), 90, 100));
    assert_eq!(folder.text("a.svg").matches("<image").count(), 2);
}

#[test]
fn an_error_names_its_frame_and_leaves_no_movie() {
    for canvas in ["", "(canvas 9 9)"] {
        let folder = Folder::with(&format!("{canvas} (forward (if (> (frame-time) 0.565) 'far 1))"));
        folder.write("a.apng", "older");
        folder
            .frond("s.scm --frames 100 --size 20 -o a.gif -o a.apng")
            .fails(1, "in frame 57,")
            .fails(1, "s.scm:1:");
        assert_eq!(
            (folder.files(), folder.text("a.apng")),
            (vec!["a.apng".to_owned(), "s.scm".to_owned()], "older".to_owned())
        );
    }
    let folder = Folder::with("(canvas 9 (+ 9 (frame-time))) (dot 1)");
    folder.frond("s.scm --frames 2 --size 90 -o a.gif").fails(1, "a frame is 90 × 95 px");
}

#[test]
fn an_interrupt_leaves_no_movie() {
    let folder = Folder::with("(canvas 9 9) (dot (frame-time)) (display 1) (newline)");
    let mut command = folder.command(FROND, "s.scm --frames 100000 --size 200 -o a.gif -o a.apng");
    let mut child = command
        .env("TMPDIR", folder.path(""))
        .stdout(std::fs::File::create(folder.path("out")).unwrap())
        .spawn()
        .unwrap();
    while folder.bytes("out").len() < 20 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(10));
    }
    finish(folder.command("sh", "-c").arg(format!("kill -INT {}", child.id())), "").ok();
    assert_eq!((child.wait().unwrap().code(), folder.files().join(" ")), (Some(130), "out s.scm".to_owned()));
}

#[test]
fn only_the_command_line_writes_movies_and_says_what_it_lacks() {
    let folder = Folder::with(ORBIT);
    finish(folder.command(FROND, "s.scm -o a.mp4").env("PATH", ""), "")
        .fails(1, "needs ffmpeg, which is not installed");
    folder.frond("s.scm --fps 60 -o a.gif").fails(2, "at most 50");
    folder.frond("s.scm --frames 100001").fails(2, "from 1 to 100000");
    folder.frond("s.scm --seeds 1..2 -o a.gif").fails(2, "makes only stills");
    folder.frond("s.scm -o a{frame}.gif").fails(2, "which is one file");
    folder
        .write("s.scm", "(dot 1) (save-scene \"a.mp4\")")
        .frond("s.scm")
        .fails(1, "the command line also writes animations");
    assert_eq!(folder.files(), ["s.scm"]);
    assert!(
        folder
            .write("s.scm", "(dot 1)")
            .frond("s.scm --frames 2 --size 9")
            .ok()
            .err
            .contains("nothing moves")
    );
}

#[test]
fn a_taper_grows_as_it_is_drawn() {
    let folder = Folder::with("(pen-width 1) (with-taper (forward 0) (pen-width 0.2) (forward 10))");
    folder.frond("s.scm --animate 1 --fps 4 --size 200 -o f{frame}.png").ok();
    let inks = [0, 1, 2, 3].map(|frame| ink(&folder.png(&format!("f000{frame}.png"))));
    // A third of the way along, a trapezium from 1 to 0.2 wide has 48% of its area, and the round ends add to that.
    assert!(inks[0] == 0.0 && inks.is_sorted() && (0.48..0.6).contains(&(inks[1] / inks[3])), "{inks:?}");
}
