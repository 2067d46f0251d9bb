//! The primitives under tabled predicates.

use plc_ir::{Term, atom};
use plc_store::{Kind, Wrapping};

use super::answers::{Handle, Truth, parts, unify_row};
use super::calls::{self, Found};
use super::delays::Literal;
use super::schedule::Task;
use super::{Status, TableId, Tables, Validity, declarations, inspect};
use crate::core::Core;
use crate::core::error::Result;
use crate::core::terms::ListItems;
use crate::execution::Captured;
use crate::execution::builtin::builtins;
use crate::machine::Machine;

#[inline]
fn number(term: Term) -> usize {
    term.as_small().map_or(usize::MAX, |value| value as usize)
}

#[inline]
fn small(number: usize) -> Term {
    Term::small(number as i64)
}

/// The engine's tables, if `table` is the number of one.
#[inline]
fn with_table(m: &mut Machine, table: Term) -> Result<(&mut Tables, &mut Core, TableId)> {
    let (tables, m) = m.resident::<Tables>();
    if number(table) < tables.tables.len() {
        Ok((tables, m, number(table)))
    } else {
        Err(m.existence_error("table", table))
    }
}

impl Tables {
    /// The row of a table's only answer, if that is true and no other can come.
    #[inline]
    fn sole_answer(&self, id: TableId) -> Option<&[u64]> {
        let table = &self.tables[id];
        let is_sole = table.status == Status::Complete
            && table.answers.rows.len() == 1
            && table.answers.doubts.is_none();
        (is_sole || self.is_proved(id)).then(|| table.answers.rows.get(0))
    }

    /// Whether a table is running whose answers are like this one.
    #[inline]
    fn is_running_with(&self, answer: Term) -> bool {
        self.evaluation
            .running()
            .is_some_and(|running| self.tables[running.id].width as usize == parts(answer).len())
    }
}

/// With `answers`, a goal that has one answer gets it at once.
#[inline(always)]
fn find(m: &mut Machine, goal: Term, [table, answer, state]: [Term; 3], answers: bool) -> Result<bool> {
    let (declared, goal) = calls::resolve(m, goal)?;
    let (tables, m) = m.resident::<Tables>();
    let (id, variables) = match tables.find(m, &declared, goal)? {
        Found::Table(id, variables) => (id, variables),
        Found::General(goal) => return Ok(m.unify(answer, goal) && m.unify(state, atom!("general").into())),
        Found::Untabled => return Ok(m.unify(state, atom!("untabled").into())),
    };
    let found = match (tables.tables[id].status, tables.tables[id].validity) {
        (Status::Incomplete(_), _) | (Status::Complete, Validity::Valid) => atom!("known"),
        (Status::Complete, Validity::Suspect) => atom!("suspect"),
        _ => atom!("fresh"),
    };
    if answers && found == atom!("known") && tables.tables[id].width as usize == variables.len() {
        tables.note_read(id);
        if let Some(row) = tables.sole_answer(id) {
            return Ok(
                unify_row(m, row, variables.iter().copied()) && m.unify(state, atom!("answered").into())
            );
        }
    }
    let template = m.heap.compound(atom!("ret"), &variables);
    Ok(m.unify(table, small(id)) && m.unify(answer, template) && m.unify(state, found.into()))
}

/// Whether `nb_setarg/3` could change something in a plain continuation. Each answer then needs a copy of its own.
fn holds_structure(frames: Term) -> bool {
    let is_structure = |term: Term| {
        term.as_compound().is_some_and(|own| {
            own.name() != atom!("ret") || parts(term).any(|part| part.as_compound().is_some())
        })
    };
    ListItems::new(frames).flat_map(parts).any(is_structure)
}

/// Keeps the rest of the running clause for later, and fails.
fn suspend(m: &mut Machine, table: Term, [first, last]: [Term; 2], is_negative: bool) -> Result<bool> {
    let (tables, _, id) = with_table(m, table)?;
    let Some(&activation) = tables.evaluation.activation() else { return Ok(false) };
    let Captured { parts, is_plain } = match m.capture_above(activation.fence, activation.open_bags) {
        Ok(captured) => captured,
        Err(obstacle) => {
            let (goal, _) = calls::load(m, id);
            let error = m.existence_error("reset", goal);
            return Err(m.explained(error, &format!("this call has to wait for its table, and {obstacle}")));
        }
    };
    let (tables, m) = m.resident::<Tables>();
    let may_assign = m.program.attached.is_none_or(|attached| attached.allows_assignment);
    let is_plain = is_plain && !(may_assign && holds_structure(parts));
    let rest = m.heap.compound(atom!("ret"), &[first, last, *tables.delays, parts]);
    tables.suspend(id, m.store_term(rest), is_plain, is_negative);
    Ok(false)
}

