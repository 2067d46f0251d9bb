//! What incremental tables have been computed from, and which of them a change reaches.
//!
//! A change makes the tables that have read it stale, and all that depends on those suspect. A call of a
//! suspect table goes through its sources in the order in which it read them, and has the stale ones
//! evaluated. Only one whose answers then differ makes its own readers stale.

use rustc_hash::FxHashSet;

use super::answers::{Answers, Handle, Truth};
use super::rows::{RowIndex, Rows};
use super::{Status, TableId, Tables, Validity};

/// The evaluations that have read something. Those that have since been replaced no longer count.
pub(super) type Readers = Vec<Handle>;

/// What a link costs, both ways.
const LINK_WORDS: usize = 2;

#[derive(Default)]
pub(super) struct Links {
    pub readers: Readers,
    /// The incremental tables that it has read.
    pub sources: Vec<TableId>,
    /// Tells in which order checks have come to tables.
    visit: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Table(TableId),
    /// A call of a dynamic predicate, by its number.
    Call(usize),
}

/// For an incremental table that is being evaluated.
#[derive(Default)]
pub(super) struct Tracking {
    sources: FxHashSet<Source>,
    /// Its answers before, with those who have read them.
    earlier: Option<(Answers, Readers)>,
}

impl Tracking {
    pub(super) fn earlier_rows(&self) -> impl Iterator<Item = &[u64]> {
        self.earlier.iter().flat_map(|(answers, _)| answers.rows.iter())
    }
}

/// A search through the sources of a suspect table. As in Tarjan's search, tables that depend on each other
/// are found valid together.
pub(super) struct Check {
    /// The newest choice point when it began.
    choice: usize,
    first_visit: usize,
    next_visit: usize,
    path: Vec<Visit>,
    /// The tables that have been come to, and are not decided.
    undecided: Vec<TableId>,
}

struct Visit {
    id: TableId,
    next_source: usize,
    /// Whether that source has had its turn to be checked or evaluated.
    has_tried: bool,
    /// The earliest visit of an undecided table that it rests on.
    rests_on: usize,
}

/// Whether two sets of answers are the same, and all true.
fn are_same(earlier: &Answers, now: &Answers) -> bool {
    let (mut rows, mut index) = (Rows::default(), RowIndex::default());
    let is_plain = |answers: &Answers| answers.doubts.is_none();
    if !is_plain(earlier) || !is_plain(now) || earlier.rows.len() != now.rows.len() {
        return false;
    }
    earlier.rows.iter().eq(now.rows.iter()) || {
        earlier.rows.iter().for_each(|row| _ = index.intern(&mut rows, row));
        now.rows.iter().all(|row| index.find(&rows, row).is_some())
    }
}

impl Tables {
    fn links_mut(&mut self, id: TableId) -> &mut Links {
        self.tables[id].links.get_or_insert_default()
    }

    /// Says whether the running table is incremental, and has not read `source` before.
    pub(super) fn is_new_source(&mut self, source: Source) -> bool {
        let is_running = self.evaluation.running().is_some();
        is_running
            && self.evaluation.running_mut().tracking.as_mut().is_some_and(|own| own.sources.insert(source))
    }

    /// Adds the running table to `readers`.
    pub(super) fn with_running_reader(&mut self, mut readers: Readers) -> Readers {
        if readers.len() == readers.capacity() {
            self.words -= LINK_WORDS * readers.len();
            readers.retain(|&reader| self.table_of(reader).is_some());
            readers.reserve(readers.len());
            self.words += LINK_WORDS * readers.len();
        }
        let id = self.evaluation.running_mut().id;
        readers.push(self.tables[id].handle(id));
        self.words += LINK_WORDS;
        readers
    }

    /// The running table reads another.
    #[inline]
    pub(super) fn note_read(&mut self, id: TableId) {
        if self.tables[id].links.is_some() && self.is_new_source(Source::Table(id)) {
            let readers = std::mem::take(&mut self.links_mut(id).readers);
            self.links_mut(id).readers = self.with_running_reader(readers);
            let reader = self.evaluation.running_mut().id;
            self.links_mut(reader).sources.push(id);
            if self.tables[id].validity != Validity::Valid {
                self.make_stale(reader);
            }
        }
    }

    pub(super) fn make_readers_stale(&mut self, readers: Readers) {
        self.words -= LINK_WORDS * readers.len();
        for reader in readers {
            if self.table_of(reader).is_some() {
                self.make_stale(reader.table());
            }
        }
    }

    /// No reader of a table that is not valid is valid, so the search ends at those.
    pub(super) fn make_stale(&mut self, id: TableId) {
        let was_valid = std::mem::replace(&mut self.tables[id].validity, Validity::Stale) == Validity::Valid;
        let mut pending: Vec<TableId> = was_valid.then_some(id).into_iter().collect();
        while let Some(source) = pending.pop() {
            let Some(links) = self.tables[source].links.take() else { continue };
            for &reader in &links.readers {
                let id = reader.table();
                if id == source || self.table_of(reader).is_none() {
                    continue;
                }
                let table = &mut self.tables[id];
                pending.extend((table.validity == Validity::Valid).then_some(id));
                table.validity = match (table.validity, table.status) {
                    (Validity::Valid | Validity::Suspect, Status::Complete) => Validity::Suspect,
                    _ => Validity::Stale,
                };
            }
            self.tables[source].links = Some(links);
        }
    }

