//! A function of the module, and how Steel calls it.

use std::sync::Arc;

use steel::rerrs::ErrorKind;
use steel::rvals::Custom;
use steel::{SteelErr, SteelVal};

use super::arguments::{Arguments, Failure};
use super::handle::TurtleHandle;
use crate::embed::Turtle;
use crate::error::{Error, counted};

pub struct Function {
    /// As in Frond's reference: its names with `|` between them, then its parameters. Those in brackets may be left out.
    /// One that starts with `%` serves the macro of the same name.
    pub signature: &'static str,
    pub body: fn(&mut Turtle, &mut Arguments) -> Result<SteelVal, Failure>,
}

/// A table of [`Function`]s named `ALL`. Each body has the turtle and its arguments, and gives
/// anything that is [`Returned`](super::arguments::Returned).
macro_rules! functions {
    (|$turtle:ident, $arguments:ident| $($signature:literal => $body:expr,)*) => {
        #[allow(unused_variables, reason = "some have no arguments, and some leave the turtle alone")]
        pub const ALL: &[$crate::steel::function::Function] = &[$($crate::steel::function::Function {
            signature: $signature,
            body: |$turtle, $arguments| Ok($crate::steel::arguments::Returned::into_steel($body)),
        }),*];
    };
}
pub(super) use functions;

impl Function {
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.signature.split(' ').take(1).flat_map(|names| names.split('|'))
    }

    /// The fewest and the most arguments. Keywords are counted as they are read.
    fn arity(&self) -> (usize, usize) {
        let parameters = || self.signature.split(' ').skip(1);
        let is_open = self.signature.contains("#:") || self.signature.contains("...");
        let fewest = parameters().take_while(|parameter| !parameter.starts_with('[')).count();
        (fewest, if is_open { usize::MAX } else { parameters().count() })
    }

    pub fn for_steel(&'static self, name: &'static str, handle: &TurtleHandle) -> SteelVal {
        let (handle, (fewest, most), name) = (handle.clone(), self.arity(), name.trim_start_matches('%'));
        SteelVal::anonymous_boxed_function(Arc::new(move |values| {
            if !(fewest..=most).contains(&values.len()) {
                let parameters = self.signature.find(' ').map_or("", |at| &self.signature[at..]);
                let message = format!(
                    "{name}: expected ({name}{parameters}), but got {}",
                    counted(values.len(), "argument")
                );
                return Err(SteelErr::new(ErrorKind::ArityMismatch, message));
            }
            let mut arguments = Arguments::new(values, &handle);
            let value = handle
                .lock()
                .map_err(Failure::from)
                .and_then(|mut turtle| (self.body)(&mut turtle, &mut arguments));
            value.map_err(|failure| failure.for_steel(name))
        }))
    }
}

/// So that a function that is registered with Steel can give one of Frond's errors.
impl Custom for Error {
    fn fmt(&self) -> Option<Result<String, std::fmt::Error>> {
        Some(Ok(self.to_string()))
    }

    fn into_error(self) -> Result<SteelErr, Self> {
        Ok(self.into())
    }
}

impl From<Error> for SteelErr {
    fn from(error: Error) -> Self {
        let lines = [vec![error.message().to_owned()], error.diagnostic().hints].concat();
        Self::new(ErrorKind::Generic, lines.join("; "))
    }
}
