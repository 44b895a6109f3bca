//! The scoping rules of Berkeley's dialect. A `define` in a branch binds in the environment frame of the
//! enclosing function, and a `mu` has dynamic scope: it sees the variables of its caller.
//!
//! Both make [`MaybeBound`] variables, which may or may not have a value when they are read.

use std::rc::Rc;

use super::body::{Definition, definition};
use super::env::{Binding, Env, MaybeBound};
use super::tree::{Expr, Step, Var};
use super::{Expander, Expansion, lambda};
use crate::error::Result;
use crate::limits::grow_stack;
use crate::scheme::data::{Name, Object, Slot};
use crate::scheme::syntax::{Datum, Ident, Syntax};

/// What a call hands to a `mu`.
#[derive(Default)]
pub(super) struct DynamicBindings {
    /// Every name that a `mu` mentions.
    names: Vec<Name>,
    /// Holds a list of those that the latest caller has, each followed by its value.
    slot: Option<Slot>,
}

const UNBOUND: Expr = Expr::Constant(Object::UNBOUND);

impl Expander<'_> {
    pub(super) fn defines_in_frames(&mut self, env: &Env) -> bool {
        env.library.is_none() && self.dialect_flags().defines_in_frames
    }

    /// Declares what the branches of these forms define, so that functions above them see it too.
    pub(super) fn predeclare_branches(
        &mut self,
        forms: &[Syntax],
        is_branch: bool,
        frame: &Env,
    ) -> Result<()> {
        for form in forms {
            let keyword = form.head_name();
            match (keyword, form.list()) {
                (Some("define"), _) if is_branch => {
                    if let Ok(Definition { name, .. }) = definition(form) {
                        self.frame_variable(&name, frame)?;
                    }
                }
                (Some("cond" | "case"), Some(clauses)) => clauses.iter().try_for_each(|clause| {
                    grow_stack(|| self.predeclare_branches(clause.spine().0, true, frame))
                })?,
                (Some(keyword @ ("begin" | "if" | "when" | "unless" | "and" | "or")), Some(items)) => {
                    grow_stack(|| self.predeclare_branches(items, is_branch || keyword != "begin", frame))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The frame's own variable of this name. `None` if a definition further down will make it.
    pub(super) fn frame_variable(&mut self, name: &Ident, frame: &Env) -> Result<Option<Var>> {
        Ok(match frame.own(name) {
            Some(Binding::Local(variable)) => Some(variable).filter(|variable| !variable.pending.get()),
            Some(Binding::MaybeBound(maybe_bound)) => Some(maybe_bound.variable.clone()),
            _ => {
                let variable = self.declare_maybe_bound(name, false, frame)?;
                frame.add_branch_variable(variable.clone());
                Some(variable)
            }
        })
    }

    fn declare_maybe_bound(&mut self, name: &Ident, is_borrowed: bool, env: &Env) -> Result<Var> {
        let (outer, variable) = (self.resolve(name, env)?, self.new_variable());
        let maybe_bound = MaybeBound { variable: variable.clone(), outer, is_borrowed };
        env.bind(name, Binding::MaybeBound(Rc::new(maybe_bound)));
        Ok(variable)
    }

    /// A definition that may or may not be reached. `None` where it has no frame to bind in.
    pub(super) fn define_in_frame(&mut self, definition: &Definition, env: &Env) -> Result<Option<Expr>> {
        let frame = env.frame();
        if frame.is_top_level() {
            return self.define_at_top_level(definition, env).map(Some);
        }
        let variable =
            if frame.takes_definitions() { self.frame_variable(&definition.name, &frame)? } else { None };
        let Some(variable) = variable else { return Ok(None) };
        variable.assigned.set(true);
        Ok(Some(Expr::SetLocal(variable, Box::new(self.defined_value(definition, env)?))))
    }

    /// `own` if the variable has a value, and else `otherwise`.
    pub(super) fn if_defined(
        &mut self,
        variable: &Var,
        own: Expr,
        otherwise: Expr,
        form: &Syntax,
    ) -> Result<Expr> {
        let is_missing = self.core_call("%missing?", vec![Expr::Local(variable.clone())], form)?;
        Ok(Expr::branch(is_missing, otherwise, own))
    }

    /// The value of a local variable, and otherwise none.
    fn dynamic_value(&mut self, binding: Binding, name: &Syntax, env: &Env) -> Result<Option<Expr>> {
        Ok(match binding {
            Binding::Local(_) => Some(self.read(binding, name, name, env)?.0),
            Binding::MaybeBound(maybe_bound) => {
                let outer = grow_stack(|| self.dynamic_value(maybe_bound.outer.clone(), name, env))?;
                let own = Expr::Local(maybe_bound.variable.clone());
                Some(self.if_defined(&maybe_bound.variable, own, outer.unwrap_or(UNBOUND), name)?)
            }
            _ => None,
        })
    }

    /// Notes the names that any `mu` within the form mentions.
    pub(super) fn note_dynamic_names(&mut self, form: &Syntax, mut is_in_mu: bool) {
        is_in_mu |= form.head_name() == Some("mu");
        let names = &mut self.globals.dynamic.names;
        match form.ident().map(Ident::name) {
            Some(name) if is_in_mu && !names.contains(name) => names.push(name.clone()),
            _ => {
                form.spine().0.iter().for_each(|item| grow_stack(|| self.note_dynamic_names(item, is_in_mu)))
            }
        }
    }

    fn dynamic_slot(&mut self) -> Slot {
        *self.globals.dynamic.slot.get_or_insert_with(|| self.runner.heap().add_slot(Object::NULL))
    }

    /// A call, which first saves the caller's variables as dynamic bindings if the script has a `mu`.
    pub(super) fn dynamic_call(
        &mut self,
        callee: Expr,
        arguments: Vec<Expr>,
        form: &Syntax,
        env: &Env,
    ) -> Result<Expr> {
        if env.library.is_some() || self.globals.dynamic.names.is_empty() {
            let call = self.traced(callee, arguments, form);
            return self.noting_site(call, form, env);
        }
        // The operands may make calls of their own, so they are evaluated first.
        let mut steps: Vec<Step> = Vec::new();
        let mut evaluated = |expr: Expr| match expr {
            Expr::Local(_) | Expr::Global(_) | Expr::Constant(_) => expr,
            _ => {
                let kept = Var::default();
                steps.push((Some(kept.clone()), expr));
                Expr::Local(kept)
            }
        };
        let (arguments, callee) = (arguments.into_iter().map(&mut evaluated).collect(), evaluated(callee));
        let mut bindings = Vec::new();
        for name in self.globals.dynamic.names.clone() {
            let ident = Ident::Plain(name.clone());
            let Some(binding) = self.local_binding(&ident, env) else { continue };
            if let Some(value) = self.dynamic_value(binding, &form.with(Datum::Ident(ident)), env)? {
                bindings.extend([self.symbol(&name), value]);
            }
        }
        let bindings = Box::new(self.core_call("list", bindings, form)?);
        steps.push((None, Expr::SetGlobal(self.dynamic_slot(), bindings, true)));
        let call = self.traced(callee, arguments, form);
        Ok(Expr::block(steps, self.noting_site(call, form, env)?))
    }

    pub(super) fn symbol(&mut self, name: &str) -> Expr {
        let symbol = self.runner.heap().symbol(name);
        self.constant(symbol)
    }
}

pub(super) fn mu(this: &mut Expander, form: &Syntax, operands: &[Syntax], _: &Env) -> Expansion {
    operands.iter().for_each(|operand| this.note_dynamic_names(operand, true));
    let (env, slot, bindings) = (Env::SCRIPT.inner(), this.dynamic_slot(), Var::default());
    let mut steps = vec![(Some(bindings.clone()), Expr::Global(slot))];
    for name in this.globals.dynamic.names.clone() {
        let ident = Ident::Plain(name.clone());
        if matches!(this.resolve(&ident, &env)?, Binding::Global { .. }) {
            let operands = vec![Expr::Local(bindings.clone()), this.symbol(&name)];
            let variable = this.declare_maybe_bound(&ident, true, &env)?;
            steps.push((Some(variable), this.core_call("%borrow", operands, form)?));
        }
    }
    let function = lambda::lambda(this, form, operands, &env)?;
    let Some(Expr::Lambda { parameters, signature, body }) = function else { return Ok(None) };
    // A built-in such as `map` saves no bindings itself, and may call the `mu` again.
    let result = Var::default();
    steps.push((Some(result.clone()), *body));
    steps.push((None, Expr::SetGlobal(slot, Box::new(Expr::Local(bindings)), true)));
    Ok(Some(Expr::Lambda { parameters, signature, body: Box::new(Expr::block(steps, Expr::Local(result))) }))
}
