//! Expands the `let` family, and `set!`.

use std::rc::Rc;

use super::env::Binding;
use super::tree::{Expr, Signature, Var};
use super::{Env, Expander, Expansion, Macro, Rules, core};
use crate::error::Result;
use crate::scheme::syntax::{Ident, Syntax};

/// The names and values in `((name value) ...)`, if there is also a body.
fn pairs<'a>(
    form: &Syntax,
    bindings: &'a Syntax,
    body: &[Syntax],
    distinct: bool,
) -> Result<Vec<(&'a Ident, &'a Syntax)>> {
    let keyword = form.head().map_or("let", |head| head.shown());
    let usage =
        format!("each name and its value have parentheses of their own: ({keyword} ((a 1) (b 2)) body ...)");
    let needs = |part: &Syntax, what: &str| part.error(format!("{keyword} needs {what}")).note(&usage);
    let items = bindings.list().ok_or_else(|| needs(bindings, "a list of bindings here"))?;
    let mut pairs: Vec<(&Ident, &Syntax)> = Vec::new();
    for item in items {
        let (name, value) = match item.list() {
            Some([name, value]) if let Some(name) = name.ident() => (name, value),
            _ => return Err(needs(item, "a name and a value here, in parentheses")),
        };
        if distinct && pairs.iter().any(|(other, _)| *other == name) {
            let error = item.error(format!("this {keyword} binds {} twice", name.name()));
            return Err(error.note("let* allows that"));
        }
        pairs.push((name, value));
    }
    if body.is_empty() {
        let error = form.error(format!("this {keyword} has no body"));
        return Err(error.note("the code that uses its names goes inside its parentheses"));
    }
    Ok(pairs)
}

pub(super) fn parallel(this: &mut Expander, form: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    let label = match operands {
        [label, bindings, ..] if bindings.list().is_some() => label.ident(),
        _ => None,
    };
    let [bindings, body @ ..] = &operands[usize::from(label.is_some())..] else { return Ok(None) };
    let pairs = pairs(form, bindings, body, true)?;
    let values = pairs.iter().map(|(_, value)| this.expr(value, env)).collect::<Result<Vec<Expr>>>()?;
    let scope = env.inner();
    let Some(label) = label else {
        let variables = pairs.iter().map(|(name, _)| Some(this.declare(name, &scope)));
        let steps = variables.zip(values).collect();
        return Ok(Some(Expr::block(steps, this.body_in(body, scope)?)));
    };
    let name = this.declare(label, &scope);
    let (variables, mut body) = this.in_function(|this| {
        let scope = scope.inner();
        let variables: Vec<Var> = pairs.iter().map(|(name, _)| this.declare(name, &scope)).collect();
        Ok((variables, Box::new(this.body_in(body, scope)?)))
    })?;
    if !name.assigned.get() && body.tail_calls(&name, variables.len()) == name.uses.get() {
        return Ok(Some(Expr::Loop { name, variables: variables.into_iter().zip(values).collect(), body }));
    }
    name.early.set(true);
    if let Some(subject) = this.subject(label, false, &scope)? {
        let parameters = pairs.iter().map(|(name, _)| *name).zip(variables.clone()).collect();
        *body = this.observed(subject, parameters, *body)?;
    }
    let function =
        Expr::Lambda { signature: Signature::taking(variables.len()), parameters: variables, body };
    let call = this.traced(Expr::Local(name.clone()), values, form);
    Ok(Some(Expr::block(vec![(Some(name), function)], this.noting_site(call, form, env)?)))
}

pub(super) fn sequential(this: &mut Expander, form: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    let [bindings, body @ ..] = operands else { return Ok(None) };
    let (scope, mut steps) = (env.inner(), Vec::new());
    for (name, value) in pairs(form, bindings, body, false)? {
        let value = this.expr(value, &scope)?;
        steps.push((Some(this.declare(name, &scope)), value));
    }
    Ok(Some(Expr::block(steps, this.body_in(body, scope)?)))
}

pub(super) fn recursive(_: &mut Expander, form: &Syntax, operands: &[Syntax]) -> Result<Option<Syntax>> {
    let [bindings, body @ ..] = operands else { return Ok(None) };
    pairs(form, bindings, body, true)?;
    let scope =
        |forms: Vec<Syntax>| form.with_list([core("let", form), form.with_list([])].into_iter().chain(forms));
    let define = |pair: &Syntax| {
        pair.with_list([core("define", form)].into_iter().chain(pair.spine().0.iter().cloned()))
    };
    Ok(Some(scope(bindings.spine().0.iter().map(define).chain([scope(body.to_vec())]).collect())))
}

pub(super) fn macros(this: &mut Expander, form: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    let [bindings, body @ ..] = operands else { return Ok(None) };
    let scope = env.inner();
    let home = if form.head_name() == Some("let-syntax") { env } else { &scope };
    for (name, rules) in pairs(form, bindings, body, true)? {
        scope.bind(name, Binding::Macro(Rc::new(Macro::Rules(Rules::parse(rules, home, None)?))));
    }
    this.body_in(body, scope).map(Some)
}

pub(super) fn set(this: &mut Expander, _: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    let [target, value] = operands else { return Ok(None) };
    let Some(name) = target.ident() else { return Ok(None) };
    // Reading the variable first reports one that was never defined.
    let (old, value) = (this.variable(name, target, env)?, this.expr(value, env)?);
    let binding = this.resolve(name, env)?;
    let assignment = assignment(this, binding, name, value, target)?;
    let check = if matches!(old, Expr::Primitive { .. }) { vec![(None, old)] } else { Vec::new() };
    Ok(Some(Expr::block(check, assignment)))
}

fn assignment(
    this: &mut Expander,
    binding: Binding,
    name: &Ident,
    value: Expr,
    target: &Syntax,
) -> Result<Expr> {
    Ok(match binding {
        Binding::Local(variable) => {
            variable.assigned.set(true);
            Expr::SetLocal(variable, Box::new(value))
        }
        Binding::MaybeBound(maybe_bound) => {
            let (kept, variable) = (Var::default(), &maybe_bound.variable);
            let own = if maybe_bound.is_borrowed {
                let error = target.error(format!("a mu cannot set {}, which is its caller's", name.name()));
                this.raising(error)?
            } else {
                assignment(this, Binding::Local(variable.clone()), name, Expr::Local(kept.clone()), target)?
            };
            let outer = assignment(this, maybe_bound.outer.clone(), name, Expr::Local(kept.clone()), target)?;
            Expr::block(vec![(Some(kept), value)], this.if_defined(variable, own, outer, target)?)
        }
        Binding::Global { primitive: true, .. } => {
            Expr::SetGlobal(this.claim(name.name())?, Box::new(value), true)
        }
        Binding::Global { slot, .. } => Expr::SetGlobal(slot, Box::new(value), true),
        // Reading the variable has failed already.
        Binding::Macro(_) | Binding::Special(_) => value,
    })
}
