//! The decision tree that narrows down the alternatives of a choice, on any argument at any depth.

use rustc_hash::FxHashSet;

use super::Generator;
use super::path::Path;
use super::probe::{Condition, Probe};
use super::unify::other_kinds;
use crate::code::{Exit, Key, Switch};
use crate::flat::{Choice, Var, size};
use crate::types::{Kinds, Type};

/// A larger choice gets only the copy that one switch on a possible variable needs.
const MAX_SIZE_COPIED_TWICE: usize = 1500;

pub(crate) enum Item {
    Alternative(usize),
    /// A run of alternatives that is indexed when its turn comes.
    Group(Vec<usize>),
}

impl Item {
    pub(crate) fn members(&self) -> &[usize] {
        match self {
            Item::Alternative(index) => std::slice::from_ref(index),
            Item::Group(members) => members,
        }
    }
}

/// A way out of the tree, with what is left to try there.
pub(crate) struct Leaf {
    pub path: Path,
    pub items: Vec<Item>,
}

pub(crate) struct Tree<'c> {
    choice: &'c Choice,
    /// How many more copies of alternatives the branches may make.
    spare_copies: usize,
    pub leaves: Vec<Leaf>,
}

impl<'c> Tree<'c> {
    pub(crate) fn new(choice: &'c Choice, alternatives: usize) -> Tree<'c> {
        let size: usize = choice.alternatives.iter().map(|goals| goals.len() + size(goals)).sum();
        let rounds = if size <= MAX_SIZE_COPIED_TWICE { 2 } else { 1 };
        Tree { choice, spare_copies: rounds * alternatives + 8, leaves: Vec::new() }
    }
}

/// What each alternative demands of one variable.
struct Column {
    var: Var,
    is_bound: bool,
    keys: Vec<Option<Key>>,
    kinds: Vec<Kinds>,
    /// In order of appearance.
    distinct: Vec<Key>,
}

impl Column {
    fn new(path: &Path, var: Var, probes: &[Probe]) -> Column {
        let is_bound = !path.held(var).ty.may_be_var();
        let mut column = Column { var, is_bound, keys: Vec::new(), kinds: Vec::new(), distinct: Vec::new() };
        for probe in probes {
            let (mut key, mut kinds) = (None, Kinds::ALL);
            for condition in probe.early_demands() {
                match condition {
                    Condition::Key(place, wanted) if place.root == var && place.steps.is_empty() => {
                        key = key.or(Some(*wanted))
                    }
                    Condition::Kinds(place, wanted) if place.root == var && place.steps.is_empty() => {
                        kinds = kinds & *wanted
                    }
                    _ => {}
                }
            }
            column.distinct.extend(key.filter(|key| !column.distinct.contains(key)));
            column.keys.push(key);
            column.kinds.push(kinds);
        }
        column
    }

    fn keyed_count(&self) -> usize {
        self.keys.iter().flatten().count()
    }

    /// The copies of alternatives that a switch on it adds.
    fn copies(&self) -> usize {
        let unkeyed = (0..self.keys.len()).filter(|&row| self.keys[row].is_none());
        let in_cases: usize = unkeyed
            .map(|row| self.distinct.iter().filter(|key| key.kinds().meets(self.kinds[row])).count())
            .sum();
        in_cases + if self.is_bound { 0 } else { self.keys.len() }
    }

