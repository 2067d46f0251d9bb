//! How a built-in is declared: once, beside its code.

use plc_ir::layout::BuiltinFn;

use crate::error::Result;
use crate::machine::Machine;

pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// The argument modes and one sentence, as `"(+Atom, -Length) Counts the characters of Atom."`.
    /// An argument marked `:` is module-sensitive.
    pub help: &'static str,
    /// Whether the standard defines it, so that a program cannot replace it.
    pub is_iso: bool,
    pub body: Body,
}

/// The arguments are in `regs.args`.
#[derive(Clone, Copy)]
pub enum Body {
    /// At most one solution. It never collects and never runs Prolog, so compiled code calls it
    /// in the middle of a clause.
    Det(BuiltinFn),
    /// At most one solution, but it may run Prolog or collect, which invalidates every term that
    /// is not a root.
    Reentrant(fn(&mut Machine) -> Result<bool>),
    /// `call/N` or a control construct, which the run loop carries out.
    Control,
}

/// Declares the built-ins of one topic, as a `BUILTINS` slice. Arguments arrive dereferenced.
///
/// ```text
/// builtins! {
///     /// (+Atom, -Length) Counts the characters of Atom.
///     iso Det "atom_length" fn atom_length(m, atom, length) { ... }
///
///     /// (?Int, ?Next) Next is one more than the natural number Int.
///     ext Det "succ" fn succ(m, int, next) { ... }
/// }
/// ```
macro_rules! builtins {
    ($(
        $(#[doc = $help:literal])+
        $origin:ident $kind:ident $name:literal fn $function:ident($m:ident $(, $arg:ident)*) $code:block
    )*) => {
        $(
            $(#[doc = $help])+
            #[inline]
            pub(crate) fn $function(
                $m: &mut $crate::machine::Machine $(, $arg: plc_ir::Term)*
            ) -> $crate::error::Result<bool> $code
        )*

        pub(crate) const BUILTINS: &[$crate::builtins::Builtin] = &[$(
            $crate::builtins::Builtin {
                name: $name,
                arity: <[&str]>::len(&[$(stringify!($arg)),*]),
                help: concat!($($help),+).trim_ascii(),
                is_iso: $crate::builtins::builtins!(@is_iso $origin),
                body: $crate::builtins::builtins!(@body $kind $name $function $($arg)*),
            }
        ),*];
    };
    (@body Det $name:literal $function:ident $($arg:ident)*) => {{
        unsafe extern "C" fn plc_builtin(head: *mut plc_ir::layout::MachineHead) -> plc_ir::layout::Status {
            // SAFETY: callers pass the head of a whole machine, and do not use it during the call.
            let machine = unsafe { &mut *head.cast::<$crate::machine::Machine>() };
            let arity = <[&str]>::len(&[$(stringify!($arg)),*]);
            machine.run_builtin($name, arity, $crate::builtins::builtins!(@call $function $($arg)*))
        }
        $crate::builtins::Body::Det(plc_builtin)
    }};
    (@body Reentrant $name:literal $function:ident $($arg:ident)*) => {
        $crate::builtins::Body::Reentrant($crate::builtins::builtins!(@call $function $($arg)*))
    };
    (@call $function:ident $($arg:ident)*) => {
        |machine| {
            let [$($arg,)* ..] = machine.regs.args;
            self::$function(machine $(, $arg.deref())*)
        }
    };
    (@is_iso iso) => { true };
    (@is_iso ext) => { false };
}

pub(crate) use builtins;
