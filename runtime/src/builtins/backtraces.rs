//! The primitives of `library/system/backtraces.pl` and of `library(prolog_stack)`.
//!
//! A trace is held as `'$trace'(Entries, IsCutShort)`, and looked up only when somebody wants to read it.

use plc_ir::code_map::Mention;
use plc_ir::program::PredId;
use plc_ir::{Functor, Term, atom};

use super::builtins;
use crate::core::Layer;
use crate::core::error::{Exception, Result};
use crate::core::terms::{StoredTerm, is_acyclic};
use crate::execution::backtrace::{Entry, Keeping, Spot, Trace};
use crate::machine::Machine;

builtins! {
    /// (-Trace) Trace has the goals that were under way when the latest exception was raised.
    lib Det "$latest_trace" fn latest_trace(m, trace) {
        let latest = m.take_latest_trace();
        let term = trace_term(m, &latest);
        m.put_latest_trace(latest);
        Ok(m.unify(trace, term))
    }

    /// (+Limit, -Trace) Trace has at most Limit of the frames that are under way.
    lib Reentrant "$current_trace" fn current_trace(m, limit, trace) {
        let (limit, mut current) = (m.want_natural(limit)?, Trace::default());
        m.read_stack(&mut current, limit);
        let term = trace_term(m, &current);
        Ok(m.unify(trace, term))
    }

    /// (+Trace, -Text) Text quotes the innermost goal of Trace, and lists its callers.
    lib Det "$trace_text" fn trace_text(m, trace, text) {
        let trace = want_trace(m, trace)?;
        let lines = m.describe_trace(&trace);
        let lines = m.heap.string(&lines);
        Ok(m.unify(text, lines))
    }

    /// (+Trace, +Limit, -Callers) Callers has caller(Module:Name/Arity, Place, Goal) for at most Limit of the program's own. Either may be [].
    lib Det "$trace_callers" fn trace_callers(m, trace, limit, list) {
        let (trace, limit, mut callers) = (want_trace(m, trace)?, m.want_natural(limit)?, Vec::new());
        for caller in m.callers_in(&trace) {
            if callers.len() == limit {
                break;
            }
            let predicate = m.program.store.predicate(caller.predicate);
            let (module, functor) = (predicate.module, predicate.functor);
            let indicator = [module.into(), m.indicator(functor)];
            let file = m.start_of_clause(&caller).map(|(start, _)| start.file);
            let place = file.zip(m.locate_caller(&caller)).map(|(file, at)| [file.into(), Term::small(at.line as i64)]);
            let goal = caller.shown.and_then(|index| trace.entries[index].goal.as_ref());
            let fields = [
                m.heap.compound(atom!(":"), &indicator),
                place.map_or(Term::NIL, |place| m.heap.compound(atom!(":"), &place)),
                goal.map_or(Term::NIL, |goal| goal.load(&mut m.heap)),
            ];
            let term = m.compound("caller", &fields);
            callers.extend(std::iter::repeat_n(term, caller.count.min(limit - callers.len())));
        }
        Ok(m.unify_list(list, &callers))
    }

    /// (+Ball) Throws Ball as the exception that was raised last.
    lib Det "$rethrow" [Leaves] fn rethrow(m, ball) {
        m.pass_origin_on();
        Err(Exception::Ball(ball))
    }

    /// (+Boolean) Starts or stops keeping the calls of a query, with their arguments.
    lib Det "$keep_calls" [Touches(Outside::Process)] fn keep_calls(m, is_on) {
        m.keep_calls(if is_on == atom!("true").into() { Keeping::ForQuery } else { Keeping::NoMore });
        Ok(true)
    }

    /// (+Goal, +Place, -Call) Makes Goal the innermost of the calls that are kept.
    lib Det "$enter_call" fn enter_call(m, goal, place, call) {
        let entered = m.enter_call(goal, place);
        Ok(m.unify(call, entered))
    }

    /// (+Call) A call that is kept has succeeded.
    lib Det "$leave_call" fn leave_call(m, call) {
        m.leave_call(call);
        Ok(true)
    }

    /// (+Call) Fails, as a call that is kept has.
    lib Det "$call_failed" fn call_failed(m, call) {
        m.note_failure(call);
        Ok(false)
    }

    /// (+Name, +Arity) Every call of a predicate with this name is kept.
    lib Det "$is_kept" fn is_kept(m, name, arity) {
        let functor = Functor::new(m.want_atom(name)?, m.want_natural(arity)?.min(Functor::MAX_ARITY));
        Ok(m.keeps_all_calls() || m.is_sought(functor))
    }
}

