//! Constraints on whole lists of variables.

use plc_ir::{Term, atom};

use super::propagator::{Kind, Outcome, Propagator};
use super::ranges::{INF, LIMIT, SUP, intersection, union};
use super::record::{Record, int};
use super::variable::{Event, Exclusion, Var};
use super::{Narrowed, Solver, Stop, require};

const GLOBALS: [(&str, Kind, Event); 6] = [
    ("all_different", Kind::Different, Event::Fixed),
    ("all_distinct", Kind::Distinct, Event::Any),
    ("element", Kind::Element, Event::Any),
    ("count", Kind::Count, Event::Any),
    ("circuit", Kind::Circuit, Event::Fixed),
    ("cumulative", Kind::Cumulative, Event::Bounds),
];

impl Solver<'_> {
    /// Posts one of [`GLOBALS`], with its integer parameter and the goal to show for it.
    pub(crate) fn post_global(
        &mut self,
        name: Term,
        parameter: Term,
        variables: Term,
        goal: Term,
    ) -> Narrowed {
        let name = self.m.program.atoms.name(name.as_atom().ok_or(Stop)?);
        let &(_, kind, event) = GLOBALS.iter().find(|global| global.0 == name).ok_or(Stop)?;
        let (parameter, watched) = (self.small_integer(parameter)?, self.watched(variables, event)?);
        if kind == Kind::Element {
            self.within(watched.first().ok_or(Stop)?.0, (1, watched.len() as i128 - 2))?;
        }
        let propagator = self.add(kind, parameter, goal, &watched);
        if matches!(kind, Kind::Different | Kind::Distinct) {
            for (x, _) in watched {
                require(
                    !matches!(x.exclusions().next(), Some(Exclusion::Group(last)) if last == propagator),
                )?;
                x.add_exclusion(self.m, Exclusion::Group(propagator));
                self.agenda.fixed.extend(x.is_fixed().then_some(x));
            }
        }
        Ok(())
    }

    fn small_integer(&mut self, term: Term) -> Narrowed<Term> {
        let value = self.m.want_int(term).map_err(|error| self.raise(|_| error))?;
        if (-LIMIT..=LIMIT).contains(&value) { Ok(Term::small(value)) } else { Err(self.too_large()) }
    }

    fn watched(&mut self, variables: Term, event: Event) -> Narrowed<Vec<(Var, Event)>> {
        let mut watched = Vec::new();
        for term in self.list(variables)? {
            let x = self.variable(term)?;
            if x.is_beyond_limit() {
                return Err(self.too_large());
            }
            watched.push((x, event));
        }
        Ok(watched)
    }

    /// `tuples_in/2`. The data of each propagator is the rows that are still possible.
    pub(crate) fn post_tables(&mut self, tuples: Term, relation: Term) -> Narrowed {
        let mut rows = Vec::new();
        for row in self.list(relation)? {
            let mut values = self.list(row)?;
            for value in &mut values {
                *value = self.small_integer(*value)?;
            }
            rows.push(Record::new(self.m, atom!("-"), &[&[Term::NIL], &values]).term());
        }
        let data = Record::new(self.m, atom!("-"), &[&[Term::NIL], &rows]).term();
        for tuple in self.list(tuples)? {
            let watched = self.watched(tuple, Event::Any)?;
            let arguments = [self.m.heap.list(&[tuple]), relation];
            let goal = self.m.heap.compound(atom!("tuples_in"), &arguments);
            self.add(Kind::Table, data, goal, &watched);
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn table(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let (before, variables) = (Record::at(propagator.data()).fields(1), propagator.variables());
        let is_possible = |row: &Term| {
            let values = Record::at(*row).fields(1);
            values.len() == variables.len() && variables.clone().zip(values).all(|(x, &v)| x.contains(int(v)))
        };
        let rows: Vec<Term> = before.iter().copied().filter(is_possible).collect();
        require(!rows.is_empty())?;
        if variables.clone().all(Var::is_fixed) {
            return Ok(Outcome::Entailed);
        }
        if rows.len() < before.len() {
            let data = Record::new(self.m, atom!("-"), &[&[Term::NIL], &rows]);
            propagator.set_data(self.m, data.term());
        }
        for (column, x) in variables.enumerate().filter(|(_, x)| !x.is_fixed()) {
            let values = rows.iter().map(|&row| Record::at(row).int(1 + column));
            if x.is_narrow() && x.is_finite() {
                let lo = x.lo();
                let bit = |value: i64| if (lo..lo + 64).contains(&value) { 1u64 << (value - lo) } else { 0 };
                let seen = values.fold(0, |seen, value| seen | bit(value));
                x.values()
                    .filter(|&value| seen & bit(value) == 0)
                    .try_for_each(|value| self.remove(x, value))?;
            } else {
                self.restrict(x, &union(values.map(|value| (value, value)).collect()))?;
            }
        }
        Ok(Outcome::Unsure)
    }

    /// The variables are the index, the value, and the elements.
    #[inline(never)]
    pub(super) fn element(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let (index, value) = (propagator.variable(0), propagator.variable(1));
        let item = |position: i64| propagator.variable(1 + position as usize);
        let (wanted, mut offered) = (value.ranges(), Vec::new());
        for position in index.values() {
            let before = offered.len();
            match item(position).value() {
                Some(known) => offered.extend(value.contains(known).then_some((known, known))),
                None => offered.extend(intersection(&item(position).ranges(), &wanted)),
            }
            if offered.len() == before {
                self.remove(index, position)?;
            }
        }
        if let Some(position) = index.value() {
            return require(self.m.unify(value.term(), item(position).term())).map(|()| Outcome::Entailed);
        }
        self.restrict(value, &union(offered)).map(|()| Outcome::Unsure)
    }

    /// The first variable is how many of the others equal the parameter.
    #[inline(never)]
    pub(super) fn count(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let (key, total) = (int(propagator.data()), propagator.variable(0));
        let candidates = propagator.variables_from(1).filter(|x| x.contains(key));
        let (certain, possible) =
            candidates.clone().fold((0, 0), |(certain, all), x| (certain + i64::from(x.is_fixed()), all + 1));
        self.within(total, (certain.into(), possible.into()))?;
        let (wants_none, wants_all) = (total.hi() == certain, total.lo() == possible);
        if wants_none || wants_all {
            for x in candidates.filter(|x| !x.is_fixed()) {
                if wants_none { self.remove(x, key) } else { self.fix(x, key) }?;
            }
        }
        Ok(Outcome::Unsure)
    }

    /// Forbids short cycles among successors that are known to be distinct, and within `1..N`.
    #[inline(never)]
    pub(super) fn circuit(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let next: Vec<Option<usize>> =
            propagator.variables().map(|x| Some(x.value()? as usize - 1)).collect();
        let mut is_entered = vec![false; next.len()];
        next.iter().flatten().for_each(|&node| is_entered[node] = true);
        let path = |start: usize| std::iter::successors(Some(start), |&node| next[node]).take(next.len());
        if next.iter().all(Option::is_some) {
            return require(path(0).skip(1).all(|node| node != 0)).map(|()| Outcome::Entailed);
        }
        let mut on_paths = 0;
        for start in (0..next.len()).filter(|&node| !is_entered[node]) {
            let (steps, end) = path(start).enumerate().last().ok_or(Stop)?;
            on_paths += steps + 1;
            if steps + 1 < next.len() {
                self.remove(propagator.variable(end), start as i64 + 1)?;
            }
        }
        require(on_paths == next.len()).map(|()| Outcome::Unsure)
    }

    /// Keeps each task away from the times when those that must be running leave it no room. The
    /// variables are the start, duration, end and use of each task, and the parameter is the limit.
    #[inline(never)]
    pub(super) fn cumulative(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let limit = int(propagator.data());
        let task = |index: usize| [0, 1, 2, 3].map(|field| propagator.variable(4 * index + field));
        let tasks = (0..propagator.variables().len() / 4).map(task);
        let cores: Vec<_> =
            tasks.clone().map(|[start, _, end, usage]| (start.hi(), end.lo(), usage.lo())).collect();
        let mut changes = Vec::new();
        for &(from, to, usage) in cores.iter().filter(|core| core.0 < core.1) {
            changes.extend([(from, usage), (to, -usage)]);
        }
        changes.sort_unstable();
        let (mut profile, mut height) = (Vec::new(), 0);
        for pair in changes.windows(2) {
            height += pair[0].1;
            require(height <= limit)?;
            profile.extend((pair[0].0 < pair[1].0).then_some((pair[0].0, pair[1].0, height)));
        }
        for ([start, duration, end, usage], core) in tasks.zip(cores) {
            self.at_most(usage, limit.into())?;
            if start.is_fixed() && end.is_fixed() {
                continue;
            }
            let full = profile
                .iter()
                .filter(|&&(from, to, height)| height + core.2 > limit && !(core.0 <= from && to <= core.1));
            for &(from, to, _) in full.clone() {
                if start.lo() != INF && from < start.lo() + duration.lo() {
                    self.at_least(start, to.into())?;
                }
            }
            for &(from, to, _) in full.rev() {
                if end.hi() != SUP && to > end.hi() - duration.lo() {
                    self.at_most(end, from.into())?;
                }
            }
        }
        Ok(Outcome::Unsure)
    }
}
