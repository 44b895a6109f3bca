//! Turns a fault into an error message that points at the user's line.

use std::cell::Cell;

use super::call_frames::Trace;
use super::code::Op;
use super::context::Context;
use super::primitive::Primitive;
use super::runaway;
use crate::error::{Error, counted};
use crate::scheme::data::{Cause, Foreign, Object, print};
use crate::scheme::expander::hint;
use crate::scheme::syntax::Syntax;
use crate::source::Place;

/// The most calls in progress. A million must work, with room for the built-in functions between them.
pub const DEEPEST: usize = 4_000_000;

/// An error that a handler may yet catch. What only a report needs is worked out only for a report,
/// so a failure costs the same at any depth.
pub struct Failure {
    pub error: Error,
    /// Where it points, if not at the innermost of the user's calls.
    pub place: Option<Place>,
    /// An unbound name or its call, on which advice is due.
    unbound: Option<Syntax>,
    trace: Cell<Trace>,
}

impl Foreign for Failure {
    fn noun(&self) -> &'static str {
        "failure"
    }

    fn weight(&self) -> usize {
        size_of::<Self>() + self.error.bytes()
    }

    fn trace(&self, visit: &mut dyn FnMut(&mut Object)) {
        let mut trace = self.trace.get();
        trace.objects().into_iter().for_each(visit);
        self.trace.set(trace);
    }
}

impl Failure {
    pub fn new(error: Error, place: Option<Place>, trace: Trace) -> Self {
        Self { error, place, unbound: None, trace: Cell::new(trace) }
    }

    pub fn report(&self, context: &Context) -> Error {
        let mut error = self.error.clone();
        if let Some(form) = &self.unbound {
            error = hint::advised(error, form, &context.program);
        }
        if let Some(place) = &self.place {
            error = place.locate(error);
        }
        context.located(error, self.trace.get())
    }

    /// `culprit` is the primitive that found the fault, with its object.
    pub(super) fn of(
        cause: Cause,
        culprit: Option<(Object, &Primitive)>,
        trace: Trace,
        context: &Context,
    ) -> Self {
        let op = trace.address().map(|address| context.code[address].op);
        let site = op.and_then(Op::call).map(|call| &context.program.sites[call.site as usize]);
        // `blamed` is the innermost of the user's calls. `own` is the form that failed, if the user wrote it.
        let blamed = context.visible_sites(trace).next();
        let own = site.filter(|site| site.visible).map(|site| &site.form);
        let by_host = context.program.called_by_host.as_deref().filter(|_| blamed.is_none());
        let head = blamed.and_then(|site| site.form.head());
        let called = head.map_or(by_host.unwrap_or("this function"), |head| head.shown());
        // A primitive that was passed to another function speaks for itself.
        let is_named =
            |object| matches!(op, Some(Op::Primitive { slot, .. }) if context.heap.slot(slot) == object);
        let passed = culprit.filter(|(object, _)| !is_named(*object));
        let name = passed.map_or(called, |(_, primitive)| primitive.entry.name());
        let plain = |error| Self::new(error, None, trace);
        match cause {
            Cause::Plain(error) if error.exceeded().is_some() => {
                let suspect = runaway::recursive_function(context, trace);
                plain(error.maybe_note(suspect.map(|name| {
                    format!("{name} calls itself: if it does reach a base case, raise the limit")
                })))
            }
            Cause::Plain(error) => plain(error),
            Cause::Says(predicate) => plain(Error::input(format!("{name} {predicate}"))),
            Cause::Wrong { expected, got, position } => {
                let got = print::describe(&context.heap, got);
                let argument = position.and_then(|position| own?.list()?.get(position + 1));
                let error = Error::input(format!("{name} expects {expected}, but got {got}"));
                Self::new(error, argument.map(|argument| argument.place.clone()), trace)
            }
            Cause::Count { least, most, got } => {
                let entry = culprit.map(|(_, primitive)| primitive.entry);
                let is_direct = own.is_some() || (by_host.is_some() && op.is_none());
                let was_given = !is_direct && entry.is_none_or(|entry| entry.name() == "%callable");
                let subject = if was_given { format!("the function given to {called}") } else { name.into() };
                let error = Error::input(format!("{subject} takes {}, but got {got}", takes(least, most)));
                let entry = entry.or_else(|| context.program.entry(called).filter(|_| own.is_some()));
                let lacks_keywords = got > most && entry.is_some_and(|entry| entry.usage().contains("#:"));
                let cure = match own {
                    Some(form) if got > most => hint::missing_brackets(form, &context.program),
                    _ => None,
                };
                let cure = cure.or(lacks_keywords.then(|| "each option needs its keyword before it".into()));
                plain(error.maybe_note(cure).maybe_note(entry.and_then(|entry| entry.usage_note())))
            }
            Cause::NotAFunction(object) => {
                let what = print::describe(&context.heap, object);
                plain(match own {
                    Some(form) if form.head().is_none_or(|head| head.shown() == head.name()) => {
                        hint::not_a_function(form, &what, &context.program)
                    }
                    _ => Error::input(format!("{called} expects a function, but got {what}")),
                })
            }
            Cause::Unbound => {
                let variable = own.map(|form| form.spine().0.first().unwrap_or(form));
                match variable.and_then(|variable| Some((variable.name()?, variable.place.clone()))) {
                    Some((name, place)) => Self {
                        unbound: own.cloned(),
                        ..Self::new(hint::unbound(name, &context.program), Some(place), trace)
                    },
                    None => plain(Error::input(format!("{called} uses a variable before its definition"))),
                }
            }
            Cause::TooDeep => {
                let function = blamed.and_then(|site| site.within.as_deref()).unwrap_or(called);
                let depth = counted(DEEPEST, "call");
                let error = Error::limit(format!("the recursion in {function} is over {depth} deep"));
                plain(error.note("it needs a case that stops, and each call must come closer to that case"))
            }
            Cause::NeedsCaller | Cause::Transfer(_) => plain(Error::input(format!("{name} cannot go on"))),
        }
    }
}

/// Such as "1 or 2 arguments".
pub fn takes(least: usize, most: usize) -> String {
    match most - least {
        0 if least == 0 => "no arguments".to_owned(),
        0 => counted(least, "argument"),
        1 => format!("{least} or {most} arguments"),
        _ if most == usize::MAX => format!("at least {}", counted(least, "argument")),
        _ => format!("{least} to {most} arguments"),
    }
}
