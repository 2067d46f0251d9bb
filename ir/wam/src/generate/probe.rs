//! Reads off what an alternative demands of the terms that exist when its choice begins.
//!
//! That drives the decision tree, and shows when passing one alternative's guard rules out the
//! next, as `X =< Y` does `X > Y`.

use plc_ir::term::Boxed;
use plc_ir::{Functor, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::path::{Path, Resolved};
use super::unify::key_of;
use crate::code::{Key, Operator, Relation};
use crate::flat::{Expr, FlatStep, Goal, Var};
use crate::types::{Kinds, Type};

const MAX_DEPTH: usize = 6;
/// Beyond this many, only unifications are read.
const MAX_DEMANDS: usize = 48;
/// As many as the clause store hashes within one argument.
const MAX_KEYS_PER_GOAL: usize = 64;

/// A subterm of a held variable, by argument positions.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Place {
    pub root: Var,
    pub steps: SmallVec<[u32; 4]>,
    ty: Type,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Pattern {
    Place(Place),
    Const(Term),
    Apply(Functor, Vec<Pattern>),
}

impl Pattern {
    fn all_places(&self, accept: &dyn Fn(&Place) -> bool) -> bool {
        match self {
            Pattern::Place(place) => accept(place),
            Pattern::Const(_) => true,
            Pattern::Apply(_, args) => args.iter().all(|arg| arg.all_places(accept)),
        }
    }

    fn is_ground(&self) -> bool {
        self.all_places(&|place| place.ty.ground)
    }

    fn is_within(&self, kinds: Kinds) -> bool {
        match self {
            Pattern::Place(place) => place.ty.kinds.within(kinds),
            Pattern::Const(term) => Kinds::of(*term).within(kinds),
            Pattern::Apply(..) => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Key(Place, Key),
    Kinds(Place, Kinds),
    /// Unification makes its sides identical, so it counts as `Equal`.
    Order(Relation, Pattern, Pattern),
    Compare(Relation, Pattern, Pattern),
}

#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub condition: Condition,
    /// The position of the goal that makes it.
    pub goal: usize,
    /// Whether the alternative may have bound something by then, or in meeting it.
    may_follow_binding: bool,
}

impl Demand {
    /// Whether it is only about whole variables that `accept` names, and none of their arguments.
    pub(crate) fn is_about_roots(&self, accept: &dyn Fn(Var) -> bool) -> bool {
        let is_root = |place: &Place| place.steps.is_empty() && accept(place.root);
        match &self.condition {
            Condition::Key(place, _) | Condition::Kinds(place, _) => is_root(place),
            Condition::Order(_, left, right) | Condition::Compare(_, left, right) => {
                left.all_places(&is_root) && right.all_places(&is_root)
            }
        }
    }

    /// Whether no binding can change the answer.
    pub(crate) fn is_settled(&self) -> bool {
        match &self.condition {
            Condition::Key(place, _) | Condition::Kinds(place, _) => !place.ty.may_be_var(),
            Condition::Order(_, left, right) | Condition::Compare(_, left, right) => {
                left.is_ground() && right.is_ground()
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Probe {
    /// In the order of the goals, up to the first that is not a test.
    pub demands: Vec<Demand>,
    /// Whether it is certain to fail, with no error or effect.
    pub fails: bool,
}

#[derive(Clone)]
enum Symbol {
    Fresh(Var),
    Place(Place),
    Known(Expr),
}

struct Prober<'a> {
    path: &'a Path,
    bound: FxHashMap<Var, Symbol>,
    goal: usize,
    keys_left: usize,
    /// Whether constants are read at any depth.
    reads_constants: bool,
    /// Whether a part of a unification was passed over, so that a variable may only seem unbound.
    has_skipped: bool,
    may_have_bound: bool,
    may_have_raised: bool,
    probe: Probe,
}

impl Probe {
    pub(crate) fn new<'g>(path: &Path, goals: impl IntoIterator<Item = &'g Goal>) -> Probe {
        Prober::new(path).read_all(goals)
    }

    /// With every key that a hash index of the clause store may look at.
    pub(crate) fn thorough(path: &Path, goals: &[Goal]) -> Probe {
        Prober { reads_constants: true, ..Prober::new(path) }.read_all(goals)
    }

    /// The demands that can be checked ahead, since nothing before them can raise an error.
    pub(crate) fn early_demands(&self) -> impl Iterator<Item = &Condition> {
        self.demands.iter().map(|demand| &demand.condition).take_while(|condition| !may_raise(condition, &[]))
    }

    /// The position of the first goal that may bind something.
    pub(crate) fn first_binding(&self) -> Option<usize> {
        self.demands.iter().find(|demand| demand.may_follow_binding).map(|demand| demand.goal)
    }

    /// Whether this alternative must fail, without an error, given conditions that held when the choice began.
    pub(crate) fn is_excluded_by(&self, facts: &[&Condition]) -> bool {
        let demands = self.demands.iter().take_while(|demand| !may_raise(&demand.condition, facts));
        self.fails || demands.into_iter().any(|demand| facts.iter().any(|fact| contradicts(fact, demand)))
    }
}

fn may_raise(condition: &Condition, facts: &[&Condition]) -> bool {
    let Condition::Compare(_, left, right) = condition else { return false };
    let was_evaluated = |side: &Pattern| {
        facts.iter().any(|fact| matches!(fact, Condition::Compare(_, a, b) if a == side || b == side))
    };
    let was_compared = facts.iter().any(|fact| {
        matches!(fact, Condition::Compare(_, a, b) if (a, b) == (left, right) || (b, a) == (left, right))
    });
    // Under the standard, an integer that is too large for a float cannot be compared with one.
    let may_overflow = |one: &Pattern, other: &Pattern| {
        !one.is_within(Kinds::SMALL | Kinds::FLOAT) && !other.is_within(Kinds::EXACT)
    };
    [left, right].into_iter().any(|side| !side.is_within(Kinds::NUMBER) && !was_evaluated(side))
        || !was_compared && (may_overflow(left, right) || may_overflow(right, left))
}

fn contradicts(fact: &Condition, demand: &Demand) -> bool {
    use Condition::{Compare, Key, Kinds as OfKinds, Order};
    let is_undisturbed = demand.is_settled() || !demand.may_follow_binding;
    let opposes =
        |known: Relation, (a, b): (&Pattern, &Pattern), wanted: Relation, sides: (&Pattern, &Pattern)| {
            (a, b) == sides && known.excludes(wanted) || (b, a) == sides && known.mirrored().excludes(wanted)
        };
    match (fact, &demand.condition) {
        (Key(a, known), Key(b, wanted)) => a == b && known != wanted,
        (Key(a, known), OfKinds(b, wanted)) => a == b && !known.kinds().meets(*wanted),
        (OfKinds(a, Kinds::VAR), OfKinds(b, wanted)) => a == b && is_undisturbed && !wanted.meets(Kinds::VAR),
        (OfKinds(_, Kinds::VAR), _) => false,
        (OfKinds(a, known), OfKinds(b, wanted)) => a == b && !known.meets(*wanted),
        (OfKinds(a, known), Key(b, wanted)) => a == b && !known.meets(wanted.kinds()),
        (Order(known, a, b), Order(wanted, c, d)) => {
            (*known == Relation::Equal || is_undisturbed) && opposes(*known, (a, b), *wanted, (c, d))
        }
        (Compare(known, a, b), Compare(wanted, c, d)) => opposes(*known, (a, b), *wanted, (c, d)),
        // On integers the two orders are one.
        (Order(known, a, b), Compare(wanted, c, d)) | (Compare(known, a, b), Order(wanted, c, d)) => {
            a.is_within(Kinds::INTEGER)
                && b.is_within(Kinds::INTEGER)
                && opposes(*known, (a, b), *wanted, (c, d))
        }
        _ => false,
    }
}

impl<'a> Prober<'a> {
    fn new(path: &'a Path) -> Prober<'a> {
        Prober {
            path,
            bound: FxHashMap::default(),
            goal: 0,
            keys_left: 0,
            reads_constants: false,
            has_skipped: false,
            may_have_bound: false,
            may_have_raised: false,
            probe: Probe::default(),
        }
    }

    fn read_all<'g>(mut self, goals: impl IntoIterator<Item = &'g Goal>) -> Probe {
        for goal in goals {
            self.keys_left = MAX_KEYS_PER_GOAL;
            if self.read(goal).is_none() {
                break;
            }
            self.goal += 1;
        }
        self.probe
    }

    /// `None` stops the reading.
    fn read(&mut self, goal: &Goal) -> Option<()> {
        let Goal::Step(step, args, _) = goal else { return None };
        match *step {
            FlatStep::Fail => self.fail(),
            FlatStep::Unify => self.unify(self.symbol(&args[0]), self.symbol(&args[1]), 0),
            _ if self.has_skipped || self.probe.demands.len() >= MAX_DEMANDS => None,
            FlatStep::Is(kinds) => match self.symbol(&args[0]) {
                Symbol::Place(place) if !place.ty.kinds.meets(kinds) => self.fail(),
                Symbol::Place(place) => self.demand(Condition::Kinds(place, kinds)),
                Symbol::Known(term) if !self.path.type_of(&term).kinds.meets(kinds) => self.fail(),
                Symbol::Known(_) => Some(()),
                Symbol::Fresh(_) if kinds == Kinds::VAR => Some(()),
                Symbol::Fresh(_) => self.fail(),
            },
            FlatStep::Order(relation) => {
                let (left, right) = (self.pattern(&args[0], false, 0)?, self.pattern(&args[1], false, 0)?);
                if let (Relation::Equal, Pattern::Place(place), Pattern::Const(term)) =
                    (relation, &left, &right)
                    && let Some(key) = key_of(&Expr::Const(*term))
                {
                    self.demand(Condition::Key(place.clone(), key));
                }
                match (&left, &right) {
                    (Pattern::Const(a), Pattern::Const(b))
                        if a == b && relation.excludes(Relation::Equal) =>
                    {
                        self.fail()
                    }
                    _ => self.demand(Condition::Order(relation, left, right)),
                }
            }
            FlatStep::Compare(relation) => {
                let (left, right) = (self.pattern(&args[0], true, 0)?, self.pattern(&args[1], true, 0)?);
                if let (Pattern::Const(a), Pattern::Const(b)) = (&left, &right)
                    && let Some((a, b)) = a.as_small().zip(b.as_small())
                {
                    return if relation.holds(a.cmp(&b)) { Some(()) } else { self.fail() };
                }
                let condition = Condition::Compare(relation, left, right);
                self.may_have_raised |= may_raise(&condition, &[]);
                self.demand(condition)
            }
            _ => None,
        }
    }

    fn fail(&mut self) -> Option<()> {
        self.probe.fails = !self.may_have_raised;
        None
    }

    fn demand(&mut self, condition: Condition) -> Option<()> {
        self.probe.demands.push(Demand {
            condition,
            goal: self.goal,
            may_follow_binding: self.may_have_bound,
        });
        Some(())
    }

    fn symbol(&self, expr: &Expr) -> Symbol {
        match self.path.resolve(expr) {
            Resolved::Fresh(var) => match self.bound.get(&var) {
                Some(Symbol::Fresh(other)) => self.symbol(&Expr::Var(*other)),
                Some(symbol) => symbol.clone(),
                None => Symbol::Fresh(var),
            },
            Resolved::Held(root) => match self.path.held(root) {
                held if let Some(shape) = &held.shape => Symbol::Known(shape.clone()),
                held => Symbol::Place(Place { root, steps: SmallVec::new(), ty: held.ty }),
            },
            Resolved::Term(term, _) => Symbol::Known(term),
        }
    }

    fn pattern(&self, expr: &Expr, is_arithmetic: bool, depth: usize) -> Option<Pattern> {
        match self.symbol(expr) {
            Symbol::Place(place) => Some(Pattern::Place(place)),
            Symbol::Known(Expr::Const(term)) if !is_arithmetic || Kinds::of(term).within(Kinds::NUMBER) => {
                Some(Pattern::Const(term))
            }
            Symbol::Known(Expr::Struct(functor, args))
                if depth < MAX_DEPTH && (!is_arithmetic || Operator::of(functor).is_some()) =>
            {
                let args = args.iter().map(|arg| self.pattern(arg, is_arithmetic, depth + 1));
                Some(Pattern::Apply(functor, args.collect::<Option<_>>()?))
            }
            _ => None,
        }
    }

    fn looks_into(&self, left: &Symbol, right: &Symbol, depth: usize) -> bool {
        let is_constant = |symbol: &Symbol| matches!(symbol, Symbol::Known(Expr::Const(_)));
        let is_near = depth < MAX_DEPTH || self.reads_constants && (is_constant(left) || is_constant(right));
        depth <= 1 || is_near && self.keys_left > 0
    }

    fn unify(&mut self, left: Symbol, right: Symbol, depth: usize) -> Option<()> {
        match (left, right) {
            (Symbol::Fresh(a), Symbol::Fresh(b)) if a == b => Some(()),
            (other, Symbol::Fresh(var)) | (Symbol::Fresh(var), other) => {
                self.bound.insert(var, other);
                Some(())
            }
            (Symbol::Place(left), Symbol::Place(right)) => {
                self.may_have_bound |= !(left.ty.ground && right.ty.ground);
                self.demand(Condition::Order(Relation::Equal, Pattern::Place(left), Pattern::Place(right)))
            }
            (left, right) if !self.looks_into(&left, &right, depth) => {
                // The later arguments of a head still have their keys.
                (self.has_skipped, self.may_have_bound) = (true, true);
                Some(())
            }
            (Symbol::Place(place), Symbol::Known(term)) | (Symbol::Known(term), Symbol::Place(place)) => {
                self.match_place(place, &term, depth)
            }
            (Symbol::Known(left), Symbol::Known(right)) => {
                let words = |term: &Expr| {
                    if let Expr::Const(term) = term {
                        Boxed::of(*term).map(|boxed| boxed.words().to_vec())
                    } else {
                        None
                    }
                };
                self.keys_left = self.keys_left.saturating_sub(usize::from(depth > 0));
                if key_of(&left) != key_of(&right) || words(&left) != words(&right) {
                    return self.fail();
                }
                let (Some((_, left)), Some((_, right))) = (left.callable(), right.callable()) else {
                    return Some(());
                };
                left.iter().zip(right.iter()).try_for_each(|(left, right)| {
                    self.unify(self.symbol(left), self.symbol(right), depth + 1)
                })
            }
        }
    }

    fn match_place(&mut self, place: Place, term: &Expr, depth: usize) -> Option<()> {
        self.may_have_bound |= place.ty.may_be_var();
        self.keys_left = self.keys_left.saturating_sub(usize::from(depth > 0));
        let kinds = self.path.type_of(term).kinds;
        if !place.ty.kinds.meets(kinds) {
            return self.fail();
        }
        let Some(key) = key_of(term) else {
            let &Expr::Const(boxed) = term else { unreachable!("a structure has a key") };
            self.demand(Condition::Kinds(place.clone(), kinds));
            return self.demand(Condition::Order(
                Relation::Equal,
                Pattern::Place(place),
                Pattern::Const(boxed),
            ));
        };
        self.demand(Condition::Key(place.clone(), key));
        if let Key::Immediate(constant) = key {
            return self.demand(Condition::Order(
                Relation::Equal,
                Pattern::Place(place),
                Pattern::Const(constant),
            ));
        }
        let (functor, args) = term.callable()?;
        args.iter().enumerate().try_for_each(|(index, arg)| {
            let mut inner = Place { ty: place.ty.argument(functor, index), ..place.clone() };
            inner.steps.push(index as u32);
            self.unify(Symbol::Place(inner), self.symbol(arg), depth + 1)
        })
    }
}
