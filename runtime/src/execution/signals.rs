//! Interrupts and time limits: the requests that reach a running machine from other threads.

use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use plc_ir::{Atom, Term, atom};

use crate::core::error::{Exception, Result};
use crate::io::termination;
use crate::machine::Machine;

const INTERRUPT: u8 = 1;
const ALARM: u8 = 2;
const CANCEL: u8 = 4;

const LOOK_FOR_TERMINATION: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Shared {
    raised: AtomicU8,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// The address of the machine's `poll_limit`, while the machine lives.
    poll_limit: Option<usize>,
    /// When the timer thread is to raise the alarm.
    alarm: Option<Instant>,
    has_timer: bool,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn raise(&self, state: &State, signal: u8) {
        self.raised.fetch_or(signal, Ordering::SeqCst);
        if let Some(address) = state.poll_limit {
            // SAFETY: the machine withdraws the address, under the lock that is held, before it goes.
            unsafe { &*(address as *const AtomicUsize) }.store(0, Ordering::SeqCst);
        }
        self.changed.notify_all();
    }

    /// Waits for a change, or until `time`.
    fn wait<'a>(&self, state: MutexGuard<'a, State>, time: Option<Instant>) -> MutexGuard<'a, State> {
        let duration = time.map_or(Duration::MAX, |time| time.saturating_duration_since(Instant::now()));
        self.changed.wait_timeout(state, duration).unwrap_or_else(PoisonError::into_inner).0
    }

    fn run_timer(&self) {
        let mut state = self.lock();
        while state.poll_limit.is_some() {
            if state.alarm.take_if(|alarm| *alarm <= Instant::now()).is_some() {
                self.raise(&state, ALARM);
            }
            let alarm = state.alarm;
            state = self.wait(state, alarm);
        }
    }
}

/// Stops a running engine from any thread. It takes a lock, so a signal handler must not use it.
#[derive(Clone)]
pub struct Interrupter(Arc<Shared>);

impl Interrupter {
    /// Makes the engine, at its next call, offer the top level's interrupt menu, or abort the
    /// query if there is no top level.
    pub fn interrupt(&self) {
        self.0.raise(&self.0.lock(), INTERRUPT);
    }

    /// Makes the engine poll, and no more.
    pub(crate) fn request_poll(&self) {
        self.0.raise(&self.0.lock(), 0);
    }

    #[cfg(feature = "embed")]
    pub(crate) fn cancel(&self) {
        self.0.raise(&self.0.lock(), CANCEL);
    }
}

pub(super) struct Signals {
    /// `true` while a set-up or clean-up goal runs, which a signal must not cut short. It is trailed.
    pub held: Term,
    shared: Option<Arc<Shared>>,
    /// For each active `call_with_time_limit/2`, outermost first.
    deadlines: Vec<Deadline>,
    /// When the first of the program's own alarms is due.
    own_alarm: Option<Instant>,
}

#[derive(Clone, Copy)]
struct Deadline {
    /// `None` once expired, or if endless.
    own: Option<Instant>,
    /// The earliest of this one and those outside it.
    earliest: Option<Instant>,
}

impl Default for Signals {
    fn default() -> Signals {
        Signals { held: atom!("false").into(), shared: None, deadlines: Vec::new(), own_alarm: None }
    }
}

impl Signals {
    pub(crate) fn are_held(&self) -> bool {
        self.held == atom!("true").into()
    }

    fn earliest_deadline(&self) -> Option<Instant> {
        self.deadlines.last()?.earliest
    }

    fn push_deadline(&mut self, own: Option<Instant>) {
        let earliest = own.into_iter().chain(self.earliest_deadline()).min();
        self.deadlines.push(Deadline { own, earliest });
    }

    /// Clears the innermost deadline that has passed, if there is one.
    fn expire_deadline(&mut self, now: Instant) -> bool {
        let has_passed = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        if !has_passed(self.earliest_deadline()) {
            return false;
        }
        let Some(index) = self.deadlines.iter().rposition(|deadline| has_passed(deadline.own)) else {
            return false;
        };
        let inner = self.deadlines.split_off(index);
        self.push_deadline(None);
        inner[1..].iter().for_each(|deadline| self.push_deadline(deadline.own));
        true
    }

    pub(crate) fn any_raised(&self) -> bool {
        self.shared.as_ref().is_some_and(|shared| shared.raised.load(Ordering::SeqCst) != 0)
            || termination::has_caught()
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        if let Some(shared) = &self.shared {
            shared.lock().poll_limit = None;
            shared.changed.notify_all();
        }
    }
}

impl Machine {
    fn shared_signals(&mut self) -> Arc<Shared> {
        let poll_limit = Some(&raw const self.regs.poll_limit as usize);
        let state = || Mutex::new(State { poll_limit, alarm: None, has_timer: false });
        self.control
            .signals
            .shared
            .get_or_insert_with(|| Arc::new(Shared { state: state(), ..Shared::default() }))
            .clone()
    }

    pub(crate) fn interrupter(&mut self) -> Interrupter {
        Interrupter(self.shared_signals())
    }

    /// Holds signals back if `state` is `true`. Returns the earlier state.
    pub(crate) fn hold_signals(&mut self, state: Atom) -> Atom {
        let earlier = if self.control.signals.are_held() { atom!("true") } else { atom!("false") };
        if state != earlier {
            let cell = &raw mut self.control.signals.held;
            // SAFETY: the cell lives as long as the machine.
            unsafe { self.assign(cell, state.into()) };
        }
        earlier
    }

