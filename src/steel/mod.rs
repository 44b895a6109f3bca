//! The turtle as a module of a program's own Steel engine. `docs/guides/steel.md` is the guide.
//!
//! ```
//! use steel::steel_vm::engine::Engine;
//!
//! let mut engine = Engine::new();
//! let turtle = frond::steel::register(&mut engine, &frond::Host::new())?;
//! engine.run(r#"(require "frond/turtle") (repeat 5 (forward 100) (right 144))"#)?;
//! assert_eq!(turtle.take_scene()?.segment_count(), 5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arguments;
mod colors;
mod commands;
mod function;
mod handle;
mod parameters;
mod print;
mod random;
mod scopes;

use steel::steel_vm::builtin::BuiltInModule;
use steel::steel_vm::engine::Engine;

pub use handle::TurtleHandle;

use crate::embed::Host;
use crate::error::{Error, Result};

/// Lets the engine's code `(require "frond/turtle")`, and gives it a turtle of its own. It fails for an engine that has one
/// already, as a clone may, and for one without Steel's prelude.
///
/// The turtle is the host's [`turtle`](Host::turtle), and the host's [`define`](Host::define) overrides a `define-param`.
/// The limits are checked only when the turtle acts, and do not count Steel's own memory. The module reaches no files.
pub fn register(engine: &mut Engine, host: &Host) -> Result<TurtleHandle> {
    const PRIMITIVES: &str = "frond/turtle/primitives";
    if engine.builtin_modules().get(PRIMITIVES).is_some() {
        return Err(
            Error::usage("this engine has a turtle already").note("a clone of an engine shares its turtle")
        );
    }
    let (handle, mut primitives) = (TurtleHandle::new(host), BuiltInModule::new(PRIMITIVES));
    let mut provided = Vec::new();
    for function in
        [commands::ALL, colors::ALL, random::ALL, scopes::ALL, parameters::ALL].into_iter().flatten()
    {
        for name in function.names() {
            primitives.register_value(name, function.for_steel(name, &handle));
            provided.extend(Some(name).filter(|name| !name.starts_with('%')));
        }
    }
    let macros = include_str!("../../prelude/steel/turtle.scm");
    engine.register_module(primitives);
    engine.register_steel_module(
        "frond/turtle".to_owned(),
        format!("{macros}(provide {})", provided.join(" ")),
    );
    // Otherwise a mistake in the run that first requires the module would leave it broken for good.
    match engine.run("(require (only-in \"frond/turtle\"))") {
        Ok(_) => Ok(handle),
        Err(error) => Err(Error::usage(format!("this engine cannot load frond/turtle: {error}"))
            .note("make it with Engine::new or Engine::new_sandboxed")),
    }
}
