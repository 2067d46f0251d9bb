//! The clause store: modules, predicates, clauses and their indexes, over an image.
//!
//! It knows nothing of the machine, since the runtime's build script uses it too, to make the library's image.

mod block;
mod chain;
mod columns;
mod deferred;
mod freeze;
mod image;
mod index;
mod journal;
mod key;
mod names;
mod observation;
mod packing;
mod plan;
mod predicate;
mod reclaim;
mod search;
pub mod specs;
mod switch;
mod table;
mod units;

use std::cell::OnceCell;

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use deferred::Deferred;

pub use block::{Block, Source};
pub use deferred::ClauseSupply;
pub use image::{Image, ImageError, Stamp};
pub use journal::Change;
pub use names::{AS_WRITTEN, BuiltinEntry, Module};
pub use predicate::{ClauseRef, Kind, Predicate, Wrapping};
pub use reclaim::Roots;
pub use search::{Cursor, Match};
pub use switch::Narrowed;
pub use table::Position;
pub use units::{Assumption, UnitId};

#[derive(Default)]
pub struct Store {
    image: Image,
    /// By [`PredId`]. One from the image is made when it is first looked at.
    predicates: Vec<OnceCell<Box<Predicate>>>,
    /// Overrides the names in the image.
    names: FxHashMap<(Atom, Functor), Option<PredId>>,
    /// Those of all the names, and of the names in the image.
    arities: FxHashSet<usize>,
    image_arities: OnceCell<FxHashSet<usize>>,
    modules: FxHashMap<Atom, Module>,
    /// By name first, so that a new definition forgets only its own name.
    resolutions: FxHashMap<Functor, SmallVec<[(Atom, PredId); 2]>>,
    epoch: u64,
    units: units::Units,
    deferred: Deferred,
    graveyard: reclaim::Graveyard,
    /// Of the open transactions, the innermost last.
    journals: Vec<journal::Journal>,
    log: observation::Log,
    /// Of the clauses that are not in the image, with their slots and index entries.
    clause_bytes: usize,
}

impl Store {
    pub fn new(image: Image) -> Store {
        let predicates = std::iter::repeat_with(OnceCell::new).take(image.predicate_count()).collect();
        Store { image, predicates, modules: image.modules().collect(), ..Store::default() }
    }

    pub fn predicate_ids(&self) -> impl Iterator<Item = PredId> + use<> {
        (0..self.predicates.len() as u32).map(PredId)
    }

    /// Leaves out those of the image that nothing has looked at, and so nothing has run.
    pub fn predicates_in_use(&self) -> impl Iterator<Item = PredId> {
        self.predicate_ids().filter(|id| self.predicates[id.0 as usize].get().is_some())
    }

    #[inline(always)]
    pub fn predicate(&self, id: PredId) -> &Predicate {
        let cell = &self.predicates[id.0 as usize];
        match cell.get() {
            Some(predicate) => predicate,
            None => fill(cell, &self.image, &self.deferred, id),
        }
    }

    /// Change `kind` through [`Store::set_kind`] only.
    #[inline(always)]
    pub fn predicate_mut(&mut self, id: PredId) -> &mut Predicate {
        materialise(&mut self.predicates, &self.image, &self.deferred, id)
    }

    /// About what the store has taken beyond its image.
    #[inline]
    pub fn bytes(&self) -> usize {
        const PER_NAME: usize = 512;
        let journal_bytes: usize = self.journals.iter().map(journal::Journal::bytes).sum();
        self.clause_bytes + journal_bytes + PER_NAME * (self.names.len() + self.modules.len())
    }

