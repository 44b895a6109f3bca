//! Steel's values as the arguments and the results of the module's functions.

use num_rational::BigRational;
use steel::rerrs::ErrorKind;
use steel::rvals::{Custom, CustomType, FromSteelVal, IntoSteelVal, as_underlying_type};
use steel::{SteelErr, SteelVal};

use super::handle::TurtleHandle;
use super::print::shown;
use crate::error::Error;
use crate::scene::Scene;
use crate::scheme::data::number::Number;

pub enum Failure {
    /// What an argument should have been, and what it was.
    Argument(&'static str, SteelVal),
    Turtle(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Turtle(error)
    }
}

impl Failure {
    /// Steel adds the place of the call.
    pub fn for_steel(self, name: &str) -> SteelErr {
        let mut error = match self {
            Self::Argument(expected, given) => SteelErr::new(
                ErrorKind::TypeMismatch,
                format!("expected {expected}, but got {}", shown(&given)),
            ),
            Self::Turtle(error) => error.into(),
        };
        error.prepend_message(&format!("{name}: "));
        error
    }
}

/// The arguments of a call that are still to be read.
pub struct Arguments<'a> {
    pub rest: &'a [SteelVal],
    pub handle: &'a TurtleHandle,
}

impl<'a> Arguments<'a> {
    pub fn new(rest: &'a [SteelVal], handle: &'a TurtleHandle) -> Self {
        Self { rest, handle }
    }

    /// One that the function's signature requires.
    #[inline]
    pub fn take<T: Argument>(&mut self) -> Result<T, Failure> {
        read(self.rest.split_off_first().unwrap_or(&SteelVal::Void))
    }

    pub fn optional<T: Argument>(&mut self) -> Result<Option<T>, Failure> {
        self.rest.split_off_first().map(read).transpose()
    }

    /// The rest, as keywords with their values. `expected` names the keywords.
    pub fn keywords(&mut self, expected: &'static str) -> Result<Keywords<'a>, Failure> {
        let is_known =
            |name: &str| name.starts_with("#:") && expected.split([' ', ',']).any(|known| known == name);
        for pair in self.rest.chunks(2) {
            match pair {
                [SteelVal::SymbolV(name), _] if is_known(name) => {}
                [SteelVal::SymbolV(name)] if is_known(name) => {
                    return Err(Error::usage(format!("{name} needs a value after it")).into());
                }
                _ => return Err(Failure::Argument(expected, pair[0].clone())),
            }
        }
        Ok(Keywords(std::mem::take(&mut self.rest)))
    }
}

pub struct Keywords<'a>(&'a [SteelVal]);

impl Keywords<'_> {
    pub fn get<T: Argument>(&self, keyword: &str) -> Result<Option<T>, Failure> {
        let pair = self.0.chunks(2).rfind(|pair| label(&pair[0]) == Some(keyword));
        pair.map(|pair| read(&pair[1])).transpose()
    }
}

pub trait Argument: Sized {
    /// Fails with what it should have been.
    fn read(value: &SteelVal) -> Result<Self, &'static str>;
}

#[inline]
pub fn read<T: Argument>(value: &SteelVal) -> Result<T, Failure> {
    T::read(value).map_err(|expected| Failure::Argument(expected, value.clone()))
}

/// Each line is a type, what it expects, and how to read one.
macro_rules! arguments {
    ($($type:ty, $expected:expr, |$value:ident| $read:expr;)*) => {$(
        impl $crate::steel::arguments::Argument for $type {
            fn read(value: &::steel::SteelVal) -> ::std::result::Result<Self, &'static str> {
                let read = |$value: &::steel::SteelVal| -> Option<Self> { $read };
                read(value).ok_or($expected)
            }
        }
    )*};
}
pub(super) use arguments;

/// Any real number, but not an infinity or a NaN.
impl Argument for f64 {
    #[inline]
    fn read(value: &SteelVal) -> Result<Self, &'static str> {
        let number = match *value {
            SteelVal::NumV(float) => float,
            SteelVal::IntV(integer) => integer as f64,
            _ => number(value).ok_or("a real number")?.float(),
        };
        if number.is_finite() { Ok(number) } else { Err("a finite number") }
    }
}

/// `#f` is `None`.
impl<T: Argument> Argument for Option<T> {
    fn read(value: &SteelVal) -> Result<Self, &'static str> {
        if matches!(value, SteelVal::BoolV(false)) { Ok(None) } else { T::read(value).map(Some) }
    }
}

