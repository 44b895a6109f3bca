//! The expander: syntax in, resolved trees out. Macros are hygienic, and a script's own definitions
//! win over built-in ones without disturbing them.

mod binding;
mod body;
mod conditional;
mod derived;
mod import;
mod lambda;
mod names;
mod quote;
mod rules;
mod special;
mod top;

use std::cell::RefCell;
use std::rc::Rc;

pub use names::Env;
pub use special::SPECIALS;

use super::machine::Machine;
use super::syntax::{Alias, Datum, Ident, Name, Syntax};
use super::trace::Site;
use super::tree::{Expr, SiteId, Slot};
use super::world::World;
use crate::error::{Error, Result};
use crate::limits::{Budget, deeper};
use names::{Binding, Globals};
use rules::Rules;
use special::Meaning;

pub struct Expander {
    pub machine: Machine,
    pub world: Rc<RefCell<World>>,
    globals: Globals,
    context: Context,
    /// How deep forms are nested, and how much more the macros of this top-level form may make.
    nesting: usize,
    fuel: usize,
}

/// Where in the program the expander is.
#[derive(Clone, Default)]
struct Context {
    /// The number of enclosing functions, the innermost named one, and a name for the next one.
    depth: usize,
    within: Option<Name>,
    label: Option<Name>,
}

enum Macro {
    Rules(Rules),
    /// The function of a `define-macro`.
    Procedure(Slot),
}

impl Expander {
    const DEEPEST: usize = 20_000;
    const FUEL: usize = 20_000_000;

    pub fn new(world: World) -> Self {
        let machine = Machine::new();
        machine.obey(world.budget());
        Self {
            machine,
            world: Rc::new(RefCell::new(world)),
            globals: Globals::default(),
            context: Context::default(),
            nesting: 0,
            fuel: Self::FUEL,
        }
    }

    fn budget(&self) -> Budget {
        self.world.borrow().budget().clone()
    }

    /// Runs one level of expansion, within the limits.
    fn nested<T>(&mut self, form: &Syntax, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.world.borrow().budget().check()?;
        if self.nesting >= Self::DEEPEST {
            return Err(endless(form));
        }
        self.nesting += 1;
        let result = deeper(|| work(self));
        self.nesting -= 1;
        result
    }

    fn expr(&mut self, form: &Syntax, env: &Env) -> Result<Expr> {
        self.nested(form, |this| {
            let (form, head) = this.expand_head(form, env)?;
            match (&form.datum, head) {
                (Datum::Ident(ident), _) => this.variable(ident, &form, env),
                (Datum::Atom(value), _) => Ok(Expr::Constant(value.clone())),
                (Datum::Vector(_), _) => this.quotation(&form),
                (Datum::Dotted(..), _) => Err(form
                    .error("a call cannot have a dot in it")
                    .note("a pair as data needs a quote: '(a . b)")),
                (Datum::List(items), Some(Binding::Special(special))) => match special.meaning {
                    Meaning::Expression(expand) => expand(this, &form, &items[1..], env)
                        .and_then(|expr| expr.ok_or_else(|| special.misused(&form))),
                    Meaning::Begin => this.body(&items[1..], env),
                    Meaning::Import => Err(form
                        .error(format!("{} belongs at the top level of the script", special.entry.name()))),
                    _ => Err(form.error("a definition cannot stand here, where a value is needed").note(
                        "move it to the top level or to the start of a body; to change a variable, use set!",
                    )),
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
            Macro::Rules(rules) => rules.apply(form, env, &mut self.fuel),
            Macro::Procedure(slot) => {
                let operands =
                    form.list().ok_or_else(|| form.error("a macro's use cannot have a dot in it"))?;
                let arguments =
                    operands[1..].iter().map(|operand| self.quotation(operand)).collect::<Result<_>>()?;
                let call = self.traced(Expr::Global(*slot), arguments, form);
                let expansion = self.run(call)?;
                form.unquoted(&expansion, 0, &self.budget())
            }
        }
    }

    fn call(&mut self, form: &Syntax, items: &[Syntax], head: Option<Binding>, env: &Env) -> Result<Expr> {
        let Some((first, operands)) = items.split_first() else {
            return Err(form.error("these brackets are empty").note("the empty list is written '()"));
        };
        let callee = match head {
            Some(Binding::Global { slot, native: true }) => {
                let arguments = self.exprs(operands, env)?;
                return Ok(Expr::Native { slot, site: self.site(form, arguments.len(), true), arguments });
            }
            // The call itself finds out whether the name is bound.
            Some(binding) => self.read(binding, first, form, env)?.0,
            None => self.expr(first, env)?,
        };
        let arguments = self.exprs(operands, env)?;
        Ok(self.traced(callee, arguments, form))
    }

    fn traced(&mut self, callee: Expr, arguments: Vec<Expr>, form: &Syntax) -> Expr {
        let site = self.site(form, arguments.len(), false);
        Expr::Call { callee: Box::new(callee), arguments, site, traced: !form.place.source.built_in }
    }

    /// A call to one of the core's functions, whatever the script has done with its name.
    fn core_call(&mut self, name: &str, arguments: Vec<Expr>, form: &Syntax) -> Result<Expr> {
        match self.resolve(&Ident::Plain(name.into()), &Env::CORE)? {
            Binding::Global { slot, native: true } => {
                Ok(Expr::Native { slot, site: self.site(form, arguments.len(), true), arguments })
            }
            Binding::Global { slot, .. } => Ok(self.traced(Expr::Global(slot), arguments, form)),
            _ => Err(form.error(format!("{name} is not a function"))),
        }
    }

    fn site(&mut self, form: &Syntax, arguments: usize, direct: bool) -> SiteId {
        let sites = &mut self.world.borrow_mut().sites;
        sites.push(Site {
            form: form.clone(),
            within: self.context.within.clone(),
            arguments,
            visible: !form.place.source.built_in,
            direct,
        });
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
                    self.world
                        .borrow_mut()
                        .names
                        .early
                        .extend(name.ident().map(|ident| ident.name().clone()));
                }
                Ok((Expr::Local(variable), !pending))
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
                Err(name
                    .error(format!("{word} is a keyword, and has no value of its own"))
                    .note(format!("it comes first inside brackets: ({word} ...)")))
            }
        }
    }
}

/// The core's own `name`, at the place of `form`, whatever the script has done with that name.
fn core(name: &str, form: &Syntax) -> Syntax {
    let alias = Alias {
        of: Ident::Plain(name.into()),
        env: Env::CORE,
        blame: form.head().map(|head| head.shown().clone()),
    };
    form.with(Datum::Ident(Ident::Alias(Rc::new(alias))))
}

fn endless(form: &Syntax) -> Error {
    let name = form.head().map_or("a macro", |head| head.shown());
    form.place
        .blame(Error::limit(format!("the expansion of {name} does not come to an end")))
        .note("a macro that uses itself needs a case that stops")
}
