//! Builds the term for a Rust value. `docs/embedding.md` has the table.

use dashu_int::IBig;
use dashu_ratio::RBig;
use plc_ir::{Term, View, atom};
use rustc_hash::FxHashMap;
use serde::ser::{self, Serialize};
use smallvec::SmallVec;

use super::value::{OUT_NAME, VALUE_NAME, prolog_name};
use super::{Arguments, Error, Result};
use crate::core::terms::ListItems;
use crate::machine::Machine;

pub(crate) type Terms = SmallVec<[Term; 6]>;

pub struct ToTerm<'m> {
    machine: &'m mut Machine,
    /// The variable of each `Out`, in order.
    pub outputs: Terms,
    numbered: FxHashMap<Term, Term>,
    /// Inside a `Value` whose text is not meant to become an atom.
    keeps_strings: bool,
}

impl<'m> ToTerm<'m> {
    pub(crate) fn new(machine: &'m mut Machine) -> ToTerm<'m> {
        ToTerm { machine, outputs: Terms::new(), numbered: FxHashMap::default(), keeps_strings: false }
    }

    pub fn term(&mut self, value: &(impl Serialize + ?Sized)) -> Result<Term> {
        value.serialize(self)
    }

    pub fn goal(&mut self, name: &str, arguments: &impl Arguments) -> Result<Term> {
        let arguments: Terms = ListItems::new(self.term(arguments)?).collect();
        Ok(self.machine.compound(name, &arguments))
    }

    fn named(&mut self, name: &str, args: &[Term]) -> Result<Term> {
        Ok(self.machine.compound(&prolog_name(name), args))
    }

    fn parts(&mut self, name: Option<&'static str>) -> Result<Parts<'_, 'm>> {
        Ok(Parts { converter: self, name, terms: Terms::new() })
    }

    /// A variant of `Value` that has one field.
    fn value(&mut self, variant: &str, field: &(impl Serialize + ?Sized)) -> Result<Term> {
        self.keeps_strings = matches!(variant, "String" | "BigInt" | "Rational");
        let term = self.term(field);
        self.keeps_strings = false;
        let (term, heap) = (term?, &mut self.machine.heap);
        let malformed = |text: &str| Error::Conversion(format!("`{text}` is not the text of a {variant}"));
        Ok(match (variant, term.view()) {
            ("Var", View::Big(_)) => heap.var(),
            ("Var", _) => *self.numbered.entry(term).or_insert_with(|| heap.var()),
            ("BigInt", View::Str(text)) => {
                heap.big(&text.as_str().parse().map_err(|_| malformed(text.as_str()))?)
            }
            ("Rational", View::Str(text)) => {
                let parts = text
                    .as_str()
                    .split_once('/')
                    .and_then(|(top, bottom)| top.parse().ok().zip(bottom.parse().ok()));
                let (top, bottom) = parts
                    .filter(|(_, bottom)| *bottom != dashu_int::UBig::ZERO)
                    .ok_or_else(|| malformed(text.as_str()))?;
                heap.rational(&RBig::from_parts(top, bottom))
            }
            _ => term,
        })
    }
}

/// The items of a list, or the arguments of the compound term `name`.
pub struct Parts<'c, 'm> {
    converter: &'c mut ToTerm<'m>,
    name: Option<&'static str>,
    terms: Terms,
}

impl Parts<'_, '_> {
    fn add(&mut self, value: &(impl Serialize + ?Sized)) -> Result<()> {
        self.terms.push(self.converter.term(value)?);
        Ok(())
    }

