//! What earlier loads have found out about the directives of a program.

use std::fmt;

use plc_ir::effects::Outside;
use rustc_hash::FxHashMap;

/// Each load settles at least one directive, and most programs need one or two.
const MAX_LOADS: usize = 200;

/// Names a directive in a way that holds from one load to the next.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub file: Box<str>,
    pub line: usize,
    /// Its turn among those that are met on that line.
    pub number: u32,
}

#[derive(Clone, PartialEq)]
pub(super) enum Verdict {
    Runs,
    /// It runs, and may look at files and the environment, since the load cannot go on without it.
    Looks,
    /// It runs, and gets an error for a predicate that the whole program turned out not to define.
    Probes,
    /// It runs although it had better wait, since a hook or a condition may depend on it.
    Insists,
    Waits {
        obstacle: Obstacle,
        is_final: bool,
    },
}

/// Why a directive cannot run while compiling.
#[derive(Clone, PartialEq)]
pub(super) enum Obstacle {
    Touches(Outside),
    Undefined {
        module: String,
        name: String,
        arity: usize,
    },
    Budget,
    Halts,
    Raises,
    /// It leaves something that a snapshot cannot carry.
    Leaves,
    /// The tables that it fills would have to be filled again, from clauses that may have changed.
    FillsTables,
    /// It loads data that the program may write, such as its own state.
    LoadsData,
    /// It loads a source that a waiting directive may write, or make possible to find.
    AwaitsFile,
    /// It has to keep its order with one that waits.
    Follows,
    /// One that waits may change an operator or a flag, which any built-in may look at.
    Overtakes,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Obstacle::Touches(Outside::FileNames) => "looks for files",
            Obstacle::Touches(Outside::FileContents) => "reads a file",
            Obstacle::Touches(Outside::Environment) => "uses the environment",
            Obstacle::Touches(Outside::Changes) => "changes files or runs a command",
            Obstacle::Touches(Outside::Arguments) => "uses the program's arguments",
            Obstacle::Touches(Outside::Input) => "reads the standard input",
            Obstacle::Touches(Outside::Clock) => "uses the clock",
            Obstacle::Touches(Outside::Random) => "uses random numbers",
            Obstacle::Touches(Outside::Process) => "uses the state of the running process",
            Obstacle::Undefined { name, arity, .. } => {
                return write!(out, "calls `{name}/{arity}`, which is not defined at that point");
            }
            Obstacle::Budget => "runs too long",
            Obstacle::Halts => "halts",
            Obstacle::Raises => "meets an error",
            Obstacle::Leaves => "leaves a stream or a value that cannot be saved",
            Obstacle::FillsTables => "fills tables",
            Obstacle::LoadsData => "loads data that the program may write",
            Obstacle::AwaitsFile => "loads a file that a directive above it may provide",
            Obstacle::Follows | Obstacle::Overtakes => "may depend on another directive that waits",
        })
    }
}

#[derive(Default)]
pub(in crate::loading) struct Plan {
    verdicts: FxHashMap<Key, Verdict>,
    loads: usize,
    pub(super) has_changed: bool,
}

impl Plan {
    pub(super) fn verdict(&self, key: &Key) -> Option<Verdict> {
        self.verdicts.get(key).cloned()
    }

    /// Spoils the load that is under way.
    pub(super) fn decide(&mut self, key: Key, verdict: Verdict) {
        self.verdicts.insert(key, verdict);
        self.has_changed = true;
    }

    /// Gives a waiting directive another try, and with it those that only waited for others.
    pub(super) fn retry(&mut self, key: Key, verdict: Verdict) {
        self.decide(key, verdict);
        let follows = |verdict: &&mut Verdict| {
            matches!(verdict, Verdict::Waits { obstacle: Obstacle::Follows, is_final: false })
        };
        self.verdicts.values_mut().filter(follows).for_each(|verdict| *verdict = Verdict::Runs);
    }

    /// For a directive that has yet to be met.
    pub(super) fn foresee(&mut self, key: Key, verdict: Verdict) {
        self.verdicts.insert(key, verdict);
    }

    pub(super) fn next(self) -> Result<Plan, String> {
        if self.loads == MAX_LOADS {
            return Err(format!(
                "after {MAX_LOADS} loads it is still not settled which directives can run while compiling"
            ));
        }
        Ok(Plan { loads: self.loads + 1, has_changed: false, ..self })
    }
}
