//! An editor's side panel, in a terminal: a script's parameters, its diagnostics and its pixels. Each change cancels the run
//! before it.
//!
//! `cargo run --release --example editor scripts/tree.scm`, and then type `depth=5`, `stop`, or Enter to read the file again.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use frond::{Diagnostic, Error, ErrorKind, Handle, Host, Options, Parameter, Pixels};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let script = PathBuf::from(std::env::args().nth(1).ok_or("name a script")?);
    let start = |values: &BTreeMap<String, String>| {
        let (handle, script, values) = (Handle::new(), script.clone(), values.clone());
        // A host stays on its thread. Its handle, and what it has made, may go anywhere.
        (handle.clone(), std::thread::spawn(move || refresh(&script, &values, &handle)))
    };
    let mut values = BTreeMap::new();
    let (mut handle, mut worker) = start(&values);
    for line in std::io::stdin().lines() {
        let line = line?;
        handle.cancel();
        values.extend(
            line.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())),
        );
        if line.trim() != "stop" {
            (handle, worker) = start(&values);
        }
    }
    worker.join().or(Err("the worker has panicked".into()))
}

fn refresh(script: &Path, values: &BTreeMap<String, String>, handle: &Handle) {
    match draw(script, values, handle) {
        Ok(pixels) => show_pixels(&pixels),
        Err(error) if error.kind() == ErrorKind::Interrupted => println!("cancelled"),
        Err(error) => show_diagnostic(&error.diagnostic()),
    }
}

fn draw(script: &Path, values: &BTreeMap<String, String>, handle: &Handle) -> Result<Pixels, Error> {
    let options = Options::default().size(72, 48)?;
    let host = Host::new().handle(handle).options(options.clone()).on_print(|text| eprint!("{text}"));
    let host = values.iter().fold(host, |host, (name, value)| host.define_if_declared(name, value));
    let run = host.run(&host.read(script)?);
    run.parameters().iter().for_each(show_parameter);
    run.warnings().iter().for_each(show_diagnostic);
    let pixels = run.scene()?.pixels(&options)?;
    pixels.report.warnings().iter().for_each(show_diagnostic);
    Ok(pixels)
}

fn show_parameter(Parameter { name, text, min, max, .. }: &Parameter) {
    let range = min.zip(*max).map(|(min, max)| format!("  ({min} to {max})"));
    println!("{name} = {text}{}", range.unwrap_or_default());
}

/// As a list of problems has it. To print it as the command does, use its `Display`.
fn show_diagnostic(Diagnostic { severity, message, place, hints, calls, .. }: &Diagnostic) {
    let place = place.as_ref().map(|place| format!("{}:{}:{}: ", place.file, place.line, place.column));
    println!("{}{severity:?}: {message}", place.unwrap_or_default());
    hints.iter().for_each(|hint| println!("  hint: {hint}"));
    calls.iter().for_each(|call| println!("  in {}, called from line {}", call.function, call.line));
}

/// Each character shows two pixels, one above the other.
fn show_pixels(Pixels { width, rgba, .. }: &Pixels) {
    let rows: Vec<&[[u8; 4]]> = rgba.as_chunks().0.chunks(*width as usize).collect();
    for [upper, lower] in rows.as_chunks().0 {
        let cell = |([r, g, b, _], [red, green, blue, _]): (&[u8; 4], &[u8; 4])| {
            format!("\x1b[38;2;{r};{g};{b};48;2;{red};{green};{blue}m▀")
        };
        println!("{}\x1b[0m", upper.iter().zip(*lower).map(cell).collect::<String>());
    }
}
