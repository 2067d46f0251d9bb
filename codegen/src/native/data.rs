//! The read-only data beside the code: ground terms, arithmetic templates, sites and entries.

use plc_ir::layout::{WORD, operand_placeholder};
use plc_ir::term::Boxed;
use plc_ir::{Functor, Tag, Term};
use plc_wam::code::{Arith, Operand, Resumption, Value};
use rustc_hash::FxHashMap;

/// A word that the linker completes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Word {
    Bits(u64),
    /// An offset into this data, with any tag added.
    Data(usize),
    /// By position in the plan.
    Function(usize),
}

#[derive(Default)]
pub(crate) struct Data {
    pub words: Vec<Word>,
    /// The offset of the `NativeProgram`.
    pub program: usize,
    constants: FxHashMap<Term, Word>,
}

impl Data {
    /// Appends words, and returns their offset in bytes.
    pub(crate) fn append(&mut self, words: impl IntoIterator<Item = Word>) -> usize {
        let offset = self.words.len() * WORD;
        self.words.extend(words);
        offset
    }

    /// A `Site`, with the slot numbers after it.
    pub(crate) fn site(
        &mut self,
        function: Option<usize>,
        saved_terms: usize,
        slots: &[u32],
        is_sheltered: bool,
    ) -> usize {
        let counts = (saved_terms as u64) << 16 | (slots.len() as u64) << 32 | u64::from(is_sheltered) << 48;
        self.site_with(function, counts, slots)
    }

    /// The site of a frame that may be copied. `live` has all its live slots.
    pub(crate) fn resumable_site(&mut self, function: usize, live: &[u32], resumption: &Resumption) -> usize {
        let Resumption { frame_slots, levels, choices } = resumption;
        let is_term = |slot: &u32| !levels.contains(slot) && !choices.contains(slot);
        let terms: Vec<u32> = live.iter().copied().filter(is_term).collect();
        let sizes = [*frame_slots, levels.len() as u32, choices.len() as u32];
        let counts = (terms.len() as u64) << 32 | 1 << 56;
        self.site_with(Some(function), counts, &[&terms[..], &sizes, levels, choices].concat())
    }

    fn site_with(&mut self, function: Option<usize>, counts: u64, slots: &[u32]) -> usize {
        let pack =
            |four: &[u32]| Word::Bits(four.iter().rev().fold(0, |word, slot| word << 16 | u64::from(*slot)));
        let head = [function.map_or(Word::Bits(0), Word::Function), Word::Bits(counts)];
        self.append(head.into_iter().chain(slots.chunks(4).map(pack)))
    }

    /// A ground term, copied here if it is more than a word.
    pub(crate) fn constant(&mut self, term: Term) -> Word {
        if let Some(word) = self.constants.get(&term) {
            return *word;
        }
        let mut pending = Vec::new();
        let word = self.open(term, &mut pending);
        while let Some((index, term)) = pending.pop() {
            self.words[index] = self.open(term, &mut pending);
        }
        self.constants.insert(term, word);
        word
    }

    /// Lays out the top of a term, and adds its arguments to `pending` with their places.
    fn open(&mut self, term: Term, pending: &mut Vec<(usize, Term)>) -> Word {
        let term = term.deref();
        if let Some(boxed) = Boxed::of(term) {
            return Word::Data(
                self.append(boxed.words().iter().map(|bits| Word::Bits(*bits))) + term.tag() as usize,
            );
        }
        let Some(compound) = term.as_compound() else { return Word::Bits(term.bits()) };
        let word = self.structure(compound.functor(), &vec![Word::Bits(0); compound.arity()]);
        pending.extend((self.words.len() - compound.arity()..self.words.len()).zip(compound.args()).rev());
        word
    }

    pub(crate) fn structure(&mut self, functor: Functor, args: &[Word]) -> Word {
        let (tag, header) = if functor == Functor::LIST {
            (Tag::List, None)
        } else {
            (Tag::Struct, Some(Word::Bits(functor.bits())))
        };
        Word::Data(self.append(header.into_iter().chain(args.iter().copied())) + tag as usize)
    }

    /// An expression for the runtime to evaluate. Its registers are added to `operands`.
    pub(crate) fn template(&mut self, expression: &Arith, operands: &mut Vec<Value>) -> Word {
        match expression {
            Arith::Leaf(Operand::Const(term), _) => self.constant(*term),
            Arith::Leaf(Operand::Value(value), _) => {
                let index = operands.iter().position(|known| known == value).unwrap_or_else(|| {
                    operands.push(*value);
                    operands.len() - 1
                });
                Word::Bits(operand_placeholder(index))
            }
            Arith::Apply { functor, args, .. } => {
                let args: Vec<Word> = args.iter().map(|arg| self.template(arg, operands)).collect();
                self.structure(*functor, &args)
            }
        }
    }
}
