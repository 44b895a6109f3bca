//! Symbols and equality, and what the prelude builds errors, continuations and records from.

use steel::SteelErr;
use steel::gc::ShareableMut;
use steel::primitives::vectors::mut_vec_set;
use steel::rvals::as_underlying_type;

use super::{Args, Returned, Table};
use crate::error::{Error, ErrorKind};
use crate::host::fault::{Fault, Outcome};
use crate::host::trace::{self, Call};
use crate::host::value::{self, RecordType, Unbound, Value};
use crate::host::world::{Pause, World};
use crate::host::{embed, print};
use crate::text::Place;

pub const FEATURES: [&str; 8] =
    ["r7rs", "exact-closed", "exact-rational", "ratios", "ieee-float", "full-unicode", "srfi-1", "frond"];

pub static SYMBOLS: Table = primitives! {
    "(eq?|eqv? a b)", "Whether the two are the same object, or equal numbers, characters or symbols.", "(eq? 'a 'a)  => #t" => |_, a| Ok(value::eqv(&a[0], &a[1]));
    "(equal? a b)", "Whether the two have the same contents.", "(equal? '(1 \"a\") (list 1 \"a\"))  => #t" => |w, a| Ok(value::equal(&a[0], &a[1], w.budget())?);
    "(not value)", "`#t` for `#f`, and `#f` for anything else.", "(not 0)  => #f" => |_, a| Ok(!a[0].is_truthy());
    "(boolean? value)", "Whether the value is `#t` or `#f`.", "(boolean? '())  => #f" => |_, a| Ok(a[0].as_bool().is_some());
    "(boolean=? a b more ...)", "Whether the booleans are all the same.", "(boolean=? #f #f)  => #t"
        => |_, a| Ok(a.all(|a, index| a.read(index, "#t or #f", Value::as_bool))?.windows(2).all(|pair| pair[0] == pair[1]));
    "(symbol? value)", "Whether the value is a symbol.", "(symbol? 'leaf)  => #t" => |_, a| Ok(a[0].as_symbol().is_some());
    "(symbol=? a b more ...)", "Whether the symbols are all the same.", "(symbol=? 'F 'G)  => #f" => |_, a| Ok(a.all(Args::symbol)?.windows(2).all(|pair| pair[0] == pair[1]));
    "(symbol->string symbol)", "The symbol's name.", "(symbol->string 'leaf)  => \"leaf\"" => |_, a| a.symbol(0);
    "(string->symbol string)", "The symbol with this name.", "(string->symbol \"leaf\")  => leaf" => |_, a| Ok(value::symbol(&a.string(0)?));
};

