//! Expands `lambda`, with optional, keyword and rest parameters.

use super::env::Binding;
use super::observe::Subject;
use super::tree::{Expr, Signature, Var};
use super::{Env, Expander, Expansion, Position};
use crate::error::Result;
use crate::scheme::syntax::{Datum, Ident, Syntax};

struct Parameter<'a> {
    name: &'a Ident,
    keyword: Option<&'a str>,
    default: Option<&'a Syntax>,
}

pub(super) fn lambda(this: &mut Expander, form: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    let [formals, body @ ..] = operands else { return Ok(None) };
    if body.is_empty() {
        return Err(form.error("this function has no body"));
    }
    let formals = match formals.list() {
        Some([others @ .., last])
            if this.dialect_flags().is_berkeley
                && let Some([mark, rest]) = last.list()
                && mark.name() == Some("variadic") =>
        {
            &formals.with(Datum::joined(others.to_vec(), Some(rest.clone())))
        }
        _ => formals,
    };
    let subject = this.position.subject.take();
    this.in_function(|this| function(this, form, formals, body, subject, env.inner())).map(Some)
}

impl Expander<'_> {
    pub(super) fn in_function<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let within = self.position.label.take().or(self.position.within.clone());
        self.at_position(Position { depth: self.position.depth + 1, within, ..Position::default() }, work)
    }

    /// Works on something that has nothing to do with the current form.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.at_position(Position::default(), work)
    }

    pub(super) fn at_position<T>(
        &mut self,
        position: Position,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.position, position);
        let result = work(self);
        self.position = outer;
        result
    }
}

/// The parameters, and whether the last takes the rest.
fn parameters(formals: &Syntax) -> Result<(Vec<Parameter<'_>>, bool)> {
    let (items, rest) = formals.spine();
    if items.len() > 10_000 {
        return Err(formals.error("a function may have at most 10,000 parameters"));
    }
    let (mut parameters, mut keyword) = (Vec::<Parameter>::new(), None);
    for (index, item) in items.iter().chain(rest).enumerate() {
        if keyword.is_none() && index + 1 < items.len() && item.keyword().is_some() {
            keyword = item.keyword();
            continue;
        }
        let (name, default) = match item.list() {
            Some([name, default]) => (name, Some(default)),
            _ => (item, None),
        };
        if item.place.text().starts_with(',') {
            return Err(item.error("parameters are separated by spaces, not commas"));
        }
        let ident = name.ident().ok_or_else(|| {
            name.error(format!("a parameter must be a name, and {} is not one", name.place.text()))
        })?;
        if parameters.iter().any(|other| other.name == ident) {
            return Err(name.error(format!("there are two parameters named {}", ident.name())));
        }
        let follows_optional =
            parameters.iter().any(|other| other.keyword.is_none() && other.default.is_some());
        if follows_optional && default.is_none() && keyword.is_none() && index < items.len() {
            let message =
                format!("the parameter {} needs a default, since one before it has one", ident.name());
            return Err(name.error(message));
        }
        parameters.push(Parameter { name: ident, keyword: keyword.take(), default });
    }
    Ok((parameters, rest.is_some()))
}

/// A parameter that was left out arrives unbound. Its default sees the parameters before it.
fn function(
    this: &mut Expander,
    form: &Syntax,
    formals: &Syntax,
    body: &[Syntax],
    subject: Option<Subject>,
    env: Env,
) -> Result<Expr> {
    let (parameters, has_rest) = parameters(formals)?;
    let mut signature = Signature { has_rest, ..Signature::default() };
    let (mut positional, mut named, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    for (index, &Parameter { name, keyword, default }) in parameters.iter().enumerate() {
        let given = match default {
            None => this.declare(name, &env),
            Some(default) => {
                let given = Var::default();
                let is_missing = this.core_call("%missing?", vec![Expr::Local(given.clone())], form)?;
                let value = Expr::branch(is_missing, this.expr(default, &env)?, Expr::Local(given.clone()));
                steps.push((Some(this.declare(name, &env)), value));
                given
            }
        };
        if let Some(keyword) = keyword {
            let keyword = this.runner.heap().symbol(keyword);
            signature.keywords.push((this.runner.heap().make_permanent(keyword), default.is_some()));
            named.push(given);
        } else if has_rest && index + 1 == parameters.len() {
            named.push(given);
        } else {
            *if default.is_some() { &mut signature.optional } else { &mut signature.required } += 1;
            positional.push(given);
        }
    }
    let variable = |parameter: &Parameter| {
        if let Binding::Local(own) = env.own(parameter.name)? { Some(own) } else { None }
    };
    let variables =
        parameters.iter().filter_map(|parameter| Some((parameter.name, variable(parameter)?))).collect();
    let mut body = this.body_in(body, env)?;
    if let Some(subject) = subject {
        body = this.observed(subject, variables, body)?;
    }
    let body = Box::new(Expr::block(steps, body));
    Ok(Expr::Lambda { parameters: [positional, named].concat(), signature, body })
}
