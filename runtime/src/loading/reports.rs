//! A trace as people read it: the goal that went wrong, quoted as the compiler would, and then its callers.

use std::fmt::Write;

use plc_frontend::diagnostic::{Diagnostic, Location};
use plc_frontend::write::{WriteOptions, write_term};
use plc_ir::program::PredId;
use plc_ir::{Term, atom};

use crate::core::Layer;
use crate::core::terms::{StoredTerm, try_for_each_subterm};
use crate::execution::backtrace::{Caller, Resolver, Trace};
use crate::machine::Machine;

/// Of a run of calls from one place, this many are shown at each end.
const SHOWN_OF_RUN: usize = 3;
const MAX_LINES: usize = 200;

impl Machine {
    pub(crate) fn callers_in(&self, trace: &Trace) -> Vec<Caller> {
        Resolver::new(self).callers(&trace.entries, trace.is_cut_short)
    }

    /// The place of the innermost goal of the program that has one.
    pub(crate) fn place_in(&mut self, trace: &Trace) -> Option<Location> {
        self.callers_in(trace).iter().find_map(|caller| self.locate_caller(caller))
    }

    /// The lines that follow a message, each with its newline. There are none if no goal of the program was under way.
    pub(crate) fn describe_trace(&mut self, trace: &Trace) -> String {
        let callers = self.callers_in(trace);
        let mut text = String::new();
        if let Some(place) = callers.iter().find_map(|caller| self.locate_caller(caller)) {
            text = match place.column {
                0 => format!(" --> {}:{}\n", place.file, place.line),
                _ => Diagnostic::error("", "").at(place).to_string().split_inclusive('\n').skip(1).collect(),
            };
        }
        let runs =
            callers.chunk_by(|a, b| (a.predicate, a.clause, a.goal) == (b.predicate, b.clause, b.goal));
        let mut is_cut_short = trace.is_cut_short && !callers.is_empty();
        for run in runs {
            if text.lines().count() > MAX_LINES {
                is_cut_short = true;
                break;
            }
            self.describe_run(run, trace, &mut text);
        }
        if is_cut_short {
            text.push_str("  and more callers\n");
        }
        text
    }

    /// Calls from one place, each made within the next.
    fn describe_run(&mut self, run: &[Caller], trace: &Trace, text: &mut String) {
        let mut start = format!("  in {}", self.qualified_name(run[0].predicate));
        if let Some(Location { file, line, .. }) = self.locate_caller(&run[0]) {
            _ = write!(start, " at {file}:{line}");
        }
        let count = |callers: &[Caller]| callers.iter().map(|caller| caller.count).sum::<usize>();
        let goals: Vec<_> =
            run.iter().filter_map(|caller| trace.entries[caller.shown?].goal.as_ref()).collect();
        if goals.is_empty() {
            let times = if count(run) > 1 { format!(", {} times", count(run)) } else { String::new() };
            _ = writeln!(text, "{start}{times}");
            return;
        }
        let left_out =
            if goals.len() > 2 * SHOWN_OF_RUN + 1 { SHOWN_OF_RUN..goals.len() - SHOWN_OF_RUN } else { 0..0 };
        for (index, goal) in goals.into_iter().enumerate() {
            if !left_out.contains(&index) {
                _ = writeln!(text, "{start}: {}", self.goal_text(goal));
            } else if index == left_out.start {
                _ = writeln!(text, "{start}, {} more times", count(run) - 2 * SHOWN_OF_RUN);
            }
        }
    }

    /// `name/arity`, with the module unless that is `user`.
    pub(crate) fn qualified_name(&self, id: PredId) -> String {
        match self.program.store.predicate(id).module {
            module if module == atom!("user") => self.predicate_name(id),
            module => format!("{}:{}", self.program.atoms.name(module), self.predicate_name(id)),
        }
    }

    pub(super) fn goal_text(&mut self, goal: &StoredTerm) -> String {
        let write = |m: &mut Machine| {
            let (goal, mut variable_names, mut text) = (goal.load(&mut m.heap), Vec::new(), String::new());
            _ = try_for_each_subterm::<()>(goal, |term: Term| {
                variable_names.extend(term.is_var().then(|| (term.deref(), atom!("_"))));
                std::ops::ControlFlow::Continue(())
            });
            let options = WriteOptions {
                variable_names,
                space_arguments: true,
                space_operators: true,
                ..WriteOptions::quoted()
            };
            write_term(&mut text, goal, &m.program.atoms, &m.program.ops, &m.write_options(options));
            text
        };
        // SAFETY: only the text is kept.
        unsafe { self.with_scratch_heap(write) }
    }

    /// What follows the message that a goal has failed, if calls were kept.
    pub(crate) fn describe_failure(&mut self) -> String {
        let Some(trace) = self.take_deepest_failure() else { return String::new() };
        let callers = self.describe_trace(&trace);
        match trace.entries.first().and_then(|entry| entry.goal.as_ref()).filter(|_| !callers.is_empty()) {
            Some(goal) => {
                format!("note: the deepest goal that failed is {}\n{callers}", self.goal_text(goal))
            }
            None => String::new(),
        }
    }
}
