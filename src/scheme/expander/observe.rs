//! Lets the host observe the calls of a script's own functions, if it has asked to. It provides four primitives.
//!
//! Each call first tells its site: `(f a b)` becomes `(f a (%note-site site b))`. And a named function's body becomes
//!
//! ```scheme
//! (let ((body (lambda () body ...)) (site (%noted-site)) (ticket (%enter-call function parameter ...)))
//!   (if ticket (%leave-call ticket site (body)) (body)))
//! ```
//!
//! So where the host gives no ticket, as for a function that calls itself in tail position, tail calls stay so.

use std::rc::Rc;

use super::env::{Binding, Env};
use super::program::ObservedFunction;
use super::tree::{Expr, Signature, SiteId, Var};
use super::{Expander, Position};
use crate::error::Result;
use crate::limits::grow_stack;
use crate::scheme::data::Object;
use crate::scheme::syntax::{Ident, Syntax};

/// A function whose calls are to be observed.
#[derive(Clone)]
pub(super) struct Subject {
    name: Ident,
    /// What that name means.
    binding: Binding,
    /// Whether its body is a function of no arguments that it hands on, as `%shape` does.
    has_wrapped_body: bool,
    /// The function to which `let-values` and `receive` hand their bodies, and which calls them as its last act.
    spread: Binding,
    /// The primitive that checks a name which may have no value yet, as after `=>`.
    bound: Binding,
}

impl Expander<'_> {
    fn observes(&mut self, env: &Env) -> bool {
        env.library.is_none() && self.runner.program().observes_calls
    }

    /// `None` unless the host observes calls, and the script itself has written this name.
    pub(super) fn subject(
        &mut self,
        name: &Ident,
        has_wrapped_body: bool,
        env: &Env,
    ) -> Result<Option<Subject>> {
        if !(self.observes(env) && matches!(name, Ident::Plain(_))) {
            return Ok(None);
        }
        // Within its own body, a name means the definition that is still being made.
        let inside = Position { depth: self.position.depth + 1, ..Position::default() };
        let binding = self.at_position(inside, |this| this.resolve(name, env))?;
        let spread = self.resolve(&Ident::Plain("%spread".into()), &Env::CORE)?;
        let bound = self.resolve(&Ident::Plain("%bound".into()), &Env::CORE)?;
        Ok(Some(Subject { name: name.clone(), binding, has_wrapped_body, spread, bound }))
    }

    /// A call that notes its site when its arguments have been evaluated.
    pub(super) fn noting_site(&mut self, mut call: Expr, form: &Syntax, env: &Env) -> Result<Expr> {
        let Expr::Call { arguments, site, .. } = &mut call else { return Ok(call) };
        if !self.observes(env) || form.place.source.built_in {
            return Ok(call);
        }
        let (site, last) = (Expr::Constant(Object::count(*site as usize)), arguments.pop());
        let has_arguments = last.is_some();
        let noted = self.hidden_call("%note-site", vec![site, last.unwrap_or(Expr::VOID)])?;
        if has_arguments {
            arguments.push(noted);
            return Ok(call);
        }
        Ok(Expr::block(vec![(None, noted)], call))
    }

    /// The body of a function, with the host told when it is entered and left.
    pub(super) fn observed(
        &mut self,
        subject: Subject,
        parameters: Vec<(&Ident, Var)>,
        body: Expr,
    ) -> Result<Expr> {
        let (program, mut loops) = (self.runner.program(), Vec::new());
        let number = program.observed.len();
        subject.find_loops(&body, subject.has_wrapped_body, &mut loops);
        loops.into_iter().for_each(|site| program.sites[site as usize].loops_in = Some(number));
        let (names, variables): (Vec<_>, Vec<Var>) =
            parameters.into_iter().map(|(name, variable)| (name.name().clone(), variable)).unzip();
        program.observed.push(ObservedFunction { name: subject.name.name().clone(), parameters: names });
        let arguments =
            [Expr::Constant(Object::count(number))].into_iter().chain(variables.into_iter().map(Expr::Local));
        let [thunk, site, ticket]: [Var; 3] = Default::default();
        let steps = vec![
            (
                Some(thunk.clone()),
                Expr::Lambda { parameters: Vec::new(), signature: Signature::default(), body: body.into() },
            ),
            (Some(site.clone()), self.hidden_call("%noted-site", Vec::new())?),
            (Some(ticket.clone()), self.hidden_call("%enter-call", arguments.collect())?),
        ];
        let [inside, in_tail] =
            [(); 2].map(|()| self.traced(Expr::Local(thunk.clone()), Vec::new(), &super::top::nowhere()));
        let left =
            self.hidden_call("%leave-call", vec![Expr::Local(ticket.clone()), Expr::Local(site), inside])?;
        Ok(Expr::block(steps, Expr::branch(Expr::Local(ticket), left, in_tail)))
    }

    /// A call that no error points at.
    fn hidden_call(&mut self, name: &str, arguments: Vec<Expr>) -> Result<Expr> {
        self.core_call(name, arguments, &super::top::nowhere())
    }
}

impl Subject {
    /// A variable without the check that it has a value.
    fn unchecked<'e>(&self, expr: &'e Expr) -> &'e Expr {
        match (expr, &self.bound) {
            (Expr::Primitive { slot, arguments, .. }, Binding::Global { slot: check, .. })
                if slot == check =>
            {
                arguments.first().unwrap_or(expr)
            }
            _ => expr,
        }
    }

    /// Adds the sites at which an expression calls the function in tail position.
    fn find_loops(&self, expr: &Expr, is_wrapper: bool, sites: &mut Vec<SiteId>) {
        grow_stack(|| match expr {
            Expr::If(parts) => parts[1..].iter().for_each(|part| self.find_loops(part, is_wrapper, sites)),
            Expr::Block(_, result) | Expr::Loop { body: result, .. } => {
                self.find_loops(result, is_wrapper, sites)
            }
            // The last argument may be within a `%note-site`.
            Expr::Call { arguments, .. } | Expr::Primitive { arguments, .. } if is_wrapper => {
                arguments.last().into_iter().for_each(|last| self.find_loops(last, true, sites))
            }
            Expr::Lambda { body, .. } if is_wrapper => self.find_loops(body, false, sites),
            Expr::Call { callee, site, .. } => match (self.unchecked(callee), &self.binding) {
                (Expr::Local(called), Binding::Local(own)) if Rc::ptr_eq(called, own) => sites.push(*site),
                (Expr::Global(called), Binding::Global { slot, .. }) if called == slot => sites.push(*site),
                (Expr::Global(called), _) if matches!(&self.spread, Binding::Global { slot, .. } if called == slot) => {
                    self.find_loops(expr, true, sites)
                }
                _ => {}
            },
            _ => {}
        })
    }
}
