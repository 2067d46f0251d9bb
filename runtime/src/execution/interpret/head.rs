//! Data instructions in match mode, which unifies the head with the arguments.

use plc_ir::pvm::Op;
use plc_ir::term::TAG_MASK;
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
        let term = self.take();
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
            ($outer:lifetime, $is_last:expr, $tag:expr, $term:ident => $fits:expr, $skip:literal, $new:expr) => {{
                let mut $term = thread.take_structure($is_last);
                loop {
                    if $term.bits().wrapping_sub($tag as u64) & TAG_MASK == 0 {
                        require!($fits);
                        thread.place = $term.cell().wrapping_add($skip);
                        continue $outer;
                    }
                    require!($term.tag() == Tag::Ref);
                    // SAFETY: a valid `Ref` points to a live cell.
                    let next = unsafe { *$term.cell() };
                    if std::mem::replace(&mut $term, next) == next {
                        break ($term, $new);
                    }
                }
            }};
        }
        'head: loop {
            let (op, word) = thread.fetch();
            if word.is_plain(Op::FirstVar) {
                let term = thread.take();
                thread.set_slot(word.long(), term);
                continue;
            } else if word.is_plain(Op::Pop) {
                thread.place = thread.pop_place().wrapping_byte_sub(TO_MATCH);
                continue;
            } else if word.is_plain(Op::Enter) {
                return Matched::Rule;
            }
            // SAFETY: a valid `Struct` points to its functor word.
            let fits = |term: Term| unsafe { *term.cell() }.bits() == word.functor().bits();
            let (variable, (structure, cells)) = match op {
                Op::Functor => {
                    match_structure!('head, false, Tag::Struct, term => fits(term), 1, self.new_structure(word))
                }
                Op::LastFunctor => {
                    match_structure!('head, true, Tag::Struct, term => fits(term), 1, self.new_structure(word))
                }
                Op::List => match_structure!('head, false, Tag::List, term => true, 0, self.new_list()),
                Op::LastList => match_structure!('head, true, Tag::List, term => true, 0, self.new_list()),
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
                        Op::Var => require!(self.unify_in_line(thread.take(), thread.slot(word.long()))),
                        Op::Void => _ = thread.take(),
                        // SAFETY: a head has only the instructions above.
                        _ => unsafe { std::hint::unreachable_unchecked() },
                    }
                    continue;
                }
            };
            if self.has_attributes() {
                self.bind_to_unfilled(variable, structure, cells);
            } else {
                let boundary = self.boundary();
                self.bind_plainly(variable, structure, boundary);
            }
            thread.place = cells;
            if let Some(end) = self.copy_in_head(thread) {
                return end;
            }
        }
    }

    #[inline(never)]
    fn bind_to_unfilled(&mut self, variable: Term, structure: Term, cells: *mut Term) {
        if structure.as_compound().is_some_and(|structure| structure.arity() > 0) {
            // SAFETY: the cell is new. `bind` reads the cell after a variable, which may be this one.
            unsafe { cells.write(Term::NIL) };
        }
        if self.checks_occurrence() {
            self.check_when_filled(variable);
        }
        self.bind(variable, structure);
    }

    /// Fills a new structure, until matching resumes or the head ends.
    #[inline(always)]
    fn copy_in_head(&mut self, thread: &mut Thread) -> Option<Matched> {
        loop {
            let (op, word) = thread.fetch();
            if word.is_plain(Op::Var) {
                thread.put(thread.slot(word.long()));
                continue;
            } else if word.is_plain(Op::FirstVar) {
                thread.put_new_variable(word.long());
                continue;
            } else if !word.is_plain(Op::Pop) {
                if self.copy_data::<false>(thread, op, word) {
                    continue;
                }
                return Some(if op == Op::Enter { Matched::Rule } else { Matched::Fact });
            }
            thread.place = thread.pop_place();
            if thread.place as usize & TO_MATCH != 0 {
                thread.place = thread.place.wrapping_byte_sub(TO_MATCH);
                return None;
            }
        }
    }

    #[inline(always)]
    fn match_constant(&mut self, term: Term, constant: Term) -> bool {
        term == constant || term.tag() == Tag::Ref && self.unify_in_line(term, constant)
    }
}
