//! Groups: those that a script names, and those that `--groups calls` makes of its calls.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::LayerName;
use super::world::World;
use crate::scene::{Datum, Label};
use crate::scheme::data::{Heap, Object};
use crate::scheme::expander::Program;
use crate::scheme::vm::{Context, List, arguments, primitives};
use crate::turtle::Turtle;

/// The pairs of `#:data`.
struct Data(Vec<(Arc<str>, Datum)>);

arguments! {
    Data, "a list of up to 1000 pairs of a name and a number, string, symbol or boolean after #:data, such as '((age . 12))", |heap, list| {
        let mut data: Vec<(Arc<str>, Datum)> = Vec::new();
        for pair in List::of(heap, list, Some).filter(|pairs| pairs.0.len() <= Label::MOST_KEYS)?.0 {
            let (key, value) = heap.pair(pair)?;
            let value = heap.pair(value).filter(|(_, rest)| *rest == Object::NULL).map_or(value, |(only, _)| only);
            let (key, value) = (heap.label(key).filter(|key| !key.is_empty())?, datum(heap, value)?);
            data.push((key.into(), value));
        }
        Some(Data(data))
    };
}

fn datum(heap: &Heap, object: Object) -> Option<Datum> {
    match heap.as_finite(object) {
        Some(number) => Some(Datum::Number(number)),
        None => {
            object.as_bool().map(Datum::Boolean).or_else(|| Some(Datum::Text(heap.label(object)?.into())))
        }
    }
}

/// What `--groups calls` keeps between calls.
#[derive(Default)]
pub(super) struct Calls {
    /// The site of the latest call in the function that is running.
    site: Option<usize>,
    /// Labels that calls have had, by the function, the site and the bits of the arguments.
    labels: FxHashMap<Vec<Object>, Arc<Label>>,
    key: Vec<Object>,
    lines: FxHashMap<usize, usize>,
    names: FxHashSet<Arc<str>>,
}

impl Calls {
    /// Calls within this many others open no group, and so can be tail calls.
    const DEEPEST: u32 = 1001;
    const MOST_LABELS: usize = 4096;
    /// In bytes. A longer string is no simple argument.
    const LONGEST: usize = 200;

    fn name(&mut self, name: &str) -> Arc<str> {
        self.names.get(name).cloned().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.names.insert(name.clone());
            name
        })
    }
}

primitives!(
    /// (%group name data)
    fn group(turtle: &mut Turtle, name: LayerName, data: Data) -> usize {
        turtle.with_group(Arc::new(Label::of_pairs(name.0.into(), data.0)))
    }

    /// (%note-site site value)
    fn note_site(world: &mut World, site: usize, value: Object) -> Object {
        world.calls.site = Some(site);
        value
    }

    /// (%noted-site)
    fn noted_site(world: &mut World) -> usize {
        world.calls.site.unwrap_or(0)
    }

    /// (%enter-call function argument ...)
    /// A depth for `%leave-call`, or `#f` if the call opens no group.
    fn enter_call(context: &mut Context, function: usize, arguments: Vec<Object>) -> Option<usize> {
        let (World { calls, turtle, .. }, heap, program) = World::with_program(context);
        let is_loop = calls.site.is_some_and(|site| program.sites[site].loops_in == Some(function));
        let opens = !is_loop && turtle.group_depth() < Calls::DEEPEST;
        opens.then(|| turtle.with_group(label_of_call(calls, heap, program, function, &arguments)))
    }

    /// (%leave-call depth site value)
    /// A built-in such as `for-each` may call the function again from the same site.
    fn leave_call(world: &mut World, depth: usize, site: usize, value: Object) -> Object {
        world.turtle.unwind(depth);
        note_site(world, site, value)
    }
);

fn label_of_call(
    calls: &mut Calls,
    heap: &Heap,
    program: &Program,
    function: usize,
    arguments: &[Object],
) -> Arc<Label> {
    let site = calls.site.unwrap_or(0);
    // Any other object may move, or be collected, and leave its bits to another.
    let is_key = |argument: &Object| argument.as_small().is_some() || argument.as_float().is_some();
    calls.key.clear();
    calls.key.extend([function, site].map(Object::count).iter().chain(arguments));
    if let Some(known) = calls.labels.get(&calls.key) {
        return known.clone();
    }
    let line = *calls.lines.entry(site).or_insert_with(|| program.sites[site].form.place.line());
    let (observed, mut data) = (&program.observed[function], Vec::with_capacity(arguments.len() + 1));
    for (name, &argument) in observed.parameters.iter().zip(arguments) {
        let is_short = |datum: &Datum| !matches!(datum, Datum::Text(text) if text.len() > Calls::LONGEST);
        let key = calls.name(if &**name == "line" { "line-argument" } else { name });
        if data.iter().all(|(other, _)| *other != key) {
            data.extend(datum(heap, argument).filter(is_short).map(|datum| (key, datum)));
        }
    }
    data.push((calls.name("line"), Datum::Number(line as f64)));
    let label = Arc::new(Label::new(calls.name(&observed.name), data));
    if calls.labels.len() < Calls::MOST_LABELS && arguments.iter().all(is_key) {
        calls.labels.insert(calls.key.clone(), label.clone());
    }
    label
}
