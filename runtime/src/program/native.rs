//! The native code of a program, and changes that it has assumed would not come.

use plc_ir::layout::{Dependency, NativeProgram, Site, Waking};
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term};
use rustc_hash::FxHashSet;

use crate::core::Attached;
use crate::core::error::Result;
use crate::core::memory::{choice_at, frame_at};
use crate::program::Database;

impl Database {
    /// # Safety
    /// The code must have been compiled from this machine's program, and must outlive its use.
    pub(crate) unsafe fn attach_entries(&mut self, native: &NativeProgram) {
        self.detach_native();
        // SAFETY: the caller vouches for the tables.
        let (entries, dependencies) = unsafe {
            (
                std::slice::from_raw_parts(native.entries, native.entry_count),
                std::slice::from_raw_parts(native.dependencies, native.dependency_count),
            )
        };
        let NativeProgram { waking, checks_calls, allows_assignment, may_suspend, .. } = *native;
        if checks_calls {
            self.program.store.make_predicate_marks();
            self.regs.outdated = self.program.store.marks();
        }
        self.program.attached =
            Some(Attached { entries, dependencies, waking, checks_calls, allows_assignment, may_suspend });
        for entry in entries {
            // SAFETY: the caller vouches for the code.
            unsafe { self.program.store.set_native(PredId(entry.predicate as u32), entry.code) };
        }
    }

    /// Leaves every call from now on to the interpreter. Code that is running goes on.
    pub(crate) fn detach_native(&mut self) {
        self.program.store.drop_all_units();
        for entry in
            self.program.attached.as_mut().map_or(&[][..], |attached| std::mem::take(&mut attached.entries))
        {
            self.program.store.clear_native(PredId(entry.predicate as u32));
        }
    }

    /// Lets the clauses or the kind of a compiled predicate change.
    #[inline]
    pub(crate) fn unseal(&mut self, id: PredId) -> Result<()> {
        if self.program.store.predicate(id).is_sealed { self.unseal_now(id) } else { Ok(()) }
    }

    #[cold]
    fn unseal_now(&mut self, id: PredId) -> Result<()> {
        if self.program.store.predicate(id).is_library {
            return Err(self.predicate_error("modify", "static_procedure", id));
        }
        let callers = self.callers_of(id).iter().map(|dependency| PredId(dependency.caller)).collect();
        let store = &self.program.store;
        self.outdate(id, callers, store.predicate(id).is_assumed && store.is_called_in_unit(id, |_| true))?;
        self.program.store.clear_native(id);
        self.program.store.predicate_mut(id).is_sealed = false;
        Ok(())
    }

    /// Lets `module` give a name a meaning of its own, where it has inherited one so far.
    pub(crate) fn prepare_to_hide(&mut self, module: Atom, functor: Functor) -> Result<()> {
        if self.program.attached.is_none() {
            return Ok(());
        }
        let Some(hidden) = self.program.store.find(module, functor, None) else { return Ok(()) };
        let passes_here = |from: Atom| self.program.store.scopes(from).any(|scope| scope == module);
        let callers =
            self.callers_of(hidden).iter().filter(|call| passes_here(Atom::from_index(call.module as u32)));
        let callers = callers.map(|call| PredId(call.caller)).collect();
        self.outdate(hidden, callers, self.program.store.is_called_in_unit(hidden, passes_here))
    }

    /// For the first attribute. From here on only code that wakes goals may be entered.
    #[cold]
    pub(crate) fn prepare_for_attributes(&mut self) -> Result<()> {
        match self.program.attached.map(|attached| attached.waking) {
            None | Some(Waking::Everywhere) => {}
            Some(Waking::Nowhere) if self.is_native_under_way() => {
                return Err(self.unforeseen("coroutines", "freeze/2"));
            }
            Some(_) => self.detach_native(),
        }
        self.regs.has_attributes = 1;
        Ok(())
    }

