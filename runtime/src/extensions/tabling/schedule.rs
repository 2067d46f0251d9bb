//! Bringing tables to completion.
//!
//! Incomplete tables form a stack, cut into components whose tables depend on each other. The oldest
//! table of a component leads it: it feeds new answers to the goals that wait for them. When none is left it
//! lets a goal that waits for a negation go on, with that delayed. When none of those is left either, the whole
//! component is complete.

use std::ops::Range;
use std::rc::Rc;

use plc_ir::Atom;
use plc_ir::layout::WORD;

use super::answers::{Handle, Truth};
use super::declarations::Declared;
use super::dependencies::Tracking;
use super::modes::BestAnswers;
use super::rows::RowIndex;
use super::{Status, TableId, Tables, Validity};
use crate::core::terms::{StoredTerm, for_each_atom};

/// What only an incomplete table needs.
pub(super) struct Incomplete {
    pub id: TableId,
    pub declared: Rc<Declared>,
    /// The index of the answers or, for a table with modes, of their keys.
    pub index: RowIndex,
    pub best: Option<Box<BestAnswers>>,
    /// Only for an incremental table.
    pub tracking: Option<Box<Tracking>>,
    consumers: Vec<Consumer>,
    /// The consumers before this one have had every answer.
    next_consumer: usize,
    is_queued: bool,
}

/// The rest of a clause of the `owner` table.
pub(super) struct Suspension {
    owner: Handle,
    /// `ret(First, Last, Delays, Parts)`: the range of answers that it is to get, and its continuation.
    pub rest: StoredTerm,
    /// See [`Captured`](crate::execution::Captured). Only such a one may get several answers at a time.
    pub is_plain: bool,
}

struct Consumer {
    suspension: Suspension,
    /// It needs the answers from this one on.
    seen: usize,
}

/// A table whose evaluation has begun and has not returned.
#[derive(Clone, Copy)]
pub(super) struct Activation {
    id: TableId,
    /// The position of the table whose clause made the call.
    caller: usize,
    /// The newest choice point when the call was made.
    outer_choice: usize,
    /// The choice point below the clause that is running.
    pub fence: usize,
    pub open_bags: usize,
    /// The lengths of the two lists of work when it began.
    queue_start: usize,
    negations_start: usize,
}

struct Component {
    leader: usize,
    /// How far its part of the queue has been served.
    queue_next: usize,
}

#[derive(Clone)]
enum Chosen {
    Consumer {
        position: usize,
        index: usize,
        answers: Range<usize>,
    },
    /// The last of them.
    Negation,
}

#[derive(Default)]
pub(super) struct Evaluation {
    pub stack: Vec<Incomplete>,
    components: Vec<Component>,
    /// The positions of the tables with answers that some consumer has not had.
    queue: Vec<usize>,
    /// The goals that wait to hear that a table has no answer.
    negations: Vec<(Handle, Suspension)>,
    /// The position of the table whose clause is running.
    current: usize,
    activations: Vec<Activation>,
    chosen: Option<Chosen>,
}

pub(super) enum Task<'a> {
    Consume(&'a Suspension, Range<usize>),
    /// Go on as if the table had no answer.
    Delay(Suspension, Handle),
}

impl Suspension {
    fn words(&self) -> usize {
        size_of::<Consumer>() / WORD + self.rest.cells()
    }
}

impl Evaluation {
    pub(super) fn is_idle(&self) -> bool {
        self.stack.is_empty()
    }

    #[inline]
    pub(super) fn activation(&self) -> Option<&Activation> {
        self.activations.last()
    }

    #[inline]
    pub(super) fn running(&self) -> Option<&Incomplete> {
        self.stack.get(self.current)
    }

    /// Some table must be running.
    #[inline]
    pub(super) fn running_mut(&mut self) -> &mut Incomplete {
        &mut self.stack[self.current]
    }

    #[inline]
    fn enqueue(&mut self, position: usize) {
        let table = &mut self.stack[position];
        if !table.consumers.is_empty() && !std::mem::replace(&mut table.is_queued, true) {
            self.queue.push(position);
        }
    }

    #[inline]
    pub(super) fn note_new_answer(&mut self) {
        self.stack[self.current].next_consumer = 0;
        self.enqueue(self.current);
    }

