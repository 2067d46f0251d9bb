//! Random goals: control constructs, tests, bindings and calls.

use super::generate::{Generator, Signature};
use super::library_goals::CALLS;
use super::tree::{Node, conjunction, goal, holes, list, term};
use super::values::{KINDS, Kind};

impl Generator {
    /// A value that is either at hand, or computed by a goal added to `body`.
    pub(crate) fn result(&mut self, kind: Kind, body: &mut Vec<Node>) -> Node {
        if self.values.chance(45) {
            return self.values.value(kind);
        }
        let variable = self.values.fresh();
        body.push(self.binding(&variable, kind, 2));
        self.values.bound.push((variable.clone(), kind));
        variable
    }

    fn binding(&mut self, variable: &Node, kind: Kind, depth: u32) -> Node {
        let target = variable.clone();
        if depth > 0 && self.values.chance(25) {
            let branch = |g: &mut Self| g.scoped(|g| g.binding(variable, kind, depth - 1));
            return match self.values.rng.u32(..6) {
                0 => goal("(# ; #)", [branch(self), branch(self)]),
                1 => goal("catch((#), error(_, _), (#))", [branch(self), branch(self)]),
                _ => goal("(# -> # ; #)", [self.test(), branch(self), branch(self)]),
            };
        }
        match kind {
            Kind::Integer | Kind::Float if self.values.chance(85) => {
                goal("# is #", [target, self.values.expression(kind, 2)])
            }
            Kind::List if depth > 0 && self.values.chance(40) => self.scoped(|g| {
                let generator = g.block(depth - 1);
                goal("findall(#, (#), #)", [g.values.value(Kind::Integer), generator, target])
            }),
            _ => goal("# = #", [target, self.values.value(kind)]),
        }
    }

    /// Afterwards, the variables that `make` bound no longer count as bound.
    pub(crate) fn scoped(&mut self, make: impl FnOnce(&mut Self) -> Node) -> Node {
        let known = self.values.bound.len();
        let node = make(self);
        self.values.bound.truncate(known);
        node
    }

    pub(crate) fn goals(&mut self, counts: &[usize], depth: u32) -> Vec<Node> {
        (0..self.values.pick(counts)).map(|_| self.goal(depth)).collect()
    }

    pub(crate) fn block(&mut self, depth: u32) -> Node {
        conjunction(self.goals(&[1, 1, 2, 3], depth))
    }

    fn goal(&mut self, depth: u32) -> Node {
        if depth > 0 && self.values.chance(self.topics.share()) {
            return self.topic_goal(depth - 1);
        }
        match self.values.rng.u32(..100) {
            0..22 if depth > 0 => self.control(depth - 1),
            0..48 if !self.callable.is_empty() => self.call(),
            48..55 if !self.callable.is_empty() => self.closure_call(),
            55..63 => self.test(),
            63..67 => goal("!", []),
            67..69 => goal("(# -> throw(ball(#)) ; true)", [self.test(), self.values.value(Kind::Any)]),
            69..82 => self.library_goal(),
            _ => {
                let (variable, kind) = (self.output(), self.values.pick(&KINDS));
                let binding = self.binding(&variable, kind, depth);
                self.values.bound.push((variable, kind));
                binding
            }
        }
    }

    fn control(&mut self, depth: u32) -> Node {
        // Each number is a run of blocks that share their bindings.
        let (template, runs): (&str, &[usize]) = self.values.pick(&[
            ("(# -> # ; #)", &[2, 1][..]),
            ("(# -> # ; #)", &[2, 1]),
            ("(# *-> # ; #)", &[2, 1]),
            ("(# -> #)", &[2]),
            ("(# ; #)", &[1, 1]),
            ("(# ; # ; #)", &[1, 1, 1]),
            ("(#, fail ; #)", &[1, 1]),
            ("\\+ (#)", &[1]),
            ("\\+ \\+ (#)", &[1]),
            ("once((#))", &[1]),
            ("ignore((#))", &[1]),
            ("call((#))", &[1]),
            ("forall((#), (#))", &[2]),
            ("(# -> # ; # -> # ; #)", &[2, 2, 1]),
            ("catch((#), ball(_), (#))", &[1, 1]),
            ("catch((#), ball(V1), (#))", &[1, 1]),
            ("catch((#), error(_, _), (#))", &[1, 1]),
        ]);
        let known = self.values.bound.len();
        let mut blocks = Vec::new();
        for &run in runs {
            self.values.bound.truncate(known);
            blocks.extend((0..run).map(|_| self.block(depth)));
        }
        // What the last branch bound may be unbound afterwards.
        if !self.values.strays() {
            self.values.bound.truncate(known);
        }
        goal(template, blocks)
    }

