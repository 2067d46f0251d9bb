//! Bringing tables to completion.
//!
//! Incomplete tables form a stack, cut into components whose tables depend on each other. The
//! oldest table of a component leads it: it feeds new answers to the goals that wait for them
//! until none is left, and then the whole component is complete.

use plc_ir::Atom;

use super::rows::{RowIndex, Rows};
use super::{Status, TableId, Tables};
use crate::core::terms::{StoredTerm, for_each_atom};

/// What only an incomplete table needs.
struct Incomplete {
    id: TableId,
    /// Tells this evaluation from an earlier one at the same position, which was abandoned.
    serial: u64,
    /// The position of the table whose clause made the call.
    caller: usize,
    /// The length of the queue when the table began.
    queue_start: usize,
    /// The index of the answers or, for a table with modes, of `modes.keys`.
    index: RowIndex,
    modes: Option<Box<BestAnswers>>,
    consumers: Vec<Consumer>,
    /// The consumers before this one have had every answer.
    next_consumer: usize,
    is_queued: bool,
    is_queued_to_rerun: bool,
    /// How often its clauses have read a table that was incomplete, without waiting for more.
    early_reads: usize,
}

/// A table with modes keeps one answer for each binding of its ordinary arguments.
#[derive(Default)]
struct BestAnswers {
    keys: Rows,
    /// The answer for each key.
    best: Vec<usize>,
    is_replaced: Vec<bool>,
}

/// A clause of the `owner` table that needs the answers from `seen` on.
struct Consumer {
    owner: usize,
    serial: u64,
    seen: usize,
    /// The rest of the clause. If that could not be saved, all clauses of the owner run again.
    rest: Option<StoredTerm>,
}

struct Component {
    leader: usize,
    /// Where its part of the queue starts, and how far that has been served.
    queue_start: usize,
    queue_next: usize,
    reruns_start: usize,
}

#[derive(Default)]
pub(super) struct Evaluation {
    stack: Vec<Incomplete>,
    components: Vec<Component>,
    /// The positions of the tables with answers that some consumer has not had.
    queue: Vec<usize>,
    /// The positions of the tables whose clauses must run again.
    reruns: Vec<usize>,
    /// The position of the table whose clause is running.
    current: usize,
    /// The tables that have begun and not finished, each with the choice point that was then the newest.
    begun: Vec<(TableId, usize)>,
    serial: u64,
}

pub(crate) enum Task<'a> {
    /// Run the rest of a clause on a range of answers.
    Resume(&'a StoredTerm, std::ops::Range<usize>),
    /// Run all the clauses of a table.
    Rerun(TableId),
}

impl Evaluation {
    pub(crate) fn is_idle(&self) -> bool {
        self.stack.is_empty()
    }

    #[inline]
    pub(crate) fn is_replaced(&self, position: u32, number: usize) -> bool {
        self.stack[position as usize].modes.as_ref().is_some_and(|modes| modes.is_replaced[number])
    }

    #[inline]
    fn enqueue(&mut self, position: usize) {
        let table = &mut self.stack[position];
        if !table.consumers.is_empty() && !std::mem::replace(&mut table.is_queued, true) {
            self.queue.push(position);
        }
    }

    #[inline]
    fn note_new_answer(&mut self) {
        self.stack[self.current].next_consumer = 0;
        self.enqueue(self.current);
    }

    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for table in &self.stack {
            table
                .consumers
                .iter()
                .flat_map(|consumer| &consumer.rest)
                .for_each(|rest| rest.for_each_atom(visit));
            table.modes.iter().flat_map(|modes| modes.keys.iter()).for_each(|key| for_each_atom(key, visit));
        }
    }
}

