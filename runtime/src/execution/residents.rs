//! The state that built-ins and extensions keep in an engine. Each is made at its first use.

use std::any::{Any, TypeId};

use plc_ir::{Atom, Term};

use crate::core::Core;
use crate::core::memory::Holder;
use crate::machine::Machine;

pub(crate) trait Resident: Holder + Any {
    /// An exception has removed the choice points above the one at this address.
    fn unwound_to(&mut self, _choice: usize) {}

    /// The address in the stack below which `shift/1` may not reach.
    fn fence(&self) -> usize {
        0
    }

    /// Whether each engine that `engine_create/3` makes has one of its own.
    fn is_private(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub(crate) struct Residents(Vec<(TypeId, Box<dyn Resident>)>);

impl Residents {
    #[inline(always)]
    fn get<T: Resident + Default>(&mut self) -> &mut T {
        // Those that a program uses come after those that loading it has used.
        let index = self.0.iter().rposition(|(kind, _)| *kind == TypeId::of::<T>());
        let index = index.unwrap_or_else(|| self.add::<T>());
        // SAFETY: a resident is filed under its own type.
        unsafe { &mut *std::ptr::from_mut::<dyn Resident>(&mut *self.0[index].1).cast() }
    }

    #[cold]
    #[inline(never)]
    fn add<T: Resident + Default>(&mut self) -> usize {
        self.0.push((TypeId::of::<T>(), Box::new(T::default())));
        self.0.len() - 1
    }

    #[inline]
    pub(super) fn fence(&self) -> usize {
        self.0.iter().map(|(_, resident)| resident.fence()).max().unwrap_or(0)
    }

    pub(super) fn swap_private(&mut self, parked: &mut Residents) {
        let private: Vec<_> = self.0.extract_if(.., |(_, resident)| resident.is_private()).collect();
        self.0.extend(std::mem::replace(&mut parked.0, private));
    }

    pub(super) fn unwound_to(&mut self, choice: usize) {
        self.0.iter_mut().for_each(|(_, resident)| resident.unwound_to(choice));
    }
}

impl Holder for Residents {
    fn for_each_root(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.0.iter_mut().for_each(|(_, resident)| resident.for_each_root(visit));
    }

    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.0.iter().for_each(|(_, resident)| resident.for_each_atom(visit));
    }

    fn pins_atoms(&self) -> bool {
        self.0.iter().any(|(_, resident)| resident.pins_atoms())
    }

    fn stored_bytes(&self) -> usize {
        self.0.iter().map(|(_, resident)| resident.stored_bytes()).sum()
    }

    fn held_bytes(&self) -> usize {
        self.0.iter().map(|(_, resident)| resident.held_bytes()).sum()
    }
}

impl Machine {
    /// The engine's `T`, with the core beside it.
    #[inline(always)]
    pub(crate) fn resident<T: Resident + Default>(&mut self) -> (&mut T, &mut Core) {
        (self.residents.get(), &mut self.database)
    }
}
