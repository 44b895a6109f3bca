//! Running the binary in a folder of its own, and reading what it wrote.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use frond::{Format, Host, Options, Scene};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use resvg::tiny_skia::{Pixmap, Transform};
use serde_json::Value;

pub const FROND: &str = env!("CARGO_BIN_EXE_frond");

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) -> Self {
        assert!(
            self.status == status && self.err.contains(words),
            "expected {status} and {words:?}: {self:#?}"
        );
        self
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With this script as `s.scm`.
    pub fn with(script: &str) -> Self {
        let folder = Self::new();
        folder.write("s.scm", script);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.bytes(name)).unwrap()
    }

    pub fn png(&self, name: &str) -> Pixmap {
        Pixmap::decode_png(&self.bytes(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<String> = std::fs::read_dir(self.path(""))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The arguments are split at spaces.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.path(""));
        command
    }

    pub fn frond(&self, arguments: &str) -> Run {
        self.piped(arguments, "")
    }

    pub fn piped(&self, arguments: &str, input: &str) -> Run {
        finish(&mut self.command(FROND, arguments), input)
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Run {
        finish(&mut self.command(program, arguments), "").ok()
    }
}

pub fn finish(command: &mut Command, input: &str) -> Run {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_owned());
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
}

/// Runs the binary after a shell command that sets its limits.
pub fn under(folder: &Folder, limits: &str, arguments: &str) -> Run {
    finish(folder.command("sh", "-c").arg(format!("{limits}; exec '{FROND}' {arguments}")), "")
}

/// A guard that fails then takes only its own process down.
pub fn capped(folder: &Folder, arguments: &str) -> Run {
    under(folder, "ulimit -v 3000000; ulimit -t 60", arguments)
}

/// What a script prints.
#[track_caller]
pub fn printed(script: &str) -> String {
    Folder::with(script).frond("s.scm").ok().out
}

#[track_caller]
pub fn scene(script: &str) -> Scene {
    Host::new().run_str(script).unwrap_or_else(|error| panic!("{error}\n{script}"))
}

pub fn exported(scene: &Scene, format: Format) -> String {
    String::from_utf8(scene.export(format, &Options::default()).unwrap()).unwrap()
}

#[track_caller]
pub fn json(script: &str) -> Value {
    serde_json::from_str(&exported(&scene(script), Format::Json)).unwrap()
}

/// The JSON that the command writes for a script, with these flags.
#[track_caller]
pub fn json_with(flags: &str, script: &str) -> Value {
    let folder = Folder::with(script);
    folder.frond(&format!("s.scm -o a.json {flags}")).ok();
    folder.json("a.json")
}

pub fn repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

pub fn source(name: &str) -> String {
    std::fs::read_to_string(repository(name)).unwrap()
}

#[track_caller]
pub fn assert_figure(scene: &Scene, segments: u128, expected: [f64; 4]) {
    let frond::Bounds { min, max } = scene.bounds().unwrap();
    let found = [min[0], min[1], max[0], max[1]];
    assert_eq!(scene.segment_count(), segments);
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?} is not {expected:?}");
}

/// Whether two documents are equal, but for rounding in their numbers.
pub fn nearly_equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-7,
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| nearly_equal(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| nearly_equal(a, b)))
        }
        _ => a == b,
    }
}

/// Says that a test is skipped for want of something, which under CI is a failure.
pub fn available(present: bool, what: &str) -> bool {
    assert!(present || std::env::var("CI").as_deref() != Ok("true"), "{what} is missing");
    if !present {
        // Written directly, because the test runner hides what a passing test prints.
        let line = format!("skipped: {} needs {what}\n", std::thread::current().name().unwrap_or("a test"));
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    present
}

pub fn installed(program: &str) -> bool {
    available(
        std::env::split_paths(&std::env::var_os("PATH").unwrap())
            .any(|folder| folder.join(program).is_file()),
        program,
    )
}

pub fn python_has(modules: &str) -> bool {
    let imports = Command::new("python3").args(["-c", &format!("import {modules}")]).output();
    available(imports.is_ok_and(|output| output.status.success()), &format!("python3, with {modules}"))
}

/// The numbers that a script prints, whatever brackets are round them.
#[track_caller]
pub fn numbers_from(script: &str) -> Vec<f64> {
    printed(script).replace(['(', ')'], " ").split_whitespace().map(|word| word.parse().unwrap()).collect()
}

/// The expressions may use `(box side)`, a scene of a square.
#[track_caller]
pub fn assert_numbers(expressions: &str, expected: &[f64], slack: f64) {
    let found = numbers_from(&format!(
        "(define (box side) (with-scene (rectangle side side))) (display (list {expressions}))"
    ));
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= slack),
        "{found:?}"
    );
}

/// Each shape of a scene's JSON, with its style in place of the style's number.
pub fn styled_shapes(scene: &Value) -> Vec<Value> {
    let styled = |shape: &Value| {
        let mut shape = shape.clone();
        shape["style"] = scene["styles"][shape["style"].as_u64().unwrap() as usize].clone();
        shape
    };
    scene["shapes"].as_array().unwrap().iter().map(styled).collect()
}

