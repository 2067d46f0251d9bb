//! Unification, done at compile time as far as the terms are known.

use plc_ir::term::Boxed;
use plc_ir::{Functor, Tag};

use super::path::{Path, Resolved, Slot};
use super::{Flow, Generator};
use crate::analysis::Effect;
use crate::code::{Exit, Key, Op, Switch, Test};
use crate::flat::{Expr, Var};
use crate::types::{Kinds, Type};

/// Each level that may be unbound has its own copy of the code that builds the rest.
const MAX_TWO_WAY_DEPTH: usize = 3;
/// Larger constants are left to the general routine.
const MAX_MATCHED_CONSTANT: usize = 16;
/// Bounds the steps through lazily bound variables, which may share their structures.
const MAX_VARIABLE_HOPS: usize = 6;

#[derive(Clone, Copy, Default)]
struct Depth {
    two_way: usize,
    hops: usize,
}

/// The principal functor of a constant or structure, unless it is boxed.
pub(crate) fn key_of(term: &Expr) -> Option<Key> {
    match term {
        Expr::Const(constant) if Kinds::of(*constant).within(Kinds::IMMEDIATE) => {
            Some(Key::Immediate(*constant))
        }
        _ => term.functor().map(Key::Compound),
    }
}

impl Generator<'_, '_> {
    pub(super) fn unify(&mut self, path: &mut Path, left: &Expr, right: &Expr) -> Flow {
        self.unify_at(path, left, right, Depth::default())
    }

    fn unify_at(&mut self, path: &mut Path, left: &Expr, right: &Expr, mut depth: Depth) -> Flow {
        use Resolved::{Fresh, Held, Term};
        match (path.resolve(left), path.resolve(right)) {
            (Fresh(a), Fresh(b)) | (Held(a), Held(b)) if a == b => Some(()),
            (_, Fresh(var)) => self.bind_fresh(path, var, left),
            (Fresh(var), _) => self.bind_fresh(path, var, right),
            (Held(_), Held(_)) => self.unify_words(path, left, right),
            (Term(..), Held(_)) => self.unify_at(path, right, left, depth),
            (first, Term(pattern, owner)) => {
                let has_owner =
                    |resolved: &Resolved| matches!(resolved, Term(term, Some(_)) if term.functor().is_some());
                let is_shared = has_owner(&first) || has_owner(&path.resolve(right));
                depth.hops += usize::from(is_shared);
                let is_large =
                    matches!(pattern, Expr::Const(_)) && pattern.is_larger_than(MAX_MATCHED_CONSTANT);
                if is_large || depth.hops > MAX_VARIABLE_HOPS || is_shared && path.keeps_identity {
                    return self.unify_words(path, left, right);
                }
                match first {
                    Held(var) => {
                        if let Some(owner) = owner.filter(|_| pattern.functor().is_some()) {
                            path.slots.insert(owner, Slot::Lazy(Expr::Var(var)));
                        }
                        self.match_pattern(path, var, &pattern, depth)
                    }
                    Term(term, _) => self.unify_known(path, &term, &pattern, depth),
                    Fresh(_) => unreachable!("an earlier arm takes it"),
                }
            }
        }
    }

    fn bind_fresh(&mut self, path: &mut Path, var: Var, term: &Expr) -> Flow {
        if path.fresh_within([term]).contains(&var) {
            return self.unify_words(path, &Expr::Var(var), term);
        }
        let term = match path.resolve(term) {
            // It gets the value, and not the way through an argument that may be replaced.
            Resolved::Held(source)
                if self.proc.mutates
                    && let Slot::Held(held) = path.slots[&source].clone()
                    && !held.ty.dereferenced
                    && !held.ty.may_be_var() =>
            {
                let to = self.new_value();
                self.emit(path, Op::Deref { to, from: held.value, is_bound: true });
                self.temporary(path, to, held.ty.with_dereferenced(true))
            }
            _ => term.clone(),
        };
        path.slots.insert(var, Slot::Lazy(term));
        Some(())
    }

    /// Two constants or structures.
    fn unify_known(&mut self, path: &mut Path, left: &Expr, right: &Expr, depth: Depth) -> Flow {
        if let (Expr::Const(a), Expr::Const(b)) = (left, right)
            && (a == b || Boxed::of(*a).zip(Boxed::of(*b)).is_some_and(|(a, b)| a.words() == b.words()))
        {
            return Some(());
        }
        match (left.callable(), right.callable()) {
            (Some((f, left)), Some((g, right))) if f == g => left
                .iter()
                .zip(right.iter())
                .try_for_each(|(left, right)| self.unify_at(path, left, right, depth)),
            _ => self.fail(path),
        }
    }

    fn match_pattern(&mut self, path: &mut Path, var: Var, pattern: &Expr, depth: Depth) -> Flow {
        let subject = Expr::Var(var);
        if let Some(shape) = path.shape(&subject) {
            return self.unify_known(path, &shape, pattern, depth);
        }
        if path.unbound.contains(&var) {
            return self.bind_to_pattern(path, var, pattern);
        }
        let ty = path.held(var).ty;
        let is_too_deep =
            ty.may_be_var() && depth.two_way >= MAX_TWO_WAY_DEPTH && pattern.functor().is_some();
        let Some(key) = key_of(pattern).filter(|_| !is_too_deep) else {
            return self.unify_words(path, &subject, pattern);
        };
        if !ty.kinds.meets(key.kinds()) {
            return self.fail(path);
        }
        if ty.may_be_var() {
            return self.match_or_bind(path, var, key, pattern, depth);
        }
        let otherwise = (!other_kinds(ty.kinds, [key]).is_empty()).then(|| self.failure(path));
        let (value, dereferenced) = (path.held(var).value, self.new_value());
        self.continue_after(path, |label| {
            Exit::Switch(Switch {
                value,
                ty,
                dereferenced,
                cases: vec![(key, label)],
                unbound: None,
                otherwise,
            })
        });
        path.held_mut(var).value = dereferenced;
        self.enter_case(path, var, key);
        self.match_pattern(path, var, pattern, depth)
    }