    pub(super) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        let consumers =
            self.stack.iter().flat_map(|table| &table.consumers).map(|consumer| &consumer.suspension);
        let negations = self.negations.iter().map(|(_, suspension)| suspension);
        consumers.chain(negations).for_each(|suspension| suspension.rest.for_each_atom(visit));
        for table in &self.stack {
            let keys = table.best.iter().flat_map(|best| best.keys());
            let earlier = table.tracking.iter().flat_map(|tracking| tracking.earlier_rows());
            keys.chain(earlier).for_each(|row| for_each_atom(row, visit));
        }
    }
}

impl Tables {
    #[inline]
    pub(super) fn position_of(&self, id: TableId) -> Option<usize> {
        match self.tables.get(id)?.status {
            Status::Incomplete(position) => Some(position as usize),
            _ => None,
        }
    }

    /// Whether a table has all its answers, although it may be incomplete: a ground call has at most one.
    #[inline]
    pub(super) fn is_proved(&self, id: TableId) -> bool {
        self.tables[id].width == 0 && self.tables[id].truth == Truth::True
    }

    /// Makes a table that is not incomplete the one whose clauses are running, above the choice point `fence`.
    #[inline]
    pub(super) fn begin(
        &mut self,
        id: TableId,
        declared: Rc<Declared>,
        [outer_choice, fence]: [usize; 2],
        open_bags: usize,
    ) {
        let tracking = declared.is_incremental.then(|| self.start_tracking(id));
        if self.tables[id].status == Status::Complete {
            self.clear(id);
        }
        self.last_version = self.last_version % (Handle::VERSIONS - 1) + 1;
        let (table, work) = (&mut self.tables[id], &mut self.evaluation);
        let (position, queue_start, negations_start) =
            (work.stack.len(), work.queue.len(), work.negations.len());
        (table.status, table.validity) = (Status::Incomplete(position as u32), Validity::Valid);
        table.version = self.last_version;
        let caller = std::mem::replace(&mut work.current, position);
        work.activations.push(Activation {
            id,
            caller,
            outer_choice,
            fence,
            open_bags,
            queue_start,
            negations_start,
        });
        work.components.push(Component { leader: position, queue_next: queue_start });
        work.stack.push(Incomplete {
            id,
            declared,
            index: RowIndex::default(),
            best: None,
            tracking,
            consumers: Vec::new(),
            next_consumer: 0,
            is_queued: false,
        });
    }

    /// Keeps the rest of the running clause, until the incomplete table `id` has answers or seems to get none.
    pub(super) fn suspend(&mut self, id: TableId, rest: StoredTerm, is_plain: bool, is_negative: bool) {
        let (Some(position), Some(owner)) = (self.position_of(id), self.evaluation.running()) else { return };
        let suspension = Suspension { owner: self.tables[owner.id].handle(owner.id), rest, is_plain };
        self.words += suspension.words();
        let work = &mut self.evaluation;
        while work.components.pop_if(|component| component.leader > position).is_some() {}
        if is_negative {
            return work.negations.push((self.tables[id].handle(id), suspension));
        }
        work.stack[position].consumers.push(Consumer { suspension, seen: 0 });
        if self.tables[id].answers.rows.len() > 0 {
            work.enqueue(position);
        }
    }

    /// The position of a table that can still use answers.
    #[inline]
    fn position_in_need(&self, owner: Handle) -> Option<usize> {
        self.table_of(owner).filter(|_| !self.is_proved(owner.table()))?;
        self.position_of(owner.table())
    }

    /// Looks for work on behalf of the innermost activation, if that leads its component.
    #[inline]
    pub(super) fn choose_task(&mut self) -> bool {
        let Some(&Activation { id, queue_start, negations_start, .. }) = self.evaluation.activation() else {
            return false;
        };
        let Some(component) = self.evaluation.components.last() else { return false };
        if Some(component.leader) != self.position_of(id) {
            return false;
        }
        let mut next = component.queue_next;
        let mut found = self.next_consumer(&mut next);
        if found.is_none() {
            self.evaluation.queue.truncate(queue_start);
            next = queue_start;
            found = self.next_negation(negations_start);
        }
        let work = &mut self.evaluation;
        work.components.last_mut().into_iter().for_each(|component| component.queue_next = next);
        let Some((owner, chosen)) = found else { return false };
        (work.current, work.chosen) = (owner, Some(chosen));
        true
    }

