//! Copying a term, within the heap or out of it.

use plc_ir::layout::{ATTRIBUTED_MARK, WORD};
use plc_ir::term::Boxed;
use plc_ir::{Heap, Tag, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::revisits::Revisits;
use super::walk::argument_cells;
use crate::core::Core;
use crate::core::memory::Attributes;

/// Where a copy goes. An address is what the copy's own pointers hold.
pub(super) trait Space {
    /// The address of the next cell to be taken.
    fn end(&self) -> u64;
    /// Takes cells, which the caller must fill.
    fn take(&mut self, cells: usize) -> u64;
    /// Gives back the cells from `address` on.
    fn cut_back(&mut self, address: u64);
    fn cell(&mut self, address: u64) -> *mut u64;
}

impl Space for Heap {
    #[inline(always)]
    fn end(&self) -> u64 {
        self.top() as u64
    }

    #[inline(always)]
    fn take(&mut self, cells: usize) -> u64 {
        self.allocate(cells) as u64
    }

    #[inline(always)]
    fn cut_back(&mut self, address: u64) {
        // SAFETY: the copier only gives back cells that it took, and to which nothing refers.
        unsafe { self.set_top(address as *mut Term) };
    }

    #[inline(always)]
    fn cell(&mut self, address: u64) -> *mut u64 {
        address as *mut u64
    }
}

/// Variables of the original that hold, for now, the address of their copy under a `Header` tag.
struct Renamed(SmallVec<[Term; 16]>);

impl Drop for Renamed {
    fn drop(&mut self) {
        for &variable in &self.0 {
            // SAFETY: each is a live cell that was unbound when the copy began.
            unsafe { variable.cell().write(variable) };
        }
    }
}

/// Arguments still to be copied, and the outermost term that ends with them and may be ground.
#[derive(Clone, Copy)]
struct Pending {
    from: *const Term,
    to: u64,
    count: usize,
    candidate: Candidate,
}

/// A term whose copy is given up for the original if no variable turns up before its end.
#[derive(Clone, Copy)]
struct Candidate {
    original: Term,
    slot: u64,
    start: u64,
    occurrences: usize,
}

/// Copies `term` into the cell at `slot`. With `SHARE_GROUND`, the copy refers to the ground
/// parts of the original.
#[inline]
pub(super) fn copy_into<const SHARE_GROUND: bool>(
    space: &mut impl Space,
    term: Term,
    slot: u64,
    attributes: Attributes,
) {
    let start = space.end();
    if !copy_nodes::<SHARE_GROUND, _>(space, &[term], slot, attributes, &mut AsTree(Revisits::new())) {
        space.cut_back(start);
        copy_graph(space, term, slot, attributes, SHARE_GROUND);
    }
}

#[cold]
fn copy_graph(space: &mut impl Space, term: Term, slot: u64, attributes: Attributes, share_ground: bool) {
    if share_ground && super::is_ground(term) {
        // SAFETY: the caller took the cell at `slot`.
        unsafe { space.cell(slot).write(term.deref().bits()) };
    } else {
        copy_nodes::<false, _>(space, &[term], slot, attributes, &mut FxHashMap::default());
    }
}

/// Copies `terms` into the first cells of `row`, each node as often as it occurs. It fails with a
/// term that is cyclic, and unwinds if the copy exceeds `max_bytes`.
pub(super) fn copy_unshared(row: &mut Vec<u64>, terms: &[Term], max_bytes: usize) -> Result<(), Term> {
    if copy_nodes::<false, _>(row, terms, 0, Attributes::IGNORED, &mut AsTree(Revisits::new())) {
        return Ok(());
    }
    if let Some(&cyclic) = terms.iter().find(|&&term| !super::is_acyclic(term)) {
        return Err(cyclic);
    }
    row.truncate(terms.len());
    if !copy_nodes::<false, _>(row, terms, 0, Attributes::IGNORED, &mut UpTo(max_bytes as u64)) {
        plc_ir::heap::full();
    }
    Ok(())
}

/// What to do with a node of the original.
enum Plan {
    Copy,
    Reuse(u64),
    GiveUp,
}

trait Sharing {
    /// Whether only the variables of the first term are replaced.
    const KEEPS_OTHERS: bool = false;

    /// Plans for a node of `cells` cells, whose copy would be the word `copy`.
    fn plan(&mut self, node: Term, cells: usize, copy: u64) -> Plan;
}

/// Copies a node as often as it occurs, until that proves wasteful.
struct AsTree(Revisits<Term>);

impl Sharing for AsTree {
    #[inline(always)]
    fn plan(&mut self, node: Term, cells: usize, _: u64) -> Plan {
        if self.0.is_repeat(node, cells) { Plan::GiveUp } else { Plan::Copy }
    }
}

/// Copies a node as often as it occurs, up to an address.
struct UpTo(u64);

impl Sharing for UpTo {
    fn plan(&mut self, _: Term, _: usize, copy: u64) -> Plan {
        if copy < self.0 { Plan::Copy } else { Plan::GiveUp }
    }
}

/// Copies each node once.
impl Sharing for FxHashMap<Term, u64> {
    fn plan(&mut self, node: Term, _: usize, copy: u64) -> Plan {
        match *self.entry(node).or_insert(copy) {
            known if known == copy => Plan::Copy,
            known => Plan::Reuse(known),
        }
    }
}

struct KeepingOthers<'a>(&'a mut dyn FnMut(Term, usize, u64) -> Plan);

