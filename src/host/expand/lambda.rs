//! Functions, with optional, keyword and rest parameters.

use super::{Context, Env, Expander};
use crate::error::Result;
use crate::host::syntax::{Ident, Syntax};
use crate::host::tree::{Expr, Var};
use crate::host::value::{self, Value};

struct Parameter<'a> {
    name: &'a Ident,
    keyword: Option<&'a Value>,
    default: Option<&'a Syntax>,
}

pub(super) fn lambda(
    this: &mut Expander,
    form: &Syntax,
    operands: &[Syntax],
    env: &Env,
) -> Result<Option<Expr>> {
    let [formals, body @ ..] = operands else { return Ok(None) };
    if body.is_empty() {
        return Err(form.error("this function has no body"));
    }
    let (parameters, has_rest) = parameters(formals)?;
    let env = env.inner();
    this.in_function(|this| {
        if parameters.iter().any(|parameter| parameter.keyword.is_some() || parameter.default.is_some()) {
            return flexible(this, form, &parameters, has_rest, body, env);
        }
        let parameters = parameters.iter().map(|parameter| this.declare(parameter.name, &env)).collect();
        Ok(Expr::Lambda { parameters, has_rest, body: Box::new(this.body_in(body, env)?) })
    })
    .map(Some)
}

impl Expander {
    pub(super) fn in_function<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let within = self.context.label.take().or(self.context.within.clone());
        self.in_context(Context { depth: self.context.depth + 1, within, label: None }, work)
    }

    /// Works on something that has nothing to do with the form in hand.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.in_context(Context::default(), work)
    }

    fn in_context<T>(&mut self, context: Context, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        self.context = outer;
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
        if keyword.is_none() && index + 1 < items.len() && item.atom().and_then(value::keyword).is_some() {
            keyword = item.atom();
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
            return Err(name.error(format!(
                "the parameter {} needs a default, since one before it has one",
                ident.name()
            )));
        }
        parameters.push(Parameter { name: ident, keyword: keyword.take(), default });
    }
    Ok((parameters, rest.is_some()))
}

/// Takes all the arguments as a list, which `%arguments` sorts into one item for each parameter.
fn flexible(
    this: &mut Expander,
    form: &Syntax,
    parameters: &[Parameter],
    has_rest: bool,
    body: &[Syntax],
    env: Env,
) -> Result<Expr> {
    let plan = parameters.iter().enumerate().map(|(index, parameter)| {
        let kind = if has_rest && index + 1 == parameters.len() {
            value::symbol("rest")
        } else {
            parameter.keyword.cloned().unwrap_or(Value::Void)
        };
        value::cons(kind, Value::BoolV(parameter.default.is_some()))
    });
    let (given, sorted) = (Var::default(), Var::default());
    let sorting = this.core_call(
        "%arguments",
        vec![Expr::Local(given.clone()), Expr::Constant(value::list(plan))],
        form,
    )?;
    // A wrong argument is the caller's fault, not the definition's.
    this.world.borrow_mut().sites.last_mut().into_iter().for_each(|site| site.visible = false);
    let mut steps = vec![(Some(sorted.clone()), sorting)];
    for (index, parameter) in parameters.iter().enumerate() {
        let mut argument = || {
            this.core_call(
                "list-ref",
                vec![Expr::Local(sorted.clone()), Expr::Constant(Value::IntV(index as isize))],
                form,
            )
        };
        let value = match (argument()?, parameter.default) {
            (value, Some(default)) => {
                let tested = argument()?;
                Expr::branch(
                    this.core_call("%missing?", vec![tested], form)?,
                    this.expr(default, &env)?,
                    value,
                )
            }
            (value, None) => value,
        };
        steps.push((Some(this.declare(parameter.name, &env)), value));
    }
    Ok(Expr::Lambda {
        parameters: vec![given],
        has_rest: true,
        body: Box::new(Expr::block(steps, this.body_in(body, env)?)),
    })
}
