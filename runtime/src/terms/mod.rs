//! Operations on whole terms. None recurses on the native stack, and all end on cyclic terms.

mod compare;
mod copy;
mod list;
mod pairs;
mod revisits;
mod stored;
mod unify;
mod walk;

pub use compare::{compare, identical, variant};
pub use list::{ListItems, skip_list};
pub use stored::{StoredList, StoredTerm};
pub use walk::{is_acyclic, is_ground, try_for_each_subterm, variables};
