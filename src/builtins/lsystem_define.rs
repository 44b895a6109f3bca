//! Makes string L-systems from the axioms and rules that scripts write.

use std::cell::Cell;
use std::rc::Rc;

use crate::error::{Error, ErrorKind, Warning};
use crate::lsystem::{FractintFile, Notation, Phase, Phrase, Quantity, Rule, System};
use crate::scheme::data::{Fallible, Fault, Foreign, Heap, Kind, Object, Text};
use crate::scheme::vm::{Context, List, OrFalse, arguments, primitives, returned};
use crate::turtle::Extent;

/// A system, and what the script has given it for its drawing.
pub struct Grammar {
    pub system: Rc<System>,
    pub environment: Cell<Object>,
    pub width_scale: Option<f64>,
}

impl From<System> for Grammar {
    fn from(system: System) -> Self {
        Self { system: Rc::new(system), environment: Cell::new(Object::FALSE), width_scale: None }
    }
}

impl Foreign for Grammar {
    fn noun(&self) -> &'static str {
        "L-system"
    }

    fn weight(&self) -> usize {
        self.system.bytes()
    }

    fn trace(&self, visit: &mut dyn FnMut(&mut Object)) {
        let mut environment = self.environment.get();
        visit(&mut environment);
        self.environment.set(environment);
    }
}

struct Axiom(Phrase);

struct SystemName(String);

struct Words(Vec<String>);

struct Environment(Object);

arguments! {
    Rc<Grammar>, "an L-system", Heap::shared;
    Axiom, "a string as the axiom", |heap, axiom| phrase(heap, axiom).map(Axiom);
    SystemName, "a system's name", |heap, name| heap.label(name).map(SystemName);
    Environment, "a function after #:environment", |_, function| function.is_procedure().then_some(Environment(function));
    Words, "#:words as a list of names without spaces or brackets, such as '(\"apex\" \"leaf\")", |heap, list| {
        let is_name = |name: &String| !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || "()[]<>:".contains(c));
        Some(Words(List::of(heap, list, |name| heap.label(name).filter(is_name))?.0))
    };
    List<(String, Quantity)>, "#:constants as a list of names with numbers or formulas, such as '((r . 0.7))", |heap, list| {
        List::of(heap, list, |pair| {
            let (name, value) = association(heap, pair)?;
            heap.label(name).zip(quantity(heap, value))
        })
    };
}

returned! {
    Grammar, Heap::wrap;
}

primitives!(
    /// (l-system? value)
    /// Whether the value is a string L-system.
    /// > (l-system? (make-l-system "F" '()))  => #t
    fn is_system(heap: &Heap, value: Object) -> bool {
        heap.get::<Grammar>(value).is_some()
    }

    /// (load-fractint path name)
    /// The named entry of a Fractint `.l` file, as a system whose angle is its own.
    /// > (draw-system (load-fractint "curves.l" "Terdragon") 4) (scene-segment-count)  => 81
    fn load_fractint(context: &mut Context, path: String, name: SystemName) -> Fallible<Grammar> {
        let catalogue = FractintFile::read(context.read_file(&path)?)?;
        Ok(catalogue.system(&name.0).map_err(|error| error.of_kind(ErrorKind::Input))?.into())
    }

    /// (%make-system axiom ignored constants words rules ...)
    fn make(
        context: &mut Context,
        axiom: Axiom,
        ignored: String,
        constants: List<(String, Quantity)>,
        words: Words,
        lists: Vec<List>,
    ) -> Fallible<Grammar> {
        let rules = rules(&context.heap, &lists)?;
        let notation = Notation { axiom: axiom.0, rules, ignored, constants: constants.0, words: words.0 };
        let system = System::parse(notation)?;
        for warning in system.idle_rules() {
            context.warn(warning, context.trace()?);
        }
        Ok(system.into())
    }

    /// (%amended system interpreted decomposed environment width-scale)
    fn amended(
        heap: &Heap,
        given: Rc<Grammar>,
        interpreted: List,
        decomposed: List,
        environment: OrFalse<Environment>,
        width_scale: OrFalse<Extent>,
    ) -> Fallible<Grammar> {
        let rules = rules(heap, &[List(Vec::new()), decomposed, interpreted])?;
        let system = &given.system;
        Ok(Grammar {
            system: if rules.is_empty() { system.clone() } else { Rc::new(system.with_rules(rules)?) },
            environment: Cell::new(environment.0.map_or(given.environment.get(), |function| function.0)),
            width_scale: width_scale.0.map(|scale| scale.0).or(given.width_scale),
        })
    }

    /// (%environment system)
    /// Having none is only a warning, since `?` and `E` may be meant as plain symbols.
    fn environment(context: &mut Context, grammar: Rc<Grammar>) -> Fallible<Object> {
        if !grammar.environment.get().is_true() {
            let warning = Warning::new("the system has ?E, but no #:environment to ask")
                .note("it is a function of the module's parameters, as in #:environment (lambda (v) (cadr (position)))");
            context.warn(warning, context.trace()?);
        }
        Ok(grammar.environment.get())
    }
);

fn phrase(heap: &Heap, object: Object) -> Option<Phrase> {
    heap.get::<Text>(object).map(|text| Phrase { text: text.string(), place: text.place.clone() })
}

fn quantity(heap: &Heap, object: Object) -> Option<Quantity> {
    heap.as_real(object).map(Quantity::Number).or_else(|| phrase(heap, object).map(Quantity::Formula))
}

/// A key and its value, whether written `(key . value)` or `(key value)`.
pub fn association(heap: &Heap, pair: Object) -> Option<(Object, Object)> {
    let (key, rest) = heap.pair(pair)?;
    match heap.pair(rest) {
        Some((value, Object::NULL)) => Some((key, value)),
        _ => (!rest.is(Kind::Pair)).then_some((key, rest)),
    }
}

/// From a list for each phase.
fn rules(heap: &Heap, lists: &[List]) -> Fallible<Vec<(Phase, Rule)>> {
    let phases = [Phase::Growth, Phase::Decomposition, Phase::Interpretation].into_iter().zip(lists);
    phases.flat_map(|(phase, list)| list.iter().map(move |&given| Ok((phase, rule(heap, given)?)))).collect()
}

/// `(head . successor)`, or a list of the two with perhaps an arrow between and a weight after.
fn rule(heap: &Heap, given: Object) -> Fallible<Rule> {
    let (mut items, tail) = heap.spine(given);
    items.extend(Some(tail).filter(|&tail| tail != Object::NULL));
    items.retain(|&item| !heap.symbol_name(item).is_some_and(|name| matches!(&**name, "->" | "→")));
    let malformed =
        || Fault::wrong("each rule to be two strings and perhaps a weight, such as (\"F\" . \"FF\")", given);
    let ([head, successor] | [head, successor, _]) = items[..] else { return Err(malformed()) };
    let (head, successor) = phrase(heap, head).zip(phrase(heap, successor)).ok_or_else(malformed)?;
    let weight = items.get(2).map(|&weight| quantity(heap, weight));
    if let Some(None) = weight {
        let rule = format!("\"{}\" -> \"{}\"", head.text, successor.text);
        let error =
            Error::input(format!("the rule {rule} has a weight that is neither a number nor a formula"));
        return Err(if let Some(place) = head.place { place.locate(error) } else { error }.into());
    }
    Ok(Rule { weight: weight.flatten(), head, successor })
}
