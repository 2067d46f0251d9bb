//! Open choices: where failure goes, and when a choice point has to exist.
//!
//! A choice starts out *virtual*: failure jumps to its next alternative, after undoing the trail to
//! a mark if something was bound. Most choices are cut while still virtual.

use rustc_hash::FxHashMap;

use super::path::Path;
use super::{Flow, Generator};
use crate::code::{Exit, Label, Live, Mark, Op, Style, Value};
use crate::flat::Level;

/// The alternatives that are tried in turn at one leaf of a decision tree.
pub(crate) struct Chain {
    pub entries: Vec<Entry>,
    undo_blocks: FxHashMap<(usize, Option<Mark>), Label>,
}

#[derive(Default)]
pub(crate) struct Entry {
    /// None while nothing leads here.
    pub label: Option<Label>,
    /// What is known here, if there is just one way in and nothing was undone on it.
    pub knowledge: Option<Path>,
    pub has_aged: bool,
}

/// The alternatives of a chain from `next` on.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct Rest {
    pub chain: usize,
    pub next: usize,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Status {
    /// Nothing is left to try, and no choice point has been made since the choice began.
    Closed,
    Virtual(Rest, Option<Mark>),
    /// Direct style: failure still jumps, but a barrier makes callees trail.
    Barrier(Rest),
    /// Failure backtracks. `level` is what to cut to; `own` is this choice's choice point.
    Real {
        level: Value,
        own: Option<Value>,
    },
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct LevelState {
    /// None for a group of alternatives that has an index of its own.
    pub id: Option<Level>,
    pub status: Status,
}

impl LevelState {
    pub(crate) fn is_open(&self) -> bool {
        matches!(self.status, Status::Virtual(..) | Status::Barrier(_))
    }
}

impl Path {
    pub(crate) fn has_marks(&self) -> bool {
        self.levels.iter().any(|level| matches!(level.status, Status::Virtual(_, Some(_))))
    }

    fn depth_of(&self, id: Level) -> usize {
        self.levels.iter().rposition(|level| level.id == Some(id)).expect("a cut is inside its choice")
    }
}

impl Generator<'_, '_> {
    pub(super) fn new_chain(&mut self, length: usize) -> usize {
        let entries = std::iter::repeat_with(Entry::default).take(length).collect();
        self.chains.push(Chain { entries, undo_blocks: FxHashMap::default() });
        self.chains.len() - 1
    }

    /// Adds a way into an alternative.
    fn enter(&mut self, rest: Rest, has_aged: bool, knowledge: impl FnOnce() -> Option<Path>) -> Label {
        let entry = &mut self.chains[rest.chain].entries[rest.next];
        entry.has_aged |= has_aged;
        entry.knowledge = if entry.label.is_none() { knowledge() } else { None };
        *entry.label.get_or_insert_with(|| self.outcome.code.add_block(Vec::new(), Exit::Fail))
    }

    pub(super) fn fail(&mut self, path: &mut Path) -> Flow {
        let target = self.failure(path);
        self.end(path, Exit::Jump(target));
        None
    }

    pub(super) fn failure(&mut self, path: &Path) -> Label {
        self.failure_knowing(path, |_| {})
    }

    /// The block to go to on failure, on an edge where `learn` tells what else is known.
    pub(super) fn failure_knowing(&mut self, path: &Path, learn: impl FnOnce(&mut Path)) -> Label {
        let open = path.levels.iter().rfind(|level| level.status != Status::Closed);
        let (rest, mark) = match open.map(|level| level.status) {
            Some(Status::Virtual(rest, None)) => {
                return self.enter(rest, path.has_aged, || {
                    let mut known = path.clone();
                    learn(&mut known);
                    Some(known)
                });
            }
            Some(Status::Virtual(rest, mark)) => (rest, mark),
            Some(Status::Barrier(rest)) => (rest, None),
            _ => {
                self.outcome.can_fail = true;
                return *self
                    .fail_block
                    .get_or_insert_with(|| self.outcome.code.add_block(Vec::new(), Exit::Fail));
            }
        };
        let target = self.enter(rest, path.has_aged, || None);
        *self.chains[rest.chain].undo_blocks.entry((rest.next, mark)).or_insert_with(|| {
            let undo = mark.map_or(Op::PopBarrier { undoes: true }, Op::Undo);
            self.outcome.code.add_block(vec![undo], Exit::Jump(target))
        })
    }

    /// Makes a binding undoable. Returns the boundary to trail below, unless it is the newest choice point's.
    pub(super) fn prepare_to_bind(&mut self, path: &mut Path) -> Option<Value> {
        let mut new_mark = None;
        let mut boundary = None;
        for depth in 0..path.levels.len() {
            if let Status::Virtual(_, mark) = &mut path.levels[depth].status {
                let mark = mark.get_or_insert_with(|| *new_mark.get_or_insert_with(|| self.new_mark()));
                boundary = Some(mark.heap);
            }
        }
        if let Some(mark) = new_mark {
            self.emit(path, Op::SetMark(mark));
        }
        boundary
    }

    pub(super) fn new_mark(&mut self) -> Mark {
        Mark { heap: self.new_value(), trail: self.new_value() }
    }

    /// Makes the choice points of all open choices, or in direct style their barriers.
    pub(super) fn protect(&mut self, path: &mut Path) {
        let innermost = path.levels.iter().rposition(|level| matches!(level.status, Status::Virtual(..)));
        self.make_real(path, innermost.map_or(0, |depth| depth + 1));
    }

    /// Prepares the outermost `count` choices for choice points that come after them.
    pub(super) fn make_real(&mut self, path: &mut Path, count: usize) {
        for depth in 0..count {
            path.has_aged |= path.levels[depth].is_open();
            path.levels[depth].status = match (self.style, path.levels[depth].status) {
                (Style::Direct, Status::Virtual(rest, mark)) => {
                    self.emit(path, Op::PushBarrier { mark });
                    Status::Barrier(rest)
                }
                (Style::Continuation, Status::Virtual(rest, mark)) => {
                    let level = self.current_level(path);
                    let target = self.enter(rest, path.has_aged, || None);
                    let resume = self.outcome.code.add_block(Vec::new(), Exit::Jump(target));
                    self.continue_after(path, |next| Exit::Try {
                        next,
                        resume,
                        mark,
                        saved: Live::default(),
                    });
                    Status::Real { level, own: Some(self.current_level(path)) }
                }
                (Style::Continuation, Status::Closed) => {
                    Status::Real { level: self.current_level(path), own: None }
                }
                (_, status) => status,
            };
        }
    }

    fn current_level(&mut self, path: &Path) -> Value {
        let to = self.new_value();
        self.emit(path, Op::GetLevel { to });
        to
    }

    /// Leaves the choices from `depth` on. Those that are still open need their choice points.
    pub(super) fn leave_levels(&mut self, path: &mut Path, depth: usize) -> Flow {
        if path.levels[depth..].iter().any(LevelState::is_open) {
            self.require_continuation_style()?;
            self.protect(path);
        }
        path.levels.truncate(depth);
        Some(())
    }

    pub(super) fn cut(&mut self, path: &mut Path, id: Level) -> Flow {
        self.cut_to(path, path.depth_of(id))
    }

    pub(super) fn cut_to(&mut self, path: &mut Path, depth: usize) -> Flow {
        if let Status::Real { level, .. } = path.levels[depth].status {
            self.emit(path, Op::Cut { level, cleanup: path.has_called.then(Live::default) });
            if path.has_called {
                // A clean-up handler may run here.
                path.forget_volatile();
            }
        }
        for depth in depth..path.levels.len() {
            if let Status::Barrier(_) = std::mem::replace(&mut path.levels[depth].status, Status::Closed) {
                self.emit(path, Op::PopBarrier { undoes: false });
            }
        }
        Some(())
    }

    pub(super) fn soft_cut(&mut self, path: &mut Path, id: Level) -> Flow {
        let depth = path.depth_of(id);
        let Status::Real { level, own } = path.levels[depth].status else { return self.cut(path, id) };
        if let Some(choice) = own {
            self.emit(path, Op::SoftCut { choice });
        }
        path.levels[depth].status = Status::Real { level, own: None };
        Some(())
    }
}
