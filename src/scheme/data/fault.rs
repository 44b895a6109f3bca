//! The ways in which a primitive can end without a value: an error, or a transfer of control.

use super::object::Object;
use crate::error::Error;

pub type Fallible<T> = Result<T, Fault>;

/// The objects in it are valid only until the next collection, so the VM writes the message before that.
pub struct Fault(pub Box<Cause>);

pub enum Cause {
    /// The rest of a sentence that starts with the function's name.
    Says(String),
    Wrong {
        expected: String,
        got: Object,
        /// Which of the call's arguments it is.
        position: Option<usize>,
    },
    Count {
        least: usize,
        most: usize,
        got: usize,
    },
    NotAFunction(Object),
    Unbound,
    TooDeep,
    Plain(Error),
    /// The primitive must know who has called it, so the VM calls it again from its main loop.
    NeedsCaller,
    Transfer(Transfer),
}

pub enum Transfer {
    /// A tail call, in the primitive's place.
    Call(Object, Vec<Object>),
    /// Gives a value to a continuation's frames.
    Resume {
        frames: Object,
        value: Object,
    },
    /// Pauses the script until the expander has answered this request.
    Ask(Object),
    /// Ends the script with a failure that no handler may catch.
    GiveUp(Object),
    Exit,
}

impl Fault {
    #[cold]
    pub fn says(predicate: impl Into<String>) -> Self {
        Cause::Says(predicate.into()).into()
    }

    #[cold]
    pub fn wrong(expected: impl Into<String>, got: Object) -> Self {
        Cause::Wrong { expected: expected.into(), got, position: None }.into()
    }
}

impl From<Cause> for Fault {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Cause::Plain(error).into()
    }
}

impl From<Transfer> for Fault {
    fn from(transfer: Transfer) -> Self {
        Self(Box::new(Cause::Transfer(transfer)))
    }
}
