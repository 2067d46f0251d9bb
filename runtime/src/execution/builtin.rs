//! How a built-in is declared: once, beside its code.

use plc_ir::layout::Status;

use crate::machine::Machine;
use crate::program::builtin_table::BuiltinSpec;

/// Runs a built-in on `regs.args`. Native code calls it as a [`BuiltinFn`](plc_ir::layout::BuiltinFn).
pub(crate) type Entry = extern "C" fn(&mut Machine) -> Status;

pub(crate) struct Builtin {
    pub spec: BuiltinSpec,
    /// `None` for what the run loop carries out itself.
    pub entry: Option<Entry>,
}

impl Machine {
    /// Gives the machine these built-ins, numbered from `first` on.
    pub(crate) fn add_builtins(
        &mut self,
        first: usize,
        builtins: impl IntoIterator<Item = &'static Builtin>,
    ) {
        self.control.entries.resize(self.database.builtins.count(), unlinked);
        self.regs.builtins = self.control.entries.as_ptr().cast();
        for (number, builtin) in (first..).zip(builtins) {
            self.builtins.insert(number, &builtin.spec);
            self.control.entries[number] = builtin.entry.unwrap_or(unlinked);
        }
    }
}

extern "C" fn unlinked(machine: &mut Machine) -> Status {
    machine.run_builtin("call", 1, |m| {
        let culprit = m.atom("extension");
        let error = m.permission_error("use", "feature", culprit);
        Err(m.explained(error, "the program was linked without the extension that has this built-in"))
    })
}

/// Declares the built-ins of one topic, as a `BUILTINS` slice. Arguments arrive dereferenced.
/// Each is of the standard (`iso`), an extension (`ext`), or internal to the library (`lib`).
/// Its effects, if it has any, follow its name. One that touches the outside meets the gate first.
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
            ) -> $crate::core::error::Result<bool> {
                let effects = $crate::execution::builtin::builtins!(@effects $($($effect),+)?);
                $m.pass_gate(effects, [$($arg,)* plc_ir::Term::NIL][0])?;
                $code
            }
        )*

        pub(crate) const BUILTINS: &[$crate::execution::builtin::Builtin] = &[$(
            $crate::execution::builtin::Builtin {
                spec: $crate::program::builtin_table::BuiltinSpec {
                    name: $name,
                    arity: <[&str]>::len(&[$(stringify!($arg)),*]),
                    origin: module_path!(),
                    help: concat!($($help),+).trim_ascii(),
                    is_iso: $crate::execution::builtin::builtins!(@is_iso $origin),
                    is_internal: $crate::execution::builtin::builtins!(@is_internal $origin),
                    effects: $crate::execution::builtin::builtins!(@effects $($($effect),+)?),
                    style: $crate::program::builtin_table::CallStyle::$kind,
                },
                entry: {
                    // Profilers show this name.
                    extern "C" fn $function(machine: &mut $crate::machine::Machine) -> plc_ir::layout::Status {
                        let arity = <[&str]>::len(&[$(stringify!($arg)),*]);
                        machine.run_builtin($name, arity, $crate::execution::builtin::builtins!(@call $function $($arg)*))
                    }
                    Some($function)
                },
            }
        ),*];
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