    /// For an incremental table whose evaluation begins.
    pub(super) fn start_tracking(&mut self, id: TableId) -> Box<Tracking> {
        self.make_stale(id);
        let Links { readers, .. } = std::mem::take(self.links_mut(id));
        let answers = (self.tables[id].status == Status::Complete).then(|| self.tables[id].answers.clone());
        Box::new(Tracking { earlier: answers.map(|answers| (answers, readers)), ..Tracking::default() })
    }

    pub(super) fn compare_with_earlier(&mut self, id: TableId, tracking: Tracking) {
        match tracking.earlier {
            Some((answers, readers)) if are_same(&answers, &self.tables[id].answers) => {
                self.links_mut(id).readers.extend(readers)
            }
            Some((_, readers)) => self.make_readers_stale(readers),
            None => {}
        }
    }

    /// For a table whose evaluation has been abandoned. The next is compared with the same answers.
    pub(super) fn restore_earlier(&mut self, id: TableId, tracking: Tracking) {
        let Some((answers, readers)) = tracking.earlier else { return };
        self.words += answers.words();
        self.links_mut(id).readers = readers;
        let table = &mut self.tables[id];
        table.truth = answers.standing().map(|number| answers.truth(number)).max().unwrap_or(Truth::False);
        (table.answers, table.status, table.validity) = (answers, Status::Complete, Validity::Stale);
    }

    /// Starts to find out whether a suspect table is valid or stale.
    pub(super) fn begin_check(&mut self, id: TableId, choice: usize) {
        let visit = self.checks.last().map_or(0, |outer| outer.next_visit);
        let mut check =
            Check { choice, first_visit: visit, next_visit: visit, path: Vec::new(), undecided: Vec::new() };
        if self.tables[id].validity == Validity::Suspect {
            self.visit(&mut check, id);
        }
        self.checks.push(check);
    }

    fn visit(&mut self, check: &mut Check, id: TableId) {
        self.tables[id].validity = Validity::Checking;
        self.links_mut(id).visit = check.next_visit;
        check.path.push(Visit { id, next_source: 0, has_tried: false, rests_on: check.next_visit });
        check.undecided.push(id);
        check.next_visit += 1;
    }

    /// A table that has to be evaluated before the innermost check can go on. If there is none, that has ended.
    pub(super) fn continue_check(&mut self) -> Option<TableId> {
        let mut check = self.checks.pop()?;
        while let Some(visit) = check.path.last_mut() {
            let is_open = self.tables[visit.id].validity == Validity::Checking;
            let source = self.links_mut(visit.id).sources.get(visit.next_source).copied().filter(|_| is_open);
            let Some(source) = source else {
                self.end_visit(&mut check);
                continue;
            };
            let state = self.tables.get(source).filter(|table| table.status == Status::Complete);
            let state =
                state.map(|table| (table.validity, table.links.as_ref().map_or(0, |links| links.visit)));
            match state {
                Some((Validity::Valid, _)) => {}
                Some((Validity::Checking, order)) if order >= check.first_visit => {
                    visit.rests_on = visit.rests_on.min(order)
                }
                Some((Validity::Suspect, _)) if !visit.has_tried => {
                    self.visit(&mut check, source);
                    continue;
                }
                Some((Validity::Stale, _)) if !visit.has_tried => {
                    visit.has_tried = true;
                    self.checks.push(check);
                    return Some(source);
                }
                _ => self.tables[visit.id].validity = Validity::Stale,
            }
            (visit.next_source, visit.has_tried) = (visit.next_source + 1, false);
        }
        None
    }

    fn end_visit(&mut self, check: &mut Check) {
        let Some(Visit { id, rests_on, .. }) = check.path.pop() else { return };
        let first = check.undecided.iter().rposition(|&other| other == id).unwrap_or(0);
        let is_open = |table: &super::Table| table.validity == Validity::Checking;
        if let Some(reader) = check.path.last_mut()
            && is_open(&self.tables[id])
            && rests_on < self.links_mut(id).visit
        {
            reader.rests_on = reader.rests_on.min(rests_on);
            return;
        }
        let members = check.undecided.split_off(first);
        let is_valid = members.iter().all(|&member| is_open(&self.tables[member]));
        for member in members {
            if is_open(&self.tables[member]) {
                self.tables[member].validity = if is_valid { Validity::Valid } else { Validity::Stale };
            }
        }
    }

    pub(super) fn abandon_checks_since(&mut self, choice: usize) {
        while let Some(check) = self.checks.pop_if(|check| check.choice >= choice) {
            for id in check.undecided {
                if let Some(table) =
                    self.tables.get_mut(id).filter(|table| table.validity == Validity::Checking)
                {
                    table.validity = Validity::Suspect;
                }
            }
        }
    }
}
