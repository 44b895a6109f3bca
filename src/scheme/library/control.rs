//! Calls and values, and what the prelude builds errors, continuations and `eval` from.

use std::rc::Rc;

use crate::error::{Error, Warning};
use crate::scheme::data::{Cause, Fallible, Fault, Foreign, Heap, Kind, Object, Transfer, print};
use crate::scheme::expander::{FEATURES, Script};
use crate::scheme::vm::{Context, Failure, Register, arguments, primitives};
use crate::source::Place;

impl Foreign for Place {
    fn noun(&self) -> &'static str {
        "place"
    }
}

arguments! {
    Rc<Failure>, "a failure", Heap::shared;
    Rc<Error>, "an error", Heap::shared;
    Register, "a register's number", |_, number| Register::ALL.get(usize::from(number.as_byte()?)).copied();
}

primitives!(
    /// (procedure? value)
    /// Whether the value is a function.
    /// > (procedure? forward)  => #t
    fn is_procedure(value: Object) -> bool {
        value.is_procedure()
    }

    /// (values value ...)
    /// Returns several values at once.
    /// > (call-with-values (lambda () (values 1 2)) +)  => 3
    fn values(heap: &mut Heap, values: &[Object]) -> Object {
        if let &[only] = values { only } else { heap.block(Kind::Values, &[], values) }
    }

    /// (void value ...)
    /// Returns no value.
    /// > (void 1 2)
    fn void(_values: &[Object]) {}

    /// (features)
    /// The features that `cond-expand` finds.
    /// > (car (features))  => r7rs
    fn features(heap: &mut Heap) -> Vec<Object> {
        FEATURES.map(|feature| heap.symbol(feature)).to_vec()
    }

    /// (exit|emergency-exit [status])
    /// Ends the script. With no status, 0 or `#t`, the picture is still written.
    /// > (forward 1) (exit)
    fn exit(context: &mut Context, status: Option<Object>) -> Fallible<Transfer> {
        let Some(status) = status.filter(|status| ![Object::count(0), Object::TRUE].contains(status)) else {
            return Ok(Transfer::Exit);
        };
        let message =
            format!("the script gave up, with the status {}", print::glimpse(&context.heap, status));
        failure(context, message, None).map(Transfer::GiveUp)
    }

    /// (%bound value)
    fn bound(value: Object) -> Fallible<Object> {
        if is_missing(value) { Err(Cause::Unbound.into()) } else { Ok(value) }
    }

    /// (%missing? value)
    fn is_missing(value: Object) -> bool {
        value == Object::UNBOUND
    }

    /// (%nothing)
    /// The default of a parameter for which it matters whether it was given.
    fn nothing() -> Object {
        Object::UNBOUND
    }

    /// (%apply function arguments)
    fn apply(heap: &Heap, function: Object, arguments: Object) -> Fallible<Transfer> {
        let items = heap.list_items(arguments).ok_or_else(|| Fault::wrong("a list", arguments))?;
        Ok(Transfer::Call(function, items))
    }

    /// (%apply-values function result)
    /// Calls the function with one value, or with several that were given at once.
    fn apply_values(heap: &Heap, function: Object, result: Object) -> Transfer {
        Transfer::Call(function, heap.items_of(Kind::Values, result).unwrap_or(&[result]).to_vec())
    }

    /// (%value-count result)
    fn value_count(heap: &Heap, result: Object) -> usize {
        heap.items_of(Kind::Values, result).map_or(1, <[Object]>::len)
    }

    /// (%callable function count)
    /// The function, if it takes that many arguments.
    fn callable(context: &Context, function: Object, count: usize) -> Fallible<Object> {
        match context.signature(function) {
            _ if accepts(context, function, count) => Ok(function),
            Some(takes) => Err(Cause::Count { least: takes.required, most: takes.most(), got: count }.into()),
            None => Err(Cause::NotAFunction(function).into()),
        }
    }

    /// (%accepts? function count)
    fn accepts(context: &Context, function: Object, count: usize) -> bool {
        context.signature(function).map_or(function.is_procedure(), |takes| {
            count >= takes.required && (count <= takes.most() || !takes.keywords.is_empty())
        })
    }

    /// (%expected what value)
    fn expected(what: String, value: Object) -> Fault {
        Fault::wrong(what, value)
    }

    /// (%refuse predicate)
    fn refuse(predicate: String) -> Fault {
        Fault::says(predicate)
    }

    /// (%warn predicate note)
    fn warn(context: &mut Context, predicate: String, note: String) -> Fallible<()> {
        let trace = context.trace()?;
        let subject = context.form_at(trace).and_then(|form| form.head()).map_or("this", |head| head.shown());
        context.warn(Warning::new(format!("{subject} {predicate}")).note(note), trace);
        Ok(())
    }

    /// (%borrow variables name)
    /// The value that follows the name in the list, or none.
    fn borrow(heap: &Heap, variables: Object, name: Object) -> Object {
        let items = || heap.pairs(variables).map(|(_, item)| item);
        let found = items().zip(items().skip(1)).step_by(2).find(|(other, _)| *other == name);
        found.map_or(Object::UNBOUND, |(_, value)| value)
    }

    /// (%glimpse value)
    fn glimpse(heap: &Heap, value: Object) -> String {
        print::glimpse(heap, value)
    }

    /// (%describe value)
    fn describe(heap: &Heap, value: Object) -> String {
        print::describe(heap, value)
    }

    /// (%register number)
    fn register(heap: &Heap, register: Register) -> Object {
        heap.slot(register.slot())
    }

    /// (%set-register! number value)
    fn set_register(heap: &mut Heap, register: Register, value: Object) {
        heap.set_slot(register.slot(), value);
    }

    /// (%with-frames function)
    /// Calls the function with the frames that wait for its value.
    fn with_frames(context: &Context, function: Object) -> Fallible<Transfer> {
        Ok(Transfer::Call(function, vec![context.continuation()?]))
    }

    /// (%resume frames value)
    fn resume(frames: Object, value: Object) -> Transfer {
        Transfer::Resume { frames, value }
    }

    /// (%host-state)
    fn host_state(context: &mut Context) -> Option<Object> {
        context.host.save().map(|saved| context.heap.share(saved))
    }

    /// (%restore-host-state! saved)
    fn restore_host_state(context: &mut Context, saved: Object) {
        context.host.restore(context.heap.external(saved).map(|saved| &**saved));
    }

    /// (%unrepeatable)
    fn unrepeatable(context: &mut Context) {
        context.host.note_unrepeatable();
    }

    /// (%ask request)
    /// Has the expander evaluate a datum, or read a script into a list of forms.
    fn ask(context: &mut Context, request: Object) -> Transfer {
        unrepeatable(context);
        Transfer::Ask(request)
    }

    /// (%script path)
    fn script(context: &mut Context, path: String) -> Fallible<Object> {
        let source = context.read_file(&path)?;
        Ok(context.heap.wrap(Script(source)))
    }

    /// (%place)
    fn place(context: &mut Context) -> Fallible<Option<Object>> {
        let place = context.form_at(context.trace()?).map(|form| form.place.clone());
        Ok(place.map(|place| context.heap.wrap(place)))
    }

    /// (%failure message [place])
    fn failure(context: &mut Context, message: String, place: Option<Object>) -> Fallible<Object> {
        let place = place.and_then(|place| context.heap.get::<Place>(place)).cloned();
        let failure = Failure::new(Error::input(message), place, context.trace()?);
        Ok(context.heap.wrap(failure))
    }

    /// (%failure-message failure)
    fn failure_message(failure: Rc<Failure>) -> String {
        failure.error.message().to_owned()
    }

    /// (%fail error)
    /// Raises an error that the expander found.
    fn fail(error: Rc<Error>) -> Fault {
        Error::clone(&error).into()
    }

    /// (%give-up failure)
    fn give_up(failure: Object) -> Transfer {
        Transfer::GiveUp(failure)
    }
);
