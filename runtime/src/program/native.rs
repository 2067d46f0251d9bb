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
        let NativeProgram { waking, checks_calls, allows_assignment, .. } = *native;
        if checks_calls {
            let count = self.program.store.predicate_ids().count();
            self.program.outdated.resize(count, 0);
            self.regs.outdated = self.program.outdated.as_ptr();
        }
        self.program.attached =
            Some(Attached { entries, dependencies, waking, checks_calls, allows_assignment });
        for entry in entries {
            // SAFETY: the caller vouches for the code.
            unsafe { self.program.store.set_native(PredId(entry.predicate as u32), entry.code) };
        }
    }

    /// Leaves every call from now on to the interpreter. Code that is running goes on.
    pub(crate) fn detach_native(&mut self) {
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
        self.outdate(id, callers)?;
        self.program.store.clear_native(id);
        self.program.store.predicate_mut(id).is_sealed = false;
        Ok(())
    }

    /// Lets `module` give a name a meaning of its own, where it has inherited one so far.
    pub(crate) fn prepare_to_hide(&mut self, module: Atom, functor: Functor) -> Result<()> {
        // The prompt's compiler drops all of its code at any change.
        if self.program.attached.is_none() || self.program.store.drops_native_on_change() {
            return Ok(());
        }
        let Some(hidden) = self.program.store.find(module, functor, None) else { return Ok(()) };
        let passes_here = |dependency: &&Dependency| {
            self.program.store.scopes(Atom::from_index(dependency.module as u32)).any(|scope| scope == module)
        };
        let callers = self.callers_of(hidden).iter().filter(passes_here);
        self.outdate(hidden, callers.map(|dependency| PredId(dependency.caller)).collect())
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

    /// For a flag that native code does not look at. A program that may set one is given none.
    pub(crate) fn leave_native_code(&mut self, flag: Term) -> Result<()> {
        if self.is_native_under_way() {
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
        self.regs.native_entry_frame != 0 || self.has_native_work()
    }

    fn callers_of(&self, id: PredId) -> &'static [Dependency] {
        let all = self.program.attached.map_or(&[][..], |attached| attached.dependencies);
        let rest = &all[all.partition_point(|dependency| dependency.callee < id.0)..];
        &rest[..rest.partition_point(|dependency| dependency.callee == id.0)]
    }

    /// Sends the callers of `changed`, and theirs in turn, to the interpreter.
    fn outdate(&mut self, changed: PredId, mut callers: Vec<PredId>) -> Result<()> {
        if callers.is_empty() {
            return Ok(());
        }
        let is_checked = self.program.attached.is_some_and(|attached| attached.checks_calls);
        if self.regs.native_entry_frame != 0 || !is_checked && self.has_native_work() {
            let error = self.predicate_error("modify", "compiled_procedure", changed);
            return Err(self.explained(error, "native code that relies on it is running; declare it dynamic"));
        }
        let mut seen = FxHashSet::default();
        while let Some(caller) = callers.pop() {
            if seen.insert(caller) {
                self.program.store.clear_native(caller);
                callers.extend(self.callers_of(caller).iter().map(|dependency| PredId(dependency.caller)));
            }
        }
        for PredId(id) in seen.into_iter().chain([changed]).filter(|_| is_checked) {
            self.program.outdated[id as usize] = 1;
        }
        self.regs.outdated = self.program.outdated.as_ptr();
        Ok(())
    }

    /// Whether success or failure may lead back into native code.
    fn has_native_work(&self) -> bool {
        // SAFETY: the chains hold valid frames and choice points, each with a site, and end in null.
        unsafe {
            let mut seen = FxHashSet::default();
            let is_native = |site: *const Site| (*site).kind == Site::NATIVE && !(*site).code.is_null();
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
