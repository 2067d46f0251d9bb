//! Builds terms on the heap, once something needs them as words.

use plc_ir::{Functor, Tag};

use super::Generator;
use super::path::{Path, Resolved, Slot};
use crate::code::{Cell, Op, Operand, Value};
use crate::flat::{Expr, FlatStep, Var};
use crate::types::Type;

/// A constant that may be changed in place is built inline up to this size, and copied beyond it.
const MAX_INLINE_COPY: usize = 24;

#[derive(Default)]
struct Piece {
    cells: Vec<Cell>,
    results: Vec<(Value, Tag, usize)>,
}

impl Piece {
    /// A value made by this piece is not in a register until the piece is complete.
    fn cell(&self, operand: Operand) -> Cell {
        let own = self.results.iter().find(|result| Operand::Value(result.0) == operand);
        own.map_or(Cell::Operand(operand), |&(_, tag, offset)| Cell::Pointer(tag, offset))
    }
}

impl Generator<'_, '_> {
    /// The term as a word, built if it has to be.
    pub(super) fn operand(&mut self, path: &mut Path, expr: &Expr) -> Operand {
        let mut piece = Piece::default();
        let operand = self.place(path, expr, &mut piece, None);
        if !piece.cells.is_empty() {
            self.emit(path, Op::Build { cells: piece.cells, results: piece.results });
        }
        operand
    }

    /// The term as a variable that is held in a register.
    pub(super) fn held_var(&mut self, path: &mut Path, expr: &Expr) -> Var {
        if let Resolved::Held(var) = path.resolve(expr) {
            return var;
        }
        let from = self.operand(path, expr);
        let held = match path.resolve(expr) {
            Resolved::Held(var) => return var,
            _ => {
                let (to, ty) = (self.new_value(), path.type_of(expr));
                self.emit(path, Op::Move { to, from });
                let is_reused = matches!(from, Operand::Value(_));
                self.temporary(path, to, ty.with_dereferenced(!is_reused))
            }
        };
        self.held_var(path, &held)
    }

    /// The value of a held variable, dereferenced.
    pub(super) fn dereferenced(&mut self, path: &mut Path, var: Var) -> Value {
        let held = path.held(var);
        let (from, ty) = (held.value, held.ty);
        if ty.dereferenced || path.unbound.contains(&var) {
            return from;
        }
        let to = self.new_value();
        self.emit(path, Op::Deref { to, from, is_bound: !ty.may_be_var() });
        let held = path.held_mut(var);
        (held.value, held.ty) = (to, ty.with_dereferenced(true));
        to
    }

    pub(super) fn dereferenced_operand(&mut self, path: &mut Path, expr: &Expr) -> Operand {
        match path.resolve(expr) {
            Resolved::Held(var) if path.immediate(expr).is_none() => {
                Operand::Value(self.dereferenced(path, var))
            }
            _ => self.operand(path, expr),
        }
    }

    /// Builds every structure that is still put off. Where terms change in place, one built after
    /// a choice point would be a new term on each retry.
    pub(super) fn build_if_mutable(&mut self, path: &mut Path) {
        if path.mutates {
            self.build_structures(path);
        }
    }

    /// Builds every structure that has been put off.
    pub(super) fn build_structures(&mut self, path: &mut Path) {
        let is_structure = |slot: &Slot| matches!(slot, Slot::Lazy(bound) if bound.functor().is_some());
        let mut vars: Vec<Var> =
            path.slots.iter().filter(|(_, slot)| is_structure(slot)).map(|(var, _)| *var).collect();
        vars.sort();
        for var in vars {
            self.operand(path, &Expr::Var(var));
        }
    }

