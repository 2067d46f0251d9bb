//! The runtime of compiled programs: memory, the interpreter, built-ins and the Prolog library.

mod builtins;
mod error;
mod machine;
