//! Attributed variables, and the goals that binding them wakes.
//!
//! Such a variable is an ordinary unbound cell followed by [`ATTRIBUTED_MARK`] and its attributes,
//! a chain `att(Module, Value, More)` that ends in `[]`.

use plc_ir::heap::make_unbound;
use plc_ir::layout::ATTRIBUTED_MARK;
use plc_ir::{Tag, Term, atom};

use crate::machine::Machine;

/// Tells attributed variables from plain ones, up to a heap address.
#[derive(Clone, Copy)]
pub struct Attributes {
    heap_top: *mut Term,
}

impl Attributes {
    /// Takes every variable for a plain one.
    pub const IGNORED: Attributes = Attributes { heap_top: std::ptr::null_mut() };

    /// The cell that holds the attributes of a variable, if it has one.
    #[inline(always)]
    pub fn cell_of(self, variable: Term) -> Option<*mut Term> {
        let mark = variable.cell().wrapping_add(1);
        // SAFETY: the cell after a variable is initialised if it lies below the heap top.
        (mark < self.heap_top && unsafe { *mark }.bits() == ATTRIBUTED_MARK).then(|| mark.wrapping_add(1))
    }
}

impl Machine {
    /// Whether any variable may have attributes.
    #[inline(always)]
    pub fn has_attributes(&self) -> bool {
        self.regs.has_attributes != 0
    }

    #[inline(always)]
    pub fn attributes_kept(&self) -> Attributes {
        if self.has_attributes() { Attributes { heap_top: self.heap.top() } } else { Attributes::IGNORED }
    }

    /// The attributes of a dereferenced term, if it is a variable with at least one.
    #[inline]
    pub fn attributes(&self, term: Term) -> Option<Term> {
        let cell = (term.tag() == Tag::Ref).then(|| self.attributes_kept().cell_of(term))??;
        // SAFETY: the cell belongs to a live attributed variable.
        Some(unsafe { *cell }.deref()).filter(|&chain| chain != Term::NIL)
    }

    /// Replaces the attributes of an unbound variable, until backtracking.
    pub fn set_attributes(&mut self, variable: Term, chain: Term) {
        if let Some(cell) = self.attributes_kept().cell_of(variable) {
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
        self.bind_plainly(variable, attributed, self.choice().heap_top);
    }

    /// Binds a variable that has a cell for attributes, unless `value` can be bound to it instead.
    #[cold]
    pub(super) fn bind_attributed(&mut self, variable: Term, value: Term, boundary: *mut Term) {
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
    pub fn wake(&mut self, goal: Term) {
        let queue = self.heap.cons(goal, self.regs.woken);
        self.set_woken(queue);
    }

    #[inline(always)]
    pub fn has_woken_goals(&self) -> bool {
        self.regs.woken != Term::NIL
    }

    /// Empties the queue, and returns its goals, the oldest first.
    pub fn take_woken(&mut self) -> Term {
        let goals = crate::terms::ListItems::new(self.regs.woken)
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
