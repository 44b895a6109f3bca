//! Inline versions of the predicates and of the primitives on pairs, vectors and records. Each must give
//! what the primitive of that name gives, or fail a guard before it has any effect.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

use super::calls::LONGEST_LIST;
use super::operand::{KnownType, Number, Operand};
use super::translator::Translator;
use crate::scheme::data::{Kind, Object};

const VOID: Operand = Operand::Constant(Object::VOID);

impl Translator<'_> {
    /// `None`, with no code made, if the primitive must be called.
    pub fn intrinsic(&mut self, name: &str, arguments: &[Operand]) -> Option<Operand> {
        Some(match (name, arguments) {
            ("not", [value]) => self.is_constant(value, Object::FALSE),
            ("null?", [value]) => self.is_constant(value, Object::NULL),
            ("%missing?", [value]) => self.is_constant(value, Object::UNBOUND),
            ("%nothing", []) => Operand::Constant(Object::UNBOUND),
            ("void", _) => VOID,
            ("values", [value]) => value.clone(),
            ("%bound", [value]) if value.constant() != Some(Object::UNBOUND) => self.bound(value),
            ("pair?", [value]) => self.is_of_kind(value, Kind::Pair),
            ("symbol?", [value]) => self.is_of_kind(value, Kind::Symbol),
            ("string?", [value]) => self.is_of_kind(value, Kind::Text),
            ("vector?", [value]) => self.is_of_kind(value, Kind::Vector),
            ("char?", [value]) => self.is_of_kind(value, Kind::Char),
            ("eq?" | "equal?" | "%same?", [a, b] | [b, a]) if let Some(plain) = plain_constant(b) => {
                self.is_constant(a, plain)
            }
            ("eq?", [a, b]) => self.are_identical(a, b),
            ("char=?", [a, b]) => {
                let [a, b] = [a, b].map(|character| self.expect(character, Kind::Char));
                Operand::Truth(self.builder.ins().icmp(IntCC::Equal, a, b))
            }
            ("cons", [_, _]) => {
                let words = self.all_boxed(arguments);
                self.allocate(Kind::Pair, &words)
            }
            ("list", items) if items.len() <= LONGEST_LIST => self.list(items),
            (_, [pair]) if let Some(path) = path_in(name) => self.follow(pair, path),
            // A small constant index is unrolled into a `car` of `cdr`s.
            ("list-ref", [list, index])
                if let Some(index @ 0..8) = index.constant().and_then(Object::as_small) =>
            {
                self.follow(list, &format!("a{}", "d".repeat(index as usize)))
            }
            ("set-car!" | "set-cdr!", [pair, _]) => {
                let (pair, word) = (self.expect(pair, Kind::Pair), self.all_boxed(&arguments[1..])[0]);
                self.store_word(pair, usize::from(name == "set-cdr!"), None, word);
                VOID
            }
            ("vector", items) if items.len() <= LONGEST_LIST => self.allocate_block(Kind::Vector, items),
            ("vector-length", [vector]) => Operand::Integer(self.vector(vector).1, true),
            ("vector-ref", [vector, index]) if self.may_be_integer(index, 1) => {
                let (vector, index) = self.vector_place(vector, index);
                let start = self.index_of(vector);
                let at = self.builder.ins().iadd(start, index);
                Operand::boxed(self.load_at(at, 1))
            }
            ("vector-set!", [vector, index, _]) if self.may_be_integer(index, 1) => {
                let (vector, index) = self.vector_place(vector, index);
                let word = self.all_boxed(&arguments[2..])[0];
                self.store_word(vector, 1, Some(index), word);
                VOID
            }
            _ => return self.on_records(name, arguments).or_else(|| self.arithmetic(name, arguments)),
        })
    }

    /// `path` is the letters between the `c` and the `r`.
    fn follow(&mut self, pair: &Operand, path: &str) -> Operand {
        path.bytes().rev().fold(pair.clone(), |pair, letter| {
            let pair = self.expect(&pair, Kind::Pair);
            Operand::boxed(self.load_word(pair, usize::from(letter == b'd')))
        })
    }

    fn is_record(&mut self, value: &Operand, kind: Object) -> Operand {
        let (object, done) = (self.boxed(value, false), self.builder.create_block());
        let (record, is_record) = (self.builder.create_block(), self.has_kind(object, Kind::Record));
        let answer = self.builder.append_block_param(done, types::I8);
        self.builder.ins().brif(is_record, record, &[], done, &[is_record.into()]);
        self.builder.switch_to_block(record);
        let head = self.load_word(object, 1);
        let is_right = self.compare_with(IntCC::Equal, head, kind.bits());
        self.jump(done, &[is_right]);
        self.builder.switch_to_block(done);
        Operand::Truth(answer)
    }

    fn on_records(&mut self, name: &str, arguments: &[Operand]) -> Option<Operand> {
        let kind = arguments.first()?.constant().filter(|kind| kind.is(Kind::RecordType))?;
        let fields = self.runtime.context.heap.record_type(kind)?.fields.len();
        let offset =
            |index: &Operand| Some(2 + index.constant()?.index()).filter(|offset| offset - 2 < fields);
        Some(match (name, &arguments[1..]) {
            ("%record", _) if fields <= LONGEST_LIST => self.allocate_block(Kind::Record, arguments),
            ("%record?", [value]) => self.is_record(value, kind),
            ("%record-ref", [record, index]) => {
                let (offset, record) = (offset(index)?, self.expect_headed(record, Kind::Record, kind));
                Operand::boxed(self.load_word(record, offset))
            }
            ("%record-set!", [record, index, _]) => {
                let (offset, record) = (offset(index)?, self.expect_headed(record, Kind::Record, kind));
                let word = self.all_boxed(&arguments[3..])[0];
                self.store_word(record, offset, None, word);
                VOID
            }
            _ => return None,
        })
    }

    /// The constant must be one that nothing else equals.
    fn is_constant(&mut self, operand: &Operand, constant: Object) -> Operand {
        match (operand, constant.as_small()) {
            (Operand::Constant(object), _) => Operand::Constant((*object == constant).into()),
            (Operand::Integer(integer, _), Some(small)) => {
                Operand::Truth(self.compare_with(IntCC::Equal, *integer, small as u64))
            }
            (Operand::Truth(truth), _) if constant == Object::FALSE => Operand::Truth(self.not(*truth)),
            _ if self.known_kind(operand).is_some_and(|kind| kind != constant.kind()) => {
                Operand::Constant(Object::FALSE)
            }
            _ => {
                let object = self.boxed(operand, false);
                Operand::Truth(self.compare_with(IntCC::Equal, object, constant.bits()))
            }
        }
    }

    fn bound(&mut self, value: &Operand) -> Operand {
        if let Operand::Boxed(object, KnownType::Unknown) = *value {
            let is_bound = self.compare_with(IntCC::NotEqual, object, Object::UNBOUND.bits());
            self.guard(is_bound);
        }
        value.clone()
    }

    fn is_of_kind(&mut self, operand: &Operand, kind: Kind) -> Operand {
        if let Some(known) = self.known_kind(operand) {
            return Operand::Constant((known == kind).into());
        }
        let object = self.boxed(operand, false);
        let test = self.has_kind(object, kind);
        self.kind_tests.insert(test, (object, kind));
        Operand::Truth(test)
    }

    /// Equal numbers have different bits only if they are in the heap, or are NaNs.
    fn are_identical(&mut self, a: &Operand, b: &Operand) -> Operand {
        let objects = self.all_boxed(&[a.clone(), b.clone()]);
        let first_number = Object::tagged(Kind::Wide, 0).bits();
        let (lowest, sign) = (self.word(first_number), self.word(1 << 63));
        let offset = self.builder.ins().isub(objects[0], lowest);
        let span = Object::tagged(Kind::Big, u32::MAX).bits() - first_number;
        let is_not_in_heap = self.compare_with(IntCC::UnsignedGreaterThan, offset, span);
        self.guard(is_not_in_heap);
        let negated = self.builder.ins().bor(objects[0], sign);
        let is_not_nan = self.compare_with(IntCC::NotEqual, negated, f64::NAN.to_bits() | 1 << 63);
        self.guard(is_not_nan);
        Operand::Truth(self.builder.ins().icmp(IntCC::Equal, objects[0], objects[1]))
    }

    /// The object and its length.
    fn vector(&mut self, vector: &Operand) -> (Value, Value) {
        let vector = self.expect(vector, Kind::Vector);
        let length = self.load_word(vector, 0);
        (vector, self.index_of(length))
    }

    /// The object and an index that is valid in it.
    fn vector_place(&mut self, vector: &Operand, index: &Operand) -> (Value, Value) {
        let (vector, length) = self.vector(vector);
        let index: Number = self.number(index, 1);
        let index = self.integer_of(index).0;
        let is_valid = self.builder.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.guard(is_valid);
        (vector, index)
    }
}

/// A constant that is equal, in any sense, only to itself.
fn plain_constant(operand: &Operand) -> Option<Object> {
    operand.constant().filter(|object| object.as_float().is_none())
}

/// The letters between the `c` and the `r` of `cadr` and its kin.
fn path_in(name: &str) -> Option<&str> {
    let path = name.strip_prefix('c')?.strip_suffix('r')?;
    (!path.is_empty() && path.bytes().all(|letter| matches!(letter, b'a' | b'd'))).then_some(path)
}
