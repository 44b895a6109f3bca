//! `syntax-rules`. Whatever a template brings in is placed at the macro's use, so that no error
//! points into a macro.

use std::rc::Rc;

use super::Made;
use super::entry::Entry;
use super::{Env, endless, misused};
use crate::error::{Error, Result, shortened};
use crate::limits::grow_stack;
use crate::scheme::syntax::{Alias, Datum, Ident, Spine, Syntax};

pub(super) struct Rules {
    /// `None` where `...` is a local variable.
    ellipsis: Option<String>,
    literals: Vec<Ident>,
    /// Patterns and their templates.
    clauses: Vec<(Syntax, Syntax)>,
    env: Rc<Env>,
    entry: Option<Entry>,
}

enum Matched {
    One(Syntax),
    /// With the number of ellipses that follow the variable in the pattern.
    Many(usize, Vec<Matched>),
}

type Matches = Vec<(Ident, Matched)>;

impl Rules {
    pub fn parse(form: &Syntax, env: &Env, entry: Option<Entry>) -> Result<Self> {
        let usage = "write (syntax-rules (word ...) ((_ pattern ...) template) ...), or use define-macro";
        let (Some("syntax-rules"), Some([_, operands @ ..])) = (form.head_name(), form.list()) else {
            return Err(form.error("a macro of this kind must be made by syntax-rules").note(usage));
        };
        let ellipsis = operands.first().and_then(Syntax::name);
        let malformed =
            |part: &Syntax| part.error("this part of syntax-rules does not have the right shape").note(usage);
        let [words, clauses @ ..] = &operands[usize::from(ellipsis.is_some())..] else {
            return Err(malformed(form));
        };
        let literals =
            words.list().and_then(|words| words.iter().map(|word| word.ident().cloned()).collect());
        let literals = literals.ok_or_else(|| malformed(words))?;
        let clause = |clause: &Syntax| match clause.list() {
            Some([pattern, template]) if !pattern.spine().0.is_empty() => {
                Ok((pattern.clone(), template.clone()))
            }
            _ => Err(malformed(clause)),
        };
        let clauses = clauses.iter().map(clause).collect::<Result<_>>()?;
        let dots = form.with(Datum::Ident(Ident::Plain("...".into())));
        let ellipsis = ellipsis.or(env.is_word(&dots, "...").then_some("...")).map(str::to_owned);
        Ok(Self { ellipsis, literals, clauses, env: Rc::new(env.clone()), entry })
    }

    pub(super) fn apply(&self, form: &Syntax, env: &Env, made: &mut Made) -> Result<Syntax> {
        let (items, tail) = form.spine();
        for (pattern, template) in &self.clauses {
            let ((patterns, rest), mut matches) = (pattern.spine(), Matches::new());
            if self.sequence((&patterns[1..], rest), (&items[1..], tail), form, env, &mut matches) {
                let bound: Vec<_> = matches.iter().map(|(name, matched)| (name, matched)).collect();
                let mut writer = Writer { rules: self, form, aliases: Vec::new(), made };
                return writer.write(template, &bound, false);
            }
        }
        if self.env.library.is_some() {
            return Err(misused(form, self.entry));
        }
        let name = form.head().map_or("the macro", |head| head.name());
        let patterns: Vec<String> =
            self.clauses.iter().map(|(pattern, _)| shortened(pattern.place.text(), 60)).collect();
        let error = form.error(format!("this use of {name} matches none of its patterns"));
        Err(error.note(format!("they are {}", patterns.join(" and "))))
    }

    fn is_ellipsis(&self, form: &Syntax) -> bool {
        form.ident().is_some_and(|ident| {
            self.ellipsis.as_deref() == Some(ident.name()) && !self.literals.contains(ident)
        })
    }

