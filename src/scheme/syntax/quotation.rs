//! Syntax as data, for `quote` and `read`, and data as syntax, for `eval` and `define-macro`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::form::{Atom, Datum, Ident, Syntax};
use super::reader::{DEEPEST, too_deep};
use crate::error::Result;
use crate::limits::{Budget, RunningCharge, grow_stack};
use crate::scheme::data::{Heap, Kind, Object};

struct Quoter<'a> {
    heap: &'a mut Heap,
    budget: &'a Budget,
    labels: FxHashMap<u32, Object>,
    charge: RunningCharge,
}

impl Quoter<'_> {
    fn object(&mut self, form: &Syntax) -> Result<Object> {
        self.budget.check()?;
        self.charge.add(4 * size_of::<Object>())?;
        Ok(match &form.datum {
            Datum::Ident(ident) => self.heap.symbol(ident.name()),
            Datum::Atom(atom) => self.atom(atom, form)?,
            Datum::Vector(items) => self.objects(items).map(|items| self.heap.vector(&items))?,
            Datum::List(items) => self.objects(items).map(|items| self.heap.list(&items))?,
            Datum::Dotted(items, tail) => {
                let (items, tail) = (self.objects(items)?, grow_stack(|| self.object(tail))?);
                self.heap.prepend(&items, tail)
            }
        })
    }

    fn objects(&mut self, forms: &[Syntax]) -> Result<Vec<Object>> {
        grow_stack(|| forms.iter().map(|form| self.object(form)).collect())
    }

    fn atom(&mut self, atom: &Atom, form: &Syntax) -> Result<Object> {
        Ok(match atom {
            Atom::Plain(object) => *object,
            Atom::Number(number) => self.heap.number((**number).clone()),
            Atom::Keyword(name) => self.heap.symbol(name),
            Atom::Text(text) => self.heap.share(text.clone()),
            Atom::Bytes(bytes) => self.heap.share(bytes.clone()),
            Atom::Held(slot) => self.heap.slot(*slot),
            Atom::Labelled(label, form) => grow_stack(|| self.labelled(*label, form))?,
            Atom::Reference(label) => *self.labels.get(label).ok_or_else(|| {
                form.error(format!("#{label}# refers to nothing: there is no #{label}= before it"))
            })?,
        })
    }

    /// A pair or a vector is made before its contents, which may refer to it.
    fn labelled(&mut self, label: u32, form: &Syntax) -> Result<Object> {
        if let Datum::Vector(items) = &form.datum {
            let vector = self.heap.vector(&vec![Object::VOID; items.len()]);
            self.labels.insert(label, vector);
            let items = self.objects(items)?;
            self.heap.items_mut(vector).copy_from_slice(&items);
            return Ok(vector);
        }
        if form.spine().0.is_empty() {
            return self.object(form).inspect(|&content| _ = self.labels.insert(label, content));
        }
        let pair = self.heap.cons(Object::VOID, Object::VOID);
        self.labels.insert(label, pair);
        let content = self.object(form)?;
        if let Some((car, cdr)) = self.heap.pair(content) {
            self.heap.set_word(pair, 0, car);
            self.heap.set_word(pair, 1, cdr);
        }
        // The contents may have used the same label for something else.
        self.labels.insert(label, pair);
        Ok(pair)
    }
}

impl Syntax {
    pub fn quoted(&self, heap: &mut Heap, budget: &Budget) -> Result<Object> {
        Quoter { heap, budget, labels: FxHashMap::default(), charge: RunningCharge::default() }.object(self)
    }

    /// An object as code, all of it at this syntax's place.
    pub fn unquoted(&self, object: Object, heap: &mut Heap, charge: &mut RunningCharge) -> Result<Self> {
        self.unquoted_within(object, 0, heap, charge)
    }

    fn unquoted_within(
        &self,
        object: Object,
        depth: usize,
        heap: &mut Heap,
        charge: &mut RunningCharge,
    ) -> Result<Self> {
        charge.add(Self::BYTES)?;
        if depth > DEEPEST {
            return Err(self.place.locate(too_deep()));
        }
        let (items, tail) = match object.kind() {
            Kind::Pair => heap.spine(object),
            Kind::Vector => (heap.items(object).to_vec(), Object::NULL),
            _ => return Ok(self.with(leaf(object, heap))),
        };
        if tail.is(Kind::Pair) {
            // A circular list can only be data.
            return Ok(self.with(Datum::Atom(Atom::Held(heap.add_slot(object)))));
        }
        let mut inner = |part: Object| grow_stack(|| self.unquoted_within(part, depth + 1, heap, charge));
        let items = items.into_iter().map(&mut inner).collect::<Result<Vec<Self>>>()?;
        Ok(self.with(match object.kind() {
            Kind::Vector => Datum::Vector(items.into()),
            _ => Datum::joined(items, Some(inner(tail)?)),
        }))
    }
}

fn leaf(object: Object, heap: &mut Heap) -> Datum {
    let atom = if object == Object::NULL {
        return Datum::List([].into());
    } else if let Some(keyword) = heap.keyword(object) {
        Atom::Keyword(keyword.clone())
    } else if let Some(name) = heap.symbol_name(object).cloned() {
        // Code keeps the name, which goes on counting against the memory only as a symbol.
        if name.len() > Syntax::BYTES {
            heap.make_permanent(object);
        }
        return Datum::Ident(Ident::Plain(name));
    } else if let Some(number) = heap.as_number(object) {
        Atom::Number(Rc::new(number))
    } else if let Some(text) = heap.shared(object) {
        Atom::Text(text)
    } else if object.moves() {
        Atom::Held(heap.add_slot(object))
    } else {
        Atom::Plain(object)
    };
    Datum::Atom(atom)
}