    /// The rows that fit a term with this key, or with none of the keys.
    fn rows(&self, key: Option<Key>, kinds: Kinds) -> impl Iterator<Item = usize> {
        (0..self.keys.len()).filter(move |&row| {
            self.kinds[row].meets(kinds) && self.keys[row].is_none_or(|own| Some(own) == key)
        })
    }
}

impl Generator<'_, '_> {
    /// Adds the leaves for `alternatives`. The variables in `tested` have had their switch.
    pub(super) fn select(&mut self, tree: &mut Tree, path: Path, alternatives: Vec<usize>, tested: &[Var]) {
        let probe = |&index: &usize| (index, Probe::new(&path, &tree.choice.alternatives[index]));
        let (alternatives, probes): (Vec<usize>, Vec<Probe>) =
            alternatives.iter().map(probe).filter(|(_, probe)| !probe.fails).unzip();
        let items = match best_column(&path, &probes, tested) {
            Some(column) if column.copies() <= tree.spare_copies => {
                tree.spare_copies -= column.copies();
                return self.switch(tree, path, &alternatives, &column, tested);
            }
            Some(column) if column.keyed_count() < alternatives.len() && column.distinct.len() > 2 => {
                groups(&alternatives, &column)
            }
            _ => alternatives.into_iter().map(Item::Alternative).collect(),
        };
        tree.leaves.push(Leaf { path, items });
    }

    fn switch(
        &mut self,
        tree: &mut Tree,
        mut path: Path,
        alternatives: &[usize],
        column: &Column,
        tested: &[Var],
    ) {
        let var = column.var;
        let (value, ty, dereferenced) = (path.held(var).value, path.held(var).ty, self.new_value());
        let others = other_kinds(ty.kinds, column.distinct.iter().copied());
        let cases: Vec<_> = column.distinct.iter().map(|&key| (key, self.new_block())).collect();
        let unbound = ty.may_be_var().then(|| self.new_block());
        let otherwise = (!others.is_empty()).then(|| self.new_block());
        self.end(
            &path,
            Exit::Switch(Switch { value, ty, dereferenced, cases: cases.clone(), unbound, otherwise }),
        );
        path.held_mut(var).value = dereferenced;

        let tested = [tested, &[var]].concat();
        let fitting = |key, kinds| column.rows(key, kinds).map(|row| alternatives[row]).collect();
        for (key, label) in cases {
            let mut case = path.fork(label);
            self.enter_case(&mut case, var, key);
            self.select(tree, case, fitting(Some(key), key.kinds()), &tested);
        }
        if let Some(label) = otherwise {
            let mut case = path.fork(label);
            case.narrow_dereferenced(var, Type::of_kinds(others));
            self.select(tree, case, fitting(None, others), &tested);
        }
        if let Some(label) = unbound {
            path.block = label;
            path.unbound.push(var);
            self.select(tree, path, alternatives.to_vec(), &tested);
        }
    }
}

fn best_column(path: &Path, probes: &[Probe], tested: &[Var]) -> Option<Column> {
    if probes.len() < 2 {
        return None;
    }
    let mut keyed = FxHashSet::default();
    for condition in probes.iter().flat_map(Probe::early_demands) {
        if let Condition::Key(place, _) = condition
            && place.steps.is_empty()
            && !tested.contains(&place.root)
            && !path.unbound.contains(&place.root)
        {
            keyed.insert(place.root);
        }
    }
    // A term that may be unbound is often an output, so beyond the first it has to promise more.
    let is_promising = |column: &Column| column.is_bound || tested.is_empty() || column.distinct.len() > 2;
    let merit = |column: &Column| {
        let is_first_argument = column.var == Var(0) && column.distinct.len() > 1;
        let keyed = if column.is_bound { column.keyed_count() } else { 0 };
        (column.is_bound, is_first_argument, keyed, column.distinct.len(), std::cmp::Reverse(column.var))
    };
    keyed.into_iter().map(|var| Column::new(path, var, probes)).filter(is_promising).max_by_key(merit)
}

/// Splits the alternatives at those with no key, which would otherwise be copied into every case.
fn groups(alternatives: &[usize], column: &Column) -> Vec<Item> {
    let rows: Vec<usize> = (0..alternatives.len()).collect();
    let runs = rows.chunk_by(|&a, &b| column.keys[a].is_some() && column.keys[b].is_some());
    let item = |run: &[usize]| match run {
        [only] => Item::Alternative(alternatives[*only]),
        _ => Item::Group(run.iter().map(|&row| alternatives[row]).collect()),
    };
    runs.map(item).collect()
}