    fn matches(&self, pattern: &Syntax, form: &Syntax, env: &Env, found: &mut Matches) -> bool {
        grow_stack(|| match (&pattern.datum, &form.datum) {
            (Datum::Ident(word), _) if self.literals.contains(word) => {
                env.is_word(form, word.name())
                    || (form.ident() == Some(word) && !self.env.is_word(form, word.name()))
            }
            (Datum::Ident(name), _) => {
                found.extend((&**name.name() != "_").then(|| (name.clone(), Matched::One(form.clone()))));
                true
            }
            (Datum::Atom(a), Datum::Atom(b)) => a.matches(b),
            (Datum::Vector(patterns), Datum::Vector(items)) => {
                self.sequence((patterns, None), (items, None), form, env, found)
            }
            (Datum::List(_) | Datum::Dotted(..), _) => {
                self.sequence(pattern.spine(), form.spine(), form, env, found)
            }
            _ => false,
        })
    }

    fn sequence(&self, pattern: Spine, input: Spine, form: &Syntax, env: &Env, found: &mut Matches) -> bool {
        let ((patterns, rest), (items, tail)) = (pattern, input);
        let repeated = patterns.iter().skip(1).position(|pattern| self.is_ellipsis(pattern));
        let (before, after) =
            repeated.map_or((patterns, &[][..]), |at| (&patterns[..at], &patterns[at + 2..]));
        let Some(spare) = items.len().checked_sub(before.len() + after.len()) else { return false };
        let (first, items) = items.split_at(before.len());
        let (middle, items) = items.split_at(if repeated.is_some() { spare } else { 0 });
        let (last, left) = items.split_at(after.len());
        let rest_matches = match rest {
            Some(rest) => {
                self.matches(rest, &form.with(Datum::joined(left.to_vec(), tail.cloned())), env, found)
            }
            None => left.is_empty() && tail.is_none(),
        };
        let mut fixed = before.iter().zip(first).chain(after.iter().zip(last));
        rest_matches
            && fixed.all(|(pattern, item)| self.matches(pattern, item, env, found))
            && repeated.is_none_or(|at| self.each(&patterns[at], middle, env, found))
    }

    fn each(&self, pattern: &Syntax, items: &[Syntax], env: &Env, found: &mut Matches) -> bool {
        let mut columns: Vec<(Ident, usize, Vec<Matched>)> = Vec::new();
        self.visit_names(pattern, 1, &mut |name, levels| {
            if !(self.literals.contains(name) || &**name.name() == "_") {
                columns.push((name.clone(), levels, Vec::new()));
            }
        });
        for item in items {
            let mut row = Matches::new();
            if !self.matches(pattern, item, env, &mut row) {
                return false;
            }
            for (name, matched) in row {
                if let Some((.., column)) = columns.iter_mut().find(|(other, ..)| *other == name) {
                    column.push(matched);
                }
            }
        }
        found.extend(columns.into_iter().map(|(name, levels, column)| (name, Matched::Many(levels, column))));
        true
    }

    /// Visits each name with the number of ellipses that follow it, counting from `levels`.
    fn visit_names(&self, form: &Syntax, levels: usize, visit: &mut dyn FnMut(&Ident, usize)) {
        let (items, tail) = match &form.datum {
            Datum::Ident(name) if !self.is_ellipsis(form) => return visit(name, levels),
            Datum::Ident(_) | Datum::Atom(_) => return,
            Datum::Vector(items) => (&items[..], None),
            _ => form.spine(),
        };
        for (index, item) in items.iter().chain(tail).enumerate() {
            let own = items.iter().skip(index + 1).take_while(|next| self.is_ellipsis(next)).count();
            grow_stack(|| self.visit_names(item, levels + own, visit));
        }
    }
}

/// The pattern variables in force, with what each has matched. Later ones hide earlier ones.
type Bound<'a> = [(&'a Ident, &'a Matched)];

fn lookup<'a>(bound: &Bound<'a>, name: &Ident) -> Option<(&'a Ident, &'a Matched)> {
    bound.iter().rev().find(|(other, _)| *other == name).copied()
}

struct Writer<'a> {
    rules: &'a Rules,
    form: &'a Syntax,
    aliases: Vec<(Ident, Ident)>,
    made: &'a mut Made,
}

