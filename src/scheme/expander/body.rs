//! Expands bodies: definitions and expressions in any order, where a name may be defined twice.

use std::rc::Rc;

use super::env::Binding;
use super::tree::{Expr, Step, Var, Variable};
use super::{Env, Expander, Macro, Meaning, Rules, core};
use crate::error::{Error, Result};
use crate::scheme::data::Object;
use crate::scheme::syntax::{Datum, Ident, Syntax};

pub(super) struct Definition {
    pub name: Ident,
    pub value: Syntax,
}

/// What a form in a body or at top level turns out to be.
pub(super) enum Statement {
    Begin(Vec<Syntax>),
    Define(Definition),
    Macro(Ident, Macro),
    Import(Syntax),
    Expression(Syntax),
}

/// What the first pass over a body has found.
#[derive(Default)]
struct Scan {
    statements: Vec<(Option<Var>, Statement)>,
    /// New variables that start with the value of one that they hide, and those that start with none.
    copies: Vec<Step>,
    defined: Vec<Var>,
}

/// Takes a `define` apart. The value of a function's definition is a `lambda`.
pub(super) fn definition(form: &Syntax) -> Result<Definition> {
    let usage = "write (define name value), or (define (name parameter ...) body ...)";
    let Some([_, target, rest @ ..]) = form.list() else {
        return Err(form.error("this definition has no name").note(usage));
    };
    let (mut target, mut body) = (target.clone(), rest.to_vec());
    while let ([inner, parameters @ ..], tail) = target.spine() {
        if body.is_empty() {
            let error = form.error(format!("the function {} has no body", inner.place.text()));
            return Err(error.note("is there a ) too many after its parameters?"));
        }
        let parameters = target.with(Datum::joined(parameters.to_vec(), tail.cloned()));
        body = vec![form.with_list([core("lambda", form), parameters].into_iter().chain(body))];
        target = inner.clone();
    }
    let Some(name) = target.ident() else {
        let error = target.error(format!("{} cannot be defined: it is not a name", target.place.text()));
        return Err(error.note(usage));
    };
    match &body[..] {
        [value] => Ok(Definition { name: name.clone(), value: value.clone() }),
        [] => Err(form.error(format!("the definition of {} has no value", name.name())).note(usage)),
        [_, extra, ..] => {
            Err(extra.error(format!("the definition of {} has more than one value", name.name())).note(usage))
        }
    }
}

pub(super) fn misplaced_definition(form: &Syntax) -> Error {
    form.error("a definition cannot stand here, where a value is needed")
        .note("move it to the top level or to the start of a body; to change a variable, use set!")
}

