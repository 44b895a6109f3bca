//! Derived forms, which are rewritten to other forms in ways that `syntax-rules` cannot express.

use super::import::library_named;
use super::library::Dialect;
use super::{Expander, core};
use crate::error::Result;
use crate::limits::grow_stack;
use crate::scheme::data::Object;
use crate::scheme::syntax::{Atom, Datum, Ident, Syntax};

/// What `cond-expand` finds.
pub const FEATURES: [&str; 8] =
    ["r7rs", "exact-closed", "exact-rational", "ratios", "ieee-float", "full-unicode", "srfi-1", "frond"];

fn begin(form: &Syntax, forms: impl IntoIterator<Item = Syntax>) -> Option<Syntax> {
    Some(form.with_list([core("begin", form)].into_iter().chain(forms)))
}

pub(super) fn nothing(_: &mut Expander, form: &Syntax, _: &[Syntax]) -> Result<Option<Syntax>> {
    Ok(begin(form, []))
}

pub(super) fn syntax_error(_: &mut Expander, form: &Syntax, operands: &[Syntax]) -> Result<Option<Syntax>> {
    let Some(message) = operands.first().and_then(Syntax::text) else { return Ok(None) };
    let shown = operands[1..].iter().map(|operand| crate::error::shortened(operand.place.text(), 60));
    let words: Vec<String> = [message].into_iter().chain(shown).collect();
    Err(operands.get(1).unwrap_or(form).error(words.join(" ")))
}

pub(super) fn include(this: &mut Expander, form: &Syntax, paths: &[Syntax]) -> Result<Option<Syntax>> {
    let mut dialect_flags = this.dialect_flags();
    dialect_flags.folds_case |= form.head_name() == Some("include-ci");
    let mut forms = Vec::new();
    for path in paths {
        let Some(name) = path.text() else { return Ok(None) };
        let source = this.runner.program().read(&name, &form.place.source.folder);
        let source = source.map_err(|error| path.place.locate(error))?;
        forms.extend(this.read_forms(&source, dialect_flags)?);
    }
    Ok(begin(form, forms))
}

pub(super) fn cond_expand(this: &mut Expander, form: &Syntax, clauses: &[Syntax]) -> Result<Option<Syntax>> {
    for clause in clauses {
        let Some([feature, body @ ..]) = clause.list() else { return Ok(None) };
        if has(feature, this.runner.program().dialect) {
            return Ok(begin(form, body.to_vec()));
        }
    }
    Ok(begin(form, []))
}

fn has(feature: &Syntax, dialect: &Dialect) -> bool {
    grow_stack(|| match (feature.head_name(), feature.list()) {
        (Some("and"), Some([_, all @ ..])) => all.iter().all(|part| has(part, dialect)),
        (Some("or"), Some([_, any @ ..])) => any.iter().any(|part| has(part, dialect)),
        (Some("not"), Some([_, inner])) => !has(inner, dialect),
        (Some("library"), Some([_, name])) => library_named(name, dialect).is_ok(),
        _ => feature.name().is_some_and(|name| name == "else" || FEATURES.contains(&name)),
    })
}

/// `define-struct` and `struct`, whose names are made from the structure's.
pub(super) fn structure(_: &mut Expander, form: &Syntax, operands: &[Syntax]) -> Result<Option<Syntax>> {
    let [title, fields, options @ ..] = operands else { return Ok(None) };
    let field_names: Option<Vec<&str>> =
        fields.list().and_then(|fields| fields.iter().map(Syntax::name).collect());
    let only_flags =
        options.iter().all(|option| matches!(option.keyword(), Some("#:transparent" | "#:mutable")));
    let (Some(name), Some(field_names), true) = (title.name(), field_names, only_flags) else {
        return Ok(None);
    };
    let named = |name: String| form.with(Datum::Ident(Ident::Plain(name.into())));
    let is_bare = form.head_name() == Some("struct");
    let constructor = if is_bare { title.clone() } else { named(format!("make-{name}")) };
    let fields = fields.spine().0;
    let header = [
        core("%define-record", form),
        named(format!("struct:{name}")),
        title.clone(),
        form.with(Datum::Atom(Atom::Plain(Object::TRUE))),
        form.with_list([constructor].into_iter().chain(fields.iter().cloned())),
        named(format!("{name}?")),
    ];
    let field = |(field, word): (&Syntax, &str)| {
        form.with_list([field.clone(), named(format!("{name}-{word}")), named(format!("set-{name}-{word}!"))])
    };
    Ok(Some(form.with_list(header.into_iter().chain(fields.iter().zip(field_names).map(field)))))
}
