//! What a primitive reports, and how that becomes an error at the user's line.

use steel::SteelErr;

use super::primitives::Primitive;
use super::syntax::Syntax;
use super::trace::Site;
use super::value::Value;
use super::world::World;
use super::{hint, machine, print};
use crate::error::{Error, counted};

pub type Outcome<T> = Result<T, Fault>;

pub struct Fault(Box<Cause>);

enum Cause {
    /// The rest of a sentence that starts with the function's name, and the argument that it is about.
    Says(String, Option<usize>),
    Count {
        least: usize,
        most: usize,
        got: usize,
    },
    NotAFunction(String),
    Unbound,
    TooDeep,
    Plain(Error),
}

impl Fault {
    pub fn says(predicate: impl Into<String>) -> Self {
        Self(Box::new(Cause::Says(predicate.into(), None)))
    }

    #[cold]
    pub fn wrong(expected: &str, got: &Value, position: Option<usize>) -> Self {
        Self(Box::new(Cause::Says(format!("expects {expected}, but got {}", print::describe(got)), position)))
    }

    #[cold]
    pub fn count(least: usize, most: usize, got: usize) -> Self {
        Self(Box::new(Cause::Count { least, most, got }))
    }

    pub fn not_a_function(description: String) -> Self {
        Self(Box::new(Cause::NotAFunction(description)))
    }

    pub fn unbound() -> Self {
        Self(Box::new(Cause::Unbound))
    }

    pub fn too_deep() -> Self {
        Self(Box::new(Cause::TooDeep))
    }
}

impl From<Error> for Fault {
    #[cold]
    fn from(error: Error) -> Self {
        Self(Box::new(Cause::Plain(error)))
    }
}

impl World {
    /// The error behind one that came out of the machine.
    pub fn explain(&mut self, failure: &SteelErr) -> Error {
        let fault = self.fault.take();
        if let Some(fatal) = &self.fatal {
            return fatal.clone();
        }
        let site = machine::site_of(failure).and_then(|site| self.sites.get(site as usize));
        match (self.budget().check(), fault) {
            (Err(stop), _) => self.located(stop, site),
            (_, Some((Fault(cause), primitive))) => self.worded(*cause, primitive, site),
            (_, None) => {
                self.located(Error::input(format!("the interpreter could not go on: {failure}")), site)
            }
        }
    }

    /// The user's calls in progress, innermost first, after `site` itself if it is the user's.
    fn visible<'a>(&'a self, site: Option<&'a Site>) -> impl Iterator<Item = &'a Site> {
        let calls = self.calls.iter().rev().flat_map(|call| {
            [call.latest].into_iter().chain((call.first != call.latest).then_some(call.first))
        });
        site.into_iter()
            .chain(calls.filter_map(|site| self.sites.get(site as usize)))
            .filter(|site| site.visible)
    }

    /// The innermost of the user's forms that is running.
    pub fn caller(&self) -> Option<&Syntax> {
        self.visible(None).next().map(|site| &site.form).or(self.form.as_ref())
    }

    /// Points an error at the innermost of the user's calls, and adds how the script got there.
    pub fn located(&self, error: Error, site: Option<&Site>) -> Error {
        const SHOWN: usize = 5;
        let mut sites = self.visible(site).peekable();
        let mut error = sites
            .peek()
            .map(|site| &site.form)
            .or(self.form.as_ref())
            .into_iter()
            .fold(error, |error, form| form.place.blame(error));
        let mut steps: Vec<(&str, &Syntax, usize)> = Vec::new();
        while let (Some(site), Some(caller)) = (sites.next(), sites.peek()) {
            let Some(function) = site.within.as_deref() else { continue };
            let same = |step: &&mut (&str, &Syntax, usize)| {
                step.0 == function && step.1.place.range() == caller.form.place.range()
            };
            if let Some(step) = steps.iter_mut().find(same) {
                step.2 += 1;
            } else if steps.len() < SHOWN {
                steps.push((function, &caller.form, 1));
            }
        }
        for (function, caller, times) in steps {
            let times = if times > 1 { format!(" ({})", counted(times, "time")) } else { String::new() };
            error = error.note(format!("in {function}, called from {}{times}", caller.place));
        }
        error
    }

    fn worded(&self, cause: Cause, primitive: Option<&Primitive>, site: Option<&Site>) -> Error {
        let blamed = self.visible(site).next();
        let own = site.filter(|site| site.visible).map(|site| &site.form);
        let called = blamed.and_then(|site| site.form.head()).map_or("this function", |head| head.shown());
        // A primitive that was passed to another function speaks for itself.
        let passed = primitive
            .filter(|_| !site.is_some_and(|site| site.direct))
            .map(|primitive| primitive.entry.name());
        let name = passed.unwrap_or(called);
        let callee = own.map(|form| form.spine().0.first().unwrap_or(form));
        let error = match cause {
            Cause::Plain(error) => error,
            Cause::Says(predicate, position) => {
                let argument = position.and_then(|position| own?.list()?.get(position + 1));
                argument.into_iter().fold(Error::input(format!("{name} {predicate}")), |error, argument| {
                    argument.place.blame(error)
                })
            }
            Cause::Count { least, most, got } => {
                let takes = match most - least {
                    0 if least == 0 => "no arguments".to_owned(),
                    0 => counted(least, "argument"),
                    1 => format!("{least} or {most} arguments"),
                    _ if most == usize::MAX => format!("at least {}", counted(least, "argument")),
                    _ => format!("{least} to {most} arguments"),
                };
                let called_back =
                    own.is_none() && primitive.is_none_or(|primitive| primitive.entry.name() == "%callable");
                let subject =
                    if called_back { format!("the function given to {called}") } else { name.to_owned() };
                let error = Error::input(format!("{subject} takes {takes}, but got {got}"));
                primitive
                    .and_then(|primitive| primitive.entry.usage_note())
                    .into_iter()
                    .fold(error, Error::note)
            }
            Cause::NotAFunction(what) => match own {
                Some(form) if form.head().is_none_or(|head| head.shown() == head.name()) => {
                    hint::not_a_function(form, &what)
                }
                _ => Error::input(format!("{called} expects a function, but got {what}")),
            },
            Cause::Unbound => match callee.and_then(|callee| Some((callee, callee.name()?))) {
                Some((callee, name)) => callee.place.blame(hint::unbound(name, own, &self.names)),
                None => Error::input(format!("{called} uses a variable before its definition")),
            },
            Cause::TooDeep => {
                let function = blamed.and_then(|site| site.within.as_deref()).unwrap_or(called);
                Error::limit(format!(
                    "the recursion in {function} is over {} deep",
                    counted(super::trace::DEEPEST, "call")
                ))
                .note("it needs a case that stops, and each call must come closer to that case")
            }
        };
        self.located(error, site)
    }
}