impl Expander<'_> {
    pub(super) fn statement(&mut self, form: &Syntax, env: &Env) -> Result<Statement> {
        let (form, head) = self.expand_head(form, env)?;
        let (Some(Binding::Special(special)), Some(items)) = (head, form.list()) else {
            return Ok(Statement::Expression(form));
        };
        Ok(match (special.meaning, items) {
            (Meaning::Begin, _) => Statement::Begin(items[1..].to_vec()),
            (Meaning::Define, _) => Statement::Define(definition(&form)?),
            (Meaning::DefineSyntax, [_, name, rules]) => Statement::Macro(
                name.ident().ok_or_else(|| special.misused(&form))?.clone(),
                Macro::Rules(Rules::parse(rules, env, None)?),
            ),
            (Meaning::DefineSyntax, _) => return Err(special.misused(&form)),
            (Meaning::DefineMacro, _) => {
                let definition = definition(&form)?;
                let function = self.apart(|this| this.defined_value(&definition, &Env::SCRIPT))?;
                let function = self.run(function)?;
                Statement::Macro(definition.name, Macro::Procedure(self.runner.heap().add_slot(function)))
            }
            (Meaning::Import, _) => Statement::Import(form),
            _ => Statement::Expression(form),
        })
    }

    /// A function takes the name of its definition, for the call trace.
    pub(super) fn defined_value(&mut self, definition: &Definition, env: &Env) -> Result<Expr> {
        let Definition { name, value } = definition;
        let is_function =
            matches!(value.head_name(), Some("lambda" | "λ" | "mu" | "case-lambda" | "%shape" | "%fractal"));
        self.position.label = is_function.then(|| name.name().clone());
        if is_function {
            self.position.subject = self.subject(name, value.head_name() == Some("%shape"), env)?;
        }
        let value = self.expr(value, env);
        (self.position.label, self.position.subject) = (None, None);
        value
    }

    pub(super) fn new_variable(&self) -> Var {
        Rc::new(Variable { depth: self.position.depth, ..Variable::default() })
    }

    pub(super) fn declare(&self, name: &Ident, env: &Env) -> Var {
        let variable = self.new_variable();
        env.bind(name, Binding::Local(variable.clone()));
        variable
    }

    /// The forms of a `begin`, or of a clause of `cond`.
    pub(super) fn body(&mut self, forms: &[Syntax], outer: &Env) -> Result<Expr> {
        let is_branch = self.defines_in_frames(outer) && outer.frame().takes_definitions();
        self.body_in(forms, outer.nested(is_branch))
    }

    /// Defining a name that `env`'s innermost scope already has, such as a parameter, sets it.
    pub(super) fn body_in(&mut self, forms: &[Syntax], env: Env) -> Result<Expr> {
        let mut scan = Scan::default();
        if self.defines_in_frames(&env) && !env.is_branch() {
            env.begin_body();
            self.predeclare_branches(forms, false, &env)?;
        }
        self.scan(forms, &env, &mut scan)?;
        let Scan { statements, copies: mut steps, defined } = scan;
        defined.iter().for_each(|variable| variable.pending.set(true));
        let count = statements.len();
        for (index, (variable, statement)) in statements.into_iter().enumerate() {
            if let Statement::Expression(form) = &statement
                && count > 1
            {
                self.warn_if_not_called(form, index + 1 < count, &env)?;
            }
            steps.push(match (variable, statement) {
                (Some(variable), Statement::Define(definition)) => {
                    let value = self.defined_value(&definition, &env)?;
                    if variable.pending.replace(false) {
                        (Some(variable), value)
                    } else {
                        variable.assigned.set(true);
                        (None, Expr::SetLocal(variable, Box::new(value)))
                    }
                }
                (None, Statement::Define(definition)) => {
                    let defined = self.define_in_frame(&definition, &env)?;
                    (None, defined.ok_or_else(|| misplaced_definition(&definition.value))?)
                }
                (_, Statement::Expression(form) | Statement::Import(form)) => (None, self.expr(&form, &env)?),
                _ => continue,
            });
        }
        let added = env.close().into_iter();
        steps.splice(0..0, added.map(|variable| (Some(variable), Expr::Constant(Object::UNBOUND))));
        let result =
            steps.pop_if(|(variable, _)| variable.is_none()).map_or(Expr::VOID, |(_, result)| result);
        Ok(Expr::block(steps, result))
    }

    /// Finds all the definitions first, so that functions can refer to ones further down.
    fn scan(&mut self, forms: &[Syntax], env: &Env, scan: &mut Scan) -> Result<()> {
        for form in forms {
            match self.statement(form, env)? {
                Statement::Begin(forms) => self.nested(form, |this| this.scan(&forms, env, scan))?,
                Statement::Macro(name, transformer) => env.bind(&name, Binding::Macro(Rc::new(transformer))),
                Statement::Define(definition) => {
                    if env.is_branch() && !env.frame().is_top_level() {
                        self.frame_variable(&definition.name, &env.frame())?;
                    }
                    let variable = self.defined_variable(&definition.name, env, scan);
                    scan.statements.push((variable, Statement::Define(definition)));
                }
                other => scan.statements.push((None, other)),
            }
        }
        Ok(())
    }

    /// The variable that a definition makes or sets. `None` if it is left to `define_in_frame`.
    fn defined_variable(&mut self, name: &Ident, env: &Env, scan: &mut Scan) -> Option<Var> {
        Some(match env.own(name) {
            _ if env.is_branch() => return None,
            Some(Binding::MaybeBound(_)) => return None,
            Some(Binding::Local(variable)) if variable.uses.get() == 0 => variable,
            // Code before the body, such as a later binding of a `let*`, keeps the variable that it has.
            Some(Binding::Local(earlier)) => {
                let variable = self.declare(name, env);
                scan.copies.push((Some(variable.clone()), Expr::Local(earlier)));
                variable
            }
            _ => {
                let variable = self.declare(name, env);
                scan.defined.push(variable.clone());
                variable
            }
        })
    }
}