    /// Builds the structures in which the new variables of a goal first occurred. A variable lives
    /// in that argument, so replacing the argument changes it too.
    pub(super) fn build_homes(&mut self, path: &mut Path, step: FlatStep, args: &[Expr]) {
        let only_aliases =
            matches!(step, FlatStep::Unify) && args.iter().all(|arg| path.fresh(arg).is_some());
        if !path.keeps_identity || only_aliases {
            return;
        }
        // Where nothing is replaced yet, only another structure could take the variable away.
        let mut wanted = Vec::new();
        for arg in args.iter().filter(|arg| self.proc.mutates || arg.functor().is_some()) {
            arg.for_each_var(&mut |var| wanted.extend((!path.slots.contains_key(&var)).then_some(var)));
        }
        let is_home = |slot: &Slot| {
            let Slot::Lazy(structure @ Expr::Struct(..)) = slot else { return false };
            let mut is_home = false;
            structure.for_each_var(&mut |var| is_home |= wanted.contains(&var));
            is_home
        };
        let mut homes: Vec<Var> =
            path.slots.iter().filter(|(_, slot)| is_home(slot)).map(|(var, _)| *var).collect();
        homes.sort();
        for var in homes {
            self.operand(path, &Expr::Var(var));
        }
    }

    /// Lays a term out in `piece`. A fresh variable lives in the cell `home`, if it is given one.
    fn place(&mut self, path: &mut Path, expr: &Expr, piece: &mut Piece, home: Option<usize>) -> Operand {
        if let Some(term) = path.immediate(expr) {
            return Operand::Const(term);
        }
        match path.resolve(expr) {
            Resolved::Held(var) => Operand::Value(path.held(var).value),
            Resolved::Fresh(var) => {
                // One that was met as an argument of a goal must not change with an argument of a term.
                let is_first_met = *expr == Expr::Var(var) && var.0 as usize >= self.proc.arity;
                let offset = home.filter(|_| is_first_met || !path.keeps_identity).unwrap_or_else(|| {
                    piece.cells.push(Cell::Pointer(Tag::Ref, piece.cells.len()));
                    piece.cells.len() - 1
                });
                let value = self.new_value();
                piece.results.push((value, Tag::Ref, offset));
                path.hold(var, value, Type::ANY);
                Operand::Value(value)
            }
            Resolved::Term(Expr::Const(term), _) if !path.keeps_identity || term.as_compound().is_none() => {
                Operand::Const(term)
            }
            Resolved::Term(term, owner) => {
                if let Some(existing) = existing_copy(path, &term) {
                    path.slots.extend(owner.map(|owner| (owner, Slot::Lazy(Expr::Var(existing)))));
                    return Operand::Value(path.held(existing).value);
                }
                let (value, ty) = (self.new_value(), path.type_of(&term));
                match term {
                    Expr::Const(constant) if term.is_larger_than(MAX_INLINE_COPY) => {
                        self.emit(path, Op::Duplicate { to: value, term: constant });
                    }
                    _ => self.place_structure(path, &term, value, piece),
                }
                if let Some(owner) = owner {
                    path.hold(owner, value, ty);
                    path.held_mut(owner).shape = Some(term).filter(|term| path.can_remember(term));
                }
                Operand::Value(value)
            }
        }
    }

    fn place_structure(&mut self, path: &mut Path, term: &Expr, value: Value, piece: &mut Piece) {
        let (functor, args) = term.callable().expect("it is compound");
        let start = piece.cells.len();
        let tag = if functor == Functor::LIST { Tag::List } else { Tag::Struct };
        piece.cells.extend((tag == Tag::Struct).then_some(Cell::Functor(functor)));
        let first = piece.cells.len();
        piece.cells.resize(first + args.len(), Cell::Functor(functor));
        for (offset, arg) in (first..).zip(args.iter()) {
            let operand = self.place(path, arg, piece, Some(offset));
            piece.cells[offset] = piece.cell(operand);
        }
        piece.results.push((value, tag, start));
    }
}

/// A term in a register that equals the structure, as when a clause puts its head argument together again.
fn existing_copy(path: &Path, term: &Expr) -> Option<Var> {
    let is_copy = |(_, slot): &(&Var, &Slot)| match slot {
        Slot::Held(held) if held.ty.dereferenced => held
            .shape
            .as_ref()
            .is_some_and(|shape| shape.functor() == term.functor() && path.is_same(shape, term)),
        _ => false,
    };
    if path.keeps_identity { None } else { path.slots.iter().filter(is_copy).map(|(var, _)| *var).min() }
}
