//! Checks that the library, built with this crate's features of its dependencies, gives what the command gives.
//!
//! It takes the path of the command, and runs in the top folder of the project.

use std::process::Command;

use frond::{Format, Host, Options, Serde, Value};
use steel::steel_vm::engine::Engine;

const INPUTS: [&str; 11] = [
    "scripts/tree.scm",
    "scripts/fern.scm",
    "scripts/hilbert-3d.scm",
    "scripts/two-pens.scm",
    "scripts/imported-leaf.scm",
    "scripts/leaf.svg",
    "tests/embedder/inputs/control.scm",
    "tests/embedder/inputs/text-and-image.svg",
    "tests/embedder/inputs/optional-keys.json",
    "tests/fixtures/scene-v1.json",
    "tests/fixtures/scene-v2.json",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let command = std::env::args().nth(1).ok_or("name the frond command")?;
    assert_eq!(
        serde_json::from_str::<serde_json::Value>("1.50")?.to_string(),
        "1.50",
        "arbitrary_precision is on"
    );
    let options = Options::default().size(120, 120)?;
    let host = Host::new().options(options.clone());
    for input in INPUTS {
        let run = host.run(&host.read(input)?);
        for format in [Format::Json, Format::Svg, Format::Png] {
            let mut ours = Vec::new();
            let report = run.scene()?.write(format, &options, &mut ours)?;
            let flags = ["--size", "120x120", "-o", "-", "--format", format.extension()];
            let theirs = Command::new(&command).arg(input).args(flags).output()?;
            let lines = |file| String::from_utf8_lossy(file).lines().map(String::from).collect::<Vec<_>>();
            let first =
                lines(&ours).into_iter().zip(lines(&theirs.stdout)).find(|(ours, theirs)| ours != theirs);
            assert!(ours == theirs.stdout, "{input} differs as {format:?}, first in {first:?}");
            let warnings = Vec::from_iter(run.warnings().into_iter().chain(report.warnings()));
            let told = String::from_utf8(theirs.stderr)?.replace("warning: --size has no effect", "");
            assert!(
                warnings.iter().all(|warning| told.contains(&warning.to_string())),
                "{input}: {warnings:?}"
            );
            assert_eq!(told.matches("warning: ").count(), warnings.len(), "{input}: {told}");
        }
    }
    let mut session = host.session()?;
    let numbers = serde_json::json!([1, 2.5]);
    let crossed: Value = session.call("reverse", (Serde(&numbers),))?;
    assert_eq!(crossed, Value::List(vec![Value::Number(2.5), Value::Integer(1)]));
    assert_eq!(session.eval::<Serde<serde_json::Value>>("'(1 2.5)")?.0, numbers);
    steel_on_other_threads()?;
    println!("{} inputs give the same as the command", INPUTS.len());
    Ok(())
}

/// With Steel's `sync` feature, an engine takes its turtle to another thread, and its own threads can draw.
fn steel_on_other_threads() -> Result<(), Box<dyn std::error::Error>> {
    let (host, script) = (Host::new().define("depth", 5), std::fs::read_to_string("scripts/tree.scm")?);
    let theirs = host.run_str(&script)?.export(Format::Json, &Options::default())?;
    let mut engine = Engine::new();
    let turtle = frond::steel::register(&mut engine, &host)?;
    let worker = std::thread::spawn(move || {
        engine.run(format!("(require \"frond/turtle\") {script}")).expect("the tree is drawn");
        engine
    });
    let mut engine = worker.join().expect("the thread ends");
    assert!(turtle.take_scene()?.export(Format::Json, &Options::default())? == theirs);
    engine.run("(thread-join! (spawn-native-thread (lambda () (with-copy (repeat 3 (forward 1))))))")?;
    assert_eq!(turtle.take_scene()?.segment_count(), 3);
    Ok(())
}
