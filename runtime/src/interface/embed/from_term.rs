//! Reads a Rust value from a term. `docs/embedding.md` has the table.

use plc_ir::{Compound, Term, View, atom};
use rustc_hash::FxHashMap;
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Visitor};

use super::value::{VALUE_NAME, prolog_name};
use super::{Error, Result};
use crate::core::terms::skip_list;
use crate::core::text::Style;
use crate::machine::Machine;

/// Rust values are read, and dropped, by recursion. The items of a list count as one level.
const MAX_DEPTH: usize = 256;

pub(crate) fn from_term<T: DeserializeOwned>(machine: &mut Machine, term: Term) -> Result<T> {
    // A term that shares its parts can stand for a value of any size.
    let fuel = machine.memory.limit() / 32;
    let mut reader = Reader { machine, numbers: FxHashMap::default(), fuel };
    T::deserialize(FromTerm { reader: &mut reader, term, depth: 0 })
}

struct Reader<'m> {
    machine: &'m mut Machine,
    numbers: FxHashMap<Term, usize>,
    fuel: usize,
}

struct FromTerm<'r, 'm> {
    reader: &'r mut Reader<'m>,
    term: Term,
    depth: usize,
}

/// What is left of a list, or of the arguments of a compound term.
#[derive(Clone, Copy)]
enum Rest {
    List(Term),
    Arguments(Compound, usize),
}

struct Items<'r, 'm> {
    whole: FromTerm<'r, 'm>,
    rest: Rest,
}

impl<'r, 'm> FromTerm<'r, 'm> {
    fn mismatch(&self, expected: &str) -> Error {
        Error::Conversion(format!(
            "expected {expected}, but found {}",
            self.reader.machine.term_text(self.term, Style::Brief)
        ))
    }

    fn inner(&mut self, term: Term) -> Result<FromTerm<'_, 'm>> {
        if self.depth >= MAX_DEPTH || self.reader.fuel == 0 {
            return Err(Error::Conversion(format!(
                "the term is cyclic, nested more than {MAX_DEPTH} deep, or too large"
            )));
        }
        self.reader.fuel -= 1;
        Ok(FromTerm { reader: self.reader, term, depth: self.depth + 1 })
    }

    fn is_list(&self) -> bool {
        skip_list(self.term).1.is_nil()
    }

    fn is_named(&self, name: &str) -> bool {
        self.term.as_callable().is_some_and(|callable| {
            self.reader.machine.program.atoms.name(callable.name()) == prolog_name(name)
        })
    }

    /// Reads a list, or the arguments of anything else, which must be `count` if that is given.
    fn visit_items<'de, V: Visitor<'de>>(self, count: Option<usize>, visitor: V) -> Result<V::Value> {
        let (rest, length) = match (skip_list(self.term), self.term.as_callable()) {
            ((length, end), _) if end.is_nil() => (Rest::List(self.term), length),
            ((0, _), Some(compound)) => (Rest::Arguments(compound, 0), compound.arity()),
            _ => return Err(self.mismatch("a list or a compound term")),
        };
        match count {
            Some(count) if count != length => Err(self.mismatch(&format!("a term of {count} parts"))),
            _ => visitor.visit_seq(Items { whole: self, rest }),
        }
    }

    /// The variant of `Value` for the term, and a term for its fields.
    fn as_value(&mut self) -> (&'static str, Term) {
        let (is_list, term, heap) = (self.is_list(), self.term, &mut self.reader.machine.heap);
        match term.view() {
            _ if is_list => ("List", term),
            View::Var(var) => {
                let next = self.reader.numbers.len();
                ("Var", Term::small(*self.reader.numbers.entry(var).or_insert(next) as i64))
            }
            View::Big(big) if i64::try_from(big.to_integer()).is_err() => {
                ("BigInt", heap.string(&big.to_integer().to_string()))
            }
            View::Int(_) | View::Big(_) => ("Int", term),
            View::Rational(rational) => ("Rational", heap.string(&rational.to_rational().to_string())),
            View::Float(_) => ("Float", term),
            View::Atom(_) => ("Atom", term),
            View::Str(_) => ("String", term),
            View::Compound(compound) => {
                let args = heap.list_with_tail(compound.args(), Term::NIL);
                ("Compound", heap.list(&[compound.name().into(), args]))
            }
        }
    }
}

impl<'de> de::Deserializer<'de> for FromTerm<'_, '_> {
    type Error = Error;

