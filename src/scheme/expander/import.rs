//! Loads the libraries and files that `require`, `import` and `use` name.

use super::Expander;
use super::env::Binding;
use super::library::{Dialect, LibraryId};
use super::tree::Expr;
use crate::error::{Error, ErrorKind, Result, nearest};
use crate::scheme::data::Object;
use crate::scheme::syntax::{DialectFlags, Syntax};

/// Libraries of other Schemes whose usual names the core already has.
const STANDARD: &str = "scheme chicken rnrs racket racket/base racket/list racket/math racket/string \
    racket/local extras data-structures srfi/1 srfi/6 srfi/8 srfi/9 srfi/11 srfi/16 srfi/23 srfi/28 srfi/34 \
    srfi/39 test-engine/racket-tests lang/posn frond frond/core";

/// The first words of the paths of Racket's own libraries.
const RACKETS: &str = "2htdp compatibility data ffi file graphics htdp json lang math mred mzlib net pict plai \
    planet plot racket rackunit redex scribble slideshow syntax teachpack test-engine typed";

/// The library that a name stands for; the core for a standard one.
pub(super) fn library_named(name: &Syntax, dialect: &Dialect) -> Result<LibraryId> {
    let word = |part: &Syntax| {
        let spelled = || part.atom().map(|_| part.place.text().to_owned());
        part.name().map(str::to_owned).or_else(|| part.text()).or_else(spelled)
    };
    let path = match (name.head_name(), name.list()) {
        (Some("only" | "except" | "only-in"), Some([_, inner, ..])) => return library_named(inner, dialect),
        (Some(kind @ ("prefix" | "rename" | "prefix-in" | "rename-in")), _) => {
            let error = name.error(format!("Frond cannot {kind} what it imports"));
            return Err(error.note("define the new name yourself, as in (define new old)"));
        }
        (Some("lib"), Some([_, file, ..])) => {
            word(file).and_then(|file| Some(file.split('.').next()?.to_owned()))
        }
        (Some("planet"), _) if name.place.text().contains("sicp") => Some("sicp-pict".to_owned()),
        (Some("planet"), _) => Some("planet".to_owned()),
        (Some("scheme" | "chicken" | "rnrs"), _) => return Ok(LibraryId::CORE),
        (_, Some(parts)) => {
            parts.iter().map(word).collect::<Option<Vec<String>>>().map(|parts| parts.join("/"))
        }
        _ => word(name),
    };
    library_at(&path.unwrap_or_default(), dialect).map_err(|error| name.place.locate(error))
}

fn library_at(path: &str, dialect: &Dialect) -> Result<LibraryId> {
    let is_standard = STANDARD.split_whitespace().any(|standard| standard == path.replace("srfi-", "srfi/"));
    let own = dialect.named(path.trim_start_matches("graphics/").trim_start_matches("teachpack/"));
    own.or(is_standard.then_some(LibraryId::CORE)).ok_or_else(|| {
        let known: Vec<&str> = dialect.optional().map(|(_, library)| library.path).collect();
        let listed = format!("Frond's libraries are {}", known.join(", "));
        if let Some(near) = nearest(&path.replace("graphics/", "frond/"), known.iter().copied()) {
            Error::input(format!("there is no library {path}")).note(format!("did you mean {near}?"))
        } else if RACKETS.split_whitespace().any(|first| path.split('/').next() == Some(first)) {
            Error::input(format!("{path} is one of Racket's libraries, and Frond does not have it"))
                .note(listed)
        } else {
            Error::input(format!("there is no library {path}")).note(listed)
        }
    })
}

impl Expander<'_> {
    pub(super) fn import(&mut self, form: &Syntax) -> Result<()> {
        let dialect = self.runner.program().dialect;
        for operand in form.spine().0.iter().skip(1) {
            match file_named(operand) {
                Some(name) => self.require(&name, form).map_err(|error| operand.place.locate(error))?,
                None => self.use_library(library_named(operand, dialect)?)?,
            }
        }
        Ok(())
    }

    fn require(&mut self, name: &str, form: &Syntax) -> Result<()> {
        let (folder, files) = (&form.place.source.folder, self.runner.program().files.clone());
        let real = files.locate(name, folder)?;
        if let Some(library) = self.runner.program().dialect.named(name).filter(|_| !files.exists(&real)) {
            return self.use_library(library);
        }
        if files.is_script(&real) || self.globals.required.contains(&real) {
            return Ok(());
        }
        let source = self.runner.program().read(name, folder)?;
        self.globals.required.insert(real.clone());
        // A file that failed may be mended and required again.
        self.apart(|this| this.run_source(&source))
            .map(drop)
            .inspect_err(|_| self.globals.required.retain(|other| *other != real))
    }

    pub fn use_named(&mut self, name: &str) -> Result<()> {
        let library = library_at(name, self.runner.program().dialect);
        self.use_library(library.map_err(|error| error.of_kind(ErrorKind::Usage))?)
    }

    /// Loads what a `#lang` line asks for. Any other language is taken for Scheme.
    pub(super) fn use_language(&mut self, language: &str) -> Result<()> {
        let names: &[&str] = match language.split_whitespace().collect::<Vec<&str>>()[..] {
            ["sicp"] => &["sicp"],
            ["planet", "neil/sicp"] => &["sicp", "sicp-pict"],
            _ => &[],
        };
        names.iter().try_for_each(|name| self.use_named(name))
    }

    fn use_library(&mut self, library: LibraryId) -> Result<()> {
        if let Some(base) = self.library(library).base {
            self.use_named(base.path)?;
        }
        let libraries = &mut self.runner.program().libraries;
        if library == LibraryId::CORE || libraries.contains(&library) {
            return Ok(());
        }
        libraries.push(library);
        self.refresh(library)?;
        self.call_library(library, "%start", &[])
    }

    /// Calls one of a library's private functions, if it has one of that name.
    pub fn call_library(&mut self, library: LibraryId, name: &str, arguments: &[Object]) -> Result<()> {
        if self.library(library).definition(name).is_some()
            && let Some(Binding::Global { slot, .. }) = self.built_in(library, name)?
        {
            self.invoke(Expr::Global(slot), arguments)?;
        }
        Ok(())
    }

    pub(super) fn dialect_flags(&mut self) -> DialectFlags {
        let program = self.runner.program();
        program.dialect.flags_of(program.libraries.iter().copied())
    }

    pub(super) fn flags_required_by(&mut self, form: &Syntax) -> DialectFlags {
        let dialect = self.runner.program().dialect;
        let is_import = matches!(form.head_name(), Some("require" | "#%require" | "import" | "use"));
        let operands = if is_import { &form.spine().0[1..] } else { &[] };
        let names = operands.iter().filter(|operand| file_named(operand).is_none());
        dialect.flags_of(names.filter_map(|name| library_named(name, dialect).ok()))
    }
}

/// The file that an operand of `require` or `load` names, unless it names a library.
pub(super) fn file_named(operand: &Syntax) -> Option<String> {
    operand.text().filter(|name| !name.starts_with("frond/") && !name.starts_with("srfi/"))
}
