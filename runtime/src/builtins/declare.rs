//! How a built-in is declared: once, beside its code.

use plc_ir::effects::Effect;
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
    /// Whether only the library's own clauses may call it, since it trusts them with the machine.
    pub is_internal: bool,
    pub effects: &'static [Effect],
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
/// Each is of the standard (`iso`), an extension (`ext`), or internal to the library (`lib`).
/// Its [`Effect`]s, if it has any, follow its name. One that touches the outside meets the gate first.
///
/// ```text
/// builtins! {
///     /// (+Atom, -Length) Counts the characters of Atom.
///     iso Det "atom_length" fn atom_length(m, atom, length) { ... }
///
///     /// (+File) Removes File.
///     ext Det "delete_file" [Touches(Outside::Changes)] fn delete_file(m, file) { ... }
/// }
/// ```
macro_rules! builtins {
    ($(
        $(#[doc = $help:literal])+
        $origin:ident $kind:ident $name:literal $([$($effect:expr),+])? fn $function:ident($m:ident $(, $arg:ident)*) $code:block
    )*) => {
        $(
            $(#[doc = $help])+
            #[inline]
            pub(crate) fn $function(
                $m: &mut $crate::machine::Machine $(, $arg: plc_ir::Term)*
            ) -> $crate::error::Result<bool> {
                let effects = $crate::builtins::builtins!(@effects $($($effect),+)?);
                $m.pass_gate(effects, [$($arg,)* plc_ir::Term::NIL][0])?;
                $code
            }
        )*

        pub(crate) const BUILTINS: &[$crate::builtins::Builtin] = &[$(
            $crate::builtins::Builtin {
                name: $name,
                arity: <[&str]>::len(&[$(stringify!($arg)),*]),
                help: concat!($($help),+).trim_ascii(),
                is_iso: $crate::builtins::builtins!(@is_iso $origin),
                is_internal: $crate::builtins::builtins!(@is_internal $origin),
                effects: $crate::builtins::builtins!(@effects $($($effect),+)?),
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
    (@effects $($effect:expr),*) => {
        const {
            #[allow(unused_imports, reason = "few built-ins use all of these")]
            use plc_ir::effects::{Effect::{self, *}, Outside, State::*};
            let effects: &[Effect] = &[$($effect),*];
            effects
        }
    };
    (@is_iso iso) => { true };
    (@is_iso $other:ident) => { false };
    (@is_internal lib) => { true };
    (@is_internal iso) => { false };
    (@is_internal ext) => { false };
}

pub(crate) use builtins;
