//! `define-shape`: the parts that one function has recorded, by its arguments.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use steel::RootedSteelVal;

use super::Table;
use crate::host::number::Number;
use crate::host::numeral;
use crate::host::value::{self, Bytes, Value};
use crate::turtle::Recording;

#[derive(Default)]
struct Parts {
    edition: Cell<u64>,
    /// With each part, a list of its result and its arguments, whose addresses must stay taken.
    known: RefCell<FxHashMap<Vec<u64>, (Recording, RootedSteelVal)>>,
}

/// A call whose body is running.
struct Ticket {
    parts: Rc<Parts>,
    key: Option<Vec<u64>>,
    depth: usize,
}

pub static SHAPES: Table = primitives! {
    "(%new-parts)" => |_, _| Ok(value::wrap(Parts::default()));
    // Replays the part and returns a list that starts with its result, or else returns a ticket.
    "(%begin-part parts arguments)" => |w, a| {
        let parts = a.opaque::<Parts>(0, "parts")?;
        if parts.edition.replace(w.edition) != w.edition {
            parts.known.take();
        }
        let mut key = vec![w.turtle.state.down.into()];
        let key = (w.turtle.can_reuse() && fingerprint(&a[1], true, &mut key)).then_some(key);
        if let Some((recording, result)) = key.as_ref().and_then(|key| parts.known.borrow().get(key).map(|(part, result)| (w.turtle.replay(part), result.value().clone()))) {
            return Ok(recording.map(|()| result)?);
        }
        Ok(value::wrap(Ticket { parts, key, depth: w.turtle.begin_part() }))
    };
    "(%end-part ticket arguments result)" => |w, mut a| {
        let ticket = a.opaque::<Ticket>(0, "a ticket")?;
        if let Some((recording, key)) = w.turtle.end_part(ticket.depth)?.zip(ticket.key.clone()) {
            ticket.parts.known.borrow_mut().insert(key, (recording, value::list([a[2].clone(), a.take(1)]).as_rooted()));
        }
        Ok(a.take(2))
    };
    // Values that are `equal?` have the same hash.
    "(%hash value size)" => |_, a| {
        let mut key = Vec::new();
        fingerprint(&a[0], false, &mut key);
        Ok(FxBuildHasher.hash_one(key) as usize % a.natural(1)?.max(1))
    };
};

/// Writes a value's contents as numbers, and returns whether they all fitted. A record that is not
/// transparent counts by its address, unless `into_records`.
fn fingerprint(value: &Value, into_records: bool, key: &mut Vec<u64>) -> bool {
    const LONGEST: usize = 4096;
    let mut spelled = |kind: u64, text: &str| {
        key.extend([kind, text.len() as u64].into_iter().chain(text.chars().map(u64::from)))
    };
    let mut inner = Vec::new();
    match value {
        Value::Void => key.push(0),
        &Value::BoolV(truth) => key.extend([1, truth.into()]),
        &Value::IntV(whole) => key.extend([2, whole as u64]),
        Value::NumV(float) => key.extend([3, float.to_bits()]),
        &Value::CharV(c) => key.extend([4, c.into()]),
        Value::SymbolV(name) => spelled(5, name),
        Value::BigNum(_) | Value::BigRational(_) => spelled(6, &numeral::spell(&Number::from(value), 16)),
        Value::ListV(list) => {
            inner.extend(list.iter().take(LONGEST).cloned());
            key.extend([7, inner.len() as u64]);
        }
        Value::Pair(pair) => {
            inner.extend([pair.car(), pair.cdr()]);
            key.push(8);
        }
        Value::MutableVector(vector)
            if into_records || value::with_record(value, |kind, _| kind.transparent) != Some(false) =>
        {
            vector.borrow(|slots| inner.extend(slots.iter().take(LONGEST).cloned()));
            key.extend([9, inner.len() as u64]);
        }
        _ => match (value::text(value), value::inner::<Bytes>(value)) {
            (Some(text), _) => spelled(10, &text),
            (_, Some(bytes)) => spelled(11, &format!("{:?}", bytes.0.borrow())),
            _ => key.extend([12, value::address(value).unwrap_or(0) as u64]),
        },
    }
    inner
        .iter()
        .all(|item| key.len() < LONGEST && crate::limits::deeper(|| fingerprint(item, into_records, key)))
}
