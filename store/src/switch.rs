//! A table from the key of the first argument to the one clause that it leaves, which settles most calls.
//!
//! A predicate that is often called with that argument unbound gets one more, for another argument.

use plc_ir::pvm::term_key;
use plc_ir::{Tag, Term};

use super::block::Block;
use super::key::{ArgSet, MULTIPLIER};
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
    /// Of calls whose first argument is unbound.
    other_searches: u32,
    other: Option<Box<OtherSwitch>>,
}

struct OtherSwitch {
    argument: usize,
    rows: Vec<Row>,
}

/// What one argument says about a call.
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
        (self.otherwise, self.searches, self.other_searches) = (Verdict::OPEN, 0, 0);
        if self.other.is_some() {
            self.other = None;
        }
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
        self.narrowed(key.map_or(*otherwise, |key| rows[position(rows, key)].verdict))
    }

    #[inline(always)]
    fn narrowed(&self, verdict: Verdict) -> Narrowed<'_> {
        match verdict {
            // SAFETY: it is the address of a live clause, since any change clears the switches.
            Verdict(address) if address > Verdict::NOTHING.0 => Narrowed::Only(unsafe { Block::at(address) }),
            Verdict::FEW => Narrowed::Few,
            Verdict::OPEN => Narrowed::Open,
            _ => Narrowed::Nothing,
        }
    }

    /// For a call that the first argument has left open.
    #[inline(always)]
    pub(super) fn narrow_further(&mut self, args: &[Term]) -> Narrowed<'_> {
        let due = if self.live <= MAX_CLAUSES { LEAST_SEARCHES + self.live } else { 0 };
        self.switch.searches = self.switch.searches.saturating_add(1);
        if self.switch.searches == due {
            self.make_switch();
        }
        if let Some(OtherSwitch { argument, rows }) = self.switch.other.as_deref() {
            let verdict = term_key(args[*argument]).map(|key| rows[position(rows, key)].verdict);
            return self.narrowed(verdict.unwrap_or(Verdict::OPEN));
        }
        if self.switch.other_searches < due && self.keyed > 1 && args[0].is_var() {
            self.switch.other_searches += 1;
            if self.switch.other_searches == due {
                self.make_other_switch(args);
            }
        }
        Narrowed::Open
    }

    fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.live_slots().map(|slot| self.block(slot))
    }

    /// The verdict once `block` may match too.
    fn join(&self, known: Verdict, block: Block) -> Verdict {
        if known == Verdict::NOTHING { Verdict(block.address()) } else { self.several() }
    }

    fn several(&self) -> Verdict {
        if self.is_simple() { Verdict::FEW } else { Verdict::OPEN }
    }

    /// Leaves `rows` empty if no key of this argument could settle a call.
    fn fill_rows(&self, argument: usize, rows: &mut Vec<Row>) {
        let keys = || self.blocks().map(|block| (block, block.clause().arg_key(argument)));
        let keyless = keys().filter(|(_, key)| key.is_none());
        let verdict = keyless.fold(Verdict::NOTHING, |known, (block, _)| self.join(known, block));
        if verdict != self.several() {
            rows.resize((3 * self.live as usize).next_power_of_two(), Row { key: VACANT, verdict });
            for (block, key) in keys().filter_map(|(block, key)| Some((block, key?))) {
                let at = position(rows, key);
                rows[at] = Row { key, verdict: self.join(rows[at].verdict, block) };
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn make_switch(&mut self) {
        let mut rows = std::mem::take(&mut self.switch.rows);
        let of_all = self.blocks().take(2).fold(Verdict::NOTHING, |known, block| self.join(known, block));
        if self.live > 1 && self.keyed & 1 == 1 {
            self.fill_rows(0, &mut rows);
        }
        // A predicate with no clause may be undefined, which the search finds out.
        (self.switch.rows, self.switch.otherwise) =
            (rows, if self.live == 0 { Verdict::OPEN } else { of_all });
    }

    /// On the first argument that this call has bound, if most clauses have a key of their own there.
    #[cold]
    #[inline(never)]
    fn make_other_switch(&mut self, args: &[Term]) {
        let mut keyed = (1..ArgSet::BITS as usize).filter(|argument| self.keyed >> argument & 1 == 1);
        let Some(argument) = keyed.find(|&argument| !args[argument].is_var()) else { return };
        let mut rows = Vec::new();
        self.fill_rows(argument, &mut rows);
        let settled = rows.iter().filter(|row| row.key != VACANT && row.verdict != self.several()).count();
        if 2 * settled > self.live as usize {
            self.switch.other = Some(Box::new(OtherSwitch { argument, rows }));
        }
    }
}
