//! How the library's loops end on cyclic terms (see `build/loops.rs`).

use plc_ir::countdown::Countdown;
use plc_ir::{Term, atom};

use super::builtins;
use crate::core::terms::{ListItems, is_acyclic};

/// Whether the spine of a list comes round within `reach` cells.
fn is_ring(list: Term, reach: usize) -> bool {
    let mut items = ListItems::new(list);
    items.by_ref().take(reach).count() < reach && items.rest().as_cons().is_some()
}

builtins! {
    /// (@Followed, +Count, -Next) Raises an error if a list of +(...), every list of *(...) or a term of @(...) is cyclic.
    lib Det "$look_ahead" fn look_ahead(m, followed, count, next) {
        let count = Countdown(m.want_int(count)?).wound_up();
        let followed = m.want_compound(followed)?;
        let mut terms = followed.args().map(Term::deref).filter(|term| term.as_compound().is_some());
        let is_ring = |list: &Term| is_ring(*list, count.reach());
        let ring = match followed.name() {
            mark if mark == atom!("+") => terms.find(is_ring),
            mark if mark == atom!("*") => terms.next().filter(|first| is_ring(first) && terms.all(|other| is_ring(&other))),
            _ if terms.all(is_acyclic) => None,
            _ => return Err(m.representation_error("acyclic_term")),
        };
        match ring {
            Some(list) => Err(m.type_error("list", list)),
            None => Ok(m.unify(next, count.to_term())),
        }
    }
}
