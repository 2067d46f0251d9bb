//! The runtime of compiled programs: memory, the interpreter, built-ins and the Prolog library.

mod arithmetic;
mod builtins;
mod database;
mod error;
mod image;
mod machine;
mod memory;
mod store;
mod terms;