    fn finish(self) -> Result<Term> {
        let heap = &mut self.converter.machine.heap;
        match (self.name, &self.terms[..]) {
            (None, items) => Ok(heap.list(items)),
            (Some(VALUE_NAME), &[name, args]) if let Some(name) = name.as_atom() => {
                Ok(heap.compound(name, &ListItems::new(args).collect::<Terms>()))
            }
            (Some(name), args) => self.converter.named(name, args),
        }
    }
}

macro_rules! integers {
    ($($method:ident: $type:ty),*) => {
        $(fn $method(self, value: $type) -> Result<Term> {
            Ok(i64::try_from(value).ok().and_then(Term::try_small).unwrap_or_else(|| self.machine.heap.big(&IBig::from(value))))
        })*
    };
}

impl<'c, 'm> ser::Serializer for &'c mut ToTerm<'m> {
    type Ok = Term;
    type Error = Error;
    type SerializeSeq = Parts<'c, 'm>;
    type SerializeTuple = Parts<'c, 'm>;
    type SerializeTupleStruct = Parts<'c, 'm>;
    type SerializeTupleVariant = Parts<'c, 'm>;
    type SerializeMap = Parts<'c, 'm>;
    type SerializeStruct = Parts<'c, 'm>;
    type SerializeStructVariant = Parts<'c, 'm>;

    integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128);
    integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_u128: u128);

    fn serialize_bool(self, value: bool) -> Result<Term> {
        Ok(if value { atom!("true") } else { atom!("false") }.into())
    }

    fn serialize_f32(self, value: f32) -> Result<Term> {
        self.serialize_f64(value.into())
    }

    fn serialize_f64(self, value: f64) -> Result<Term> {
        Ok(self.machine.heap.float(value))
    }

    fn serialize_char(self, value: char) -> Result<Term> {
        Ok(self.machine.program.atoms.character(value).into())
    }

    fn serialize_str(self, text: &str) -> Result<Term> {
        Ok(if self.keeps_strings { self.machine.heap.string(text) } else { self.machine.atom(text) })
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Term> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Term> {
        self.named("none", &[])
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Term> {
        self.serialize_newtype_variant("Option", 1, "some", value)
    }

    fn serialize_unit(self) -> Result<Term> {
        Ok(Term::NIL)
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<Term> {
        if name != OUT_NAME {
            return self.named(name, &[]);
        }
        let var = self.machine.heap.var();
        self.outputs.push(var);
        Ok(var)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Term> {
        self.named(variant, &[])
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<Term> {
        self.term(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Term> {
        if name == VALUE_NAME {
            return self.value(variant, value);
        }
        let argument = self.term(value)?;
        self.named(variant, &[argument])
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts<'c, 'm>> {
        self.parts(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts<'c, 'm>> {
        self.parts(None)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Parts<'c, 'm>> {
        self.parts(Some(name))
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Parts<'c, 'm>> {
        self.parts(Some(if name == VALUE_NAME { name } else { variant }))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts<'c, 'm>> {
        self.parts(None)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Parts<'c, 'm>> {
        self.parts(Some(name))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Parts<'c, 'm>> {
        self.parts(Some(variant))
    }
}

macro_rules! by_position {
    ($($kind:ident: $method:ident($($field:ty)?)),*) => {
        $(impl ser::$kind for Parts<'_, '_> {
            type Ok = Term;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $field,)? value: &T) -> Result<()> {
                self.add(value)
            }

            fn end(self) -> Result<Term> {
                self.finish()
            }
        })*
    };
}

by_position! {
    SerializeSeq: serialize_element(),
    SerializeTuple: serialize_element(),
    SerializeTupleStruct: serialize_field(),
    SerializeTupleVariant: serialize_field(),
    SerializeStruct: serialize_field(&'static str),
    SerializeStructVariant: serialize_field(&'static str)
}

impl ser::SerializeMap for Parts<'_, '_> {
    type Ok = Term;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.add(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let value = self.converter.term(value)?;
        if let Some(key) = self.terms.last_mut() {
            *key = self.converter.machine.heap.compound(atom!("-"), &[*key, value]);
        }
        Ok(())
    }

    fn end(self) -> Result<Term> {
        self.finish()
    }
}
