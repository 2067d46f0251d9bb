//! Operations on whole terms. None recurses on the native stack, and all end on cyclic terms.

mod compare;
mod copy;
mod hash;
mod list;
mod occurs;
mod pairs;
mod revisits;
mod sort;
mod stored;
mod unify;
mod walk;

pub(crate) use compare::{identical, variant};
pub(crate) use hash::variant_hash;
pub(crate) use list::{ListItems, skip_list};
pub(crate) use sort::Keyed;
pub(crate) use stored::{StoredList, StoredTerm, flatten, for_each_atom, is_pointer, load_row};
pub(crate) use walk::{is_acyclic, is_ground, singletons, try_for_each_subterm, unfolds_within, variables};