    /// For code whose frames may be captured. Those that are on the stack already lie outside it.
    #[inline]
    pub(crate) fn prepare_for_suspension(&mut self) {
        let is_first = !std::mem::replace(&mut self.program.has_suspended, true);
        if is_first && self.program.attached.is_some_and(|attached| !attached.may_suspend) {
            self.detach_native();
        }
    }

    /// For a flag that native code does not look at. A program that may set one is given none.
    pub(crate) fn leave_native_code(&mut self, flag: Term) -> Result<()> {
        // The prompt itself may be running in the library's native code.
        let is_own = |site| !self.program.store.is_library_code(site);
        if self.regs.native_entry_frame != 0 || self.has_native_work(is_own) {
            let error = self.permission_error("modify", "flag", flag);
            return Err(self.explained(error, "native code that does not look at it is running"));
        }
        self.detach_native();
        Ok(())
    }

    /// Code that was compiled for terms that never change shares them, and remembers their arguments.
    #[inline(always)]
    pub(crate) fn prepare_for_assignment(&mut self) -> Result<()> {
        let is_allowed = self.program.attached.as_ref().is_none_or(|attached| attached.allows_assignment);
        if is_allowed { Ok(()) } else { Err(self.unforeseen("assignment", "setarg/3")) }
    }

    fn is_native_under_way(&self) -> bool {
        self.regs.native_entry_frame != 0 || self.has_native_work(|_| true)
    }

    fn callers_of(&self, id: PredId) -> &'static [Dependency] {
        let all = self.program.attached.map_or(&[][..], |attached| attached.dependencies);
        let rest = &all[all.partition_point(|dependency| dependency.callee < id.0)..];
        &rest[..rest.partition_point(|dependency| dependency.callee == id.0)]
    }

    /// Sends the callers of `changed`, and theirs in turn, to the interpreter. The store drops units itself.
    fn outdate(&mut self, changed: PredId, mut callers: Vec<PredId>, is_in_unit: bool) -> Result<()> {
        let is_checked = self.program.attached.is_some_and(|attached| attached.checks_calls);
        let is_refused = if is_checked {
            !callers.is_empty() && self.regs.native_entry_frame != 0
        } else {
            (is_in_unit || !callers.is_empty()) && self.is_native_under_way()
        };
        if is_refused {
            let error = self.predicate_error("modify", "compiled_procedure", changed);
            return Err(self.explained(error, "native code that relies on it is running; declare it dynamic"));
        }
        if callers.is_empty() {
            return Ok(());
        }
        let mut seen = FxHashSet::default();
        while let Some(caller) = callers.pop() {
            if seen.insert(caller) {
                self.program.store.clear_native(caller);
                callers.extend(self.callers_of(caller).iter().map(|dependency| PredId(dependency.caller)));
            }
        }
        for id in seen.into_iter().chain([changed]).filter(|_| is_checked) {
            self.program.store.mark_outdated(id);
        }
        Ok(())
    }

    /// Whether success or failure may lead back into native code, at a site whose address `counts`.
    fn has_native_work(&self, counts: impl Fn(usize) -> bool) -> bool {
        // SAFETY: the chains hold valid frames and choice points, each with a site, and end in null.
        unsafe {
            let mut seen = FxHashSet::default();
            let is_native = |site: *const Site| {
                (*site).kind == Site::NATIVE && !(*site).code.is_null() && counts(site.addr())
            };
            let mut leads_to_native = |mut frame: *mut u64, mut site: *const Site| {
                while !frame.is_null() && !is_native(site) && seen.insert(frame) {
                    (frame, site) = ((*frame_at(frame)).previous, (*frame_at(frame)).continuation);
                }
                !frame.is_null() && is_native(site)
            };
            let older = |&end: &*mut u64| Some((*choice_at(end)).previous).filter(|end| !end.is_null());
            leads_to_native(self.regs.frame, self.regs.continuation)
                || std::iter::successors(Some(self.regs.choice), older).map(|end| &*choice_at(end)).any(
                    |choice| {
                        is_native(choice.alternative) || leads_to_native(choice.frame, choice.continuation)
                    },
                )
        }
    }
}
