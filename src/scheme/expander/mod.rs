//! The macro expander: it turns syntax into trees with every name resolved. Macros are hygienic, and a
//! script's own definitions win over built-in ones without disturbing them.

mod binding;
mod body;
mod conditional;
mod derived;
mod dynamic_scope;
mod entry;
mod env;
mod globals;
pub mod hint;
mod import;
mod lambda;
mod library;
mod lints;
mod observe;
mod program;
mod quote;
mod rules;
mod special;
mod top;
pub mod tree;

use std::rc::Rc;

pub use derived::FEATURES;
pub use entry::Entry;
pub use globals::Globals;
pub use library::{Dialect, Library, LibraryId};
pub use program::{Halt, Program, Runner};
pub use special::SPECIALS;
pub use top::Script;

use crate::error::{Error, Result};
use crate::limits::{RunningCharge, grow_stack};
use crate::scheme::data::{Name, Object, Slot};
use crate::scheme::syntax::{Alias, Datum, Ident, Syntax};
use env::{Binding, Env};
use rules::Rules;
use tree::{Expr, Site, SiteId};

pub struct Expander<'a> {
    runner: &'a mut dyn Runner,
    globals: &'a mut Globals,
    position: Position,
    /// How deep forms are nested.
    nesting: usize,
    made: Made,
}

/// What has been made for one top-level form.
#[derive(Default)]
struct Made {
    /// The pieces of template that `syntax-rules` has written.
    pieces: usize,
    charge: RunningCharge,
}

/// Where in the program the expander is.
#[derive(Clone, Default)]
struct Position {
    /// The number of enclosing functions, the innermost named one, and a name for the next one.
    depth: usize,
    within: Option<Name>,
    label: Option<Name>,
    /// The next function, if the host observes its calls.
    subject: Option<observe::Subject>,
}

/// A special form, which the expander itself knows.
pub struct Special {
    pub section: &'static str,
    pub entry: Entry,
    meaning: Meaning,
}

/// What a special form expands to: `None` if it has the wrong shape.
type Expansion = Result<Option<Expr>>;

/// How a special form is expanded. The functions take the whole form and its operands, and give `None`
/// if it has the wrong shape.
#[derive(Clone, Copy)]
enum Meaning {
    Expression(fn(&mut Expander, &Syntax, &[Syntax], &Env) -> Expansion),
    Rewrite(fn(&mut Expander, &Syntax, &[Syntax]) -> Result<Option<Syntax>>),
    Begin,
    Define,
    DefineSyntax,
    DefineMacro,
    Import,
}

impl Special {
    fn misused(&self, form: &Syntax) -> Error {
        misused(form, Some(self.entry))
    }
}

enum Macro {
    Rules(Rules),
    /// The function of a `define-macro`.
    Procedure(Slot),
}

impl<'a> Expander<'a> {
    /// The most nested forms, and the most expansions of one form, before a macro counts as endless.
    const DEEPEST: usize = 20_000;

    pub fn new(runner: &'a mut dyn Runner, globals: &'a mut Globals) -> Self {
        Self { runner, globals, position: Position::default(), nesting: 0, made: Made::default() }
    }

    fn constant(&mut self, object: Object) -> Expr {
        let heap = self.runner.heap();
        if object.moves() {
            Expr::Global(heap.add_slot(object))
        } else {
            Expr::Constant(heap.make_permanent(object))
        }
    }

    /// Runs one level of expansion, within the limits.
    fn nested<T>(&mut self, form: &Syntax, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.runner.budget().check()?;
        self.made.charge.add(2 * size_of::<Expr>())?;
        if self.nesting >= Self::DEEPEST {
            return Err(endless(form));
        }
        self.nesting += 1;
        let result = grow_stack(|| work(self));
        self.nesting -= 1;
        result
    }

