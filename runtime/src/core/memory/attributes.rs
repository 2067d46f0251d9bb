//! Attributed variables, and the goals that binding them wakes.
//!
//! Such a variable is an ordinary unbound cell followed by [`ATTRIBUTED_MARK`] and its attributes,
//! a chain `att(Module, Value, More)` that ends in `[]`.

use plc_ir::heap::make_unbound;
use plc_ir::layout::ATTRIBUTED_MARK;
use plc_ir::{Functor, Tag, Term, atom, functor};
use rustc_hash::FxHashSet;

use crate::core::Core;
use crate::core::memory::Boundary;
use crate::core::terms::variables;

/// Tells attributed variables from plain ones, up to a heap address.
#[derive(Clone, Copy)]
pub(crate) struct Attributes {
    heap_top: *mut Term,
}

impl Attributes {
    /// Takes every variable for a plain one.
    pub(crate) const IGNORED: Attributes = Attributes { heap_top: std::ptr::null_mut() };

    /// The cell that holds the attributes of a variable, if it has one.
    #[inline(always)]
    pub(crate) fn cell_of(self, variable: Term) -> Option<*mut Term> {
        let mark = variable.cell().wrapping_add(1);
        // SAFETY: the cell after a variable is initialised if it lies below the heap top.
        (mark < self.heap_top && unsafe { *mark }.bits() == ATTRIBUTED_MARK).then(|| mark.wrapping_add(1))
    }
}

/// The attribute of the constraint solver, which reads its records without checks.
pub(crate) const PRIVATE_ATTRIBUTE: Functor = functor!("$fd", 11);

/// A program never gets such an attribute, and cannot supply one.
pub(crate) fn is_private_attribute(module: Term, value: Term) -> bool {
    module.deref() == atom!("clpfd").into()
        && value.as_compound().is_some_and(|value| value.functor() == PRIVATE_ATTRIBUTE)
}

/// The links of a chain of attributes, each with its module, value and rest.
#[inline]
pub(crate) fn links(chain: Option<Term>) -> impl Iterator<Item = [Term; 3]> {
    let link = |chain: Term| chain.args_of(atom!("att"));
    std::iter::successors(chain.and_then(link), move |&[_, _, rest]| link(rest))
}

impl Core {
    /// Whether any variable may have attributes.
    #[inline(always)]
    pub(crate) fn has_attributes(&self) -> bool {
        self.regs.has_attributes != 0
    }

    #[inline(always)]
    pub(crate) fn attributes_kept(&self) -> Attributes {
        if self.has_attributes() { Attributes { heap_top: self.heap.top() } } else { Attributes::IGNORED }
    }

    /// The attributes of a dereferenced term, if it is a variable with at least one.
    #[inline]
    pub(crate) fn attributes(&self, term: Term) -> Option<Term> {
        let cell = (term.tag() == Tag::Ref).then(|| self.attributes_kept().cell_of(term))??;
        // SAFETY: the cell belongs to a live attributed variable.
        Some(unsafe { *cell }.deref()).filter(|&chain| chain != Term::NIL)
    }

    /// Replaces the attributes of an unbound variable, until backtracking.
    pub(crate) fn set_attributes(&mut self, variable: Term, chain: Term) {
        // One that has lost its attributes is made anew, and so sorts as the youngest, as any plain one does.
        let keeps_cell = chain == Term::NIL || self.attributes(variable).is_some();
        if let Some(cell) = self.attributes_kept().cell_of(variable).filter(|_| keeps_cell) {
            // SAFETY: the cell belongs to a live attributed variable.
            return unsafe { self.assign(cell, chain) };
        }
        debug_assert!(self.has_attributes(), "a built-in that constrains has to declare it");
        let cells = self.heap.allocate(3);
        // SAFETY: the three cells were just allocated.
        let attributed = unsafe {
            cells.add(1).cast::<u64>().write(ATTRIBUTED_MARK);
            cells.add(2).write(chain);
            make_unbound(cells)
        };
        self.bind_plainly(variable, attributed, self.boundary());
    }

    pub(crate) fn set_attribute(&mut self, variable: Term, module: Term, value: Term) {
        let chain = self.changed_chain(variable, module, Some(value));
        self.set_attributes(variable, chain);
    }

    /// The chain of `variable` with the attribute of `module` replaced, added at the end, or removed.
    pub(crate) fn changed_chain(&mut self, variable: Term, module: Term, value: Option<Term>) -> Term {
        let mut before = smallvec::SmallVec::<[[Term; 2]; 4]>::new();
        let mut after = Term::NIL;
        for [name, old, rest] in links(self.attributes(variable)) {
            if name.deref() == module {
                after = rest;
                break;
            }
            before.push([name, old]);
        }
        before.extend(value.map(|value| [module, value]));
        self.chain_of(&before, after)
    }

    /// A chain that nothing else refers to, so that `setarg/3` cannot reach a variable's own.
    pub(crate) fn chain_of(&mut self, attributes: &[[Term; 2]], end: Term) -> Term {
        attributes
            .iter()
            .rfold(end, |rest, &[name, value]| self.heap.compound(atom!("att"), &[name, value, rest]))
    }

    /// Those in a term, and in their attributes in turn.
    pub(crate) fn attributed_variables(&self, term: Term) -> Vec<Term> {
        if !self.has_attributes() {
            return Vec::new();
        }
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = variables(term);
        pending.reverse();
        // Attributes may share a whole network of constraints, so no part of them is walked twice.
        while let Some(part) = pending.pop().map(Term::deref) {
            if let Some(chain) = self.attributes(part).filter(|_| seen.insert(part)) {
                found.push(part);
                pending.push(chain);
            } else if let Some(compound) = part.as_compound().filter(|_| seen.insert(part)) {
                pending.extend(compound.args().rev());
            }
        }
        found
    }

    /// Binds a variable that has a cell for attributes, unless `value` can be bound to it instead.
    #[cold]
    pub(super) fn bind_attributed(&mut self, variable: Term, value: Term, boundary: Boundary) {
        let value = value.deref();
        match self.attributes(variable) {
            None => self.bind_plainly(variable, value, boundary),
            Some(_) if value.tag() == Tag::Ref && self.attributes(value).is_none() => {
                self.bind_plainly(value, variable, boundary);
            }
            Some(chain) => {
                let hooks = self.heap.compound(atom!("$unify_hooks"), &[chain, value]);
                self.bind_plainly(variable, value, boundary);
                self.wake(hooks);
            }
        }
    }

    /// Queues a goal to run before the next call, cut or test.
    pub(crate) fn wake(&mut self, goal: Term) {
        let queue = self.heap.cons(goal, self.regs.woken);
        self.set_woken(queue);
    }

    #[inline(always)]
    pub(crate) fn has_woken_goals(&self) -> bool {
        self.regs.woken != Term::NIL
    }

    /// Empties the queue, and returns its goals, the oldest first.
    pub(crate) fn take_woken(&mut self) -> Term {
        let goals = crate::core::terms::ListItems::new(self.regs.woken)
            .fold(Term::NIL, |rest, goal| self.heap.cons(goal, rest));
        self.set_woken(Term::NIL);
        goals
    }

    fn set_woken(&mut self, queue: Term) {
        let cell = &raw mut self.regs.woken;
        // SAFETY: a machine never moves, so the register lives as long as it does.
        unsafe { self.assign(cell, queue) };
    }
}