impl Writer<'_> {
    /// Within `(... template)`, the ellipsis is `literal`.
    fn write(&mut self, template: &Syntax, bound: &Bound, literal: bool) -> Result<Syntax> {
        /// With more for one top-level form, a macro counts as endless.
        const MOST_PIECES: usize = 20_000_000;
        self.made.pieces += 1;
        if self.made.pieces > MOST_PIECES {
            return Err(endless(self.form));
        }
        self.made.charge.add(Syntax::BYTES)?;
        let datum = match &template.datum {
            Datum::Ident(name) => match lookup(bound, name) {
                Some((_, Matched::One(form))) => return Ok(form.clone()),
                Some(_) => {
                    let message =
                        format!("{} needs ... after it here, as it has in the pattern", name.name());
                    return Err(self.faulty(template, message));
                }
                None => Datum::Ident(self.alias(name)),
            },
            Datum::Atom(_) => template.datum.clone(),
            Datum::List(items) if !literal && items.len() == 2 && self.rules.is_ellipsis(&items[0]) => {
                return self.write(&items[1], bound, true);
            }
            Datum::Vector(items) => Datum::Vector(self.items(items, bound, literal)?.into()),
            Datum::List(items) => Datum::List(self.items(items, bound, literal)?.into()),
            Datum::Dotted(items, tail) => {
                Datum::joined(self.items(items, bound, literal)?, Some(self.write(tail, bound, literal)?))
            }
        };
        Ok(self.form.with(datum))
    }

    fn items(&mut self, mut templates: &[Syntax], bound: &Bound, literal: bool) -> Result<Vec<Syntax>> {
        let mut written = Vec::new();
        while let [template, rest @ ..] = templates {
            let depth = rest.iter().take_while(|next| !literal && self.rules.is_ellipsis(next)).count();
            grow_stack(|| self.repeat(template, depth, bound, literal, &mut written))?;
            templates = &rest[depth..];
        }
        Ok(written)
    }

    fn repeat(
        &mut self,
        template: &Syntax,
        depth: usize,
        bound: &Bound,
        literal: bool,
        written: &mut Vec<Syntax>,
    ) -> Result<()> {
        if depth == 0 {
            return self.write(template, bound, literal).map(|form| written.push(form));
        }
        let mut columns: Vec<(&Ident, &[Matched])> = Vec::new();
        // This ellipsis runs over the variables that have more levels than the ones inside it use up.
        self.rules.visit_names(template, depth - 1, &mut |name, inside| match lookup(bound, name) {
            Some((name, Matched::Many(levels, column))) if *levels > inside => columns.push((name, column)),
            _ => {}
        });
        let Some(count) = columns.first().map(|(_, column)| column.len()) else {
            let message = "this has ... after it, but holds nothing that has ... after it in the pattern";
            return Err(self.faulty(template, message.to_owned()));
        };
        if columns.iter().any(|(_, column)| column.len() != count) {
            return Err(self.form.error("the parts of this macro's use that go together differ in length"));
        }
        let mut inner = bound.to_vec();
        for row in 0..count {
            inner.truncate(bound.len());
            inner.extend(columns.iter().map(|&(name, column)| (name, &column[row])));
            grow_stack(|| self.repeat(template, depth - 1, &inner, literal, written))?;
        }
        Ok(())
    }

    fn alias(&mut self, name: &Ident) -> Ident {
        if let Some((_, alias)) = self.aliases.iter().find(|(other, _)| other == name) {
            return alias.clone();
        }
        let is_built_in = self.rules.env.library.is_some();
        let blame = if is_built_in { self.form.head().map(|head| head.shown().clone()) } else { None };
        let alias = Ident::Alias(Rc::new(Alias { of: name.clone(), home: self.rules.env.clone(), blame }));
        self.aliases.push((name.clone(), alias.clone()));
        alias
    }

    /// A fault in the template itself, which its author must mend there.
    fn faulty(&self, template: &Syntax, message: String) -> Error {
        self.form.place.locate(template.error(message))
    }
}