    /// Forgets an interrupt that came while no goal was running.
    pub(crate) fn clear_interrupt(&mut self) {
        self.shared_signals().raised.fetch_and(!INTERRUPT, Ordering::SeqCst);
    }

    /// Whether the host has cancelled the query since this was last asked.
    pub(crate) fn take_cancellation(&mut self) -> bool {
        let shared = self
            .control
            .signals
            .shared
            .as_ref()
            .filter(|shared| shared.raised.load(Ordering::SeqCst) & CANCEL != 0);
        shared.is_some_and(|shared| shared.raised.fetch_and(!CANCEL, Ordering::SeqCst) & CANCEL != 0)
    }

    /// Waits, unless an interrupt or a time limit comes first. The next poll handles those.
    pub(crate) fn sleep(&mut self, duration: Duration) {
        let (shared, end) = (self.shared_signals(), Instant::now().checked_add(duration));
        let mut state = shared.lock();
        let signals = &self.control.signals;
        // The host's limits hold even while signals are held.
        let alarm =
            if self.hosting.foreign_depth == 0 { self.hosting.next_alarm() } else { self.hosting.deadline };
        let end = end.into_iter().chain(alarm).min();
        while (signals.are_held() || !signals.any_raised())
            && shared.raised.load(Ordering::SeqCst) & CANCEL == 0
            && !termination::is_requested()
            && end.is_none_or(|end| Instant::now() < end)
        {
            // A signal handler cannot wake this thread.
            let next_look = termination::is_watched().then(|| Instant::now() + LOOK_FOR_TERMINATION);
            state = shared.wait(state, end.into_iter().chain(next_look).min());
        }
    }

    pub(crate) fn start_timer(&mut self) -> Result<()> {
        let shared = self.shared_signals();
        if !shared.lock().has_timer {
            let timer = shared.clone();
            let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(move || timer.run_timer());
            thread.map_err(|_| Exception::Resource("threads"))?;
            shared.lock().has_timer = true;
        }
        Ok(())
    }

    pub(crate) fn push_time_limit(&mut self, duration: Duration) -> Result<()> {
        self.start_timer()?;
        self.control.signals.push_deadline(Instant::now().checked_add(duration));
        self.set_alarm();
        Ok(())
    }

    pub(crate) fn pop_time_limit(&mut self) {
        self.control.signals.deadlines.pop();
        self.set_alarm();
    }

    /// Has `'$alarms_due'/0` called after `delay`, in place of any earlier request.
    pub(crate) fn set_own_alarm(&mut self, delay: Duration) -> Result<()> {
        self.start_timer()?;
        self.control.signals.own_alarm = Instant::now().checked_add(delay);
        self.set_alarm();
        Ok(())
    }

    pub(crate) fn set_alarm(&mut self) {
        let shared = self.shared_signals();
        let signals = &self.control.signals;
        let times = [signals.earliest_deadline(), signals.own_alarm, self.hosting.next_alarm()];
        let alarm = times.into_iter().flatten().min();
        let mut state = shared.lock();
        // Waking the timer costs more than a short query. One that is due earlier merely looks in vain.
        if alarm.is_some_and(|alarm| state.alarm.is_none_or(|set| alarm < set)) {
            state.alarm = alarm;
            shared.changed.notify_all();
        }
    }

    /// For a built-in that can run long: ends it if the host or a time limit says so. Unlike a poll,
    /// this runs no Prolog and moves no term.
    pub(crate) fn heed_limits(&mut self) -> Result<()> {
        self.end_if_requested();
        if !self.control.signals.any_raised() {
            return Ok(());
        }
        self.heed_host()?;
        if self.control.signals.are_held() || !self.control.signals.expire_deadline(Instant::now()) {
            return Ok(());
        }
        self.set_alarm();
        Err(Exception::Ball(self.atom("time_limit_exceeded")))
    }

    pub(super) fn handle_signals(&mut self) -> Result<()> {
        let raised = self.shared_signals().raised.fetch_and(CANCEL, Ordering::SeqCst);
        let now = Instant::now();
        let has_expired = self.control.signals.expire_deadline(now);
        // An expired limit comes first. The alarm then stays set, and so goes off again at once.
        let is_alarm_due =
            self.control.signals.own_alarm.take_if(|time| *time <= now && !has_expired).is_some();
        self.set_alarm();
        if is_alarm_due {
            let goal = self.atom("$alarms_due");
            self.solve_once(goal)?;
        }
        if raised & INTERRUPT != 0 {
            let is_native = self.program.store.native(self.called()).is_some();
            let code = self.atom(if is_native { "native" } else { "interpreted" });
            let goal = self.compound("$interrupted", &[code]);
            self.solve_once(goal)?;
        }
        if termination::has_caught() {
            // A handler may throw, so each gets a poll of its own.
            self.request_poll();
        }
        if has_expired {
            return Err(Exception::Ball(self.atom("time_limit_exceeded")));
        }
        if let Some(signal) = termination::take_caught() {
            let goal = self.compound("$signal_caught", &[Term::small(signal.into())]);
            self.solve_once(goal)?;
        }
        Ok(())
    }
}
