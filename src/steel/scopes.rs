//! The functions behind the module's scopes and loops, whose macros are in `prelude/steel/turtle.scm`.

use std::sync::Arc;

use steel::SteelVal;
use steel::rvals::Custom;

use super::arguments::{
    Arguments, Failure, Name, Returned, arguments, custom, items, label, list_of, returned, wrapped,
};
use super::function::functions;
use super::handle::TurtleHandle;
use crate::embed::{Opening, Turtle};
use crate::error::Error;
use crate::scheme::library::times;
use crate::turtle::SavedScope;
use crate::value::Value;

/// A scope that has been opened.
#[derive(Clone)]
struct Scope {
    /// Taking the scene ends all scopes, so one from an earlier drawing does nothing.
    drawing: u64,
    depth: usize,
    collects_scene: bool,
    /// The open scopes round it, and those within it.
    outside: Option<Arc<SavedScope>>,
    inside: Option<Arc<SavedScope>>,
}

impl Custom for Scope {}

struct Data(Vec<(String, Value)>);

arguments! {
    Scope, "a scope", |scope| custom(scope);
    Data, "a list of pairs of a name and a number, string, symbol or boolean after #:data, such as '((age . 12))", |pairs| {
        let pair = |pair: &SteelVal| {
            let [key, value] = match pair {
                SteelVal::Pair(pair) => [pair.car(), pair.cdr()],
                _ => items(pair)?.try_into().ok()?,
            };
            let text = || Some(Value::Text(label(&value)?.to_owned()));
            let value = f64::read(&value).ok().map(Value::Number).or(value.as_bool().map(Value::Bool)).or_else(text);
            Some((label(&key)?.to_owned(), value?))
        };
        list_of(pairs, pair).map(Data)
    };
}

returned! {
    Scope, |scope| wrapped(scope);
}

functions! {
    |turtle, given|
    "%with-copy" => open(turtle, Opening::Copy)?,
    "%with-scale factor" => open(turtle, Opening::Scale(given.take()?))?,
    "%with-stretch along across" => open(turtle, Opening::Stretch(given.take()?, given.take()?))?,
    "%with-skew degrees" => open(turtle, Opening::Skew(given.take()?))?,
    "%with-symmetry count mirrors? [form]" => {
        let (turns, mirrors) = (given.take()?, given.take()?);
        refuse_keyword(given, "#:mirror or a body")?;
        open(turtle, Opening::Symmetry { turns, mirrors })?
    },
    "%with-mirror" => open(turtle, Opening::Mirror)?,
    "%with-color color" => open(turtle, Opening::Color(Ok(given.take()?)))?,
    "%with-width width" => open(turtle, Opening::Width(given.take()?))?,
    "%with-opacity opacity" => open(turtle, Opening::Opacity(given.take()?))?,
    "%with-order z" => open(turtle, Opening::Order(given.take()?))?,
    "%with-fill color" => open(turtle, Opening::Fill(Ok(given.take()?)))?,
    "%filled" => open(turtle, Opening::PenFill)?,
    "%with-smooth" => open(turtle, Opening::Smooth)?,
    "%with-taper" => open(turtle, Opening::Taper)?,
    "%with-clip scene" => open(turtle, Opening::Clip(&given.take()?))?,
    "%with-layer name" => open(turtle, Opening::Layer(&given.take::<Name>()?.0))?,
    "%with-group name pairs [form]" => {
        let (Name(name), Data(data)) = (given.take()?, given.take()?);
        refuse_keyword(given, "#:data or a body")?;
        open(turtle, Opening::Group(&name, &Vec::from_iter(data.iter().map(|(key, value)| (&**key, value.clone())))))?
    },
    "%with-scene" => Scope { collects_scene: true, ..open(turtle, Opening::Scene)? },

    "%end-of-scope scope value" => close(turtle, given.take()?, given.take()?)?,
    "%enter scope" => {
        let Scope { drawing, inside, .. } = given.take()?;
        restore(turtle, drawing, inside.as_ref())
    },
    "%leaver scope" => leaver(given.handle.clone(), given.take()?),

    "%repeat count" => SteelVal::IntV(times(given.take()?) as isize),
    "%dotimes count" => SteelVal::IntV(times(given.take()?) as isize),
}

fn refuse_keyword(given: &Arguments, expected: &'static str) -> Result<(), Failure> {
    match given.rest {
        [form @ SteelVal::SymbolV(name)] if name.starts_with("#:") => {
            Err(Failure::Argument(expected, form.clone()))
        }
        _ => Ok(()),
    }
}

fn open(turtle: &mut Turtle, opening: Opening) -> Result<Scope, Failure> {
    /// Steel takes quadratic time to carry an error out of nested calls of `dynamic-wind`.
    const DEEPEST: usize = 10_000;
    if turtle.inner.depth() >= DEEPEST {
        return Err(Error::limit("scopes are nested 10,000 deep")
            .note("a recursion may lack its base case")
            .into());
    }
    let outside = turtle.command(|turtle| Ok(turtle.saved_scopes()))?;
    let depth = turtle.open(opening)?;
    let inside = turtle.command(|turtle| Ok(turtle.saved_scopes()))?;
    Ok(Scope { drawing: turtle.drawings, depth, collects_scene: false, outside, inside })
}

fn close(turtle: &mut Turtle, scope: Scope, value: SteelVal) -> Result<SteelVal, Error> {
    match (scope.drawing == turtle.drawings, scope.collects_scene) {
        (true, true) => turtle.close_scene(scope.depth).map(Returned::into_steel),
        (true, false) => turtle.close(scope.depth).map(|()| value),
        (false, true) => Err(Error::usage("the program has taken the drawing within this with-scene")),
        (false, false) => Ok(value),
    }
}

fn restore(turtle: &mut Turtle, drawing: u64, scopes: Option<&Arc<SavedScope>>) {
    if drawing == turtle.drawings && !turtle.inner.is_within(scopes) {
        turtle.abandon(|turtle| turtle.restore_scopes(scopes));
    }
}

/// What `dynamic-wind` calls on the way out. It is no lambda, since Steel takes two closures of the same code for the
/// same one, and would then jump from one scope into another without leaving the first.
fn leaver(handle: TurtleHandle, Scope { drawing, outside, .. }: Scope) -> SteelVal {
    SteelVal::anonymous_boxed_function(Arc::new(move |_| {
        restore(&mut *handle.lock()?, drawing, outside.as_ref());
        Ok(SteelVal::Void)
    }))
}
