//! Code that is allowed, and is seldom what was meant.

use super::env::{Binding, Env};
use super::tree::Expr;
use super::{Expander, hint};
use crate::error::{ErrorKind, Result, Warning};
use crate::scheme::data::Slot;
use crate::scheme::syntax::{Datum, Ident, Syntax};

impl Expander<'_> {
    /// Warns of a keyword or a function's bare name among other statements. Where its value may be wanted, that is
    /// only a built-in which takes no arguments.
    pub(super) fn warn_if_not_called(&mut self, form: &Syntax, is_discarded: bool, env: &Env) -> Result<()> {
        if let Some(keyword) = form.keyword().filter(|_| is_discarded) {
            let warning =
                form.place.locate(Warning::new(format!("{keyword} is no option here, so it does nothing")));
            self.runner.warn(warning.note("see to its spelling, and put options before the body"));
        }
        let Datum::Ident(ident @ Ident::Plain(name)) = &form.datum else { return Ok(()) };
        let Binding::Global { slot, .. } = self.resolve(ident, env)? else { return Ok(()) };
        let (value, entry) = (self.runner.heap().slot(slot), self.runner.entry(name));
        let is_function = value.is_procedure()
            || entry.is_some_and(|entry| entry.usage().starts_with('('))
            || self.globals.promised.contains_key(name) && !env.is_top_level();
        let is_command = entry.is_some_and(|entry| entry.is_command());
        if is_command || is_function && is_discarded {
            let call = entry.map_or_else(
                || format!("({name} ...)"),
                |entry| entry.form().replacen(entry.name(), name, 1),
            );
            let warning =
                form.place.locate(Warning::new(format!("{name} is not called here, so it does nothing")));
            self.runner.warn(
                warning.note(format!("a call has parentheses around the name and its arguments: {call}")),
            );
        }
        Ok(())
    }

    /// Warns of a quoted list such as `'(1, 2)`.
    pub(super) fn warn_of_commas(&mut self, datum: &Syntax) {
        let is_separator = |item: &&Syntax| item.place.text().starts_with(", ");
        if let Some(item) = datum.spine().0.iter().find(is_separator) {
            let warning = item.place.locate(Warning::new("this comma becomes part of the list"));
            self.runner.warn(warning.note("items are separated by spaces alone: '(1 2 3)"));
        }
    }

    /// Whether a global has no value, and no definition in sight.
    pub(super) fn is_unknown(&mut self, slot: Slot, name: &Syntax) -> bool {
        !self.is_ready(slot)
            && name.name().is_some_and(|name| !self.runner.program().global_names.contains(name))
    }

    /// The operands of an unknown form need not be expressions, so its own name is to blame first.
    pub(super) fn unknown_call(&mut self, callee: Expr, form: &Syntax, env: &Env) -> Result<Expr> {
        let (Expr::Global(slot), [name, operands @ ..]) = (&callee, form.spine().0) else {
            return Ok(callee);
        };
        let check = self.core_call("%bound", vec![Expr::Global(*slot)], form)?;
        let arguments = self.exprs(operands, env).map_err(|error| {
            let program = self.runner.program();
            let unbound = name.place.locate(hint::unbound(name.name().unwrap_or_default(), program));
            if error.kind() == ErrorKind::Input { hint::advised(unbound, form, program) } else { error }
        })?;
        Ok(Expr::block(vec![(None, check)], self.dynamic_call(callee, arguments, form, env)?))
    }
}
