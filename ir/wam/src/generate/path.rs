//! What is known at one point of one way through a procedure.

use std::sync::Arc;

use plc_ir::{Functor, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::levels::LevelState;
use crate::code::{Arith, Label, Relation, Value};
use crate::flat::{Expr, Var};
use crate::types::{Kinds, Type};

/// Bounds the walks through what is known, which may be cyclic or share heavily.
const WALK_FUEL: usize = 200;

/// The state of a variable. One with no slot is *fresh*: it has no cell yet and nothing refers to it.
#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Slot {
    /// Bound to something that has not been built. These never form a cycle.
    Lazy(Expr),
    Held(Held),
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Held {
    pub value: Value,
    pub ty: Type,
    /// A constant or structure that the term is known to equal.
    pub shape: Option<Expr>,
}

pub(crate) enum Resolved {
    Fresh(Var),
    Held(Var),
    /// A constant or a structure, with the variable that is lazily bound to it.
    Term(Expr, Option<Var>),
}

pub(crate) type Slots = FxHashMap<Var, Slot>;

#[derive(Clone)]
pub(crate) struct Path {
    /// The block being written.
    pub block: Label,
    pub slots: Slots,
    /// Variables whose values are unbound cells, as long as nothing is bound.
    pub unbound: SmallVec<[Var; 2]>,
    /// Comparisons known to hold.
    pub comparisons: Vec<Arc<(Relation, Arith, Arith)>>,
    /// The choices being executed, outermost first.
    pub levels: SmallVec<[LevelState; 4]>,
    /// Whether a callee may have left choice points.
    pub has_called: bool,
    /// Whether backtracking from other code may have led here.
    pub may_be_resumed: bool,
    /// Whether a variable that others can see has been bound since goals were last woken.
    pub has_bound: bool,
    /// Whether a collection or a choice point may have come since the procedure was entered.
    pub has_aged: bool,
    /// Whether some code may replace arguments of the terms that are built here. Each then has to be
    /// a term of its own, on the heap.
    pub keeps_identity: bool,
    /// Whether that may happen while this code is under way, so that what is known of a term may not last.
    pub mutates: bool,
}

impl Path {
    pub(crate) fn new(block: Label, keeps_identity: bool, mutates: bool) -> Path {
        let (slots, comparisons) = Default::default();
        Path {
            block,
            slots,
            unbound: SmallVec::new(),
            comparisons,
            levels: SmallVec::new(),
            has_called: false,
            may_be_resumed: false,
            has_aged: false,
            has_bound: false,
            keeps_identity,
            mutates,
        }
    }

    pub(crate) fn fork(&self, block: Label) -> Path {
        Path { block, ..self.clone() }
    }

    pub(crate) fn hold(&mut self, var: Var, value: Value, ty: Type) {
        let ty = self.lasting(ty);
        self.slots.insert(var, Slot::Held(Held { value, ty, shape: None }));
    }

    fn lasting(&self, ty: Type) -> Type {
        if self.mutates { ty.mutable() } else { ty }
    }

    /// Whether a term that is known to equal this one can go by its shape. A structure within a
    /// shape would be built anew, and so not be the term's own argument.
    pub(crate) fn can_remember(&self, shape: &Expr) -> bool {
        let is_flat =
            || shape.callable().is_none_or(|(_, args)| args.iter().all(|arg| arg.functor().is_none()));
        !self.keeps_identity || shape.functor().is_none() || !self.mutates && is_flat()
    }

    pub(crate) fn held(&self, var: Var) -> &Held {
        match &self.slots[&var] {
            Slot::Held(held) => held,
            Slot::Lazy(_) => unreachable!("the variable was resolved"),
        }
    }

    pub(crate) fn held_mut(&mut self, var: Var) -> &mut Held {
        match self.slots.get_mut(&var) {
            Some(Slot::Held(held)) => held,
            _ => unreachable!("the variable was resolved"),
        }
    }

    pub(crate) fn resolve(&self, expr: &Expr) -> Resolved {
        let (mut expr, mut owner) = (expr, None);
        while let Expr::Var(var) = expr {
            match self.slots.get(var) {
                None => return Resolved::Fresh(*var),
                Some(Slot::Held(_)) => return Resolved::Held(*var),
                Some(Slot::Lazy(bound)) => (expr, owner) = (bound, Some(*var)),
            }
        }
        Resolved::Term(expr.clone(), owner)
    }

    pub(crate) fn fresh(&self, expr: &Expr) -> Option<Var> {
        if let Resolved::Fresh(var) = self.resolve(expr) { Some(var) } else { None }
    }

    /// The constant or structure that an expression is known to be.
    pub(crate) fn shape(&self, expr: &Expr) -> Option<Expr> {
        match self.resolve(expr) {
            Resolved::Fresh(_) => None,
            Resolved::Held(var) => self.held(var).shape.clone(),
            Resolved::Term(term, _) => Some(term),
        }
    }

    /// The small integer or atom that an expression is known to be.
    pub(crate) fn immediate(&self, expr: &Expr) -> Option<Term> {
        match self.shape(expr)? {
            Expr::Const(term) if Kinds::of(term).within(Kinds::IMMEDIATE) => Some(term),
            _ => None,
        }
    }

    pub(crate) fn is_unbound(&self, expr: &Expr) -> bool {
        match self.resolve(expr) {
            Resolved::Fresh(_) => true,
            Resolved::Held(var) => self.unbound.contains(&var),
            Resolved::Term(..) => false,
        }
    }

    /// The kinds of term that an expression may be at this moment.
    pub(crate) fn kinds_now(&self, expr: &Expr) -> Kinds {
        if self.is_unbound(expr) { Kinds::VAR } else { self.type_of(expr).kinds }
    }

    pub(crate) fn type_of(&self, expr: &Expr) -> Type {
        self.lasting(self.type_within(expr, &mut { WALK_FUEL }))
    }

    fn type_within(&self, expr: &Expr, fuel: &mut usize) -> Type {
        match self.resolve(expr) {
            Resolved::Fresh(_) => Type::ANY,
            Resolved::Held(var) => match self.held(var) {
                Held { ty, shape: Some(shape), .. } if !(ty.ground && ty.list) => {
                    let is_immediate = self.immediate(expr).is_some();
                    ty.meet(self.type_within(shape, fuel)).with_dereferenced(ty.dereferenced || is_immediate)
                }
                held => held.ty,
            },
            Resolved::Term(Expr::Struct(functor, args), _) => {
                let mut ty = Type {
                    kinds: Kinds::of_functor(functor),
                    ground: false,
                    list: false,
                    dereferenced: true,
                };
                if let Some(left) = fuel.checked_sub(1) {
                    *fuel = left;
                    ty.ground = true;
                    for (index, arg) in args.iter().enumerate() {
                        let arg = self.type_within(arg, fuel);
                        ty.ground &= arg.ground;
                        ty.list = functor == Functor::LIST && index == 1 && arg.list;
                    }
                }
                ty
            }
            Resolved::Term(Expr::Const(term), _) => Type::of_constant(term),
            Resolved::Term(Expr::Var(_), _) => unreachable!("it is resolved"),
        }
    }

    /// Records that the term also has type `ty`.
    pub(crate) fn narrow(&mut self, expr: &Expr, ty: Type) {
        self.narrow_within(expr, self.lasting(ty), &mut { WALK_FUEL });
    }

    fn narrow_within(&mut self, expr: &Expr, ty: Type, fuel: &mut usize) {
        if ty == Type::ANY || *fuel == 0 {
            return;
        }
        *fuel -= 1;
        if let Resolved::Held(var) = self.resolve(expr) {
            let held = self.held_mut(var);
            let narrowed = held.ty.meet(ty);
            // With nothing in common this point is never reached, and any type will do.
            if narrowed == held.ty || narrowed == Type::NONE {
                return;
            }
            held.ty = narrowed;
        }
        if let Some(Expr::Struct(functor, args)) = self.shape(expr) {
            for (index, arg) in args.iter().enumerate() {
                self.narrow_within(arg, ty.argument(functor, index), fuel);
            }
        }
    }

    /// Records that the value of `var` is itself the term, with the given type.
    pub(crate) fn narrow_dereferenced(&mut self, var: Var, ty: Type) {
        self.narrow(&Expr::Var(var), ty);
        let held = self.held_mut(var);
        held.ty = held.ty.with_dereferenced(true);
    }

    /// Visits the fresh and held variables that building these would refer to.
    pub(crate) fn for_each_leaf<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        visit: &mut impl FnMut(Var, Option<&Held>),
    ) {
        let mut pending = Vec::new();
        exprs.into_iter().for_each(|expr| expr.for_each_var(&mut |var| pending.push(var)));
        let mut seen = FxHashSet::default();
        while let Some(var) = pending.pop() {
            match self.slots.get(&var) {
                _ if !seen.insert(var) => {}
                None => visit(var, None),
                Some(Slot::Held(held)) => visit(var, Some(held)),
                Some(Slot::Lazy(bound)) => bound.for_each_var(&mut |var| pending.push(var)),
            }
        }
    }

    pub(crate) fn fresh_within<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> FxHashSet<Var> {
        let mut fresh = FxHashSet::default();
        self.for_each_leaf(exprs, &mut |var, held| fresh.extend(held.is_none().then_some(var)));
        fresh
    }

    /// Whether the term may contain a variable that exists already, so that binding it shows.
    pub(crate) fn exposes_variables(&self, expr: &Expr) -> bool {
        let mut exposes = false;
        self.for_each_leaf([expr], &mut |var, held| {
            exposes |= held.is_some() && !self.type_of(&Expr::Var(var)).ground
        });
        exposes
    }

    /// Whether the two are certainly identical.
    pub(crate) fn is_same(&self, left: &Expr, right: &Expr) -> bool {
        self.is_same_within(left, right, &mut { WALK_FUEL })
    }

    fn is_same_within(&self, left: &Expr, right: &Expr, fuel: &mut usize) -> bool {
        if let (Resolved::Fresh(left) | Resolved::Held(left), Resolved::Fresh(right) | Resolved::Held(right)) =
            (self.resolve(left), self.resolve(right))
            && left == right
        {
            return true;
        }
        *fuel = fuel.saturating_sub(1);
        match (self.shape(left), self.shape(right)) {
            (Some(Expr::Const(left)), Some(Expr::Const(right))) => left == right,
            (Some(Expr::Struct(f, left)), Some(Expr::Struct(g, right))) if f == g && *fuel > 0 => {
                left.iter().zip(right.iter()).all(|(left, right)| self.is_same_within(left, right, fuel))
            }
            _ => false,
        }
    }

    /// Forgets what other code may change.
    pub(crate) fn forget_volatile(&mut self) {
        self.unbound.clear();
        self.forget_mutable();
    }

    /// Forgets all about the terms in registers, since a continuation may come back with others.
    pub(crate) fn forget_terms(&mut self) {
        self.comparisons.clear();
        for slot in self.slots.values_mut() {
            if let Slot::Held(held) = slot {
                (held.ty, held.shape) = (Type::ANY, None);
            }
        }
    }

    /// Forgets what replacing an argument may change.
    pub(crate) fn forget_mutable(&mut self) {
        if self.mutates {
            for slot in self.slots.values_mut() {
                if let Slot::Held(held) = slot {
                    // A reference may lead to an argument cell, which can get any other term.
                    let is_reference = !held.ty.dereferenced;
                    held.shape.take_if(|shape| is_reference || shape.functor().is_some());
                    if is_reference {
                        held.ty = Type::ANY;
                    }
                }
            }
        }
    }
}
