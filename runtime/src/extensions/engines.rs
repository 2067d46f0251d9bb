//! Engines: goals that run on stacks of their own, and give an answer whenever they are asked for one.

use plc_ir::{Atom, AtomTable, Term, atom};
use rustc_hash::FxHashMap;

use crate::core::error::{Exception, Result};
use crate::core::memory::{Handle, Holder};
use crate::core::terms::StoredTerm;
use crate::execution::builtin::builtins;
use crate::execution::{ParkedControl, Query, Resident};
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

/// Each engine maps several times its limit, in two pieces, and a process has only so many of either.
const MAX_ENGINES: usize = 25_000;
const MAX_LIMITS: usize = 16 << 40;
/// Engines that nothing refers to are looked for once this many have been made.
const FIRST_COLLECTION: usize = 256;

enum Progress {
    /// It has `Template-Goal`.
    Created(StoredTerm),
    /// It has the template.
    Waiting(Query, Handle),
    /// With the depths of nesting at which it went on.
    Running {
        queries: usize,
        transactions: usize,
    },
    Finished,
}

struct Engine {
    /// The name of its atom. An engine does not keep that alive, unless it is an alias.
    name: Box<str>,
    alias: Option<Atom>,
    progress: Progress,
    posted: Option<StoredTerm>,
    control: Option<Box<ParkedControl>>,
}

#[derive(Default)]
struct Engines {
    /// Each at the place where its stacks are parked.
    slots: Vec<Option<Engine>>,
    free: Vec<usize>,
    by_name: FxHashMap<Box<str>, usize>,
    /// The innermost is last. Each has its atom.
    running: Vec<(usize, Atom)>,
    yielded: Option<StoredTerm>,
    made: usize,
    made_since_collection: usize,
    /// How many engines have stacks, and the sum of their limits.
    live: usize,
    limits: usize,
}

impl Engines {
    fn at(&mut self, slot: usize) -> &mut Engine {
        self.slots[slot].as_mut().expect("the engine has not been destroyed")
    }

    /// Those whose atoms have been swept, or have not.
    fn slots_with(&self, atoms: &AtomTable, has_atom: bool) -> Vec<usize> {
        let fits = |engine: &Engine| atoms.lookup(&engine.name).is_some() == has_atom;
        (0..self.slots.len()).filter(|&slot| self.slots[slot].as_ref().is_some_and(fits)).collect()
    }
}

impl Holder for Engines {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.running.iter().for_each(|&(_, name)| visit(name));
        for engine in self.slots.iter().flatten() {
            engine.alias.map(&mut *visit);
            engine.posted.iter().for_each(|term| term.for_each_atom(visit));
            engine.control.iter().for_each(|control| control.for_each_atom(visit));
            if let Progress::Created(goal) = &engine.progress {
                goal.for_each_atom(visit);
            }
        }
    }
}

impl Resident for Engines {}

fn engines(m: &mut Machine) -> &mut Engines {
    m.resident().0
}

fn find(m: &mut Machine, engine: Term) -> Result<(usize, Atom)> {
    let name = engine.as_atom().ok_or_else(|| m.expected("engine", engine))?;
    let (engines, m) = m.resident::<Engines>();
    let slot = engines.by_name.get(m.program.atoms.name(name));
    slot.map(|&slot| (slot, name)).ok_or_else(|| m.existence_error("engine", engine))
}

fn inside<T>(m: &mut Machine, slot: usize, work: impl FnOnce(&mut Machine) -> T) -> T {
    m.on_parked_stacks(slot, |m, slot| &mut engines(m).at(slot).control, work)
}

/// An exception on its way from one engine's heap to another's.
enum Raised {
    Ball(StoredTerm),
    Other(Exception),
}

impl Raised {
    fn of(m: &mut Machine, exception: Exception) -> Raised {
        let ball = match exception {
            Exception::Ball(ball) => ball,
            Exception::Error(formal) => m.error_ball(formal, None),
            other => return Raised::Other(other),
        };
        Raised::Ball(m.store_term(ball))
    }

    fn load(self, m: &mut Machine) -> Exception {
        match self {
            Raised::Ball(ball) => Exception::Ball(ball.load(&mut m.heap)),
            Raised::Other(exception) => exception,
        }
    }
}

/// On the engine's own stacks. With an answer comes what is needed for the next.
fn advance(m: &mut Machine, progress: Progress) -> Result<Option<(StoredTerm, Progress)>> {
    let (mut query, template) = match progress {
        Progress::Waiting(query, template) => (query, template),
        Progress::Created(pair) => {
            let [template, goal] =
                pair.load(&mut m.heap).args_of(atom!("-")).expect("it was stored as a pair");
            (m.open_query(goal)?, m.root(template))
        }
        Progress::Running { .. } | Progress::Finished => return Ok(None),
    };
    if !m.next_solution(&mut query)? {
        return Ok(None);
    }
    let answer = engines(m).yielded.take().unwrap_or_else(|| m.store_term(m.rooted(template)));
    Ok(Some((answer, Progress::Waiting(query, template))))
}