builtins! {
    /// (+Goal, -Table, -Answer, -State) State is answered, known, fresh, suspect or untabled; or general, and Answer is the goal to call.
    lib Det "$table_find" fn find_and_answer(m, goal, table, answer, state) {
        find(m, goal, [table, answer, state], true)
    }

    /// (+Goal, -Table, -Answer, -State) As '$table_find'/4, but Goal is never answered.
    lib Det "$table_look_up" fn look_up(m, goal, table, answer, state) {
        find(m, goal, [table, answer, state], false)
    }

    /// (:Goal) Runs the clauses of Goal, although its predicate is tabled.
    ext Reentrant "$unwrapped" fn unwrapped(m, goal) {
        m.call_unwrapped(goal).map(|()| true)
    }

    /// (+Table) Starts the evaluation of a table. Its clauses run above the newest choice point.
    lib Det "$table_begin" [SeesChoices, Suspends] fn begin(m, table) {
        m.prepare_for_suspension();
        let (tables, _, id) = with_table(m, table)?;
        let predicate = tables.predicate_of(id);
        let declared = declarations::of_predicate(m, predicate);
        let (tables, m) = m.resident::<Tables>();
        if tables.position_of(id).is_some() {
            return Err(m.permission_error("evaluate", "incomplete_table", table));
        }
        let own_clauses = (declared.is_incremental && declared.is_dynamic).then_some(declared.functor.arity());
        tables.begin(id, declared, [m.choice().previous as usize, m.regs.choice as usize], m.open_bags());
        tables.set_delays(m, Term::NIL);
        tables.free_retired(m);
        own_clauses.map_or(Ok(()), |arity| tables.note_own_clauses(m, id, arity)).map(|()| true)
    }

    /// (+Answer, -Task) Adds Answer to the running table. It fails unless there is more to do: prune, or join(Modes, Olds, News, Answer).
    lib Det "$table_add" [SeesChoices] fn add(machine, answer, task) {
        let (tables, m) = machine.resident::<Tables>();
        let Some(running) = tables.evaluation.running().filter(|_| tables.is_running_with(answer)) else { return Ok(false) };
        let id = running.id;
        if running.declared.modes.is_some() {
            let declared = running.declared.clone();
            let modes = declared.modes.as_ref().filter(|modes| modes.joins.len() <= parts(answer).len());
            let join = modes.map_or(Ok(None), |modes| tables.offer_answer(m, answer, modes))?;
            return Ok(join.is_some_and(|join| m.unify(task, join)));
        }
        tables.add_answer(m, answer)?;
        let Some(fence) = tables.evaluation.activation().filter(|_| tables.is_proved(id)).map(|own| own.fence) else {
            return Ok(false);
        };
        if m.regs.cleanup_choice as usize > fence {
            return Ok(m.unify(task, atom!("prune").into()));
        }
        machine.cut_to(small(fence >> plc_ir::term::TAG_BITS));
        Ok(false)
    }

    /// () Cuts the clauses of a ground call that has been proved, and fails.
    lib Reentrant "$table_prune" fn prune(m) {
        let Some(&activation) = m.resident::<Tables>().0.evaluation.activation() else { return Ok(false) };
        m.cut_to(small(activation.fence >> plc_ir::term::TAG_BITS));
        m.poll(0).map(|()| false)
    }

    /// (+Answer, +Values) Answer, with Values for the arguments with modes, is the best of its kind in the running table.
    lib Det "$table_keep" fn keep(m, answer, values) {
        let values = m.want_list(values)?;
        let (tables, m) = m.resident::<Tables>();
        let modes = tables.evaluation.running().and_then(|running| running.declared.modes.as_ref());
        let fits = modes.is_some_and(|modes| modes.joins.len() == values.len()) && values.len() <= parts(answer).len();
        if fits && tables.is_running_with(answer) { tables.keep_best(m, answer, &values).map(|()| true) } else { Ok(false) }
    }

    /// () Ends the innermost evaluation. It fails if that has a goal to resume first.
    lib Det "$table_finish" fn finish(m) {
        let tables = m.resident::<Tables>().0;
        if tables.choose_task() {
            return Ok(false);
        }
        let Err(misled) = tables.finish() else { return Ok(true) };
        let (goal, _) = calls::load(m, misled);
        let error = m.permission_error("complete", "moded_table", goal);
        Err(m.explained(error, "its best answer rested on a negation in its own recursion, and that has turned out false"))
    }

    /// (-Parts) Goes on with that goal, which ends in failure. If it has cuts or the like, Parts is its continuation, for the caller to run.
    lib Reentrant "$table_resume" fn resume(machine, later) {
        let (tables, m) = machine.resident::<Tables>();
        let (rest, is_plain, answers, negated) = match tables.take_task(m.regs.choice as usize) {
            Some(Task::Consume(waiting, answers)) => (waiting.rest.load(&mut m.heap), waiting.is_plain, answers, None),
            Some(Task::Delay(waiting, negated)) => (waiting.rest.load(&mut m.heap), waiting.is_plain, 0..1, Some(negated)),
            None => return Ok(false),
        };
        let Some([first, last, delays, parts]) = rest.args_of(atom!("ret")) else { return Ok(false) };
        tables.set_delays(m, delays.deref());
        negated.into_iter().for_each(|negated| tables.delay(m, Literal::Absence(negated)));
        if !m.unify(first, small(answers.start)) || !m.unify(last, small(answers.end - 1)) {
            return Ok(false);
        }
        if is_plain { machine.replace_continuation(parts).map(|()| true) } else { Ok(m.unify(later, parts)) }
    }

    /// (+Table, ?Answer, -Handle, -Last) Last is answered, with Answer bound; waiting, if more answers may come; or the number of the last.
    lib Det "$table_open" fn open(m, table, answer, handle, last) {
        let (tables, m, id) = with_table(m, table)?;
        tables.note_read(id);
        if let Some(row) = tables.sole_answer(id).filter(|_| tables.tables[id].width as usize == parts(answer).len()) {
            return Ok(unify_row(m, row, parts(answer)) && m.unify(last, atom!("answered").into()));
        }
        let table = &mut tables.tables[id];
        let state = match (table.status, table.answers.rows.len()) {
            (Status::Incomplete(_), _) => atom!("waiting").into(),
            (_, 0) => return Ok(false),
            (_, count) => {
                table.has_readers = true;
                small(count - 1)
            }
        };
        Ok(m.unify(handle, table.handle(id).term()) && m.unify(last, state))
    }

    /// (+Table, -First, -Last) Fails now, and later succeeds for each range of answers that the table gets.
    lib Reentrant "$table_wait" [Suspends] fn wait(m, table, first, last) {
        suspend(m, table, [first, last], false)
    }

    /// (+Handle, +Number, ?Answer) Answer is the one with this number, unless that is false or has been replaced.
    lib Det "$table_answer" fn read_answer(m, handle, position, answer) {
        let (tables, m) = m.resident::<Tables>();
        Ok(tables.read_answer(m, Handle::of(handle), number(position), answer))
    }

    /// (+Table, -State) Fails if Table has a true answer. State is waiting if it may yet get one, and otherwise known.
    lib Det "$table_lacks" fn lacks(m, table, state) {
        let (tables, m, id) = with_table(m, table)?;
        tables.note_read(id);
        let table = &tables.tables[id];
        match (table.truth, table.status) {
            (Truth::True, _) => return Ok(false),
            (_, Status::Incomplete(_)) => return Ok(m.unify(state, atom!("waiting").into())),
            (Truth::Undefined, _) => tables.delay(m, Literal::Absence(table.handle(id))),
            (Truth::False, _) => {}
        }
        Ok(m.unify(state, atom!("known").into()))
    }

    /// (+Table) Fails now, and later succeeds with a delay, unless the table has got a true answer by then.
    lib Reentrant "$table_wait_for_lack" [Suspends] fn wait_for_lack(m, table) {
        suspend(m, table, [Term::small(0); 2], true)
    }

    /// (+Table) Starts to find out whether a suspect table is still valid.
    lib Det "$table_check" [SeesChoices] fn check(m, table) {
        let (tables, m, id) = with_table(m, table)?;
        tables.begin_check(id, m.regs.choice as usize);
        Ok(true)
    }

    /// (-Table, -Goal, -Answer) Table has to be evaluated before that can go on. If there is none, it has ended.
    lib Det "$table_stale_source" fn stale_source(m, table, goal, answer) {
        let (tables, core) = m.resident::<Tables>();
        tables.heed_changes(core);
        let Some(id) = tables.continue_check() else { return Ok(false) };
        let (call, template) = calls::load(m, id);
        Ok(m.unify(table, small(id)) && m.unify(goal, call) && m.unify(answer, template))
    }

    /// (-Literals) Literals are undefined, and the goals so far rest on them. The newest is first.
    lib Det "$table_delays" [Continues] fn delays(m, literals) {
        let (tables, m) = m.resident::<Tables>();
        Ok(m.unify(literals, *tables.delays))
    }

    /// (+Literals) Replaces those, until backtracking.
    lib Det "$table_set_delays" fn set_delays(m, literals) {
        let (tables, m) = m.resident::<Tables>();
        tables.set_delays(m, literals);
        Ok(true)
    }

    /// (+Literal, -Goal) Goal is Module:Answer or tnot(Module:Call). Fails if Literal names no table.
    lib Det "$table_literal" fn literal(m, literal, goal) {
        Ok(inspect::goal_of(m, Literal::of(literal)).is_some_and(|found| m.unify(goal, found)))
    }

    /// (+Literal, -Rules) Rules has Answer-Conditions for each undefined answer that Literal is about.
    lib Det "$table_rules" fn rules(m, literal, rules) {
        let (tables, m) = m.resident::<Tables>();
        let found = tables.rules_for(m, Literal::of(literal));
        Ok(m.unify_list(rules, &found))
    }

    /// (+Goal, -Table) Table is that of a variant of Goal.
    lib Det "$table_of_variant" fn of_variant(m, goal, table) {
        Ok(inspect::table_of_variant(m, goal)?.is_some_and(|id| m.unify(table, small(id))))
    }

    /// (?Goal, -Tables) Tables are those whose calls unify with Goal.
    lib Det "$tables_like" fn like(m, goal, tables) {
        let found: Vec<Term> = inspect::tables_like(m, goal)?.into_iter().map(small).collect();
        Ok(m.unify_list(tables, &found))
    }

    /// (+Table, -Goal, -Answer, -Status, -Handle) Status is complete, incomplete or invalid. Fails if Table has been abolished.
    lib Det "$table_status" fn status(m, table, goal, answer, status, handle) {
        m.want_natural(table)?;
        let ((tables, core), id) = (m.resident::<Tables>(), number(table));
        tables.heed_changes(core);
        if !tables.exists(id) {
            return Ok(false);
        }
        let (name, own) = (core.atom(tables.status_name(id)), tables.tables[id].handle(id).term());
        let (call, template) = calls::load(m, id);
        Ok(m.unify(goal, call) && m.unify(answer, template) && m.unify(status, name) && m.unify(handle, own))
    }

    /// (+Table, -Count) Table has so many answers now, false and replaced ones included.
    lib Det "$table_size" fn size(m, table, count) {
        let (tables, m, id) = with_table(m, table)?;
        Ok(m.unify(count, small(tables.tables[id].answers.rows.len())))
    }

    /// (+Table, -Sources) Sources are the incremental tables that Table has read.
    lib Det "$table_sources" fn sources(m, table, sources) {
        let (tables, m, id) = with_table(m, table)?;
        let found: Vec<Term> = tables.tables[id].links.iter().flat_map(|links| &links.sources).copied().map(small).collect();
        Ok(m.unify_list(sources, &found))
    }

    /// (+Table) Makes a suspect table valid, if that takes no evaluation.
    lib Det "$table_review" fn review(m, table) {
        let (tables, m, id) = with_table(m, table)?;
        tables.heed_changes(m);
        tables.begin_check(id, usize::MAX);
        if tables.continue_check().is_some() {
            tables.abandon_checks_since(usize::MAX);
        }
        Ok(true)
    }

    /// (+Table) Has an incremental table evaluated again at its next call.
    lib Det "$table_invalidate" fn invalidate(m, table) {
        let (tables, _, id) = with_table(m, table)?;
        tables.make_stale(id);
        Ok(true)
    }

    /// (+Head) Invalidates the tables that a new clause for Head would.
    lib Det "$table_invalidate_readers" fn invalidate_readers(m, head) {
        let (declared, _) = calls::resolve(m, head)?;
        let (_, head) = m.strip_module(atom!("user"), head)?;
        let (tables, m) = m.resident::<Tables>();
        tables.invalidate_matching(m, declared.predicate, head);
        Ok(true)
    }

    /// (+Table) Forgets the answers of Table.
    lib Det "$table_abolish" fn abolish(m, table) {
        let (tables, m, id) = with_table(m, table)?;
        tables.abolish(id);
        tables.free_retired(m);
        Ok(true)
    }

    /// () Forgets the answers of all tabled predicates. An incomplete table goes once it is complete.
    ext Reentrant "abolish_all_tables" fn abolish_all_tables(m) {
        let (tables, m) = m.resident::<Tables>();
        tables.abolish_all(m);
        Ok(true)
    }

    /// (:Indicator, +How) How is tabled, incremental or none. In a source, a tabled predicate need have no clauses.
    lib Det "$table_wrap" [Redefines, Steers, Suspends] fn wrap(m, indicator, how) {
        let (module, functor) = m.want_indicator(atom!("user"), indicator)?;
        let wrappings = [("tabled", Wrapping::Tabled), ("incremental", Wrapping::Incremental)];
        let (wrapping, id) = (m.choice_of(how, &wrappings).unwrap_or(Wrapping::None), m.define(module, functor)?);
        m.unseal(id)?;
        if m.loader.is_loading() && m.program.store.predicate(id).kind == Kind::Undefined {
            m.program.store.set_kind(id, Kind::Static);
        }
        m.program.store.wrap(id, wrapping);
        Ok(true)
    }
}
