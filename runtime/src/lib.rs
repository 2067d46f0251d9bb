//! The runtime of compiled programs: memory, the interpreter, built-ins and the Prolog library.

mod arithmetic;
mod builtins;
mod error;
mod machine;
mod memory;
mod terms;