    /// Counts a call, and looks at its first argument. `None` means that the predicate's calls have
    /// reached a power of two. Ask again.
    #[inline(always)]
    pub fn narrow(&mut self, id: PredId, first: Term) -> Option<Narrowed<'_>> {
        let predicate = materialise(&mut self.predicates, &self.image, &self.deferred, id);
        let before = predicate.calls;
        predicate.calls = before.wrapping_add(1);
        // One and two are both powers, so the first call is counted as the second.
        if before & predicate.calls == 0 {
            predicate.calls = predicate.calls.max(2);
            return None;
        }
        Some(predicate.table.narrow(first))
    }

    /// The first clause that may match, and the arity. `args` may go on beyond that. With `SIMPLE`, the call
    /// must have been [narrowed](Store::narrow) to a few.
    #[inline(always)]
    pub fn first<const SIMPLE: bool>(&mut self, id: PredId, args: &[Term]) -> Option<(Match<'_>, usize)> {
        let predicate = self.predicates.get_mut(id.0 as usize)?.get_mut()?;
        let (arity, table) = (predicate.functor.arity(), &mut predicate.table);
        let found = if SIMPLE {
            table.first_of_few(id, args)
        } else {
            table.first(id, args, &mut self.graveyard.debt)
        };
        Some((found?, arity))
    }

    /// For a call that [`Store::narrow`] has left open.
    #[inline(always)]
    pub fn narrow_further(&mut self, id: PredId, args: &[Term]) -> Narrowed<'_> {
        let predicate = self.predicates.get_mut(id.0 as usize).and_then(|predicate| predicate.get_mut());
        predicate.map_or(Narrowed::Open, |predicate| predicate.table.narrow_further(args))
    }

    /// A cursor at the first clause that may match. To outlast a change, it must be passed to
    /// [`Store::keep`].
    pub fn open(&mut self, id: PredId, args: &[Term]) -> Option<Cursor> {
        materialise(&mut self.predicates, &self.image, &self.deferred, id).table.open(
            id,
            args,
            &mut self.graveyard.debt,
        )
    }

    /// Keeps the clauses of a cursor that has just been opened, for as long as it is on the stack.
    #[inline]
    pub fn keep(&mut self, cursor: Cursor) {
        let table = &mut self.predicate_mut(cursor.pred).table;
        table.watched = table.generation;
    }

    /// The slot that a cursor is at, or `None` if its terms were not a real cursor's.
    #[inline]
    pub fn current(&self, cursor: Cursor) -> Option<u32> {
        let table = &self.predicates.get(cursor.pred.0 as usize)?.get()?.table;
        table.accepts(cursor).then(|| table.current(cursor))
    }

    #[inline(always)]
    pub fn next(&mut self, cursor: Cursor) -> Match<'_> {
        materialise(&mut self.predicates, &self.image, &self.deferred, cursor.pred)
            .table
            .next(cursor, &mut self.graveyard.debt)
    }

    /// The clause in a slot that a search has found. It panics if that has since been freed.
    #[inline(always)]
    pub fn block(&self, id: PredId, slot: u32) -> Block<'_> {
        self.predicate(id).table.block(slot)
    }

    /// Stores a copy of a compiled clause.
    #[inline]
    pub fn add(&mut self, id: PredId, code: &[u64], source: Option<Source>, position: Position) -> ClauseRef {
        self.note_new_clauses(id);
        self.clause_bytes += Block::cost(code);
        let predicate = self.predicate_mut(id);
        let slot = predicate.add(code, source, position);
        let added = ClauseRef { pred: id, slot, born: predicate.table.generation };
        self.observe(id, slot);
        if !self.journals.is_empty() {
            self.note_change(Change::Added(added, position));
        }
        added
    }

    /// The reference to a clause that a search has just found.
    #[inline]
    pub fn reference(&self, pred: PredId, slot: u32) -> ClauseRef {
        ClauseRef { pred, slot, born: self.predicate(pred).table.slots[slot as usize].born() }
    }

    /// The clause, unless it has been erased. Any reference is allowed, however it was made.
    #[inline]
    pub fn follow(&self, reference: ClauseRef) -> Option<Block<'_>> {
        self.predicates.get(reference.pred.0 as usize)?;
        let table = &self.predicate(reference.pred).table;
        let slot = table.slots.get(reference.slot as usize)?;
        (slot.is_live() && slot.born() == reference.born).then(|| table.block(reference.slot))
    }

    pub fn remove_clauses(&mut self, id: PredId) {
        self.remove_clauses_if(id, |_| true);
    }

    /// Removes the clauses and the declarations.
    pub fn undefine(&mut self, id: PredId) {
        self.remove_clauses(id);
        self.set_kind(id, Kind::Undefined);
        self.wrap(id, Wrapping::None);
        let predicate = self.predicate_mut(id);
        (predicate.file, predicate.relation, predicate.meta_args) = (None, None, 0);
        (predicate.is_multifile, predicate.is_discontiguous, predicate.is_transparent) =
            (false, false, false);
        self.clear_native(id);
        self.note_new_declarations(id);
    }

    /// The predicates that have clauses from these files.
    pub fn predicates_from(&self, files: &[Atom]) -> Vec<PredId> {
        let has_clauses = |&id: &PredId| {
            let predicate = self.predicate(id);
            let is_shared = predicate.is_multifile || predicate.kind == Kind::Dynamic;
            predicate.file.is_some_and(|file| is_shared || files.contains(&file))
                && predicate.clauses().any(|(_, block)| is_from(block, files))
        };
        self.predicate_ids().filter(has_clauses).collect()
    }

    /// Removes the clauses that these files gave, and undefines a static predicate that this leaves
    /// empty. Returns the other clauses that stood behind the first of them.
    pub fn unload(&mut self, id: PredId, files: &[Atom]) -> Vec<ClauseRef> {
        let later = self.predicate(id).clauses().skip_while(|&(_, block)| !is_from(block, files));
        let followers = later
            .filter(|&(_, block)| !is_from(block, files))
            .map(|(slot, _)| self.reference(id, slot))
            .collect();
        self.remove_clauses_if(id, |block| is_from(block, files));
        let predicate = self.predicate_mut(id);
        if predicate.clause_count() == 0 && predicate.kind == Kind::Static && !predicate.is_multifile {
            predicate.file = None;
            self.set_kind(id, Kind::Undefined);
            self.wrap(id, Wrapping::None);
        }
        followers
    }

    /// Gives a predicate these clauses, numbered as an image will number them. Nothing may be running.
    pub fn renumber(&mut self, id: PredId, clauses: Vec<(Vec<u64>, Option<Source>)>) {
        self.graveyard.forget(id);
        let table = &mut self.predicate_mut(id).table;
        *table = Default::default();
        clauses.into_iter().for_each(|(code, source)| _ = table.add(&code, source, Position::Last));
    }

    /// Visits the atoms of the clauses that are not in the image.
    pub fn for_each_clause_atom(&self, visit: &mut impl FnMut(Atom)) {
        let predicates = self.predicates.iter().filter_map(OnceCell::get);
        for block in predicates.flat_map(|predicate| predicate.table.owned_blocks()) {
            block.source().into_iter().for_each(|source| visit(source.file));
            block.clause().for_each_atom(&mut *visit);
        }
    }

    /// Visits at least every atom that the store holds and the image does not.
    pub fn for_each_atom(&self, visit: &mut impl FnMut(Atom)) {
        for predicate in self.predicates.iter().filter_map(OnceCell::get) {
            [predicate.module, predicate.functor.name()]
                .into_iter()
                .chain(predicate.file)
                .for_each(&mut *visit);
        }
        self.for_each_clause_atom(visit);
        self.log.for_each_atom(visit);
        self.deferred.atoms().for_each(&mut *visit);
        for &(module, functor) in self.names.keys() {
            [module, functor.name()].into_iter().for_each(&mut *visit);
        }
        for (&name, module) in &self.modules {
            let exports = module.exports.iter().map(|functor| functor.name());
            exports.chain([name]).chain(module.file).for_each(&mut *visit);
        }
        self.resolutions.values().flatten().for_each(|&(module, _)| visit(module));
    }

    fn remove_clauses_if(&mut self, id: PredId, is_doomed: impl Fn(Block) -> bool) {
        let doomed = self.predicate(id).clauses().filter(|&(_, block)| is_doomed(block));
        for slot in doomed.map(|(slot, _)| slot).collect::<Vec<_>>() {
            self.erase(id, slot);
        }
    }
}

fn is_from(block: Block, files: &[Atom]) -> bool {
    block.source().is_some_and(|source| files.contains(&source.file))
}

#[inline(always)]
fn materialise<'a>(
    cells: &'a mut [OnceCell<Box<Predicate>>],
    image: &Image,
    deferred: &Deferred,
    id: PredId,
) -> &'a mut Predicate {
    let cell = &mut cells[id.0 as usize];
    if cell.get().is_none() {
        fill(cell, image, deferred, id);
    }
    cell.get_mut().expect("the cell was just filled")
}

#[cold]
#[inline(never)]
fn fill<'a>(
    cell: &'a OnceCell<Box<Predicate>>,
    image: &Image,
    deferred: &Deferred,
    id: PredId,
) -> &'a Predicate {
    cell.get_or_init(|| deferred.take(id).unwrap_or_else(|| image.predicate(id)))
}