impl Sharing for KeepingOthers<'_> {
    const KEEPS_OTHERS: bool = true;

    fn plan(&mut self, node: Term, cells: usize, copy: u64) -> Plan {
        self.0(node, cells, copy)
    }
}

/// Copies `terms` into the cells from `slot` on. Returns false if `sharing` gave up.
#[inline(always)]
fn copy_nodes<const SHARE_GROUND: bool, S: Sharing>(
    space: &mut impl Space,
    terms: &[Term],
    slot: u64,
    attributes: Attributes,
    sharing: &mut S,
) -> bool {
    const STEP: u64 = WORD as u64;
    let mut renamed = Renamed(SmallVec::new());
    let mut stack = SmallVec::<[Pending; 12]>::new();
    let (mut occurrences, second_slot, mut is_past_first) = (0, slot + STEP, false);
    let no_candidate = Candidate { original: Term::NIL, slot, start: 0, occurrences: usize::MAX };
    let mut current = Pending { from: terms.as_ptr(), to: slot, count: terms.len(), candidate: no_candidate };
    loop {
        while current.count == 0 {
            let candidate = current.candidate;
            if SHARE_GROUND && candidate.occurrences == occurrences {
                space.cut_back(candidate.start);
                // SAFETY: the slot was taken before the candidate's cells.
                unsafe { space.cell(candidate.slot).write(candidate.original.bits()) };
            }
            let Some(outer) = stack.pop() else { return true };
            current = outer;
        }
        // SAFETY: `count` arguments are left.
        let term = unsafe { *current.from }.deref();
        let slot = current.to;
        current = Pending {
            from: current.from.wrapping_add(1),
            to: slot + STEP,
            count: current.count - 1,
            ..current
        };
        is_past_first |= S::KEEPS_OTHERS && slot == second_slot;
        let word = match term.tag() {
            Tag::Int | Tag::Atom => term.bits(),
            Tag::Ref if S::KEEPS_OTHERS && is_past_first => term.bits(),
            Tag::Ref => {
                occurrences += 1;
                let mut home = slot;
                if let Some(from) = attributes.cell_of(term) {
                    home = open_attributed(space);
                    stack.push(current);
                    current = Pending { from, to: home + 2 * STEP, count: 1, candidate: no_candidate };
                }
                renamed.0.push(term);
                // SAFETY: the variable is a live cell, and `renamed` resets it.
                unsafe { term.cell().cast::<u64>().write(home | Tag::Header as u64) };
                home | Tag::Ref as u64
            }
            Tag::Header => {
                occurrences += 1;
                term.cell() as u64 | Tag::Ref as u64
            }
            Tag::Float | Tag::Boxed if SHARE_GROUND => term.bits(),
            Tag::Float | Tag::Boxed => match copy_box(space, term, sharing) {
                Some(word) => word,
                None => return false,
            },
            Tag::List | Tag::Struct => {
                let (from, count) = argument_cells(term);
                let start = space.end();
                let copy = start | term.tag() as u64;
                match sharing.plan(term, count, copy) {
                    Plan::GiveUp => return false,
                    Plan::Reuse(word) => word,
                    Plan::Copy => {
                        let to = open_copy(space, term, count);
                        let mut candidate = Candidate { original: term, slot, start, occurrences };
                        if current.count > 0 {
                            stack.push(current);
                        } else if current.candidate.occurrences == occurrences {
                            candidate = current.candidate;
                        }
                        current = Pending { from, to, count, candidate };
                        copy_leading_constants(space, &mut current);
                        copy
                    }
                }
            }
        };
        // SAFETY: the slot was taken with the node that holds it.
        unsafe { space.cell(slot).write(word) };
    }
}