pub fn node_has(package: &str) -> bool {
    let resolves = Command::new("node").args(["-e", &format!("require.resolve('{package}')")]).output();
    available(
        resolves.is_ok_and(|output| output.status.success()),
        &format!("node, with {package} on NODE_PATH"),
    )
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The same values in every run.
pub fn samples(strategy: impl Strategy<Value = String>, count: usize) -> Vec<String> {
    let mut runner = TestRunner::new(seeded(1));
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Each program has printed a line to each text.
#[track_caller]
pub fn assert_same_lines(programs: &[String], found: &str, expected: &str) {
    for (program, (found, expected)) in programs.iter().zip(found.lines().zip(expected.lines())) {
        assert_eq!(found, expected, "{program}");
    }
    assert_eq!([found, expected].map(|text| text.lines().count()), [programs.len(); 2]);
}

pub fn rendered(svg: &str) -> Pixmap {
    enlarged(svg, 1)
}

pub fn enlarged(svg: &str, factor: u32) -> Pixmap {
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
    let size = tree.size().to_int_size();
    let mut pixmap = Pixmap::new(size.width() * factor, size.height() * factor).unwrap();
    resvg::render(&tree, Transform::from_scale(factor as f32, factor as f32), &mut pixmap.as_mut());
    pixmap
}

/// resvg's picture with three by three samples a pixel, at which it paints thin lines truly.
pub fn finely_rendered(svg: &str) -> Pixmap {
    averaged(&enlarged(svg, 3), 3)
}

/// Each pixel is the mean of a square with sides of `step`.
pub fn averaged(picture: &Pixmap, step: u32) -> Pixmap {
    let mut small = Pixmap::new(picture.width() / step, picture.height() / step).unwrap();
    let (step, row, width) = (step as usize, picture.width() as usize, small.width() as usize);
    for (at, byte) in small.data_mut().iter_mut().enumerate() {
        let first = (at / 4 / width * step * row + at / 4 % width * step) * 4 + at % 4;
        let covered = (0..step * step)
            .map(|near| usize::from(picture.data()[first + (near / step * row + near % step) * 4]));
        *byte = ((covered.sum::<usize>() + step * step / 2) / (step * step)) as u8;
    }
    small
}

/// In square pixels of black.
pub fn ink(picture: &Pixmap) -> f64 {
    picture.pixels().iter().map(|pixel| 1.0 - f64::from(pixel.green()) / 255.0).sum()
}

/// The mean and the largest difference between the pictures' blocks of 4 by 4 pixels, out of 255.
#[track_caller]
pub fn difference(a: &Pixmap, b: &Pixmap) -> (f64, f64) {
    assert!(a.width().abs_diff(b.width()) <= 1 && a.height().abs_diff(b.height()) <= 1, "the sizes differ");
    let block = |picture: &Pixmap, x: u32, y: u32, channel: u32| {
        (0..16)
            .map(|at| {
                f64::from(
                    picture.data()[(((y + at / 4) * picture.width() + x + at % 4) * 4 + channel) as usize],
                )
            })
            .sum::<f64>()
            / 16.0
    };
    let corners =
        (0..a.height() - 5).step_by(4).flat_map(|y| (0..a.width() - 5).step_by(4).map(move |x| (x, y)));
    let gaps: Vec<f64> = corners
        .flat_map(|(x, y)| {
            (0..4).map(move |channel| (block(a, x, y, channel) - block(b, x, y, channel)).abs())
        })
        .collect();
    (gaps.iter().sum::<f64>() / gaps.len() as f64, gaps.iter().copied().fold(0.0, f64::max))
}

pub fn pixel(picture: &Pixmap, x: u32, y: u32) -> [u8; 4] {
    let color = picture.pixel(x, y).unwrap().demultiply();
    [color.red(), color.green(), color.blue(), color.alpha()]
}

pub fn tree(definer: &str, depth: u32) -> String {
    format!(
        "({definer} (tree d) (when (> d 0) (forward 1) (turtle-scale 0.7) (with-copy (left 25) (tree (- d 1))) (with-copy (right 35) (tree (- d 1))))) (tree {depth})"
    )
}

pub fn using(library: &str, script: &str) -> String {
    format!("(require \"frond/{library}\")\n{script}")
}

pub fn grown(system: &str, order: u32) -> String {
    printed(&format!("(define-l-system s {system}) (display (grow-system s {order}))"))
}

pub fn picture_without_margin(script: &str) -> resvg::tiny_skia::Pixmap {
    let folder = Folder::with(script);
    folder.frond("s.scm -o a.png --margin 0").ok();
    folder.png("a.png")
}

/// A PNG of 200 by 200 pixels.
#[track_caller]
pub fn picture(script: &str) -> Pixmap {
    picture_of(&scene(script))
}

pub fn picture_of(scene: &Scene) -> Pixmap {
    Pixmap::decode_png(&scene.export(Format::Png, &Options::default().size(200, 200).unwrap()).unwrap())
        .unwrap()
}

/// A Scheme function that gives the length of all of a scene's lines.
pub const LENGTH: &str = "(lambda (s) (apply + (append-map (lambda (path)
    (map (lambda (a b) (apply hypot (map - a b))) path (cdr path))) (scene-paths s))))";
