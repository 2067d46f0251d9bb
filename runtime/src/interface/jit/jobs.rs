//! From an order to native entries, on this thread or on another.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::Instant;

use plc_ir::Atom;
use plc_ir::layout::Waking;
use plc_ir::program::{Features, Openness, PredId, UnitPlan};
use plc_store::{Kind, UnitId};

use super::choice::Order;
use super::excerpt::Excerpt;
use super::stretches::OrderedStretch;
use super::{Unit, UnitCode, UnitJob};
use crate::machine::Machine;

const THREAD_STACK_BYTES: usize = 16 << 20;
/// A small unit that has just become very hot need not wait for a large one.
const MAX_RUNNING: usize = 2;

/// A unit whose code is still to come. A change may drop it meanwhile.
pub(super) struct Draft {
    id: UnitId,
    roots: Vec<PredId>,
    stretch: Option<OrderedStretch>,
    pub members: Vec<PredId>,
    weight: usize,
    is_cut_short: bool,
    pub atoms: Vec<Atom>,
}

pub(super) struct Running {
    pub draft: Draft,
    code: Receiver<Option<Box<dyn UnitCode>>>,
}

impl Machine {
    /// A small program is compiled whole. Of a larger one, the rest can wait until it is hot.
    pub(super) fn compile_before_call(&mut self, order: Order) {
        let start = Instant::now();
        let mut drafted = self.draft(order.clone());
        if let Some((draft, _)) = drafted.take_if(|(draft, _)| draft.is_cut_short) {
            self.program.store.release_unit(draft.id);
            drafted = self.draft(Order { room: [0; 2], ..order });
        }
        if let Some((draft, job)) = drafted {
            self.install(draft, job());
        }
        self.jit().waited += start.elapsed();
    }

    pub(super) fn compile_now(&mut self, order: Order) {
        if let Some((draft, job)) = self.draft(order) {
            self.install(draft, job());
        }
    }

    pub(super) fn compile_what_is_hot(&mut self) {
        if self.jit().running.len() < MAX_RUNNING
            && let Some(order) = self.order_for_heat()
        {
            self.compile_meanwhile(order);
        }
    }

    pub(super) fn compile_meanwhile(&mut self, order: Order) {
        if !self.jit().has_second_core {
            return self.compile_now(order);
        }
        let Some((draft, job)) = self.draft(order) else { return };
        let ((sender, code), engine) = (mpsc::channel(), self.interrupter());
        let work = move || {
            _ = sender.send(job());
            engine.request_poll();
        };
        match std::thread::Builder::new().name("plc-jit".into()).stack_size(THREAD_STACK_BYTES).spawn(work) {
            Ok(_) => self.jit().running.push(Running { draft, code }),
            Err(_) => {
                self.program.store.release_unit(draft.id);
                self.jit().has_second_core = false;
            }
        }
    }

    pub(super) fn take_finished_units(&mut self) {
        let running = std::mem::take(&mut self.jit().running);
        let count = running.len();
        for unit in running {
            match unit.code.try_recv() {
                Err(TryRecvError::Empty) => self.jit().running.push(unit),
                finished => self.install(unit.draft, finished.ok().flatten()),
            }
        }
        // The interpreter may have been kept busy meanwhile, by predicates whose next count is far off.
        if self.jit().running.len() < count {
            self.compile_what_is_hot();
        }
    }

    fn features_for(&self, order: &Order) -> Option<Features> {
        let attached = self.program.attached?;
        let owner = order.stretch.as_ref().map(|stretch| &stretch.predicate);
        let members = || order.members.iter().chain(owner).map(|&id| self.program.store.predicate(id));
        let checks_calls = attached.checks_calls || members().any(|member| !member.is_sealed);
        Some(Features {
            mutates: attached.allows_assignment,
            suspends: attached.may_suspend || self.program.has_suspended,
            waking: if self.has_attributes() { Waking::Everywhere } else { attached.waking },
            openness: if checks_calls { Openness::Loads } else { Openness::Closed },
            compiles_dynamic: members().any(|member| member.kind == Kind::Dynamic),
        })
    }

    fn draft(&mut self, mut order: Order) -> Option<(Draft, UnitJob)> {
        if self.flags.need_interpreter() || self.may_rule_out_native_code() {
            return None;
        }
        // The library's entries go in units of their own: the prompt runs in them while flags are set.
        let is_library = |&id: &PredId| self.program.store.predicate(id).is_library;
        if !order.roots.iter().all(is_library) {
            order.roots.retain(|id| !is_library(id));
        }
        let (compiler, features) = (self.jit().compiler.clone()?, self.features_for(&order)?);
        let id = self.program.store.new_unit();
        self.regs.outdated = self.program.store.marks();
        let (roots, stretch) = (order.roots.clone(), order.stretch.clone());
        let mut excerpt = Excerpt::new(self, order, features.checks_calls());
        let stretch_terms = stretch.as_ref().and_then(|stretch| excerpt.take_stretch(stretch));
        let plan = UnitPlan { roots, stretch: stretch_terms, features, mark: id.0 };
        let job = compiler(&mut excerpt, &plan);
        let taken = excerpt.into_taken();
        taken.assumptions.into_iter().for_each(|assumption| self.program.store.assume(id, assumption));
        let draft = Draft {
            id,
            roots: plan.roots,
            stretch,
            members: taken.members,
            weight: taken.weight,
            is_cut_short: taken.is_cut_short,
            atoms: taken.atoms.into_iter().collect(),
        };
        let (Some(job), terms) = (job, taken.terms) else {
            self.install(draft, None);
            return None;
        };
        let job = move || {
            let _read_by_job = terms;
            job()
        };
        Some((draft, Box::new(job)))
    }

    fn install(&mut self, draft: Draft, code: Option<Box<dyn UnitCode>>) {
        let Draft { id, roots, stretch, members, weight, atoms, .. } = draft;
        if self.program.store.is_dropped(id) {
            self.record_unit(&[], weight);
            return self.program.store.release_unit(id);
        }
        let Some(code) = code else {
            roots.into_iter().for_each(|root| self.record_refusal(root));
            return self.program.store.release_unit(id);
        };
        let (native, (jit, core)) = (code.program(), self.resident::<super::Jit>());
        let store = &mut core.program.store;
        // SAFETY: the compiler's supplier vouched for the code, and it is freed only after the unit is dropped.
        unsafe {
            for entry in std::slice::from_raw_parts(native.entries, native.entry_count) {
                match &stretch {
                    Some(stretch) => {
                        jit.stretches.insert(
                            stretch.address,
                            Some((id, stretch.with_entry(entry.code.expose_provenance()))),
                        );
                    }
                    None => store.set_unit_entry(id, PredId(entry.predicate as u32), entry.code),
                }
            }
        }
        if stretch.is_none() && members.iter().all(|&member| store.predicate(member).is_library) {
            store.set_library_code(id, code.addresses());
        }
        // SAFETY: the map is removed when the unit is freed.
        unsafe { self.program.code_maps.add(native) };
        for root in roots {
            if self.program.store.native(root).is_none() {
                self.record_refusal(root);
            }
        }
        if self.control.enter_native.is_none() {
            self.enter_native_by(Some(native));
        }
        self.record_unit(&members, weight);
        self.jit().units.push(Unit { id, code, atoms });
    }
}