impl Tables {
    #[inline]
    fn position_of(&self, id: TableId) -> Option<usize> {
        match self.table(id)?.status {
            Status::Incomplete(position) => Some(position as usize),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn is_incomplete(&self, id: TableId) -> bool {
        self.position_of(id).is_some()
    }

    /// The running table, if `id` is incomplete.
    #[inline]
    pub(crate) fn reader_of(&self, id: TableId) -> Option<TableId> {
        self.is_incomplete(id).then(|| self.evaluation.stack[self.evaluation.current].id)
    }

    /// Makes a fresh table the one whose clauses are running. Returns false for any other table.
    pub(crate) fn begin(&mut self, id: TableId, choice: usize) -> bool {
        let table = self.tables.get_mut(id.wrapping_sub(self.first_id));
        let Some(table) = table.filter(|table| table.status == Status::Fresh) else { return false };
        let work = &mut self.evaluation;
        let (position, queue_start) = (work.stack.len(), work.queue.len());
        table.status = Status::Incomplete(position as u32);
        work.serial += 1;
        work.begun.push((id, choice));
        work.stack.push(Incomplete {
            id,
            serial: work.serial,
            caller: std::mem::replace(&mut work.current, position),
            queue_start,
            index: RowIndex::default(),
            modes: None,
            consumers: Vec::new(),
            next_consumer: 0,
            is_queued: false,
            is_queued_to_rerun: false,
            early_reads: 0,
        });
        work.components.push(Component {
            leader: position,
            queue_start,
            queue_next: queue_start,
            reruns_start: work.reruns.len(),
        });
        true
    }

    /// Whether a table is running whose answers have this many terms.
    #[inline]
    pub(crate) fn is_running_with(&self, width: usize) -> bool {
        let running = self.evaluation.stack.get(self.evaluation.current);
        running.is_some_and(|running| self.tables[running.id - self.first_id].width == width)
    }

    /// Adds `self.row` to the answers of the running table, unless it is there.
    #[inline]
    pub(crate) fn add_answer(&mut self) {
        let Some(running) = self.evaluation.stack.get_mut(self.evaluation.current) else { return };
        let answers = &mut self.tables[running.id - self.first_id].answers;
        if running.modes.is_none() && running.index.intern(answers, &self.row).1 {
            self.words += self.row.len() + 2;
            self.evaluation.note_new_answer();
        }
    }

    /// The answer that the running table has for the key in `self.row`.
    #[inline]
    pub(crate) fn best_answer(&self) -> Option<&[u64]> {
        let running = self.evaluation.stack.get(self.evaluation.current)?;
        let modes = running.modes.as_ref()?;
        let key = running.index.find(&modes.keys, &self.row)?;
        Some(self.tables[running.id - self.first_id].answers.get(modes.best[key]))
    }

    /// Makes `answer` the one that the running table has for the key in `self.row`.
    pub(crate) fn replace_answer(&mut self, answer: &[u64]) {
        let Some(running) = self.evaluation.stack.get_mut(self.evaluation.current) else { return };
        let answers = &mut self.tables[running.id - self.first_id].answers;
        if running.modes.is_none() && answers.len() > 0 {
            return;
        }
        let modes = running.modes.get_or_insert_default();
        match running.index.intern(&mut modes.keys, &self.row) {
            (_, true) => modes.best.push(answers.len()),
            (key, false) => modes.is_replaced[std::mem::replace(&mut modes.best[key], answers.len())] = true,
        }
        modes.is_replaced.push(false);
        answers.push(answer);
        self.words += answer.len() + 2;
        self.evaluation.note_new_answer();
    }

    /// Notes that the running clause depends on an incomplete table. With the `rest` of that
    /// clause, it is resumed for every answer; without, it reads those there are now, and its
    /// table is evaluated again if more arrive.
    pub(crate) fn wait_for(&mut self, id: TableId, rest: Option<StoredTerm>) {
        let Some(position) = self.position_of(id) else { return };
        let work = &mut self.evaluation;
        while work.components.pop_if(|component| component.leader > position).is_some() {}
        let (owner, serial) = (work.current, work.stack[work.current].serial);
        let count = self.tables[id - self.first_id].answers.len();
        if rest.is_none() {
            work.stack[owner].early_reads += 1;
            let last = work.stack[position].consumers.last();
            if last.is_some_and(|last| last.serial == serial && last.rest.is_none()) {
                return;
            }
        }
        let seen = if rest.is_some() { 0 } else { count };
        let consumer = Consumer { owner, serial, seen, rest };
        self.words += consumer.words();
        work.stack[position].consumers.push(consumer);
        if seen < count {
            work.enqueue(position);
        }
    }

    /// How often the running table has read an incomplete one without waiting.
    pub(crate) fn early_reads(&self) -> usize {
        self.evaluation.stack.get(self.evaluation.current).map_or(0, |running| running.early_reads)
    }

    /// What to run next on behalf of a table that leads its component.
    pub(crate) fn next_task(&mut self, id: TableId) -> Option<Task<'_>> {
        let leader = self.position_of(id)?;
        let work = &mut self.evaluation;
        let component = work.components.last_mut().filter(|component| component.leader == leader)?;
        while let Some(&position) = work.queue.get(component.queue_next) {
            let table = &mut work.stack[position];
            let (index, count) = (table.next_consumer, self.tables[table.id - self.first_id].answers.len());
            let Some(consumer) = table.consumers.get_mut(index) else {
                table.is_queued = false;
                component.queue_next += 1;
                continue;
            };
            table.next_consumer += 1;
            let seen = std::mem::replace(&mut consumer.seen, count);
            let (owner, serial, can_resume) = (consumer.owner, consumer.serial, consumer.rest.is_some());
            match work.stack.get_mut(owner).filter(|owner| owner.serial == serial && seen < count) {
                None => {}
                Some(_) if can_resume => {
                    work.current = owner;
                    return Some(Task::Resume(
                        work.stack[position].consumers[index].rest.as_ref()?,
                        seen..count,
                    ));
                }
                Some(table) if table.is_queued_to_rerun => {}
                Some(table) => {
                    table.is_queued_to_rerun = true;
                    work.reruns.push(owner);
                }
            }
        }
        work.queue.truncate(component.queue_start);
        component.queue_next = component.queue_start;
        work.current = *work.reruns[component.reruns_start..].last()?;
        work.reruns.pop();
        work.stack[work.current].is_queued_to_rerun = false;
        Some(Task::Rerun(work.stack[work.current].id))
    }

    /// Returns to the caller of a table that has no task left. If it leads its component, that is
    /// now complete.
    pub(crate) fn finish(&mut self, id: TableId) {
        self.evaluation.begun.pop_if(|(begun, _)| *begun == id);
        let Some(position) = self.position_of(id) else { return };
        let work = &mut self.evaluation;
        work.current = work.stack[position].caller;
        if work.components.pop_if(|component| component.leader == position).is_some() {
            self.close_from(position, Status::Complete);
        }
    }

    /// Abandons the evaluations that an exception or a halt leaves on its way to `choice`.
    pub(crate) fn abandon_since(&mut self, choice: usize) {
        while let Some((id, _)) = self.evaluation.begun.pop_if(|(_, newest)| *newest >= choice) {
            self.abandon(id);
            if self.evaluation.is_idle() {
                self.drop_abandoned();
            }
        }
    }

    /// Forgets the answers of a table, and of all that it called.
    fn abandon(&mut self, id: TableId) {
        let Some(position) = self.position_of(id) else { return };
        let work = &mut self.evaluation;
        work.current = work.stack[position].caller;
        while work.components.pop_if(|component| component.leader >= position).is_some() {}
        let queued_since = work.queue.split_off(work.stack[position].queue_start);
        work.queue.extend(queued_since.into_iter().filter(|&queued| queued < position));
        while work.reruns.pop_if(|queued| *queued >= position).is_some() {}
        self.close_from(position, Status::Fresh);
    }

    fn close_from(&mut self, position: usize, status: Status) {
        for closed in self.evaluation.stack.drain(position..) {
            let table = &mut self.tables[closed.id - self.first_id];
            table.status = status;
            self.words -= table.answers.size() + closed.consumers.iter().map(Consumer::words).sum::<usize>();
            if status == Status::Fresh {
                table.answers = Rows::default();
            } else if let Some(modes) = closed.modes.filter(|modes| modes.best.len() < table.answers.len()) {
                let all = std::mem::take(&mut table.answers);
                modes.best.iter().for_each(|&number| table.answers.push(all.get(number)));
            }
            self.words += table.answers.size();
        }
    }
}

impl Consumer {
    fn words(&self) -> usize {
        size_of::<Consumer>() / plc_ir::layout::WORD + self.rest.as_ref().map_or(0, StoredTerm::cells)
    }
}
