//! The call trace. Steel's own loses tail calls and misplaces others, so compiled code reports each
//! call here, which is also where a wrong call and an endless recursion are caught.

use steel::{SteelErr, SteelVal};

use super::fault::{Fault, Outcome};
use super::syntax::{Name, Syntax};
use super::tree::SiteId;
use super::value::{self, Unbound, Value};
use super::world::{self, World};
use super::{machine, print};

/// A million calls deep must work, with room for the built-in functions between them.
pub const DEEPEST: usize = 4_000_000;

/// A place in the source where a call is made or a variable is read.
pub struct Site {
    pub form: Syntax,
    /// The function that it is in.
    pub within: Option<Name>,
    pub arguments: usize,
    /// Whether an error may point here.
    pub visible: bool,
    /// Whether it names a primitive, rather than calling whatever a variable holds.
    pub direct: bool,
}

/// A call in progress: where it was made, and the latest tail call that took its place.
#[derive(Clone, Copy)]
pub struct Call {
    pub first: SiteId,
    pub latest: SiteId,
}

#[inline]
pub fn callable(callee: &Value, arguments: usize) -> Outcome<()> {
    match callee {
        SteelVal::Closure(closure) => {
            let (least, open) =
                (closure.arity() - usize::from(closure.is_multi_arity()), closure.is_multi_arity());
            if arguments == least || (open && arguments > least) {
                return Ok(());
            }
            Err(Fault::count(least, if open { usize::MAX } else { least }, arguments))
        }
        SteelVal::MutFunc(_) | SteelVal::BuiltIn(_) | SteelVal::ContinuationFunction(_) => Ok(()),
        _ if value::is::<Unbound>(callee) => Err(Fault::unbound()),
        _ => Err(Fault::not_a_function(print::describe(callee))),
    }
}

/// Takes a function and a site, and returns the function.
#[inline(always)]
fn hook(
    arguments: &mut [Value],
    note: impl FnOnce(&mut World, SiteId) -> Outcome<()>,
) -> Result<Value, SteelErr> {
    let [callee, SteelVal::IntV(site)] = arguments else { return Err(machine::signal()) };
    world::with_current(|world| {
        let site = *site as SiteId;
        match callable(callee, world.sites[site as usize].arguments).and_then(|()| note(world, site)) {
            Ok(()) => Ok(std::mem::replace(callee, SteelVal::Void)),
            Err(fault) => Err(world.fail(fault, None)),
        }
    })
}

pub fn enter(arguments: &mut [Value]) -> Result<Value, SteelErr> {
    hook(arguments, |world, site| {
        world.calls.push(Call { first: site, latest: site });
        if world.calls.len() > DEEPEST { Err(Fault::too_deep()) } else { Ok(()) }
    })
}

pub fn replace(arguments: &mut [Value]) -> Result<Value, SteelErr> {
    hook(arguments, |world, site| {
        match world.calls.last_mut() {
            Some(call) => call.latest = site,
            None => world.calls.push(Call { first: site, latest: site }),
        }
        Ok(())
    })
}

pub fn check(arguments: &mut [Value]) -> Result<Value, SteelErr> {
    hook(arguments, |_, _| Ok(()))
}

/// Takes a call's result, and returns it.
pub fn leave(arguments: &mut [Value]) -> Result<Value, SteelErr> {
    world::with_current(|world| {
        world.calls.pop();
        Ok(std::mem::replace(&mut arguments[0], SteelVal::Void))
    })
}
