//! Terms, the two abstract machines, and the layout that generated code and the runtime share.

pub mod atom;
pub mod code_map;
pub mod codec;
pub mod countdown;
pub mod dict;
pub mod effects;
pub mod heap;
pub mod layout;
pub mod natural;
pub mod program;
pub mod pvm;
pub mod small_sort;
pub mod source;
pub mod term;
pub mod text;

pub use atom::{Atom, AtomTable};
pub use heap::Heap;
pub use term::{Compound, Functor, Tag, Term, View};