    serde::forward_to_deserialize_any!(bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 bytes byte_buf);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.term.view() {
            View::Int(value) => visitor.visit_i64(value),
            View::Big(big) => match big.to_integer() {
                value if let Ok(value) = i64::try_from(&value) => visitor.visit_i64(value),
                value if let Ok(value) = u64::try_from(&value) => visitor.visit_u64(value),
                value if let Ok(value) = i128::try_from(&value) => visitor.visit_i128(value),
                value if let Ok(value) = u128::try_from(&value) => visitor.visit_u128(value),
                _ => Err(self.mismatch("an integer of at most 128 bits")),
            },
            View::Float(value) => visitor.visit_f64(value),
            View::Rational(rational) => visitor.visit_f64(rational.to_rational().to_f64().value()),
            View::Atom(name) if name == atom!("true") || name == atom!("false") => {
                visitor.visit_bool(name == atom!("true"))
            }
            View::Atom(_) | View::Str(_) if !self.term.is_nil() => self.deserialize_str(visitor),
            View::Var(_) => Err(self.mismatch("a value")),
            _ => self.visit_items(None, visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.term.view() {
            View::Atom(name) => visitor.visit_str(self.reader.machine.program.atoms.name(name)),
            View::Str(text) => visitor.visit_str(text.as_str()),
            _ => Err(self.mismatch("an atom or a string")),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.term.as_callable() {
            Some(none) if none.arity() == 0 && self.is_named("none") => visitor.visit_none(),
            Some(some) if some.arity() == 1 && self.is_named("some") => {
                visitor.visit_some(self.inner(some.arg(0))?)
            }
            _ if self.term.is_var() => visitor.visit_none(),
            _ => visitor.visit_some(self.inner(self.term)?),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if self.term.as_atom().is_some() && self.is_named(name) {
            visitor.visit_unit()
        } else {
            Err(self.mismatch(&prolog_name(name)))
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.inner(self.term)?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_list() {
            visitor.visit_seq(Items { rest: Rest::List(self.term), whole: self })
        } else {
            Err(self.mismatch("a list"))
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value> {
        self.visit_items(Some(count), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        count: usize,
        visitor: V,
    ) -> Result<V::Value> {
        // A list is how the several outputs of a query arrive.
        if self.is_named(name) || self.is_list() {
            self.visit_items(Some(count), visitor)
        } else {
            Err(self.mismatch(&format!("{}/{count}", prolog_name(name))))
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple_struct(name, fields.len(), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_list() {
            visitor.visit_map(Items { rest: Rest::List(self.term), whole: self })
        } else {
            Err(self.mismatch("a list of pairs"))
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if name == VALUE_NAME {
            let (name, fields) = self.as_value();
            return visitor.visit_enum(Variant {
                name,
                is_value: true,
                term: FromTerm { term: fields, ..self },
            });
        }
        match variants.iter().find(|variant| self.is_named(variant)) {
            Some(name) => visitor.visit_enum(Variant { name, is_value: false, term: self }),
            None => Err(self.mismatch(&format!(
                "one of {}",
                variants.iter().map(|name| prolog_name(name)).collect::<Vec<_>>().join(", ")
            ))),
        }
    }
}

impl<'de> de::SeqAccess<'de> for Items<'_, '_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let (item, rest) = match self.rest {
            Rest::List(list) if let Some((item, tail)) = list.as_cons() => (item, Rest::List(tail)),
            Rest::Arguments(compound, index) if index < compound.arity() => {
                (compound.arg(index), Rest::Arguments(compound, index + 1))
            }
            _ => return Ok(None),
        };
        self.rest = rest;
        seed.deserialize(self.whole.inner(item)?).map(Some)
    }
}

impl Items<'_, '_> {
    /// The key and value of the next pair, and the pairs after it.
    fn next_pair(&self) -> Result<Option<([Term; 2], Term)>> {
        let Rest::List(list) = self.rest else { return Ok(None) };
        let Some((pair, tail)) = list.as_cons() else { return Ok(None) };
        let parts = pair.args_of(atom!("-")).or_else(|| pair.args_of(atom!("=")));
        parts.map(|parts| Some((parts, tail))).ok_or_else(|| self.whole.mismatch("a list of pairs"))
    }
}

impl<'de> de::MapAccess<'de> for Items<'_, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next_pair()?.map(|([key, _], _)| seed.deserialize(self.whole.inner(key)?)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let ([_, value], tail) = self.next_pair()?.ok_or_else(|| self.whole.mismatch("a list of pairs"))?;
        self.rest = Rest::List(tail);
        seed.deserialize(self.whole.inner(value)?)
    }
}

struct Variant<'r, 'm> {
    name: &'static str,
    /// For a `Value` the term is the field itself, and otherwise it is named after the variant.
    is_value: bool,
    term: FromTerm<'r, 'm>,
}

impl<'de> de::EnumAccess<'de> for Variant<'_, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(StrDeserializer::<Error>::new(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.term.term.as_atom().map(drop).ok_or_else(|| self.term.mismatch("an atom"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        match self.term.term.as_compound() {
            _ if self.is_value => seed.deserialize(self.term),
            Some(compound) if compound.arity() == 1 => seed.deserialize(self.term.inner(compound.arg(0))?),
            _ => Err(self.term.mismatch("a term with one argument")),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, count: usize, visitor: V) -> Result<V::Value> {
        // The list around the arguments of a `Value::Compound` is no level of the term.
        self.term.depth = self.term.depth.wrapping_sub(usize::from(self.is_value && self.term.depth > 0));
        self.term.visit_items(Some(count), visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.term.visit_items(Some(fields.len()), visitor)
    }
}
