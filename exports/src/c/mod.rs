//! The C interface, over the Rust one. `plc.h` declares it, and is the contract of every `unsafe` function here.

mod callbacks;
mod engines;
mod failure;
mod host;
mod pointers;
mod queries;
mod table;
mod terms;
mod values;
