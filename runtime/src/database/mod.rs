//! The store as a machine uses it: with the built-ins, the PVM compiler and Prolog's errors.

mod add;
mod declare;
mod erase;
mod internals;
mod names;
mod notes;
mod program;
mod rules;
pub mod terms;

pub use add::Origin;
pub use declare::Declaration;
