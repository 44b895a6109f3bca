//! Expands `quote` and `quasiquote`.

use super::tree::Expr;
use super::{Env, Expander, Expansion};
use crate::error::Result;
use crate::scheme::syntax::{Datum, Spine, Syntax};

pub(super) fn quote(this: &mut Expander, _: &Syntax, operands: &[Syntax], _: &Env) -> Expansion {
    let [datum] = operands else { return Ok(None) };
    this.warn_of_commas(datum);
    this.quotation(datum).map(Some)
}

pub(super) fn quasiquote(this: &mut Expander, _: &Syntax, operands: &[Syntax], env: &Env) -> Expansion {
    let [template] = operands else { return Ok(None) };
    this.template(template, 1, env).map(Some)
}

/// The mark and the operand of `,x`, `,@x` or a nested quasiquotation.
fn marked<'a>(items: &'a [Syntax], env: &Env) -> Option<(&'a str, &'a Syntax)> {
    let [mark, operand] = items else { return None };
    let name = ["unquote", "unquote-splicing", "quasiquote"].into_iter().find(|name| env.is_word(mark, name));
    Some((name?, operand))
}

impl Expander<'_> {
    pub(super) fn quotation(&mut self, datum: &Syntax) -> Result<Expr> {
        let budget = self.runner.budget().clone();
        let object = datum.quoted(self.runner.heap(), &budget)?;
        Ok(self.constant(object))
    }

    fn template(&mut self, form: &Syntax, level: usize, env: &Env) -> Result<Expr> {
        // Errors in the calls that build the list are about the quasiquotation.
        let site = form.with_list([super::core("quasiquote", &form.with_list([]))]);
        self.nested(form, |this| match (&form.datum, form.list().and_then(|items| marked(items, env))) {
            (_, Some(("unquote", operand))) if level == 1 => this.expr(operand, env),
            (_, Some(("unquote-splicing", _))) if level == 1 => {
                Err(form.error(",@ splices into a list, and this is not inside one"))
            }
            (_, Some((mark, operand))) => {
                let level = if mark == "quasiquote" { level + 1 } else { level - 1 };
                let inner = this.pieces((std::slice::from_ref(operand), None), level, &site, env)?;
                let mark = this.symbol(mark);
                this.core_call("cons", vec![mark, inner], &site)
            }
            (Datum::Vector(items), _) => {
                let list = this.pieces((&items[..], None), level, &site, env)?;
                this.core_call("list->vector", vec![list], &site)
            }
            // `(a . ,b)` is read as `(a unquote b)`.
            (Datum::List(items), _)
                if items.len() > 2 && marked(&items[items.len() - 2..], env).is_some() =>
            {
                let (items, tail) = items.split_at(items.len() - 2);
                this.pieces((items, Some(&form.with_list(tail.to_vec()))), level, &site, env)
            }
            (Datum::List(_) | Datum::Dotted(..), _) => this.pieces(form.spine(), level, &site, env),
            _ => this.quotation(form),
        })
    }

    fn pieces(&mut self, (items, tail): Spine, level: usize, site: &Syntax, env: &Env) -> Result<Expr> {
        let (mut lists, mut run) = (Vec::new(), Vec::new());
        for item in items {
            match item.list().and_then(|items| marked(items, env)) {
                Some(("unquote-splicing", operand)) if level == 1 => {
                    lists.push(self.core_call("list", std::mem::take(&mut run), site)?);
                    lists.push(self.expr(operand, env)?);
                }
                _ => run.push(self.template(item, level, env)?),
            }
        }
        if !run.is_empty() || tail.is_some() || lists.is_empty() {
            lists.push(self.core_call("list", run, site)?);
        }
        lists.extend(tail.map(|tail| self.template(tail, level, env)).transpose()?);
        if lists.len() == 1 { Ok(lists.remove(0)) } else { self.core_call("append", lists, site) }
    }
}
