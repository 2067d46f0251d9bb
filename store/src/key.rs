//! What clauses and calls are matched on before unification.

use plc_ir::pvm::{Clause, Instr, Instructions, term_key};
use plc_ir::{Functor, Term};

pub(super) const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[inline(always)]
pub(super) fn mix(word: u64) -> u64 {
    let product = u128::from(word) * u128::from(MULTIPLIER);
    product as u64 ^ (product >> 64) as u64
}

/// A set of argument positions. Those beyond its width are never indexed.
pub(super) type ArgSet = u64;

#[inline(always)]
pub(super) fn positions(mut set: ArgSet) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let position = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(position)
    })
}

/// How many subterms follow a key.
#[inline(always)]
pub(super) fn arity_of(key: Option<u64>) -> usize {
    key.and_then(Functor::from_bits).map_or(0, Functor::arity)
}

/// Reads the arguments of a clause as keys, each parent before its subterms.
pub(super) struct Head<'a>(Instructions<'a>);

impl<'a> Head<'a> {
    #[inline(always)]
    pub(crate) fn new(clause: Clause<'a>) -> Head<'a> {
        Head(clause.instructions())
    }

    /// The next key, or `None` for a variable.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<u64> {
        self.0.find(|(_, instr)| !matches!(instr, Instr::Pop))?.1.key()
    }

    /// Passes over whole terms.
    #[inline(always)]
    pub(crate) fn skip(&mut self, mut terms: usize) {
        while terms > 0 {
            terms = terms - 1 + arity_of(self.take());
        }
    }
}

/// Fingerprints of the first four arguments, in five lanes of twelve bits: two for the first
/// argument and one for each other. The low bit of a lane says that its argument is bound.
#[derive(Clone, Copy, Default, Debug)]
#[repr(transparent)]
pub(super) struct Signature(pub u64);

impl Signature {
    pub(crate) const ARGS: ArgSet = 0b1111;
    const LANE_BITS: usize = 12;
    const BOUND: u64 = 0x001_001_001_001_001;

    #[inline(always)]
    pub(crate) fn add(&mut self, position: usize, key: u64) {
        let hash = (key ^ key >> 29).wrapping_mul(MULTIPLIER);
        self.0 |= match position {
            0 => hash >> (64 - 2 * Self::LANE_BITS) | 0x001_001,
            1..4 => (hash >> (64 - Self::LANE_BITS) | 1) << ((position + 1) * Self::LANE_BITS),
            _ => 0,
        };
    }

    /// Of those among the first four arguments that are `wanted`.
    #[inline(always)]
    pub(crate) fn of_leading(args: &[Term], wanted: ArgSet) -> Signature {
        let mut signature = Signature::default();
        // A loop or a closure would not be unrolled.
        macro_rules! add {
            ($($position:literal)*) => {$(
                if wanted >> $position & 1 == 1
                    && let Some(key) = term_key(args[$position])
                {
                    signature.add($position, key);
                }
            )*};
        }
        add!(0 1 2 3);
        signature
    }

    /// Also returns which of the arguments in `wanted` are bound.
    #[inline(always)]
    pub(crate) fn of_call(args: &[Term], wanted: ArgSet) -> (Signature, ArgSet) {
        let signature = Signature::of_leading(args, wanted);
        let lane = |lane: usize| signature.0 >> (lane * Self::LANE_BITS) & 1;
        let leading = lane(1) | lane(2) << 1 | lane(3) << 2 | lane(4) << 3;
        let later = positions(wanted & !Self::ARGS).filter(|&position| !args[position].is_var());
        (signature, later.fold(leading, |bound, position| bound | 1 << position))
    }

    /// Also returns which arguments are not variables.
    #[inline]
    pub(crate) fn of_clause(clause: Clause) -> (Signature, ArgSet) {
        let (mut signature, mut bound) = (Signature::default(), 0);
        let (mut head, mut previous) = (Head::new(clause), None);
        for position in 0..clause.functor().arity().min(ArgSet::BITS as usize) {
            head.skip(arity_of(previous));
            previous = head.take();
            if let Some(key) = previous {
                signature.add(position, key);
                bound |= 1 << position;
            }
        }
        (signature, bound)
    }

    #[inline(always)]
    pub(crate) fn may_match(self, other: Signature) -> bool {
        let shared_lanes = (self.0 & other.0 & Self::BOUND) * ((1 << Self::LANE_BITS) - 1);
        (self.0 ^ other.0) & shared_lanes == 0
    }
}