pub static CONTROL: Table = primitives! {
    "(procedure? value)", "Whether the value is a function.", "(procedure? forward)  => #t" => |_, a| Ok(value::is_procedure(&a[0]));
    "(values value ...)", "Gives several values at once.", "(call-with-values (lambda () (values 1 2)) +)  => 3"
        => |_, mut a| Ok(if a.len() == 1 { a.take(0) } else { value::bundle(a.to_vec()) });
    "(void value ...)", "Gives no value.", "(void 1 2)" => |_, _| Ok(());
    "(features)", "The features that `cond-expand` finds.", "(car (features))  => r7rs" => |_, _| Ok(FEATURES.map(value::symbol).to_vec());
    "(exit|emergency-exit [status])", "Ends the script. With no status, 0 or `#t`, the picture is still written.", "(forward 1) (exit)" => |w, a| {
        match a.first().filter(|status| !matches!(status, Value::IntV(0) | Value::BoolV(true))) {
            Some(status) => w.fatal = Some(w.located(Error::input(format!("the script gave up, with the status {}", print::glimpse(status))), None)),
            None => w.pause = Some(Pause::Exit),
        }
        stop()
    };

    "(%bound value)" => |_, mut a| if value::is::<Unbound>(&a[0]) { Err(Fault::unbound()) } else { Ok(a.take(0)) };
    "(%missing? value)" => |_, a| Ok(value::is::<Unbound>(&a[0]));
    "(%arguments given plan)" => |_, a| sorted_arguments(a.list(0)?, &a.list(1)?);
    "(%callable function count)" => |_, mut a| trace::callable(&a[0], a.natural(1)?).map(|()| a.take(0));
    "(%accepts? function count)" => |_, a| Ok(trace::callable(&a[0], a.natural(1)?).is_ok());
    "(%expected what value)" => |_, a| Err::<(), _>(Fault::wrong(&a.string(0)?, &a[1], None));
    "(%refuse predicate)" => |_, a| Err::<(), _>(Fault::says(a.string(0)?));
    "(%glimpse value)" => |_, a| Ok(print::glimpse(&a[0]));
    "(%describe value)" => |_, a| Ok(print::describe(&a[0]));
    // The values in a bundle or a frozen vector, or #f.
    "(%bundled value)" => |_, a| Ok(if let Value::VectorV(items) = &a[0] { Some(items.iter().cloned().collect::<Vec<Value>>()) } else { None });

    // How deep the scopes and the calls are, and going back to that.
    "(%depths)" => |w, _| Ok(value::cons(w.turtle.depth().value(), w.calls.len().value()));
    "(%return-to scopes calls)" => |w, a| {
        w.turtle.unwind(a.natural(0)?);
        w.calls.resize(a.natural(1)?, Call { first: u32::MAX, latest: u32::MAX });
        Ok(())
    };
    "(%pause request continuation)" => |w, a| {
        w.pause = Some(Pause::Ask(a[0].as_rooted(), a[1].as_rooted()));
        stop()
    };
    "(%source path)" => |w, a| Ok(value::share(w.files.read(&a.string(0)?, &w.folder())?));

    // Turns what Steel caught into a failure for a handler, unless nothing may handle it.
    "(%caught error handled?)" => |w, a| caught(w, &a);
    "(%place)" => |w, _| Ok(w.caller().map(|form| value::wrap(form.place.clone())));
    "(%failure message [place])" => |w, a| {
        let error = a.get(1).and_then(value::inner::<Place>).into_iter().fold(Error::input(a.string(0)?), |error, place| place.blame(error));
        Ok(value::wrap(w.located(error, None)))
    };
    "(%failure? value)" => |_, a| Ok(value::is::<Error>(&a[0]));
    "(%failure-message failure)" => |_, a| Ok(a.opaque::<Error>(0, "a failure")?.message().to_owned());
    "(%give-up failure)" => |w, a| {
        let failure = Error::clone(&*a.opaque(0, "a failure")?);
        w.fatal = Some(if failure.line().is_some() { failure } else { w.located(failure, None) });
        stop()
    };

    "(%record-type name fields transparent?)" => |_, a| {
        let (name, fields) = (a.symbol(0)?.trim_matches(['<', '>']).to_owned(), a.list_of(1, "a list of field names", value::label)?);
        Ok(value::wrap(RecordType { name, fields, transparent: a[2].is_truthy() }))
    };
    "(%field-index type field)" => |_, a| {
        let (kind, field) = (a.opaque::<RecordType>(0, "a record type")?, a.symbol(1)?);
        kind.fields.iter().position(|other| *other == field).ok_or_else(|| Fault::says(format!("names {field}, which is not a field of {}", kind.name)))
    };
    "(%record type indices value ...)" => @vector |_, a| {
        let mut slots = vec![Value::BoolV(false); 1 + a.opaque::<RecordType>(0, "a record type")?.fields.len()];
        slots[0] = a[0].clone();
        a.list_of(1, "indices", Value::as_usize)?.into_iter().zip(&a[2..]).for_each(|(index, given)| slots[index + 1] = given.clone());
        Ok(slots)
    };
    // All that a vector or a record holds, or #f.
    "(%slots value)" => |_, a| Ok(if let Value::MutableVector(slots) = &a[0] { Some(slots.get()) } else { None });
    "(%record? type value)" => |_, a| Ok(field(&a, 0).is_some());
    "(%record-ref type record index)" => |_, a| field(&a, a.natural(2)?).flatten().ok_or_else(|| not_of_type(&a));
    "(%record-set! type record index value)" => |_, mut a| match (field(&a, 0), a.natural(2)?, a.take(3), &a[1]) {
        (Some(_), index, given, Value::MutableVector(slots)) => {
            mut_vec_set(slots, index + 1, given).map(drop).map_err(|_| not_of_type(&a))
        }
        _ => Err(not_of_type(&a)),
    };

    "(%call-registered index arguments)" => |w, a| {
        let (name, function) = &w.functions[a.natural(0)?];
        let convert = |given: &Value| embed::Value::from_script(given, 0).ok_or_else(|| Fault::wrong("numbers, strings, booleans or lists", given, None));
        let arguments = a.list(1)?.iter().map(convert).collect::<Outcome<Vec<_>>>()?;
        Ok(function(&arguments).map_err(|message| Error::input(format!("{name}: {message}")))?.for_script())
    };
};