    pub(crate) fn number(&mut self, depth: u32) -> Node {
        let kind = self.values.pick(&[Kind::Integer, Kind::Integer, Kind::Integer, Kind::Float]);
        self.values.expression(kind, depth)
    }

    pub(crate) fn test(&mut self) -> Node {
        if self.values.chance(55) {
            let comparison = self.values.pick(&["<", "=<", ">", ">=", "=:=", "=\\=", "=\\="]);
            return goal(format!("# {comparison} #"), [self.number(1), self.number(1)]);
        }
        let [a, b] = [(); 2].map(|()| self.values.value(Kind::Any));
        match self.values.rng.u32(..10) {
            0..4 => {
                let types = ["var", "nonvar", "integer", "float", "number", "atomic", "compound", "is_list"];
                goal(format!("{}(#)", self.values.pick(&types)), [a])
            }
            // With one side ground, the order of variables plays no part.
            4 => goal(format!("ground(#), # {} #", self.values.pick(&["@<", "@>="])), [a.clone(), a, b]),
            _ => goal(format!("# {} #", self.values.pick(&["=", "\\=", "==", "\\=="])), [a, b]),
        }
    }

    fn library_goal(&mut self) -> Node {
        let (template, inputs, outputs) = self.values.pick(CALLS);
        let mut arguments: Vec<_> = inputs.iter().map(|&kind| self.values.value(kind)).collect();
        arguments.extend(self.outputs(outputs));
        goal(template.replace('$', &self.values.local()), arguments)
    }

    /// Mostly a new variable, but outputs also arrive aliased, bound or partly bound.
    fn output(&mut self) -> Node {
        if !self.values.strays() && !self.values.strays() {
            return self.values.fresh();
        }
        let kind = self.values.pick(&KINDS);
        if self.values.chance(50) { self.values.alias() } else { self.values.pattern(kind) }
    }

    pub(crate) fn outputs(&mut self, kinds: &[Kind]) -> Vec<Node> {
        let outputs: Vec<_> = kinds.iter().map(|_| self.output()).collect();
        self.values.bound.extend(outputs.iter().cloned().zip(kinds.iter().copied()));
        outputs
    }

    pub(crate) fn arguments(&mut self, callee: &Signature) -> Vec<Node> {
        let mut arguments: Vec<_> = callee.inputs.iter().map(|&kind| self.values.value(kind)).collect();
        arguments.extend(self.outputs(&callee.outputs));
        arguments
    }

    pub(crate) fn call(&mut self) -> Node {
        if self.callable.is_empty() {
            return self.library_goal();
        }
        let callee = self.values.pick(&self.callable);
        let arguments = self.arguments(&callee);
        goal(callee.template(arguments.len()), arguments)
    }

    /// A call of one of the program's predicates, less its last argument.
    pub(crate) fn closure(&mut self) -> Node {
        if self.callable.is_empty() {
            return term("=(#)", [self.values.value(Kind::Any)]);
        }
        let callee = self.values.pick(&self.callable);
        let mut arguments = self.arguments(&callee);
        arguments.pop();
        term(callee.template(arguments.len()), arguments)
    }

    fn closure_call(&mut self) -> Node {
        let callee = self.values.pick(&self.callable);
        let mut arguments = self.arguments(&callee);
        let is_maplist = callee.outputs.len() <= 2 && self.values.chance(50);
        // Within `Module:(...)`, SWI-Prolog 9.0 finds no more than call/8.
        let may_hold = arguments.len().saturating_sub(7)..arguments.len();
        let held = if is_maplist { callee.inputs.len() - 1 } else { self.values.rng.usize(may_hold) };
        let mut passed = arguments.split_off(held);
        let mut closure = term(callee.template(held), arguments);
        if is_maplist {
            self.values.bound.truncate(self.values.bound.len() - callee.outputs.len());
            passed = vec![list(vec![passed.swap_remove(0), self.values.value(callee.inputs[held])])];
            if self.values.chance(50) {
                passed[0] = self.values.value(Kind::List);
            }
            passed.extend(self.outputs(&vec![Kind::List; callee.outputs.len()]));
        }
        let mut goals = Vec::new();
        if self.values.chance(30) {
            let variable = self.values.fresh();
            goals.push(goal("# = #", [variable.clone(), closure]));
            closure = variable;
        }
        passed.insert(0, closure);
        goals.push(goal(
            format!("{}({})", if is_maplist { "maplist" } else { "call" }, holes(passed.len())),
            passed,
        ));
        conjunction(goals)
    }
}
