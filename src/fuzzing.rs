//! The parsers' entry points for `cargo fuzz`. Each may fail, but none may panic or hang.

use std::rc::Rc;

use crate::encoding;
use crate::export::{Format, Job};
use crate::layout::RenderSettings;
use crate::limits::{Budget, Limits};
use crate::lsystem::{FractintFile, Notation, Phase, Phrase, Rule, System};
use crate::options::Options;
use crate::scene::{Color, Scene};
use crate::scheme::syntax;
use crate::source::Source;
use crate::turtle::Turtle;
use crate::{Error, import};

fn attempt(bytes: &[u8], parse: impl FnOnce(String, &Budget) -> Result<(), Error>) {
    let budget = Budget::unwatched(Limits { segments: 2000, memory: 1 << 20, ..Limits::default() });
    let result = encoding::decode(bytes.to_vec(), "input".as_ref(), &mut Default::default())
        .and_then(|text| parse(text, &budget));
    std::hint::black_box(result.map_err(|error| error.to_string()).ok());
}

fn write(scene: &Scene, formats: &[Format], budget: &Budget) -> Result<(), Error> {
    let settings = RenderSettings::new(Options::default().size(40, 30)?)?;
    formats.iter().try_for_each(|&format| {
        Job::new(scene, format, &settings, budget)?.write(&mut std::io::sink()).map(drop)
    })
}

/// Scheme source.
pub fn source(bytes: &[u8]) {
    attempt(bytes, |text, _| {
        std::hint::black_box((syntax::unfinished(&text), syntax::entry_words(&text)));
        Ok(())
    });
}

/// Scene JSON, and the exporters after it.
pub fn scene(bytes: &[u8]) {
    let formats = [Format::Svg, Format::Png, Format::Json, Format::Glb];
    attempt(bytes, |text, budget| {
        write(&import::read_json(&text, "input", budget, &mut Default::default())?, &formats, budget)
    });
}

/// An axiom, then a rule's two sides, and so on, a line each.
pub fn rules(bytes: &[u8]) {
    attempt(bytes, |text, budget| {
        let mut lines = text.split('\n').map(|line| Phrase { text: line.to_owned(), place: None });
        let Some(axiom) = lines.next() else { return Ok(()) };
        let rule = || Some(Rule { head: lines.next()?, successor: lines.next()?, weight: None });
        let phases = [Phase::Growth, Phase::Growth, Phase::Decomposition, Phase::Interpretation];
        let rules = phases.into_iter().cycle().zip(std::iter::from_fn(rule)).collect();
        let words = vec!["leaf".to_owned()];
        let notation = Notation { axiom, rules, ignored: "+".to_owned(), words, ..Notation::default() };
        let system = Rc::new(System::parse(notation)?);
        write(&system.picture(2, Color::WHITE, Turtle::new(budget.clone()))?, &[Format::Svg], budget)
    });
}

/// A Fractint file.
pub fn fractint(bytes: &[u8]) {
    attempt(bytes, |text, budget| {
        let catalogue = FractintFile::read(Source::new("input", text, ""))?;
        let system = Rc::new(catalogue.system(catalogue.names()[0])?);
        write(&system.picture(2, Color::WHITE, Turtle::new(budget.clone()))?, &[Format::Svg], budget)
    });
}