    fn expr(&mut self, form: &Syntax, env: &Env) -> Result<Expr> {
        self.nested(form, |this| {
            let (form, head) = this.expand_head(form, env)?;
            match (&form.datum, head) {
                (Datum::Ident(ident), _) => this.variable(ident, &form, env),
                (Datum::Atom(_) | Datum::Vector(_), _) => this.quotation(&form),
                (Datum::Dotted(..), _) => Err(form
                    .error("a call cannot have a dot in it")
                    .note("a pair as data needs a quote: '(a . b)")),
                (Datum::List(items), Some(Binding::Special(special))) => match special.meaning {
                    Meaning::Expression(expand) => expand(this, &form, &items[1..], env)
                        .and_then(|expr| expr.ok_or_else(|| special.misused(&form))),
                    Meaning::Begin => this.body(&items[1..], env),
                    Meaning::Import => Err(form
                        .error(format!("{} belongs at the top level of the script", special.entry.name()))),
                    Meaning::Define if this.defines_in_frames(env) => this
                        .define_in_frame(&body::definition(&form)?, env)?
                        .ok_or_else(|| body::misplaced_definition(&form)),
                    _ => Err(body::misplaced_definition(&form)),
                },
                (Datum::List(items), head) => this.call(&form, items, head, env),
            }
        })
    }

    fn exprs(&mut self, forms: &[Syntax], env: &Env) -> Result<Vec<Expr>> {
        forms.iter().map(|form| self.expr(form, env)).collect()
    }

    /// Expands until the form is not a macro's use, and says what its first word then means.
    fn expand_head(&mut self, form: &Syntax, env: &Env) -> Result<(Syntax, Option<Binding>)> {
        let mut form = form.clone();
        for _ in 0..Self::DEEPEST {
            let head = form.head().map(|head| self.resolve(head, env)).transpose()?;
            form = match &head {
                Some(Binding::Macro(transformer)) => self.transform(transformer, &form, env)?,
                Some(Binding::Special(special)) => match (special.meaning, form.list()) {
                    (Meaning::Rewrite(rewrite), Some(items)) => {
                        rewrite(self, &form, &items[1..])?.ok_or_else(|| special.misused(&form))?
                    }
                    _ => return Ok((form, head)),
                },
                _ => return Ok((form, head)),
            };
        }
        Err(endless(&form))
    }

    fn transform(&mut self, transformer: &Macro, form: &Syntax, env: &Env) -> Result<Syntax> {
        match transformer {
            Macro::Rules(rules) => rules.apply(form, env, &mut self.made),
            Macro::Procedure(slot) => {
                let operands =
                    form.list().ok_or_else(|| form.error("a macro's use cannot have a dot in it"))?;
                let arguments =
                    operands[1..].iter().map(|operand| self.quotation(operand)).collect::<Result<_>>()?;
                let call = self.traced(Expr::Global(*slot), arguments, form);
                let expansion = self.run(call)?;
                form.unquoted(expansion, self.runner.heap(), &mut self.made.charge)
            }
        }
    }

    fn call(&mut self, form: &Syntax, items: &[Syntax], head: Option<Binding>, env: &Env) -> Result<Expr> {
        let Some((first, operands)) = items.split_first() else {
            if self.dialect_flags().is_berkeley {
                return Ok(Expr::Constant(Object::NULL));
            }
            return Err(form.error("these parentheses are empty").note("the empty list is written '()"));
        };
        let callee = match head {
            Some(Binding::Global { slot, primitive: true }) => {
                let arguments = self.exprs(operands, env)?;
                return Ok(self.primitive_call(slot, arguments, form));
            }
            Some(binding @ Binding::Global { slot, .. }) if self.is_unknown(slot, first) => {
                let callee = self.read(binding, first, form, env)?.0;
                return self.unknown_call(callee, form, env);
            }
            // The call itself finds out whether the name is bound.
            Some(binding) => self.read(binding, first, form, env)?.0,
            None => self.expr(first, env)?,
        };
        let arguments = self.exprs(operands, env)?;
        self.dynamic_call(callee, arguments, form, env)
    }

    fn primitive_call(&mut self, slot: Slot, arguments: Vec<Expr>, form: &Syntax) -> Expr {
        Expr::Primitive { slot, arguments, site: self.site(form), traced: !form.place.source.built_in }
    }

    fn traced(&mut self, callee: Expr, arguments: Vec<Expr>, form: &Syntax) -> Expr {
        let site = self.site(form);
        Expr::Call { callee: Box::new(callee), arguments, site, traced: !form.place.source.built_in }
    }

