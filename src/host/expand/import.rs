//! `require`, `import` and `use`.

use super::Expander;
use super::names::Binding;
use crate::error::{Error, Result, nearest};
use crate::host::library::Library;
use crate::host::syntax::Syntax;
use crate::host::tree::Expr;
use crate::host::value::{self, Value};

/// Libraries of other Schemes whose usual names the core already has.
const STANDARD: &str = "scheme chicken rnrs racket racket/base racket/list racket/math racket/string racket/local extras data-structures \
    srfi/1 srfi/6 srfi/8 srfi/9 srfi/11 srfi/16 srfi/23 srfi/28 srfi/34 srfi/39 test-engine/racket-tests lang/posn frond frond/core";

/// The library that a name stands for; the core for a standard one.
pub(super) fn library(name: &Syntax) -> Result<Library> {
    let word = |part: &Syntax| {
        part.name().map(str::to_owned).or_else(|| {
            part.atom().map(|atom| value::text(atom).unwrap_or_else(|| crate::host::print::glimpse(atom)))
        })
    };
    let path = match (name.head().map(|head| &**head.name()), name.list()) {
        (Some("only" | "except" | "only-in"), Some([_, inner, ..])) => return library(inner),
        (Some(kind @ ("prefix" | "rename" | "prefix-in" | "rename-in")), _) => {
            return Err(name
                .error(format!("Frond cannot {kind} what it imports"))
                .note("define the new name yourself, as in (define new old)"));
        }
        (Some("lib"), Some([_, file, ..])) => {
            word(file).and_then(|file| Some(file.split('.').next()?.to_owned()))
        }
        (Some("scheme" | "chicken" | "rnrs"), _) => return Ok(Library::Core),
        (_, Some(parts)) => {
            parts.iter().map(word).collect::<Option<Vec<String>>>().map(|parts| parts.join("/"))
        }
        _ => word(name),
    };
    named(&path.unwrap_or_default()).map_err(|error| name.place.blame(error))
}

fn named(path: &str) -> Result<Library> {
    let is_standard = STANDARD.split_whitespace().any(|standard| standard == path.replace("srfi-", "srfi/"));
    Library::named(path.strip_prefix("graphics/").unwrap_or(path))
        .or(is_standard.then_some(Library::Core))
        .ok_or_else(|| {
            let known = Library::OPTIONAL.map(Library::path);
            let hint = nearest(path, known)
                .map_or(format!("Frond's libraries are {}", known.join(", ")), |near| {
                    format!("did you mean {near}?")
                });
            Error::input(format!("there is no library {path}")).note(hint)
        })
}

impl Expander {
    pub(super) fn import(&mut self, form: &Syntax) -> Result<()> {
        for operand in form.spine().0.iter().skip(1) {
            match operand
                .atom()
                .and_then(value::text)
                .filter(|name| !name.starts_with("frond/") && !name.starts_with("srfi/"))
            {
                Some(name) => self.require(&name, form).map_err(|error| operand.place.blame(error))?,
                None => self.use_library(library(operand)?)?,
            }
        }
        Ok(())
    }

    fn require(&mut self, name: &str, form: &Syntax) -> Result<()> {
        let folder = &form.place.source.folder;
        let (_, real) = self.world.borrow_mut().files.find(name, folder)?;
        if let Some(library) = Library::named(name).filter(|_| !real.exists()) {
            return self.use_library(library);
        }
        let is_script = self
            .world
            .borrow()
            .setup
            .script
            .as_ref()
            .is_some_and(|script| script.canonicalize().is_ok_and(|script| script == real));
        if is_script || self.globals.required.contains(&real) {
            return Ok(());
        }
        let source = self.world.borrow_mut().files.read(name, folder)?;
        self.globals.required.insert(real.clone());
        // A file that failed may be mended and required again.
        self.apart(|this| this.run_source(&source))
            .map(drop)
            .inspect_err(|_| self.globals.required.retain(|other| *other != real))
    }

    pub fn use_named(&mut self, name: &str) -> Result<()> {
        let library = named(name).map_err(|error| error.of_kind(crate::error::ErrorKind::Usage))?;
        self.use_library(library)
    }

    fn use_library(&mut self, library: Library) -> Result<()> {
        if library == Library::Core || self.world.borrow().names.libraries.contains(&library) {
            return Ok(());
        }
        self.world.borrow_mut().names.libraries.push(library);
        self.refresh(library)?;
        self.call_library(library, "%start", Vec::new())
    }

    /// Calls one of a library's private functions, if it has one of that name.
    pub fn call_library(&mut self, library: Library, name: &str, arguments: Vec<Value>) -> Result<()> {
        if library.definition(name).is_some()
            && let Some(Binding::Global { slot, .. }) = self.built_in(library, name)?
        {
            self.invoke(Expr::Global(slot), arguments)?;
        }
        Ok(())
    }

    /// The classroom dialect is case-insensitive.
    pub(super) fn folds_case(&self) -> bool {
        self.world.borrow().names.libraries.contains(&Library::Logo)
    }
}