    #[inline]
    fn next_consumer(&mut self, next: &mut usize) -> Option<(usize, Chosen)> {
        while let Some(&position) = self.evaluation.queue.get(*next) {
            let table = &mut self.evaluation.stack[position];
            let (index, count) = (table.next_consumer, self.tables[table.id].answers.rows.len());
            let Some(Consumer { suspension, seen }) = table.consumers.get_mut(index) else {
                table.is_queued = false;
                *next += 1;
                continue;
            };
            let answers = *seen..if suspension.is_plain { count } else { count.min(*seen + 1) };
            *seen = answers.end;
            table.next_consumer += usize::from(answers.end == count);
            let owner = suspension.owner;
            if let Some(owner) = self.position_in_need(owner).filter(|_| !answers.is_empty()) {
                return Some((owner, Chosen::Consumer { position, index, answers }));
            }
        }
        None
    }

    #[inline]
    fn next_negation(&mut self, start: usize) -> Option<(usize, Chosen)> {
        while let Some((negated, suspension)) = self.evaluation.negations[start..].last() {
            let may_hold = self.table_of(*negated).is_some_and(|table| table.truth != Truth::True);
            if let Some(owner) = self.position_in_need(suspension.owner).filter(|_| may_hold) {
                return Some((owner, Chosen::Negation));
            }
            self.words -= suspension.words();
            self.evaluation.negations.pop();
        }
        None
    }

    /// The work that has just been chosen, which is to run above the choice point `fence`.
    #[inline]
    pub(super) fn take_task(&mut self, fence: usize) -> Option<Task<'_>> {
        let work = &mut self.evaluation;
        let chosen = work.chosen.take()?;
        work.activations.last_mut()?.fence = fence;
        Some(match chosen {
            Chosen::Consumer { position, index, answers } => {
                Task::Consume(&work.stack.get(position)?.consumers.get(index)?.suspension, answers)
            }
            Chosen::Negation => {
                let (negated, suspension) = work.negations.pop()?;
                self.words -= suspension.words();
                Task::Delay(suspension, negated)
            }
        })
    }

    /// Returns to the caller of the innermost activation, which has no task left. If that leads its
    /// component, this is now complete. See [`Tables::decide_answers`] for the error.
    #[inline]
    pub(super) fn finish(&mut self) -> Result<(), TableId> {
        let Some(&Activation { id, caller, .. }) = self.evaluation.activation() else { return Ok(()) };
        let leader = self.evaluation.components.last().map(|component| component.leader);
        if let Some(position) = leader.filter(|_| leader == self.position_of(id)) {
            self.decide_answers(position)?;
            self.evaluation.components.pop();
            self.close_from(position, Tables::complete);
        }
        self.evaluation.activations.pop();
        self.evaluation.current = caller;
        Ok(())
    }

    /// Abandons the evaluations that an exception or a halt leaves on its way to `choice`.
    pub(super) fn abandon_since(&mut self, choice: usize) {
        while let Some(activation) = self.evaluation.activations.pop_if(|last| last.outer_choice >= choice) {
            self.abandon(activation);
            if self.evaluation.is_idle() {
                self.drop_abandoned();
            }
        }
    }

    /// Forgets the answers of a table, and of all that it called.
    fn abandon(&mut self, Activation { id, caller, queue_start, negations_start, .. }: Activation) {
        let Some(position) = self.position_of(id) else { return };
        let work = &mut self.evaluation;
        (work.current, work.chosen) = (caller, None);
        while work.components.pop_if(|component| component.leader >= position).is_some() {}
        let queued_since = work.queue.split_off(queue_start);
        work.queue.extend(queued_since.into_iter().filter(|&queued| queued < position));
        self.words -=
            work.negations.drain(negations_start..).map(|(_, waiting)| waiting.words()).sum::<usize>();
        self.close_from(position, |tables, member| {
            // A table may have been completed on an answer that this one had already proved.
            if let Some(links) = &mut tables.tables[member.id].links {
                let readers = std::mem::take(&mut links.readers);
                tables.make_readers_stale(readers);
            }
            tables.clear(member.id);
            member.tracking.into_iter().for_each(|tracking| tables.restore_earlier(member.id, *tracking));
        });
    }

    #[inline]
    fn close_from(&mut self, position: usize, close: impl Fn(&mut Tables, Incomplete)) {
        while self.evaluation.stack.len() > position
            && let Some(member) = self.evaluation.stack.pop()
        {
            self.words -= member.consumers.iter().map(|consumer| consumer.suspension.words()).sum::<usize>();
            close(self, member);
        }
    }
}