    /// A call to one of the core's functions, whatever the script has done with its name.
    fn core_call(&mut self, name: &str, arguments: Vec<Expr>, form: &Syntax) -> Result<Expr> {
        match self.resolve(&Ident::Plain(name.into()), &Env::CORE)? {
            Binding::Global { slot, primitive: true } => Ok(self.primitive_call(slot, arguments, form)),
            Binding::Global { slot, .. } => Ok(self.traced(Expr::Global(slot), arguments, form)),
            _ => Err(form.error(format!("{name} is not a function"))),
        }
    }

    fn site(&mut self, form: &Syntax) -> SiteId {
        let (sites, within) = (&mut self.runner.program().sites, self.position.within.clone());
        sites.push(Site { form: form.clone(), within, visible: !form.place.source.built_in, loops_in: None });
        sites.len() as SiteId - 1
    }

    fn variable(&mut self, ident: &Ident, form: &Syntax, env: &Env) -> Result<Expr> {
        let binding = self.resolve(ident, env)?;
        match self.read(binding, form, form, env)? {
            (value, true) => Ok(value),
            (value, false) => self.core_call("%bound", vec![value], form),
        }
    }

    /// Reads a variable, and says whether it is sure to have a value by then.
    fn read(&mut self, binding: Binding, name: &Syntax, form: &Syntax, env: &Env) -> Result<(Expr, bool)> {
        match binding {
            Binding::Local(variable) => {
                variable.uses.set(variable.uses.get() + 1);
                let pending = variable.pending.get();
                if pending {
                    variable.early.set(true);
                    self.runner.program().early_names.extend(name.ident().map(|ident| ident.name().clone()));
                }
                Ok((Expr::Local(variable), !pending))
            }
            Binding::MaybeBound(maybe_bound) => {
                let own = Expr::Local(maybe_bound.variable.clone());
                let outer = match &maybe_bound.outer {
                    Binding::Global { slot, .. } => Expr::Global(*slot),
                    Binding::Macro(_) | Binding::Special(_) => return Ok((own, false)),
                    local => grow_stack(|| self.read(local.clone(), name, form, env))?.0,
                };
                Ok((self.if_defined(&maybe_bound.variable, own, outer, form)?, false))
            }
            Binding::Global { slot, .. } => {
                let bound = self.is_ready(slot);
                if !bound {
                    self.note_free(slot, name, form, env);
                }
                Ok((Expr::Global(slot), bound))
            }
            Binding::Macro(_) | Binding::Special(_) => {
                let word = name.name().unwrap_or_default();
                let starts_line = name.place.text_around().0.rsplit('\n').next().is_some_and(str::is_empty);
                let other_language = starts_line.then(|| {
                    "Frond reads Scheme, not Python or Logo: frond examples square prints a script".to_owned()
                });
                Err(name
                    .error(format!("{word} is a keyword, and has no value of its own"))
                    .note(format!("it comes first inside parentheses: ({word} ...)"))
                    .maybe_note(other_language))
            }
        }
    }
}

/// The core's own `name`, at the place of `form`, whatever the script has done with that name.
fn core(name: &str, form: &Syntax) -> Syntax {
    let blame = form.head().map(|head| head.shown().clone());
    let alias = Alias { of: Ident::Plain(name.into()), home: Rc::new(Env::CORE), blame };
    form.with(Datum::Ident(Ident::Alias(Rc::new(alias))))
}

fn endless(form: &Syntax) -> Error {
    let name = form.head().map_or("a macro", |head| head.shown());
    let error = Error::limit(format!("the expansion of {name} does not come to an end"));
    form.place.locate(error).note("a macro that uses itself needs a case that stops")
}

fn misused(form: &Syntax, entry: Option<Entry>) -> Error {
    let name = form.head().map_or("form", |head| head.shown());
    let own_entry = entry.filter(|entry| entry.names().any(|other| other == name));
    form.error(format!("this {name} does not have the right shape"))
        .maybe_note(own_entry.and_then(|entry| entry.usage_note()))
}
