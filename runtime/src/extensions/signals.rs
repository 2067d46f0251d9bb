//! The primitives of `library/signals.pl` and `library/time.pl`.

use std::ffi::c_int;
use std::time::Duration;

use plc_ir::Term;

use crate::core::arithmetic::Number;
use crate::execution::builtin::builtins;
use crate::io::termination::{self, Disposition};
use crate::machine::Machine;

#[rustfmt::skip]
const SIGNALS: &[(&str, c_int)] = &[
    ("hup", libc::SIGHUP), ("int", libc::SIGINT), ("quit", libc::SIGQUIT), ("ill", libc::SIGILL),
    ("trap", libc::SIGTRAP), ("abrt", libc::SIGABRT), ("bus", libc::SIGBUS), ("fpe", libc::SIGFPE),
    ("kill", libc::SIGKILL), ("usr1", libc::SIGUSR1), ("segv", libc::SIGSEGV), ("usr2", libc::SIGUSR2),
    ("pipe", libc::SIGPIPE), ("alrm", libc::SIGALRM), ("term", libc::SIGTERM), ("stkflt", libc::SIGSTKFLT),
    ("chld", libc::SIGCHLD), ("cont", libc::SIGCONT), ("stop", libc::SIGSTOP), ("tstp", libc::SIGTSTP),
    ("ttin", libc::SIGTTIN), ("ttou", libc::SIGTTOU), ("urg", libc::SIGURG), ("xcpu", libc::SIGXCPU),
    ("xfsz", libc::SIGXFSZ), ("vtalrm", libc::SIGVTALRM), ("prof", libc::SIGPROF), ("winch", libc::SIGWINCH),
    ("io", libc::SIGIO), ("pwr", libc::SIGPWR), ("sys", libc::SIGSYS),
];

/// Whether a handler could run between two goals. After a fault there is no next goal.
fn can_be_handled(signal: c_int) -> bool {
    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGKILL, SIGSEGV, SIGSTKFLT, SIGSTOP, SIGSYS, SIGTRAP};
    !matches!(
        signal,
        SIGKILL | SIGSTOP | SIGILL | SIGTRAP | SIGABRT | SIGBUS | SIGFPE | SIGSEGV | SIGSTKFLT | SIGSYS
    )
}

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (-Pairs) Pairs has Name-Number for each signal.
    lib Det "$signals" fn signals(m, pairs) {
        let pair = |&(name, number): &(&str, c_int)| {
            let name = m.atom(name);
            m.compound("-", &[name, Term::small(number.into())])
        };
        let all: Vec<Term> = SIGNALS.iter().map(pair).collect();
        Ok(m.unify_list(pairs, &all))
    }

    /// (+Name, +Handler) Gives a signal its usual course for default, none for ignore, and otherwise to '$signal_caught'/1.
    lib Det "$handle_signal" [Touches(Outside::Process)] fn handle_signal(m, name, handler) {
        let signal = m.choice_of(name, SIGNALS).filter(|&signal| can_be_handled(signal));
        let signal = signal.ok_or_else(|| m.domain_error("signal", name))?;
        if m.flags.sandboxed || !termination::is_watched() {
            let error = m.permission_error("handle", "signal", name);
            return Err(m.explained(error, "the signals of this process belong to its host"));
        }
        let named = m.choice_of(handler, &[("default", Disposition::Usual), ("ignore", Disposition::Ignored)]);
        termination::dispose_of(signal, named.unwrap_or(Disposition::Caught));
        Ok(true)
    }

    /// (+Seconds) Has '$alarms_due'/0 called after Seconds.
    lib Det "$alarm_after" [Touches(Outside::Clock)] fn alarm_after(m, seconds) {
        let seconds = Number::of(seconds).ok_or_else(|| m.expected("number", seconds))?.to_f64();
        m.set_own_alarm(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)).map(|()| true)
    }
}