    /// Separate read and write paths, which meet again afterwards.
    fn match_or_bind(&mut self, path: &mut Path, var: Var, key: Key, pattern: &Expr, depth: Depth) -> Flow {
        self.prepare_to_bind(path);
        let otherwise = Some(self.failure(path));
        let (value, dereferenced) = (path.held(var).value, self.new_value());
        let (read, write) = (self.new_block(), self.new_block());
        let cases = vec![(key, read)];
        self.end(
            path,
            Exit::Switch(Switch {
                value,
                ty: Type::ANY,
                dereferenced,
                cases,
                unbound: Some(write),
                otherwise,
            }),
        );
        path.held_mut(var).value = dereferenced;

        let (mut reading, mut writing) = (path.fork(read), path.fork(write));
        self.enter_case(&mut reading, var, key);
        let matched =
            self.match_pattern(&mut reading, var, pattern, Depth { two_way: depth.two_way + 1, ..depth });
        self.bind_to_pattern(&mut writing, var, pattern);
        let arrivals = matched.map(|()| reading).into_iter().chain([writing]).collect();
        *path = self.join(&path.slots, arrivals, &|_| false)?;
        self.remember_shape(path, var, pattern);
        if path.keeps_identity {
            // The arguments that were matched are equal to the pattern's, and need not be the same terms.
            path.held_mut(var).shape.take_if(|shape| shape.functor().is_some());
        }
        Some(())
    }

    /// Records what a switch found out, and fetches the arguments.
    pub(super) fn enter_case(&mut self, path: &mut Path, var: Var, key: Key) {
        path.narrow_dereferenced(var, Type::of_kinds(key.kinds()));
        let shape = match key {
            Key::Immediate(term) => Expr::Const(term),
            Key::Compound(functor) => {
                let (from, ty) = (path.held(var).value, path.held(var).ty);
                let (tag, first) = if functor == Functor::LIST { (Tag::List, 0) } else { (Tag::Struct, 1) };
                let args = (0..functor.arity()).map(|index| {
                    let to = self.new_value();
                    self.emit(path, Op::Load { to, from, tag, index: first + index });
                    self.temporary(path, to, ty.argument(functor, index))
                });
                Expr::Struct(functor, args.collect())
            }
        };
        path.held_mut(var).shape = Some(shape);
    }

    fn remember_shape(&mut self, path: &mut Path, var: Var, pattern: &Expr) {
        path.narrow(&Expr::Var(var), path.type_of(pattern));
        if path.can_remember(pattern) {
            path.held_mut(var).shape = Some(pattern.clone());
        }
    }

    /// Binds a variable whose value is an unbound cell.
    fn bind_to_pattern(&mut self, path: &mut Path, var: Var, pattern: &Expr) -> Flow {
        let boundary = self.prepare_to_bind(path);
        let value = self.operand(path, pattern);
        self.emit(path, Op::Bind { var: path.held(var).value, value, boundary });
        self.note_effect(Effect::Binds);
        path.has_bound = true;
        path.unbound.clear();
        match path.shape(pattern) {
            Some(shape) => self.remember_shape(path, var, &shape),
            None => path.narrow(&Expr::Var(var), path.type_of(pattern)),
        }
        Some(())
    }

    /// Unifies two terms as they are at run time.
    fn unify_words(&mut self, path: &mut Path, left: &Expr, right: &Expr) -> Flow {
        let (left_type, right_type) = (path.type_of(left), path.type_of(right));
        if !left_type.kinds.meets(right_type.kinds) {
            return self.fail(path);
        }
        for (subject, other, other_type) in [(left, right, right_type), (right, left, left_type)] {
            let Resolved::Held(var) = path.resolve(subject) else { continue };
            if let Some(term) = path.immediate(other) {
                return self.match_pattern(path, var, &Expr::Const(term), Depth::default());
            }
            if path.unbound.contains(&var) && !other_type.may_be_var() {
                return self.bind_to_pattern(path, var, other);
            }
        }
        let is_immediate = |ty: Type| ty.kinds.within(Kinds::IMMEDIATE);
        let is_bound = !left_type.may_be_var() && !right_type.may_be_var();
        let test = if is_bound && (is_immediate(left_type) || is_immediate(right_type)) {
            Test::SameWord(self.dereferenced_operand(path, left), self.dereferenced_operand(path, right))
        } else {
            let (left, right) = if left_type.may_be_var() { (left, right) } else { (right, left) };
            let expects_variable = left_type.may_be_var() != right_type.may_be_var();
            let (left, right) = (self.operand(path, left), self.operand(path, right));
            let mut boundary = None;
            if !(left_type.ground && right_type.ground) {
                boundary = self.prepare_to_bind(path);
                self.note_effect(Effect::Binds);
                path.has_bound = true;
                path.unbound.clear();
            }
            Test::Unify { left, right, boundary, expects_variable }
        };
        self.require(path, test);
        path.narrow(left, right_type);
        path.narrow(right, left_type);
        Some(())
    }
}

/// The kinds that a bound term of `kinds` may have when it matches none of the keys.
pub(super) fn other_kinds(kinds: Kinds, keys: impl IntoIterator<Item = Key>) -> Kinds {
    let exhausted =
        keys.into_iter().fold(Kinds::VAR, |all, key| all | (key.kinds() & (Kinds::NIL | Kinds::CONS)));
    kinds - exhausted
}
