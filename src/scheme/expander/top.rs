//! The top level: each form is expanded, compiled and run before the next is looked at.

use std::rc::Rc;

use super::body::{Definition, Statement};
use super::env::Binding;
use super::import::file_named;
use super::program::Halt;
use super::tree::{Expr, Signature, Var};
use super::{Env, Expander};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits::grow_stack;
use crate::scheme::data::{Foreign, Heap, Name, Object};
use crate::scheme::syntax::{Atom, Datum, DialectFlags, Ident, Reader, Syntax};
use crate::source::{Place, Source};

/// The built-in macros that give way even to a file which is loaded further down, since released scripts
/// may have these names for functions of their own.
const YIELDING: &str = "while for for* for/list for*/list for/fold for*/fold define-syntax-rule define-fractal \
    one-of with-opacity with-order with-symmetry with-smooth with-taper with-clip";

/// A file for the expander to read, as `load` asks.
pub struct Script(pub Rc<Source>);

impl Foreign for Script {
    fn noun(&self) -> &'static str {
        "script"
    }

    fn weight(&self) -> usize {
        self.0.text.len()
    }
}

impl Expander<'_> {
    /// Returns the last form's value, which is valid until code runs again.
    pub fn run_source(&mut self, source: &Rc<Source>) -> Result<Object> {
        let (mut forms, mut last) = (self.read_source(source)?, Object::VOID);
        for index in 0..forms.len() {
            let dialect_flags = self.dialect_flags();
            self.made = super::Made::default();
            let Some(form) = forms.get(index) else { break };
            self.warn_if_not_called(form, forms.len() > 1, &Env::SCRIPT)?;
            last = self.run_form(form)?;
            if self.dialect_flags() != dialect_flags {
                forms = self.read_source(source)?;
            }
        }
        Ok(last)
    }

    fn read_source(&mut self, source: &Rc<Source>) -> Result<Vec<Syntax>> {
        let dialect_flags = self.dialect_flags();
        let forms = self.read_forms(source, dialect_flags)?;
        for form in &forms {
            self.predeclare(form, false);
            if dialect_flags.is_berkeley {
                self.note_dynamic_names(form, false);
            }
        }
        Ok(forms)
    }

    /// What follows the `require` of a library is read with that library's dialect flags.
    pub(super) fn read_forms(&mut self, source: &Rc<Source>, flags: DialectFlags) -> Result<Vec<Syntax>> {
        let (mut reader, mut forms) = (Reader::new(source, 0), Vec::new());
        reader.dialect_flags = flags;
        while let Some(form) = reader.read()? {
            reader.dialect_flags = reader.dialect_flags.union(self.flags_required_by(&form));
            forms.push(form);
        }
        reader.strays.into_iter().for_each(|stray| self.runner.warn(Warning::instead_of(stray)));
        if let Some(language) = reader.language {
            self.use_language(language.text())?;
        }
        Ok(forms)
    }

    /// Notes what a file, or one that it loads, will define, so that functions above a definition already
    /// refer to it.
    fn predeclare(&mut self, form: &Syntax, is_loaded: bool) {
        let (Some(keyword), Some([_, operands @ ..])) = (form.head(), form.list()) else { return };
        let target = std::iter::successors(operands.first(), |target| target.spine().0.first()).last();
        let definition = match &**keyword.name() {
            "begin" => return operands.iter().for_each(|form| self.predeclare(form, is_loaded)),
            "load" | "require" | "include" => {
                return operands.iter().for_each(|path| self.predeclare_file(path).unwrap_or(()));
            }
            "define-values" => {
                let names = operands.first().map_or(&[][..], |names| names.spine().0);
                return names.iter().for_each(|name| self.promise(name, None, is_loaded));
            }
            "define" | "define-shape" | "define-fractal" | "define-param" | "define-l-system" | "struct" => {
                None
            }
            "define-syntax" | "define-syntax-rule" | "define-macro" => Some(form.clone()),
            _ => return,
        };
        if let Some(target) = target {
            self.promise(target, definition, is_loaded);
        }
    }

    fn promise(&mut self, name: &Syntax, definition: Option<Syntax>, is_loaded: bool) {
        let counts = |name: &&Name| !is_loaded || YIELDING.split_whitespace().any(|other| other == &***name);
        if let Some(name) = name.ident().map(|ident| ident.name()).filter(counts) {
            self.globals.promised.entry(name.clone()).or_insert(definition);
            self.runner.program().global_names.insert(name.clone());
        }
    }

    /// A fault in the file is left for when it is run.
    fn predeclare_file(&mut self, path: &Syntax) -> Option<()> {
        let (name, folder) = (file_named(path)?, &path.place.source.folder);
        let files = self.runner.program().files.clone();
        let real = files.locate(&name, folder).ok().filter(|real| !files.is_script(real))?;
        if self.globals.predeclared_files.insert(real) {
            let source = self.runner.program().read(&name, folder).ok()?;
            let mut reader = Reader::new(&source, 0);
            reader.dialect_flags = self.dialect_flags();
            reader.read_all().ok()?.iter().for_each(|form| grow_stack(|| self.predeclare(form, true)));
        }
        Some(())
    }

    fn run_form(&mut self, form: &Syntax) -> Result<Object> {
        let outer = self.runner.program().form.replace(form.clone());
        let result = self.statement(form, &Env::SCRIPT).and_then(|statement| match statement {
            Statement::Begin(forms) => {
                self.nested(form, |this| forms.iter().try_fold(Object::VOID, |_, form| this.run_form(form)))
            }
            statement => self.compile(statement).and_then(|expr| self.run(expr)),
        });
        self.runner.program().form = outer;
        result.map_err(|error| form.place.locate(error))
    }

    pub(super) fn top_level(&mut self, form: &Syntax) -> Result<Expr> {
        self.nested(form, |this| {
            this.statement(form, &Env::SCRIPT).and_then(|statement| this.compile(statement))
        })
    }

    fn compile(&mut self, statement: Statement) -> Result<Expr> {
        match statement {
            Statement::Expression(form) => return self.expr(&form, &Env::SCRIPT),
            Statement::Define(definition) => return self.define_at_top_level(&definition, &Env::SCRIPT),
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

    pub(super) fn define_at_top_level(&mut self, definition: &Definition, env: &Env) -> Result<Expr> {
        let slot = self.define_global(definition.name.name())?;
        Ok(Expr::SetGlobal(slot, Box::new(self.defined_value(definition, env)?), false))
    }

    /// The value of a global or a built-in function, for the embedding program.
    pub fn value_of(&mut self, name: &Name) -> Result<Object> {
        let Binding::Global { slot, .. } = self.resolve(&Ident::Plain(name.clone()), &Env::SCRIPT)? else {
            let error = Error::usage(format!("{name} is a macro or a special form, which has no value"));
            return Err(error.note("use it in a function, or in text that is evaluated"));
        };
        self.settle()?;
        let (value, program) = (self.runner.heap().slot(slot), self.runner.program());
        if value != Object::UNBOUND {
            return Ok(value);
        }
        let known = program.global_names.iter().map(|known| &**known);
        Err(Error::usage(format!("the script has not defined {name}")).suggest(name, known))
    }

    /// Defines or sets a global, for the embedding program. Code may run before `value` is called.
    pub fn assign(&mut self, name: &Name, value: impl FnOnce(&mut Heap) -> Result<Object>) -> Result<Object> {
        let slot = self.define_global(name)?;
        self.settle()?;
        let value = value(self.runner.heap())?;
        self.runner.assign(slot, value);
        Ok(value)
    }

    /// Gives their values to the globals that wait for the next program.
    fn settle(&mut self) -> Result<()> {
        if self.is_settled() { Ok(()) } else { self.run(Expr::VOID).map(drop) }
    }

    /// Defines a global as a function that hands `handle` and a list of its arguments to a primitive.
    pub fn define_forwarder(&mut self, name: &str, primitive: &str, handle: Object) -> Result<()> {
        let (slot, arguments) = (self.define_global(&Name::from(name))?, Var::default());
        let handed = vec![self.constant(handle), Expr::Local(arguments.clone())];
        let body = Box::new(self.core_call(primitive, handed, &nowhere())?);
        let signature = Signature { has_rest: true, ..Signature::default() };
        let function = Expr::Lambda { parameters: vec![arguments], signature, body };
        self.run(Expr::SetGlobal(slot, Box::new(function), false)).map(drop)
    }

    pub(super) fn invoke(&mut self, function: Expr, arguments: &[Object]) -> Result<Object> {
        let arguments = arguments.iter().map(|&argument| self.constant(argument)).collect();
        let call = self.traced(function, arguments, &nowhere());
        self.run(call)
    }

    /// Runs a program to its end.
    pub(super) fn run(&mut self, expr: Expr) -> Result<Object> {
        let expr = self.prepared(expr)?;
        let halt = self.runner.run(&expr)?;
        self.finish(halt)
    }

    /// Goes on from a halt to the end of the code, and answers what `eval` and `load` ask on the way.
    pub fn finish(&mut self, mut halt: Halt) -> Result<Object> {
        loop {
            let (request, place) = match halt {
                Halt::Finished(result) => return Ok(result),
                Halt::Asks(request, place) => (request, place),
            };
            let answer = self.apart(|this| this.answer(request, place).or_else(|error| this.raising(error)));
            let answer = answer.and_then(|answer| self.prepared(answer));
            halt = self.runner.answer(answer)?;
        }
    }

    /// For a file, its forms; for a form or a datum, the code that evaluates it.
    fn answer(&mut self, request: Object, place: Option<Place>) -> Result<Expr> {
        self.made = super::Made::default();
        if let Some(script) = self.runner.heap().shared::<Script>(request) {
            let (forms, heap) = (self.read_source(&script.0)?, self.runner.heap());
            let forms: Vec<Object> = forms.into_iter().map(|form| heap.wrap(form)).collect();
            let forms = heap.list(&forms);
            return Ok(self.constant(forms));
        }
        let heap = self.runner.heap();
        let place = || place.unwrap_or_else(|| nowhere().place);
        let form = match heap.get::<Syntax>(request) {
            Some(form) => form.clone(),
            None => Syntax { place: place(), ..nowhere() }.unquoted(request, heap, &mut self.made.charge)?,
        };
        self.top_level(&form)
    }

    /// Code that raises an error of the script's, so that a handler may catch it.
    pub(super) fn raising(&mut self, error: Error) -> Result<Expr> {
        if error.kind() != ErrorKind::Input {
            return Err(error);
        }
        let error = self.runner.heap().wrap(error);
        let error = self.constant(error);
        self.core_call("%fail", vec![error], &nowhere())
    }
}

impl Foreign for Error {
    fn noun(&self) -> &'static str {
        "error"
    }

    fn weight(&self) -> usize {
        self.bytes()
    }
}

/// The form of a call that the host makes by itself.
pub(super) fn nowhere() -> Syntax {
    Syntax { datum: Datum::Atom(Atom::Plain(Object::VOID)), place: Source::built_in("", "").place(0..0) }
}
