//! Data instructions in match mode, which unifies the head with the arguments.

use plc_ir::pvm::Op;
use plc_ir::{Tag, Term};

use super::Thread;
use crate::machine::Machine;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matched {
    No,
    Fact,
    Rule,
}

/// Set in a waiting place that is to be matched, so that its `pop` ends copy mode.
const TO_MATCH: usize = 1;

impl Thread {
    #[inline(always)]
    fn take(&mut self) -> Term {
        // SAFETY: the head has as many data instructions as the matched term has cells.
        let term = unsafe { *self.place };
        self.place = self.place.wrapping_add(1);
        term
    }

    /// Takes the term that a `functor` or `list` instruction is to match.
    #[inline(always)]
    fn take_structure(&mut self, is_last: bool) -> Term {
        let term = self.take().deref();
        if !is_last {
            self.push_place(self.place.wrapping_byte_add(TO_MATCH));
        }
        term
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn match_head(&mut self, thread: &mut Thread) -> Matched {
        macro_rules! require {
            ($condition:expr) => {
                if !$condition {
                    return Matched::No;
                }
            };
        }
        macro_rules! match_structure {
            ($is_last:expr, $term:ident, $fits:expr, $skip:literal, $new:expr) => {{
                let $term = thread.take_structure($is_last);
                if $fits {
                    thread.place = $term.cell().wrapping_add($skip);
                    continue;
                }
                require!($term.tag() == Tag::Ref);
                ($term, $new)
            }};
        }
        loop {
            let (op, word) = thread.fetch();
            let fits = |term: Term| {
                // SAFETY: a valid `Struct` points to its functor word.
                term.tag() == Tag::Struct && unsafe { *term.cell() }.bits() == word.functor().bits()
            };
            let (variable, (structure, cells)) = match op {
                Op::Functor => match_structure!(false, term, fits(term), 1, self.new_structure(word)),
                Op::LastFunctor => match_structure!(true, term, fits(term), 1, self.new_structure(word)),
                Op::List => match_structure!(false, term, term.tag() == Tag::List, 0, self.new_list()),
                Op::LastList => match_structure!(true, term, term.tag() == Tag::List, 0, self.new_list()),
                Op::Enter => return Matched::Rule,
                Op::Proceed => return Matched::Fact,
                _ => {
                    match op {
                        Op::Const => require!(self.match_constant(thread.take(), word.name().into())),
                        Op::Immediate => {
                            require!(self.match_constant(thread.take(), Term::small(word.value())))
                        }
                        Op::Wide | Op::Boxed => {
                            let constant = self.long_constant(thread, word);
                            require!(self.unify(thread.take(), constant));
                        }
                        Op::Var => require!(self.unify(thread.take(), thread.slot(word.long()))),
                        Op::FirstVar => {
                            let term = thread.take();
                            thread.set_slot(word.long(), term);
                        }
                        Op::Void => _ = thread.take(),
                        Op::Pop => thread.place = thread.pop_place().wrapping_byte_sub(TO_MATCH),
                        // SAFETY: a head has only the instructions above.
                        _ => unsafe { std::hint::unreachable_unchecked() },
                    }
                    continue;
                }
            };
            // SAFETY: the cell is new. `bind` reads the cell after a variable, which may be this one.
            unsafe { cells.write(Term::NIL) };
            if self.checks_occurrence() {
                self.check_when_filled(variable);
            }
            self.bind(variable, structure);
            thread.place = cells;
            if let Some(end) = self.copy_in_head(thread) {
                return end;
            }
        }
    }

    /// Fills a new structure, until matching resumes or the head ends.
    #[inline(always)]
    fn copy_in_head(&mut self, thread: &mut Thread) -> Option<Matched> {
        loop {
            let (op, word) = thread.fetch();
            if self.copy_data::<false>(thread, op, word) {
                continue;
            }
            match op {
                Op::Enter => return Some(Matched::Rule),
                Op::Proceed => return Some(Matched::Fact),
                _ => thread.place = thread.pop_place(),
            }
            if thread.place as usize & TO_MATCH != 0 {
                thread.place = thread.place.wrapping_byte_sub(TO_MATCH);
                return None;
            }
        }
    }

    #[inline(always)]
    fn match_constant(&mut self, term: Term, constant: Term) -> bool {
        let term = term.deref();
        if term.tag() == Tag::Ref {
            self.bind(term, constant);
            return true;
        }
        term == constant
    }
}