/// The text of a string or a symbol, or the digits of a whole number.
pub struct Name(pub String);

arguments! {
    SteelVal, "a value", |value| Some(value.clone());
    bool, "#t or #f", |value| value.as_bool();
    String, "a string", |value| Some(value.as_string()?.to_string());
    Name, "a name: a string, a symbol or a whole number", |value| match value {
        SteelVal::IntV(number) => Some(Name(number.to_string())),
        _ => Some(Name(label(value)?.to_owned())),
    };
    Vec<SteelVal>, "a list or a vector", |value| items(value);
    Scene, "a scene, such as (with-scene (circle 5))", |value| custom(value);
}

pub fn number(value: &SteelVal) -> Option<Number> {
    Some(match value {
        SteelVal::NumV(float) => Number::Float(*float),
        SteelVal::IntV(integer) => Number::Whole((*integer).into()),
        SteelVal::BigNum(integer) => Number::Whole((**integer).clone()),
        SteelVal::Rational(ratio) => {
            Number::ratio(BigRational::new((*ratio.numer()).into(), (*ratio.denom()).into()))
        }
        SteelVal::BigRational(ratio) => Number::ratio((**ratio).clone()),
        _ => return None,
    })
}

/// The text of a string or a symbol.
pub fn label(value: &SteelVal) -> Option<&str> {
    match value {
        SteelVal::StringV(text) | SteelVal::SymbolV(text) => Some(text),
        _ => None,
    }
}

pub fn items(value: &SteelVal) -> Option<Vec<SteelVal>> {
    match value {
        SteelVal::ListV(list) => Some(list.iter().cloned().collect()),
        SteelVal::VectorV(vector) => Some(vector.iter().cloned().collect()),
        SteelVal::MutableVector(vector) => Some(vector.get()),
        _ => None,
    }
}

/// Each item of a list or a vector.
pub fn list_of<T>(value: &SteelVal, read: impl Fn(&SteelVal) -> Option<T>) -> Option<Vec<T>> {
    items(value)?.iter().map(read).collect()
}

pub fn numbers(value: &SteelVal) -> Option<Vec<f64>> {
    list_of(value, |item| f64::read(item).ok())
}

/// One of the Rust values that Steel holds.
pub fn custom<T: FromSteelVal>(value: &SteelVal) -> Option<T> {
    matches!(value, SteelVal::Custom(_)).then(|| T::from_steelval(value).ok())?
}

/// So that scenes pass between Steel and the program's own functions.
impl Custom for Scene {
    fn fmt(&self) -> Option<Result<String, std::fmt::Error>> {
        Some(Ok("#<scene>".to_owned()))
    }

    fn equality_hint(&self, other: &dyn CustomType) -> bool {
        as_underlying_type::<Self>(other)
            .is_some_and(|other| std::sync::Arc::ptr_eq(self.root(), other.root()))
    }
}

pub trait Returned {
    fn into_steel(self) -> SteelVal;
}

macro_rules! returned {
    ($($type:ty, |$value:pat_param| $convert:expr;)*) => {$(
        impl $crate::steel::arguments::Returned for $type {
            fn into_steel(self) -> ::steel::SteelVal {
                let $value = self;
                $convert
            }
        }
    )*};
}
pub(super) use returned;

returned! {
    SteelVal, |value| value;
    (), |()| SteelVal::Void;
    bool, |truth| SteelVal::BoolV(truth);
    f64, |float| SteelVal::NumV(float);
    Scene, |scene| wrapped(scene);
    Number, |number| match number {
        Number::Float(float) => SteelVal::NumV(float),
        Number::Whole(whole) => wrapped(whole),
        Number::Fraction(fraction) => wrapped(fraction),
    };
}

/// For a type that Steel always takes.
pub fn wrapped(value: impl IntoSteelVal) -> SteelVal {
    value.into_steelval().unwrap_or(SteelVal::Void)
}

impl<T: Returned> Returned for Vec<T> {
    fn into_steel(self) -> SteelVal {
        SteelVal::ListV(self.into_iter().map(T::into_steel).collect())
    }
}

impl<T: Returned> Returned for Option<T> {
    fn into_steel(self) -> SteelVal {
        self.map_or(SteelVal::BoolV(false), T::into_steel)
    }
}