/// Most arguments are small integers or atoms, which need none of the general steps.
#[inline(always)]
fn copy_leading_constants(space: &mut impl Space, arguments: &mut Pending) {
    // SAFETY: `count` arguments are left, and their cells in the copy have been taken.
    unsafe {
        while arguments.count > 0 && matches!((*arguments.from).tag(), Tag::Int | Tag::Atom) {
            space.cell(arguments.to).write((*arguments.from).bits());
            (arguments.from, arguments.to) = (arguments.from.add(1), arguments.to + WORD as u64);
            arguments.count -= 1;
        }
    }
}

/// Takes the cells for a copy of a compound term, and returns the address of its arguments.
#[inline(always)]
fn open_copy(space: &mut impl Space, term: Term, arity: usize) -> u64 {
    if term.tag() == Tag::List {
        return space.take(2);
    }
    let start = space.take(1 + arity);
    // SAFETY: the cell was just taken, and a structure starts with its functor word.
    unsafe { space.cell(start).write(term.cell().read().bits()) };
    start + WORD as u64
}

/// Takes the cells of an attributed variable, and fills all but the last.
#[cold]
fn open_attributed(space: &mut impl Space) -> u64 {
    let start = space.take(3);
    // SAFETY: the cells were just taken.
    unsafe { space.cell(start).cast::<[u64; 2]>().write([start | Tag::Ref as u64, ATTRIBUTED_MARK]) };
    start
}

fn copy_box(space: &mut impl Space, term: Term, sharing: &mut impl Sharing) -> Option<u64> {
    let boxed = Boxed::of(term)?;
    let words = boxed.words();
    let copy = space.end() | term.tag() as u64;
    let plan = if term.tag() == Tag::Float { Plan::Copy } else { sharing.plan(term, words.len(), copy) };
    match plan {
        Plan::GiveUp => None,
        Plan::Reuse(word) => Some(word),
        Plan::Copy => {
            let start = space.take(words.len());
            // SAFETY: the cells were just taken.
            unsafe { space.cell(start).copy_from_nonoverlapping(words.as_ptr(), words.len()) };
            Some(copy)
        }
    }
}

impl Core {
    /// A copy with new variables, which shares the ground parts of the original.
    pub(crate) fn copy_term(&mut self, term: Term) -> Term {
        self.copy_on_heap::<true>(term, self.attributes_kept())
    }

    pub(crate) fn copy_without_attributes(&mut self, term: Term) -> Term {
        self.copy_on_heap::<true>(term, Attributes::IGNORED)
    }

    /// Copies of both terms, with new plain variables for just those of the first. The parts that have none of them are shared.
    pub(crate) fn rename_variables(&mut self, terms: [Term; 2]) -> [Term; 2] {
        let roots = [self.heap.var(), self.heap.var()];
        let (heap, slot) = (&mut self.heap, roots[0].cell() as u64);
        let (start, mut tree, mut graph) = (heap.end(), AsTree(Revisits::new()), FxHashMap::default());
        let mut as_tree = |node, cells, copy| tree.plan(node, cells, copy);
        if !copy_nodes::<true, _>(heap, &terms, slot, Attributes::IGNORED, &mut KeepingOthers(&mut as_tree)) {
            heap.cut_back(start);
            let mut as_graph = |node, cells, copy| graph.plan(node, cells, copy);
            copy_nodes::<false, _>(
                heap,
                &terms,
                slot,
                Attributes::IGNORED,
                &mut KeepingOthers(&mut as_graph),
            );
        }
        roots.map(Term::deref)
    }

    /// A copy that shares nothing with the original.
    pub(crate) fn duplicate_term(&mut self, term: Term) -> Term {
        self.copy_on_heap::<false>(term, self.attributes_kept())
    }

    fn copy_on_heap<const SHARE_GROUND: bool>(&mut self, term: Term, attributes: Attributes) -> Term {
        let root = self.heap.var();
        copy_into::<SHARE_GROUND>(&mut self.heap, term, root.cell() as u64, attributes);
        root.deref()
    }
}