fn trace_term(m: &mut Machine, trace: &Trace) -> Term {
    let entry_term = |Entry { spot, count, goal }: &Entry| {
        let address = |kind, address: usize| (kind, Term::try_small(address as i64).unwrap_or(Term::NIL));
        let (kind, detail) = match *spot {
            Spot::Native(at) => address(0, at),
            Spot::Continuation(at) => address(1, at),
            Spot::Departure(at) => address(2, at),
            Spot::Interpreted(at) => address(3, at),
            Spot::Predicate(id) => address(4, id.0 as usize),
            Spot::InTerm(goal) if let Some(functor) = goal.functor() => {
                let (rank, count) = goal.rank();
                let [arity, rank, count] = [functor.arity(), rank, count].map(|number| Term::small(number as i64));
                (5, m.heap.compound(functor.name(), &[arity, rank, count]))
            }
            _ => (6, Term::NIL),
        };
        let goal = goal.as_ref().map(|goal| goal.load(&mut m.heap));
        let fields = [Term::small(kind), detail, Term::small(*count as i64), m.heap.list(goal.as_slice())];
        m.heap.compound(atom!("at"), &fields)
    };
    let entries: Vec<Term> = trace.entries.iter().map(entry_term).collect();
    let fields = [m.heap.list(&entries), Term::small(trace.is_cut_short.into())];
    m.heap.compound(atom!("$trace"), &fields)
}

fn want_trace(m: &mut Machine, term: Term) -> Result<Trace> {
    let parts = term.args_of(atom!("$trace")).filter(|_| is_acyclic(term));
    let [entries, is_cut_short] = parts.ok_or_else(|| m.expected("backtrace", term))?;
    let (entries, predicates) = (m.want_list(entries)?, m.core().program.store.predicate_ids().count());
    let entry = |entry: Term| {
        let [kind, detail, count, goal] = entry.args_of(atom!("at"))?;
        let number = |term: Term| usize::try_from(term.as_small()?).ok();
        let spot = match (kind.as_small()?, number(detail), detail.as_compound()) {
            (0, Some(at), _) => Spot::Native(at),
            (1, Some(at), _) => Spot::Continuation(at),
            (2, Some(at), _) => Spot::Departure(at),
            (3, Some(at), _) => Spot::Interpreted(at),
            (4, Some(id), _) if id < predicates => Spot::Predicate(PredId(id as u32)),
            (5, _, Some(goal)) => {
                let [arity, rank, count] = detail.args_of(goal.name())?.map(number);
                let functor = Functor::new(goal.name(), arity?.min(plc_ir::layout::MAX_ARGS));
                Spot::InTerm(Mention::of(functor).ranked(rank?, count?))
            }
            _ => Spot::Nothing,
        };
        let goal = goal.as_cons().map(|(goal, _)| StoredTerm::new(goal));
        Some(Entry { spot, count: number(count)?.clamp(1, u32::MAX as usize), goal })
    };
    let entries = entries.into_iter().map(entry).collect::<Option<_>>().ok_or_else(|| m.type_error("backtrace", term))?;
    Ok(Trace { entries, is_cut_short: is_cut_short == Term::small(1) })
}