/// Stops the machine. The reason is already in the world.
fn stop() -> Outcome<()> {
    Err(Fault::says("stopped"))
}

fn caught(world: &mut World, args: &Args) -> Outcome<Value> {
    let failure = if let Value::Custom(custom) = &args[0] {
        as_underlying_type::<SteelErr>(custom.read().as_ref()).cloned()
    } else {
        None
    };
    if let Some(failure) = failure.filter(|_| world.pause.is_none() && world.fatal.is_none()) {
        match world.explain(&failure) {
            error if error.kind() == ErrorKind::Input && args[1].is_truthy() => {
                return Ok(value::wrap(error));
            }
            error => world.fatal = Some(error),
        }
    }
    stop().map(Returned::value)
}

/// A field of the second argument, if that is a record of the type in the first.
fn field(args: &Args, index: usize) -> Option<Option<Value>> {
    let wanted = value::inner::<RecordType>(&args[0])?;
    value::with_record(&args[1], |kind, fields| {
        std::rc::Rc::ptr_eq(kind, &wanted).then(|| fields.get(index).cloned())
    })?
}

fn not_of_type(args: &Args) -> Fault {
    let name = value::inner::<RecordType>(&args[0]).map(|kind| kind.name.clone()).unwrap_or_default();
    Fault::wrong(
        &format!("{} {name}", if name.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" }),
        &args[1],
        None,
    )
}

/// One value for each parameter in `plan`: a pair of its keyword, `rest` or nothing, and whether it
/// is optional. One that was left out is unbound.
fn sorted_arguments(given: Vec<Value>, plan: &[Value]) -> Outcome<Vec<Value>> {
    let plan: Vec<(Value, bool)> =
        plan.iter().filter_map(Value::pair).map(|pair| (pair.car(), pair.cdr_ref().is_truthy())).collect();
    let keywords: Vec<&str> = plan.iter().filter_map(|(kind, _)| value::keyword(kind)).collect();
    let (mut positional, mut named, mut given) = (Vec::new(), Vec::new(), given.into_iter());
    while let Some(argument) = given.next() {
        match value::keyword(&argument).filter(|_| !keywords.is_empty()) {
            Some(keyword) if !keywords.contains(&keyword) => {
                return Err(Fault::says(format!("has no option {keyword}; it has {}", keywords.join(", "))));
            }
            Some(keyword) => named.push((
                keyword.to_owned(),
                given.next().ok_or_else(|| Fault::says(format!("needs a value after {keyword}")))?,
            )),
            None => positional.push(argument),
        }
    }
    let plain = || plan.iter().filter(|(kind, _)| matches!(kind, Value::Void));
    let has_rest = plan.len() > plain().count() + keywords.len();
    let (least, most) = (
        plain().filter(|(_, optional)| !optional).count(),
        if has_rest { usize::MAX } else { plain().count() },
    );
    if !(least..=most).contains(&positional.len()) {
        return Err(Fault::count(least, most, positional.len()));
    }
    let mut positional = positional.into_iter();
    let sorted = plan.iter().map(|(kind, optional)| {
        let found = match value::keyword(kind) {
            Some(keyword) => {
                named.iter().rev().find(|(other, _)| other == keyword).map(|(_, argument)| argument.clone())
            }
            None if matches!(kind, Value::Void) => positional.next(),
            None => Some(value::list(positional.by_ref())),
        };
        found
            .or_else(|| optional.then(|| value::wrap(Unbound)))
            .ok_or_else(|| Fault::says(format!("needs the option {}", print::glimpse(kind))))
    });
    sorted.collect()
}
