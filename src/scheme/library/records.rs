//! The primitives from which the prelude builds records.

use crate::scheme::data::{Fallible, Fault, Heap, Kind, Object, RecordType, print};
use crate::scheme::vm::{List, Symbol, primitives};

primitives!(
    /// (%record-type name fields transparent?)
    fn record_type(heap: &mut Heap, name: Symbol, fields: Object, transparent: bool) -> Fallible<Object> {
        let names = List::of(heap, fields, |field| heap.symbol_name(field).cloned());
        let fields = names.ok_or_else(|| Fault::wrong("a list of field names", fields))?.0;
        let name = name.0.trim_matches(['<', '>']).to_owned();
        Ok(heap.new_record_type(RecordType { name, fields, transparent }))
    }

    /// (%field-index type field)
    fn field_index(heap: &Heap, kind: Object, field: Symbol) -> Fallible<usize> {
        let kind = heap.record_type(kind).ok_or_else(|| Fault::wrong("a record type", kind))?;
        let found = kind.fields.iter().position(|other| *other == field.0);
        found.ok_or_else(|| Fault::says(format!("names {}, which is not a field of {}", field.0, kind.name)))
    }

    /// (%record type field ...)
    /// All of the type's fields must be given.
    fn record(heap: &mut Heap, kind: Object, fields: &[Object]) -> Object {
        heap.block(Kind::Record, &[kind], fields)
    }

    /// (%record? type value)
    fn is_record(heap: &Heap, kind: Object, value: Object) -> bool {
        value.is(Kind::Record) && heap.word(value, 1) == kind
    }

    /// (%record-ref type record index)
    fn field(heap: &Heap, kind: Object, record: Object, index: usize) -> Fallible<Object> {
        check(heap, kind, record).map(|()| heap.items(record)[1 + index])
    }

    /// (%record-set! type record index value)
    fn set_field(heap: &mut Heap, kind: Object, record: Object, index: usize, value: Object) -> Fallible<()> {
        check(heap, kind, record).map(|()| heap.items_mut(record)[1 + index] = value)
    }

    /// (%slots value)
    /// All that a vector or a record holds, or `#f`.
    fn slots(heap: &Heap, value: Object) -> Option<Vec<Object>> {
        value.is_among(Kind::Vector, Kind::Record).then(|| heap.items(value).to_vec())
    }
);

#[inline]
fn check(heap: &Heap, kind: Object, record: Object) -> Fallible<()> {
    if is_record(heap, kind, record) {
        return Ok(());
    }
    Err(Fault::wrong(print::with_article(heap.record_type(kind).map_or("record", |kind| &kind.name)), record))
}
