//! A table from the key of the first argument to the one clause that it leaves, which settles most calls.

use plc_ir::pvm::term_key;
use plc_ir::{Tag, Term};

use super::block::Block;
use super::key::MULTIPLIER;
use super::table::Table;

/// A larger table has its indexes ready in the image, and waits for memory either way.
const MAX_CLAUSES: u32 = 1 << 15;
/// It is made after this many searches with no change, and one more for each clause.
const LEAST_SEARCHES: u32 = 3;

/// No key has this tag.
const VACANT: u64 = Tag::Ref as u64;

/// A [`Narrowed`] in one word: the address of the block, or one of the constants.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
struct Verdict(usize);

impl Verdict {
    const OPEN: Verdict = Verdict(0);
    const FEW: Verdict = Verdict(1);
    const NOTHING: Verdict = Verdict(2);
}

#[derive(Clone, Copy)]
struct Row {
    key: u64,
    /// In a vacant row, that for a key which no clause has.
    verdict: Verdict,
}

#[derive(Default)]
pub(super) struct Switch {
    /// None, or a power of two of which most are vacant.
    rows: Vec<Row>,
    /// Where the rows do not apply.
    otherwise: Verdict,
    searches: u32,
}

/// What the first argument says about a call.
#[derive(Clone, Copy)]
pub enum Narrowed<'s> {
    Only(Block<'s>),
    Nothing,
    /// It takes a search among a few clauses, none of which is erased.
    Few,
    Open,
}

impl Switch {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.rows.clear();
        (self.otherwise, self.searches) = (Verdict::OPEN, 0);
    }
}

/// The position of the row with this key, or of the vacant one where it belongs.
#[inline(always)]
fn position(rows: &[Row], key: u64) -> usize {
    let mut at = (key.wrapping_mul(MULTIPLIER) >> 47) as usize & (rows.len() - 1);
    while rows[at].key != key && rows[at].key != VACANT {
        at = (at + 1) & (rows.len() - 1);
    }
    at
}

impl Table {
    /// `first` is looked at only if the predicate has an argument.
    #[inline(always)]
    pub(super) fn narrow(&self, first: Term) -> Narrowed<'_> {
        let Switch { rows, otherwise, .. } = &self.switch;
        let key = if rows.is_empty() { None } else { term_key(first) };
        match key.map_or(*otherwise, |key| rows[position(rows, key)].verdict) {
            // SAFETY: it is the address of a live clause.
            Verdict(address) if address > Verdict::NOTHING.0 => Narrowed::Only(unsafe { Block::at(address) }),
            Verdict::FEW => Narrowed::Few,
            Verdict::OPEN => Narrowed::Open,
            _ => Narrowed::Nothing,
        }
    }

    /// For a call that the switch has left open.
    #[inline(always)]
    pub(super) fn consider_switch(&mut self) {
        self.switch.searches = self.switch.searches.saturating_add(1);
        if self.switch.searches == LEAST_SEARCHES + self.live && self.live <= MAX_CLAUSES {
            self.make_switch();
        }
    }

    #[cold]
    #[inline(never)]
    fn make_switch(&mut self) {
        let several = if self.is_simple() { Verdict::FEW } else { Verdict::OPEN };
        let join = |known: Verdict, block: Block| {
            if known == Verdict::NOTHING { Verdict(block.address()) } else { several }
        };
        let mut rows = std::mem::take(&mut self.switch.rows);
        let blocks = || self.live_slots().map(|slot| self.block(slot));
        // A predicate with no clause may be undefined, which the search finds out.
        let otherwise =
            if self.live == 0 { Verdict::OPEN } else { blocks().take(2).fold(Verdict::NOTHING, join) };
        if self.live > 1 && self.keyed & 1 == 1 {
            let keys = || blocks().map(|block| (block, block.clause().arg_key(0)));
            let verdict =
                keys().filter(|(_, key)| key.is_none()).map(|(block, _)| block).fold(Verdict::NOTHING, join);
            if verdict != several {
                rows.resize((3 * self.live as usize).next_power_of_two(), Row { key: VACANT, verdict });
                for (block, key) in keys().filter_map(|(block, key)| Some((block, key?))) {
                    let at = position(&rows, key);
                    rows[at] = Row { key, verdict: join(rows[at].verdict, block) };
                }
            }
        }
        (self.switch.rows, self.switch.otherwise) = (rows, otherwise);
    }
}
