//! Typed closures as functions of [`Value`]s.

use std::fmt::Display;

use super::convert::{for_each_arity, text_of};
use super::{FromValue, IntoValue, TypeError, Value};

/// Why a host function has given no value.
#[derive(Clone)]
pub enum CallError {
    Count { least: usize, most: usize },
    Argument(TypeError),
    Failed(String),
    Panicked(String),
}

/// A closure that a script can call. It is implemented for you.
///
/// It has up to twelve parameters, each with its type written out: anything that is [`FromValue`], or `&str`, or as the
/// last one `&[Value]` for all the remaining arguments. Those at the end that are `Option`s may be left out. It returns
/// anything that is [`IntoValue`], or a `Result` of that whose error is `Display`.
///
/// ```
/// use frond::{Host, Value};
///
/// let host = Host::new()
///     .register_fn("parse", |text: &str, radix: Option<u32>| i64::from_str_radix(text, radix.unwrap_or(10)))
///     .register_fn("count", |all: &[Value]| all.len());
/// assert_eq!(host.session()?.eval::<[i64; 3]>(r#"(list (parse "11") (parse "11" 2) (count 'a 'b))"#)?, [11, 3, 2]);
/// # Ok::<(), frond::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "write out the type of each parameter: it must be `FromValue`, `&str` or `&[Value]`",
    note = "the result must be `IntoValue`, or a `Result` of that whose error is `Display`"
)]
pub trait HostFunction<Signature>: 'static {
    #[doc(hidden)]
    fn call(&mut self, arguments: &[Value]) -> Result<Value, CallError>;
}

/// A [`HostFunction`] that is `Fn`, `Send` and `Sync`, for [`Host::register_pure`](crate::Host::register_pure).
/// See that method for an example.
pub trait PureFunction<Signature>: Send + Sync + 'static {
    #[doc(hidden)]
    fn call_shared(&self, arguments: &[Value]) -> Result<Value, CallError>;
}

/// A parameter's type, which may borrow from the arguments.
pub trait Parameter {
    type Lent<'a>;
    const IS_OPTIONAL: bool = false;
    const IS_REST: bool = false;

    /// From the arguments that start with its own.
    fn read(arguments: &[Value]) -> Result<Self::Lent<'_>, TypeError>;
}

impl<T: FromValue> Parameter for T {
    type Lent<'a> = T;
    const IS_OPTIONAL: bool = T::IS_OPTION;

    fn read(arguments: &[Value]) -> Result<T, TypeError> {
        T::from_value(arguments.first().unwrap_or(&Value::Nothing))
    }
}

impl Parameter for &str {
    type Lent<'a> = &'a str;

    fn read(arguments: &[Value]) -> Result<&str, TypeError> {
        text_of(arguments.first().unwrap_or(&Value::Nothing))
    }
}

impl Parameter for Option<&str> {
    type Lent<'a> = Option<&'a str>;
    const IS_OPTIONAL: bool = true;

    fn read(arguments: &[Value]) -> Result<Option<&str>, TypeError> {
        let given = arguments.first().filter(|first| !matches!(first, Value::Nothing | Value::Bool(false)));
        given.map(text_of).transpose()
    }
}

impl Parameter for &[Value] {
    type Lent<'a> = &'a [Value];
    const IS_OPTIONAL: bool = true;
    const IS_REST: bool = true;

    fn read(arguments: &[Value]) -> Result<&[Value], TypeError> {
        Ok(arguments)
    }
}

/// What a closure may return.
pub trait Outcome {
    fn value(self) -> Result<Value, CallError>;
}

impl<T: IntoValue> Outcome for T {
    fn value(self) -> Result<Value, CallError> {
        self.into_value().map_err(|error| CallError::Failed(error.to_string()))
    }
}

impl<T: IntoValue, E: Display> Outcome for Result<T, E> {
    fn value(self) -> Result<Value, CallError> {
        self.map_err(|error| CallError::Failed(error.to_string()))?.value()
    }
}

/// Each parameter says whether it is optional, and whether it takes the rest.
fn check_count(parameters: &[(bool, bool)], count: usize) -> Result<(), CallError> {
    let least = parameters.iter().rposition(|(is_optional, _)| !is_optional).map_or(0, |last| last + 1);
    let most =
        if parameters.last().is_some_and(|(_, is_rest)| *is_rest) { usize::MAX } else { parameters.len() };
    if (least..=most).contains(&count) { Ok(()) } else { Err(CallError::Count { least, most }) }
}

// The first bound tells the compiler the parameters' types, and the second lets them borrow.
macro_rules! function {
    ($($type:ident $index:tt)*) => {
        function!(@ HostFunction FnMut call [mut] [] $($type $index)*);
        function!(@ PureFunction Fn call_shared [] [+ Send + Sync] $($type $index)*);
    };
    (@ $trait:ident $closure:ident $method:ident [$($mut:tt)?] [$($bounds:tt)*] $($type:ident $index:tt)*) => {
        impl<Body, Returned: Outcome, $($type: Parameter),*> $trait<fn($($type),*) -> Returned> for Body
        where
            Body: $closure($($type),*) -> Returned + for<'a> $closure($($type::Lent<'a>),*) -> Returned + 'static $($bounds)*,
        {
            fn $method(&$($mut)? self, arguments: &[Value]) -> Result<Value, CallError> {
                #[allow(non_snake_case, clippy::too_many_arguments, reason = "one for each of the closure's")]
                fn lend<Returned, $($type),*>(mut body: impl FnMut($($type),*) -> Returned, $($type: $type),*) -> Returned {
                    body($($type),*)
                }
                check_count(&[$(($type::IS_OPTIONAL, $type::IS_REST)),*], arguments.len())?;
                let _from = |index: usize| arguments.get(index..).unwrap_or_default();
                lend(self, $($type::read(_from($index)).map_err(CallError::Argument)?),*).value()
            }
        }
    };
}

function!();
for_each_arity!(function);

/// A value as [`crate::Host::register`] has always handed it over, in the first five variants alone.
pub fn untyped(value: &Value) -> Result<Value, TypeError> {
    Ok(match value {
        Value::Nothing | Value::Bool(_) | Value::Number(_) | Value::Text(_) => value.clone(),
        Value::Integer(integer) => Value::Number(*integer as f64),
        Value::Symbol(name) => Value::Text(name.clone()),
        Value::List(items) | Value::Vector(items) => {
            Value::List(items.iter().map(untyped).collect::<Result<_, _>>()?)
        }
        _ => return Err(TypeError::new("numbers, strings, booleans or lists", value)),
    })
}
