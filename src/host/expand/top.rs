//! The top level: each form is expanded, compiled and run before the next is looked at.

use std::rc::Rc;

use super::body::Statement;
use super::{Env, Expander};
use crate::error::{Error, ErrorKind, Result};
use crate::host::emit;
use crate::host::reader::Reader;
use crate::host::syntax::{Datum, Name, Syntax};
use crate::host::tree::{Expr, Var};
use crate::host::value::{self, Value};
use crate::host::world::{self, Pause};
use crate::text::Source;

impl Expander {
    /// Returns the last form's value.
    pub fn run_source(&mut self, source: &Rc<Source>) -> Result<Value> {
        let (mut forms, mut last) = (self.read_source(source)?, Value::Void);
        for index in 0..forms.len() {
            let folded = self.folds_case();
            self.fuel = Self::FUEL;
            last = self.run_form(&forms[index])?;
            if self.folds_case() != folded {
                forms = self.read_source(source)?;
            }
        }
        Ok(last)
    }

    fn read_source(&mut self, source: &Rc<Source>) -> Result<Vec<Syntax>> {
        let forms = Reader::new(source, 0, self.folds_case()).read_all()?;
        forms.iter().for_each(|form| self.foresee(form));
        Ok(forms)
    }

    /// Notes what a file will define, so that functions above a definition already mean it.
    fn foresee(&mut self, form: &Syntax) {
        let (Some(keyword), Some([_, operands @ ..])) = (form.head(), form.list()) else { return };
        let target = std::iter::successors(operands.first(), |target| target.spine().0.first()).last();
        let definition = match &**keyword.name() {
            "begin" => return operands.iter().for_each(|form| self.foresee(form)),
            "define" | "define-shape" | "define-param" | "define-l-system" | "struct" => None,
            "define-syntax" | "define-macro" => Some(form.clone()),
            _ => return,
        };
        if let Some(name) = target.and_then(Syntax::ident).map(|ident| ident.name()) {
            self.globals.promised.entry(name.clone()).or_insert(definition);
            self.world.borrow_mut().names.global.insert(name.clone());
        }
    }

    fn run_form(&mut self, form: &Syntax) -> Result<Value> {
        let outer = self.world.borrow_mut().form.replace(form.clone());
        let result = self.statement(form, &Env::SCRIPT).and_then(|statement| match statement {
            Statement::Begin(forms) => {
                self.nested(form, |this| forms.iter().try_fold(Value::Void, |_, form| this.run_form(form)))
            }
            statement => self.compile(statement).and_then(|expr| self.run(expr)),
        });
        self.world.borrow_mut().form = outer;
        result.map_err(|error| form.place.blame(error))
    }

    pub(super) fn top_level(&mut self, form: &Syntax) -> Result<Expr> {
        self.nested(form, |this| {
            this.statement(form, &Env::SCRIPT).and_then(|statement| this.compile(statement))
        })
    }

    fn compile(&mut self, statement: Statement) -> Result<Expr> {
        match statement {
            Statement::Expression(form) => return self.expr(&form, &Env::SCRIPT),
            Statement::Define(definition) => {
                let slot = self.define_global(definition.name.name())?;
                return Ok(Expr::SetGlobal(slot, Box::new(self.defined_value(&definition, &Env::SCRIPT)?)));
            }
            Statement::Begin(forms) => {
                let mut steps =
                    forms.iter().map(|form| Ok((None, self.top_level(form)?))).collect::<Result<Vec<_>>>()?;
                let result = steps.pop().map_or(Expr::VOID, |(_, result)| result);
                return Ok(Expr::block(steps, result));
            }
            Statement::Macro(name, transformer) => self.define_macro(name.name(), transformer),
            Statement::Import(form) => self.import(&form)?,
        }
        Ok(Expr::VOID)
    }

    /// Defines a global as the embedding program's function with this index.
    pub fn define_registered(&mut self, name: &str, index: usize) -> Result<()> {
        let (slot, arguments) = (self.define_global(&Name::from(name))?, Var::default());
        let call = self.core_call(
            "%call-registered",
            vec![Expr::Constant(Value::IntV(index as isize)), Expr::Local(arguments.clone())],
            &nowhere(),
        )?;
        self.hoist(slot, Expr::Lambda { parameters: vec![arguments], has_rest: true, body: Box::new(call) });
        Ok(())
    }

    pub(super) fn invoke(&mut self, function: Expr, arguments: Vec<Value>) -> Result<Value> {
        let call = self.traced(function, arguments.into_iter().map(Expr::Constant).collect(), &nowhere());
        self.run(call)
    }

    /// Runs a program to its end. `eval` and `load` need the expander, which cannot be reached from
    /// inside the machine, so they stop it with a continuation that is resumed here with the answer.
    pub(super) fn run(&mut self, mut expr: Expr) -> Result<Value> {
        let outer_calls = std::mem::take(&mut self.world.borrow_mut().calls);
        let result = loop {
            let prepared = self
                .preparations()?
                .into_iter()
                .map(|(slot, value)| (None, Expr::SetGlobal(slot, Box::new(value))));
            let code = emit::program(Expr::block(prepared.collect(), expr), &mut self.machine);
            let failure = match world::within(&self.world, || self.machine.run(code)) {
                Ok(value) => break Ok(value),
                Err(failure) => failure,
            };
            let pause = self.world.borrow_mut().pause.take_if(|pause| matches!(pause, Pause::Ask(..)));
            let Some(Pause::Ask(request, continuation)) = pause else {
                let world = &mut self.world.borrow_mut();
                let error = world.explain(&failure);
                world.fatal = None;
                break Err(error);
            };
            self.world.borrow_mut().fault = None;
            let answer = match self.apart(|this| this.answer(request.value())) {
                Err(error) if error.kind() == ErrorKind::Input && self.world.borrow().pause.is_none() => {
                    Expr::Constant(value::wrap(error))
                }
                other => other?,
            };
            expr = self.traced(Expr::Constant(continuation.value().clone()), vec![answer], &nowhere());
        };
        self.world.borrow_mut().calls = outer_calls;
        result
    }

    /// For a file, its forms; for a form or a datum, a function that evaluates it.
    fn answer(&mut self, request: &Value) -> Result<Expr> {
        self.fuel = Self::FUEL;
        if let Some(source) = value::inner::<Source>(request) {
            return Ok(Expr::Constant(value::list(self.read_source(&source)?.into_iter().map(value::wrap))));
        }
        let form = match value::inner::<Syntax>(request) {
            Some(form) => Syntax::clone(&form),
            None => {
                let caller = self.world.borrow().caller().cloned();
                caller.ok_or_else(|| Error::input("eval was called from nowhere"))?.unquoted(
                    request,
                    0,
                    &self.budget(),
                )?
            }
        };
        Ok(Expr::Lambda { parameters: Vec::new(), has_rest: false, body: Box::new(self.top_level(&form)?) })
    }
}

/// The form of a call that the host makes by itself.
fn nowhere() -> Syntax {
    let source = Rc::new(Source {
        name: String::new(),
        text: String::new(),
        folder: Default::default(),
        built_in: true,
    });
    Syntax { datum: Datum::Atom(Value::Void), place: source.place(0..0) }
}
