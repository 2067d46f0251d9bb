//! Terms whose payload is raw bytes: floats, big integers, rationals and strings.

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use super::{Tag, Term, View};
use crate::natural;
use crate::text::IndexedText;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum BoxKind {
    Float = 0,
    /// The words of the magnitude, least significant first.
    PositiveBig = 1,
    NegativeBig = 2,
    /// The numerator's word count, negated for a negative number, then both magnitudes.
    Rational = 3,
    /// UTF-8, padded with zeros to a whole word.
    Str = 4,
    /// A long string: padded UTF-8, its [index](crate::text), and its length in bytes.
    IndexedStr = 5,
}

impl BoxKind {
    /// By number.
    pub const ALL: [BoxKind; 6] =
        [Self::Float, Self::PositiveBig, Self::NegativeBig, Self::Rational, Self::Str, Self::IndexedStr];
}

/// The word before a raw payload. Equal values have equal headers and equal payload words.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct BoxHeader(u64);

impl Term {
    /// The value of `pi`, `e`, `epsilon` or `inf`, as a term that lives for ever.
    pub fn named_float(name: crate::Atom) -> Option<Term> {
        const fn boxed(value: f64) -> [u64; 2] {
            [BoxHeader::FLOAT.bits(), value.to_bits()]
        }
        static FLOATS: [(crate::Atom, [u64; 2]); 4] = [
            (crate::atom!("pi"), boxed(std::f64::consts::PI)),
            (crate::atom!("e"), boxed(std::f64::consts::E)),
            (crate::atom!("epsilon"), boxed(f64::EPSILON)),
            (crate::atom!("inf"), boxed(f64::INFINITY)),
        ];
        let (_, words) = FLOATS.iter().find(|(known, _)| *known == name)?;
        // SAFETY: the words are those of a float, and nothing writes to a box.
        Some(unsafe { Term::from_pointer(Tag::Float, words.as_ptr().cast()) })
    }
}

impl BoxHeader {
    pub const FLOAT: BoxHeader = BoxHeader::new(BoxKind::Float, 8);
    pub const KIND_SHIFT: u32 = 4;
    const MARK: u64 = 15;

    pub const fn new(kind: BoxKind, bytes: usize) -> BoxHeader {
        BoxHeader((bytes as u64) << 8 | (kind as u64) << Self::KIND_SHIFT | Self::MARK)
    }

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Option<BoxHeader> {
        if bits & Self::MARK == Self::MARK { Some(BoxHeader(bits)) } else { None }
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    pub const fn kind(self) -> BoxKind {
        match self.0 >> Self::KIND_SHIFT & 15 {
            0 => BoxKind::Float,
            1 => BoxKind::PositiveBig,
            2 => BoxKind::NegativeBig,
            3 => BoxKind::Rational,
            4 => BoxKind::Str,
            _ => BoxKind::IndexedStr,
        }
    }

    pub const fn payload_bytes(self) -> usize {
        (self.0 >> 8) as usize
    }

    pub const fn payload_words(self) -> usize {
        self.payload_bytes().div_ceil(8)
    }
}

/// A term tagged `Float` or `Boxed`.
#[derive(Clone, Copy, Debug)]
pub struct Boxed(*const u64);

impl Boxed {
    /// The box behind `term`, which is dereferenced first.
    #[inline]
    pub fn of(term: Term) -> Option<Boxed> {
        let term = term.deref();
        matches!(term.tag(), super::Tag::Float | super::Tag::Boxed).then(|| Boxed(term.cell().cast()))
    }

    pub(super) fn view(term: Term) -> View {
        let boxed = Boxed(term.cell().cast());
        match boxed.header().kind() {
            BoxKind::Str | BoxKind::IndexedStr => View::Str(boxed),
            BoxKind::Rational => View::Rational(boxed),
            _ => View::Big(boxed),
        }
    }

    pub fn header(self) -> BoxHeader {
        // SAFETY: a `Boxed` is only made from a valid term that points to a header.
        BoxHeader(unsafe { *self.0 })
    }

    /// The header and the payload.
    pub fn words(&self) -> &[u64] {
        // SAFETY: the header gives the length of the payload that follows it.
        unsafe { std::slice::from_raw_parts(self.0, 1 + self.header().payload_words()) }
    }

    pub fn payload(&self) -> &[u64] {
        &self.words()[1..]
    }

    /// The text of a [`View::Str`].
    #[inline]
    pub fn as_str(&self) -> &str {
        self.indexed().text
    }

    /// The text of a [`View::Str`], with its index.
    #[inline]
    pub fn indexed(&self) -> IndexedText<'_> {
        let (length, index) = match (self.header().kind(), self.payload()) {
            (BoxKind::Str, _) => (self.header().payload_bytes(), &[][..]),
            (BoxKind::IndexedStr, [words @ .., length]) => {
                (*length as usize, &words[length.div_ceil(8) as usize..])
            }
            _ => panic!("this box is not a string"),
        };
        // SAFETY: string boxes are only made from `str`, and record its length in bytes.
        let text =
            unsafe { str::from_utf8_unchecked(std::slice::from_raw_parts(self.0.add(1).cast(), length)) };
        IndexedText { text, index }
    }

    /// The value of a [`View::Big`].
    pub fn to_integer(self) -> IBig {
        let negative = self.header().kind() == BoxKind::NegativeBig;
        IBig::from_parts(Sign::from(negative), natural::of_words(self.payload()))
    }

    /// The digits of a [`View::Big`], with its sign.
    pub fn to_decimal(self) -> String {
        natural::decimal(self.header().kind() == BoxKind::NegativeBig, self.payload())
    }

    /// The value of a [`View::Rational`].
    pub fn to_rational(self) -> RBig {
        let (numerator, denominator) = self.to_fraction();
        RBig::from_parts(numerator, denominator)
    }

    /// The parts of a rational, which are in their lowest terms.
    pub fn to_fraction(self) -> (IBig, UBig) {
        let count = self.payload()[0] as i64;
        let (numerator, denominator) = self.payload()[1..].split_at(count.unsigned_abs() as usize);
        let numerator = IBig::from_parts(Sign::from(count < 0), natural::of_words(numerator));
        (numerator, natural::of_words(denominator))
    }
}
