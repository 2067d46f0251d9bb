//! Terms as bytes that depend on neither the machine nor the version of plc, for files that last.
//!
//! `docs/environments.md` specifies the encoding. How an atom is written is up to each kind of file.

use std::fmt;

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::{Atom, Functor, Heap, Term, View};

const VARIABLE: u8 = 0;
const ATOM: u8 = 1;
const INTEGER: u8 = 2;
const POSITIVE_BIG: u8 = 3;
const NEGATIVE_BIG: u8 = 4;
const RATIONAL: u8 = 5;
const FLOAT: u8 = 6;
const STRING: u8 = 7;
const COMPOUND: u8 = 8;
const LIST_CELL: u8 = 9;

/// The bytes are not what [`encode`] writes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Malformed;

impl fmt::Display for Malformed {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("malformed data")
    }
}

impl std::error::Error for Malformed {}

type Result<T> = std::result::Result<T, Malformed>;

/// Seven bits to a byte, the lowest first.
#[inline]
pub fn put_number(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

/// The length, then the bytes.
#[inline]
pub fn put_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    put_number(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

fn put_big(out: &mut Vec<u8>, value: IBig) {
    let (sign, magnitude) = value.into_parts();
    out.push(if sign == Sign::Negative { NEGATIVE_BIG } else { POSITIVE_BIG });
    put_bytes(out, &magnitude.to_le_bytes());
}

/// Appends terms that share their variables, and returns how many those are. They must be acyclic.
pub fn encode(out: &mut Vec<u8>, terms: &[Term], mut put_atom: impl FnMut(&mut Vec<u8>, Atom)) -> usize {
    let mut variables = FxHashMap::default();
    let mut pending: SmallVec<[Term; 16]> = terms.iter().rev().copied().collect();
    while let Some(term) = pending.pop() {
        match term.view() {
            View::Var(variable) => {
                let next = variables.len() as u64;
                out.push(VARIABLE);
                put_number(out, *variables.entry(variable).or_insert(next));
            }
            View::Atom(atom) => {
                out.push(ATOM);
                put_atom(out, atom);
            }
            View::Int(value) => {
                out.push(INTEGER);
                put_number(out, (value << 1 ^ value >> 63) as u64);
            }
            View::Big(boxed) => put_big(out, boxed.to_integer()),
            View::Rational(boxed) => {
                let (numerator, denominator) = boxed.to_rational().into_parts();
                out.push(RATIONAL);
                put_big(out, numerator);
                put_bytes(out, &denominator.to_le_bytes());
            }
            View::Float(value) => {
                out.push(FLOAT);
                out.extend(value.to_le_bytes());
            }
            View::Str(text) => {
                out.push(STRING);
                put_bytes(out, text.as_str().as_bytes());
            }
            View::Compound(compound) => {
                if compound.functor() == Functor::LIST {
                    out.push(LIST_CELL);
                } else {
                    out.push(COMPOUND);
                    put_number(out, compound.arity() as u64);
                    put_atom(out, compound.name());
                }
                pending.extend(compound.args().rev());
            }
        }
    }
    variables.len()
}

/// Bytes that are being read. Nothing in them is trusted.
#[derive(Clone, Copy)]
pub struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(Malformed)?;
        self.0 = rest;
        Ok(*bytes)
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let [byte] = self.array()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(Malformed)
    }

    /// The number of some things that follow, each at least a byte long.
    #[inline]
    pub fn count(&mut self) -> Result<usize> {
        usize::try_from(self.number()?).ok().filter(|&count| count <= self.0.len()).ok_or(Malformed)
    }

    #[inline]
    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.count()?;
        self.0.split_off(..length).ok_or(Malformed)
    }

    #[inline]
    pub fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| Malformed)
    }

    fn big(&mut self, tag: u8) -> Result<IBig> {
        let sign = match tag {
            POSITIVE_BIG => Sign::Positive,
            NEGATIVE_BIG => Sign::Negative,
            _ => return Err(Malformed),
        };
        Ok(IBig::from_parts(sign, UBig::from_le_bytes(self.bytes()?)))
    }

    fn rational(&mut self) -> Result<RBig> {
        let [tag] = self.array()?;
        let (numerator, denominator) = (self.big(tag)?, UBig::from_le_bytes(self.bytes()?));
        if denominator.is_zero() { Err(Malformed) } else { Ok(RBig::from_parts(numerator, denominator)) }
    }

    /// Reads as many terms as one call of [`encode`] wrote.
    pub fn decode<const N: usize>(
        &mut self,
        heap: &mut Heap,
        read_atom: impl FnMut(&mut Input<'a>) -> Result<Atom>,
    ) -> Result<[Term; N]> {
        let mut terms = [Term::NIL; N];
        // SAFETY: the array has that many cells.
        unsafe { self.fill(terms.as_mut_ptr(), N, heap, read_atom) }.map(|()| terms)
    }

    /// As [`Input::decode`], with the terms as the arguments of a new structure.
    pub fn decode_compound(
        &mut self,
        functor: Functor,
        heap: &mut Heap,
        read_atom: impl FnMut(&mut Input<'a>) -> Result<Atom>,
    ) -> Result<Term> {
        let term = heap.skeleton(functor);
        let cells = term.as_compound().ok_or(Malformed)?.cells();
        // SAFETY: the structure is new, and has that many cells.
        unsafe { self.fill(cells, functor.arity(), heap, read_atom) }.map(|()| term)
    }

    /// # Safety
    /// `left` cells at `cell` must be writable.
    unsafe fn fill(
        &mut self,
        mut cell: *mut Term,
        mut left: usize,
        heap: &mut Heap,
        mut read_atom: impl FnMut(&mut Input<'a>) -> Result<Atom>,
    ) -> Result<()> {
        let mut variables: SmallVec<[Term; 8]> = SmallVec::new();
        let mut unfilled: SmallVec<[(*mut Term, usize); 8]> = smallvec![];
        // Every cell that is promised needs a byte, which bounds what bad input can allocate.
        let mut promised = left;
        loop {
            if left == 0 {
                let Some(outer) = unfilled.pop() else { return Ok(()) };
                (cell, left) = outer;
            }
            let [tag] = self.array()?;
            let term = match tag {
                VARIABLE => {
                    let number = self.number()? as usize;
                    if number == variables.len() {
                        variables.push(heap.var());
                    }
                    *variables.get(number).ok_or(Malformed)?
                }
                ATOM => read_atom(self)?.into(),
                INTEGER => {
                    let folded = self.number()?;
                    heap.integer((folded >> 1) as i64 ^ -((folded & 1) as i64))
                }
                RATIONAL => heap.rational(&self.rational()?),
                FLOAT => heap.float(f64::from_le_bytes(self.array()?)),
                STRING => heap.string(self.text()?),
                LIST_CELL => heap.skeleton(Functor::LIST),
                COMPOUND => {
                    let arity = self.count()?;
                    if arity > Functor::MAX_ARITY || promised + arity > self.0.len() + 1 {
                        return Err(Malformed);
                    }
                    heap.skeleton(Functor::new(read_atom(self)?, arity))
                }
                _ => heap.big(&self.big(tag)?),
            };
            // SAFETY: `left` cells at `cell` are the caller's, or in a structure made above.
            unsafe { cell.write(term) };
            (cell, left, promised) = (cell.wrapping_add(1), left - 1, promised - 1);
            if tag >= COMPOUND
                && let Some(compound) = term.as_compound()
            {
                if left > 0 {
                    unfilled.push((cell, left));
                }
                (cell, left, promised) = (compound.cells(), compound.arity(), promised + compound.arity());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_atom(input: &mut Input) -> Result<Atom> {
        Ok(Atom::from_index(input.number()? as u32))
    }

    fn bytes_of(term: Term) -> Vec<u8> {
        let mut bytes = Vec::new();
        encode(&mut bytes, &[term], |out, atom| put_number(out, atom.index().into()));
        bytes
    }

    /// `f(X, [X|-1], "é", -(2^64))`.
    const SAMPLE: &[u8] =
        &[8, 4, b'f', 0, 0, 9, 0, 0, 2, 1, 7, 2, 0xc3, 0xa9, 4, 9, 0, 0, 0, 0, 0, 0, 0, 0, 1];

    #[test]
    fn terms_have_their_documented_bytes() {
        let heap = &mut Heap::with_capacity(100);
        let variable = heap.var();
        let args = [
            variable,
            heap.cons(variable, Term::small(-1)),
            heap.string("é"),
            heap.big(&(IBig::NEG_ONE << 64)),
        ];
        assert_eq!(bytes_of(heap.compound(crate::atom!("f"), &args)), SAMPLE);
        assert_eq!(Input(SAMPLE).decode(heap, read_atom).map(|[term]| bytes_of(term)).unwrap(), SAMPLE);
    }

    /// Readers size their heaps by three cells to a byte.
    #[test]
    fn damaged_bytes_give_an_error_or_a_small_term() {
        for at in 0..SAMPLE.len() {
            assert!(Input(&SAMPLE[..at]).decode::<1>(&mut Heap::with_capacity(3 * at), read_atom).is_err());
            for byte in 0..=u8::MAX {
                let bytes = [&SAMPLE[..at], &[byte], &SAMPLE[at + 1..]].concat();
                _ = Input(&bytes).decode::<1>(&mut Heap::with_capacity(3 * bytes.len()), read_atom);
            }
        }
    }
}