/// Runs `work` as the engine, whose progress it gets. It is finished unless that is put back.
fn run_as<T>(
    m: &mut Machine,
    (slot, name): (usize, Atom),
    work: impl FnOnce(&mut Machine, Progress) -> Result<Option<(T, Progress)>>,
) -> Result<Option<T>> {
    let running =
        Progress::Running { queries: m.query_depth() + 1, transactions: m.program.store.transaction_depth() };
    let progress = std::mem::replace(&mut engines(m).at(slot).progress, running);
    engines(m).running.push((slot, name));
    let outcome = inside(m, slot, |m| {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            work(m, progress).map_err(|exception| Raised::of(m, exception))
        }));
        outcome.unwrap_or(Err(Raised::Other(Exception::Resource("stack"))))
    });
    engines(m).running.pop();
    match outcome {
        Ok(Some((result, progress))) => {
            engines(m).at(slot).progress = progress;
            Ok(Some(result))
        }
        ended => {
            release(m, slot);
            ended.map(|_| None).map_err(|raised| raised.load(m))
        }
    }
}

fn release(m: &mut Machine, slot: usize) {
    let (engines, m) = m.resident::<Engines>();
    if let Some(limit) = m.free_stacks(slot) {
        (engines.live, engines.limits) = (engines.live - 1, engines.limits - limit);
    }
    let engine = engines.at(slot);
    (engine.progress, engine.control) = (Progress::Finished, None);
}

/// Runs the clean-up handlers that the engine has left open, and forgets it.
fn destroy(m: &mut Machine, (slot, name): (usize, Atom)) -> Result<()> {
    let close = |m: &mut Machine, progress| match progress {
        Progress::Waiting(query, _) => m.close_query(query).map(|()| None::<((), _)>),
        _ => Ok(None),
    };
    let is_waiting = matches!(engines(m).at(slot).progress, Progress::Waiting(..));
    let closed = if is_waiting { run_as(m, (slot, name), close).map(drop) } else { Ok(()) };
    release(m, slot);
    let engines = engines(m);
    let engine = engines.slots[slot].take().expect("it is destroyed only here");
    engines.by_name.remove(&engine.name);
    engines.free.push(slot);
    closed
}

/// Destroys the engines whose atoms a sweep has found unused.
fn collect(m: &mut Machine) -> Result<()> {
    m.request_sweep();
    m.collect_now(0)?;
    let (known, core) = m.resident::<Engines>();
    known.made_since_collection = 0;
    for slot in known.slots_with(&core.program.atoms, false) {
        // A clean-up handler may have made or destroyed others meanwhile.
        let (known, core) = m.resident::<Engines>();
        if known.slots[slot].as_ref().is_some_and(|engine| core.program.atoms.lookup(&engine.name).is_none())
            && let Err(halt @ Exception::Halt(_)) = destroy(m, (slot, atom!("")))
        {
            return Err(halt);
        }
    }
    Ok(())
}

fn refuse_if_running(m: &mut Machine, slot: usize, action: &str, engine: Term) -> Result<()> {
    let is_running = matches!(engines(m).at(slot).progress, Progress::Running { .. });
    if is_running { Err(m.permission_error(action, "engine", engine)) } else { Ok(()) }
}

