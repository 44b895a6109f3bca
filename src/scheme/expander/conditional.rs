//! Expands `if`, `cond`, `and` and `or`.

use super::tree::{Expr, Var};
use super::{Env, Expander, Expansion};
use crate::error::Result;
use crate::scheme::data::Object;
use crate::scheme::syntax::Syntax;

pub(super) fn two_way(this: &mut Expander, _: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    Ok(Some(match operands {
        [test, then] => Expr::branch(this.expr(test, env)?, this.expr(then, env)?, Expr::VOID),
        [test, then, otherwise] => {
            Expr::branch(this.expr(test, env)?, this.expr(then, env)?, this.expr(otherwise, env)?)
        }
        [_, _, _, extra, ..] => {
            let error = extra.error("if takes a test and at most two branches, and this is one too many");
            return Err(error
                .note("to do several things in one branch, wrap them in (begin ...), or use when or cond"));
        }
        _ => return Ok(None),
    }))
}

/// Keeps a test's value in `kept`, for a branch that needs it.
fn keeping(test: Expr, kept: Var, then: Expr, otherwise: Expr) -> Expr {
    Expr::block(vec![(Some(kept.clone()), test)], Expr::branch(Expr::Local(kept), then, otherwise))
}

/// The test's value, unless that is false.
fn either(test: Expr, otherwise: Expr) -> Expr {
    let kept = Var::default();
    keeping(test, kept.clone(), Expr::Local(kept), otherwise)
}

pub(super) fn cond(this: &mut Expander, form: &Syntax, clauses: &[Syntax], env: &Env) -> Expansion {
    let Some((clause, rest)) = clauses.split_first() else { return Ok(Some(Expr::VOID)) };
    let usage = "each clause has parentheses of its own: (cond ((> n 0) ...) (else ...))";
    let Some([test, body @ ..]) = clause.list() else {
        return Err(clause.error("cond needs a clause here, in parentheses").note(usage));
    };
    if env.is_word(test, "else") {
        return match rest.first() {
            Some(next) => Err(next.error("this clause can never run, because it comes after else")),
            None => this.body(body, env).map(Some),
        };
    }
    let condition = this.expr(test, env)?;
    if this.is_bare_primitive(test, env)? && !body.is_empty() {
        return Err(clause.error("this clause's test needs parentheses of its own").note(usage));
    }
    let receiver = matches!(body, [arrow, _] if env.is_word(arrow, "=>"));
    let then = if receiver { this.expr(&body[1], env)? } else { this.body(body, env)? };
    let otherwise = this.nested(form, |this| cond(this, form, rest, env))?.unwrap_or(Expr::VOID);
    Ok(Some(match body {
        [] => either(condition, otherwise),
        _ if receiver => {
            let kept = Var::default();
            let call = this.traced(then, vec![Expr::Local(kept.clone())], form);
            keeping(condition, kept, this.noting_site(call, form, env)?, otherwise)
        }
        _ => Expr::branch(condition, then, otherwise),
    }))
}

impl Expander<'_> {
    /// Whether a test is the bare name of a primitive, which is always true and surely meant as a call.
    fn is_bare_primitive(&mut self, test: &Syntax, env: &Env) -> Result<bool> {
        let binding = test.ident().map(|ident| self.resolve(ident, env)).transpose()?;
        Ok(matches!(binding, Some(super::Binding::Global { primitive: true, .. })))
    }
}

pub(super) fn and(this: &mut Expander, _: &Syntax, tests: &[Syntax], env: &Env) -> Expansion {
    let tests = this.exprs(tests, env)?.into_iter().rev();
    let all = tests.reduce(|rest, test| Expr::branch(test, rest, Expr::Constant(Object::FALSE)));
    Ok(all.or(Some(Expr::Constant(Object::TRUE))))
}

pub(super) fn or(this: &mut Expander, _: &Syntax, tests: &[Syntax], env: &Env) -> Expansion {
    let tests = this.exprs(tests, env)?.into_iter().rev();
    Ok(tests.reduce(|rest, test| either(test, rest)).or(Some(Expr::Constant(Object::FALSE))))
}