builtins! {
    /// () Makes room for another engine, by destroying those that nothing refers to if that is due.
    lib Reentrant "$engine_make_room" [Touches(Outside::Process)] fn make_room(m) {
        let engines = engines(m);
        let is_due = engines.made_since_collection >= FIRST_COLLECTION.max(engines.by_name.len() / 2);
        if is_due { collect(m).map(|()| true) } else { Ok(true) }
    }

    /// (?Template, :Goal, ?Alias, +Limit, -Engine) As engine_create/3. Engine is named Alias, if that is bound.
    lib Det "$engine_create" [Touches(Outside::Process)] fn create(m, template, goal, alias, limit, engine) {
        if m.flags.sandboxed {
            let error = m.permission_error("create", "engine", alias);
            return Err(m.explained(error, "a sandbox has one limit on memory, which another engine would get round"));
        }
        let pair = m.heap.compound(atom!("-"), &[template, goal]);
        let (limit, goal) = (m.want_natural(limit)?, m.store_term(pair));
        let (engines, m) = m.resident::<Engines>();
        engines.made += 1;
        let handle = if alias.is_var() { m.atom(&format!("<engine>({})", engines.made)) } else { alias };
        let name: Box<str> = { let atom = m.want_atom(handle)?; m.program.atoms.name(atom).into() };
        if engines.by_name.contains_key(&name) {
            return Err(m.permission_error("create", "engine", handle));
        }
        let slot = engines.free.last().copied().unwrap_or(engines.slots.len());
        if engines.live >= MAX_ENGINES || engines.limits > MAX_LIMITS || m.park_new_stacks(slot, limit).is_err() {
            return Err(Exception::Resource("engines"));
        }
        if engines.free.pop().is_none() {
            engines.slots.push(None);
        }
        engines.limits += m.parked[slot].as_ref().map_or(0, |stacks| stacks.limit());
        engines.live += 1;
        engines.made_since_collection += 1;
        engines.by_name.insert(name.clone(), slot);
        let progress = Progress::Created(goal);
        engines.slots[slot] = Some(Engine { name, alias: alias.as_atom(), progress, posted: None, control: None });
        Ok(m.unify(engine, handle))
    }

    /// (+Engine, -Term) Term is a copy of the next answer of Engine, or of what it yields. Fails if there is no more.
    ext Reentrant "engine_next" fn engine_next(m, engine, term) {
        let found = find(m, engine)?;
        refuse_if_running(m, found.0, "resume", engine)?;
        if matches!(engines(m).at(found.0).progress, Progress::Finished) {
            return Err(m.existence_error("engine", engine));
        }
        // This heap is not collected while it is parked, so `term` stays valid.
        let Some(answer) = run_as(m, found, advance)? else { return Ok(false) };
        let answer = answer.load(&mut m.heap);
        Ok(m.unify(term, answer))
    }

    /// (+Term) Makes Term the answer of the engine that is running, which goes on from here when it is asked again.
    ext Reentrant "engine_yield" fn engine_yield(m, term) {
        let (depth, open, engines) = (m.query_depth(), m.program.store.transaction_depth(), engines(m));
        let obstacle = match engines.running.last().copied().map(|(slot, _)| &engines.at(slot).progress) {
            None => "no engine is running",
            Some(&Progress::Running { transactions, .. }) if transactions != open => {
                "an engine cannot yield from within a transaction"
            }
            Some(&Progress::Running { queries, .. }) if queries == depth => {
                let answer = m.store_term(term);
                m.pause_query()?;
                self::engines(m).yielded = Some(answer);
                return Ok(true);
            }
            Some(_) => "an engine cannot yield from within a built-in that calls a goal",
        };
        let error = m.permission_error("yield", "term", term);
        Err(m.explained(error, obstacle))
    }

    /// (+Engine, +Term) Leaves a copy of Term for Engine to take with engine_fetch/1.
    ext Det "engine_post" fn engine_post(m, engine, term) {
        let ((slot, _), copy) = (find(m, engine)?, m.store_term(term));
        match &mut engines(m).at(slot).posted {
            Some(_) => Err(m.permission_error("post_to", "engine", engine)),
            posted => Ok(posted.replace(copy).is_none()),
        }
    }

    /// (-Term) Term is what has been posted to the engine that is running.
    ext Det "engine_fetch" fn engine_fetch(m, term) {
        let (engines, m) = m.resident::<Engines>();
        let running = engines.running.last().copied();
        let Some(posted) = running.and_then(|(slot, _)| engines.at(slot).posted.take()) else {
            let engine = running.map_or_else(|| m.atom("main"), |(_, name)| name.into());
            return Err(m.error("existence_error", &["term", "delivery"], &[engine]));
        };
        let posted = posted.load(&mut m.heap);
        Ok(m.unify(term, posted))
    }

    /// (-Engine) Engine is the one that is running. Fails outside any.
    ext Det "engine_self" fn engine_self(m, engine) {
        Ok(engines(m).running.last().copied().is_some_and(|(_, name)| m.unify(engine, name.into())))
    }

    /// (+Engine) Cuts the goal of Engine, and frees its memory.
    ext Reentrant "engine_destroy" fn engine_destroy(m, engine) {
        let found = find(m, engine)?;
        refuse_if_running(m, found.0, "destroy", engine)?;
        destroy(m, found).map(|()| true)
    }

    /// (@Term) Term is an engine that has not been destroyed.
    ext Det "is_engine" fn is_engine(m, term) {
        let (engines, m) = m.resident::<Engines>();
        Ok(m.name_of(term).is_some_and(|name| engines.by_name.contains_key(name)))
    }

    /// (-Engines) Lists the engines that something refers to.
    lib Det "$engines" fn list_engines(m, list) {
        let (engines, m) = m.resident::<Engines>();
        let slots = engines.slots_with(&m.program.atoms, true);
        let names: Vec<Term> = slots.into_iter().map(|slot| m.atom(&engines.at(slot).name)).collect();
        Ok(m.unify_list(list, &names))
    }
}
