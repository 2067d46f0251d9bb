//! Makes a random program from a seed.
//!
//! Predicates have intended modes and kinds, so that an optimiser has something to infer and goals
//! often succeed. Some programs keep to them, and others stray. Nothing here makes sure that a query
//! ends: a metered trial run weeds out those that do not.

use super::library_goals::{COROUTINES, Call, MUTATIONS, PLAIN};
use super::tree::{Clause, Node, Program, conjunction, goal, holes, leaf, list, term};
use super::values::{KINDS, Kind, Values};

const QUERIES: usize = 14;

#[derive(Clone)]
struct Signature {
    number: usize,
    inputs: Vec<Kind>,
    outputs: Vec<Kind>,
}

impl Signature {
    fn template(&self, arguments: usize) -> String {
        if arguments == 0 {
            format!("p{}", self.number)
        } else {
            format!("p{}({})", self.number, holes(arguments))
        }
    }
}

struct Generator {
    values: Values,
    callable: Vec<Signature>,
    program: Program,
    /// Either changes how the whole program is compiled, so most programs have neither.
    uses_coroutines: bool,
    uses_mutation: bool,
}

pub fn generate(seed: u64) -> Program {
    let mut values = Values::new(seed);
    let (uses_coroutines, uses_mutation) = (values.chance(20), values.chance(20));
    let mut generator = Generator {
        values,
        callable: Vec::new(),
        program: Program::default(),
        uses_coroutines,
        uses_mutation,
    };
    for number in 0..generator.values.rng.usize(4..10) {
        generator.predicate(number);
    }
    let indirect = generator.values.pick(&[0, 0, 30]);
    for _ in 0..QUERIES {
        generator.query(indirect);
    }
    generator.program
}

impl Generator {
    fn kinds(&mut self, counts: &[usize]) -> Vec<Kind> {
        (0..self.values.pick(counts)).map(|_| self.values.pick(&KINDS)).collect()
    }

    fn predicate(&mut self, number: usize) {
        let (inputs, outputs) = (self.kinds(&[1, 1, 1, 2, 2, 3, 6]), self.kinds(&[0, 1, 1, 1, 2, 3]));
        let signature = Signature { number, inputs, outputs };
        if self.values.chance(8) {
            let arity = signature.inputs.len() + signature.outputs.len();
            self.program.declarations += &format!(":- dynamic p{number}/{arity}.\n");
        }
        match signature.inputs[0] {
            Kind::List | Kind::Integer if self.values.chance(60) => self.recursion(&signature),
            _ if self.values.chance(25) => self.complementary_guards(&signature),
            _ => {
                (0..self.values.pick(&[1, 1, 2, 2, 3, 4, 6, 12])).for_each(|_| self.plain_clause(&signature))
            }
        }
        self.callable.push(signature);
    }

    fn plain_clause(&mut self, signature: &Signature) {
        self.values.start_clause();
        let inputs = signature.inputs.iter().map(|&kind| self.values.pattern(kind)).collect();
        let mut body = Vec::from_iter(self.values.chance(40).then(|| self.test()));
        body.extend(self.values.chance(30).then(|| goal("!", [])));
        self.finish_clause(signature, inputs, body);
    }

    /// Two clauses of which, given numbers, just one applies. Now and then both do, or neither.
    fn complementary_guards(&mut self, signature: &Signature) {
        let guards = self.values.pick(&[["<", ">="], ["=<", ">"], ["=:=", "=\\="], ["=<", ">="], ["<", ">"]]);
        let mut operands = None;
        for guard in guards {
            self.values.start_clause();
            let inputs = signature.inputs.iter().map(|&kind| self.values.introduce(kind)).collect();
            let operands = operands.get_or_insert_with(|| [(); 2].map(|()| self.number(0))).clone();
            self.finish_clause(signature, inputs, vec![goal(format!("# {guard} #"), operands)]);
        }
    }

    /// Recursion down a list or a counter, with a base clause and one or two steps.
    fn recursion(&mut self, signature: &Signature) {
        let over_list = signature.inputs[0] == Kind::List;
        let clauses = self.values.pick(&[2, 2, 3]);
        let base = self.values.pick(&[0, 0, clauses - 1]);
        for index in 0..clauses {
            self.values.start_clause();
            let mut inputs: Vec<_> =
                signature.inputs[1..].iter().map(|&kind| self.values.introduce(kind)).collect();
            if index == base {
                inputs.insert(0, leaf(if over_list { "[]" } else { "0" }));
                let body = Vec::from_iter(self.values.chance(40).then(|| goal("!", [])));
                self.finish_clause(signature, inputs, body);
                continue;
            }
            let (item, rest) = (self.values.introduce(Kind::Integer), self.values.fresh());
            let mut body = Vec::new();
            if over_list {
                inputs.insert(0, term("[#|#]", [item, rest.clone()]));
            } else {
                inputs.insert(0, item.clone());
                body.extend([goal("# > 0", [item.clone()]), goal("# is # - 1", [rest.clone(), item])]);
            }
            if clauses == 3 && self.values.chance(70) {
                body.push(self.test());
                body.extend(self.values.chance(60).then(|| goal("!", [])));
            }
            self.recursive_step(signature, inputs, rest, body);
        }
    }

    fn recursive_step(
        &mut self,
        signature: &Signature,
        mut head: Vec<Node>,
        rest: Node,
        mut body: Vec<Node>,
    ) {
        body.extend(self.goals(&[0, 0, 1, 2], 1));
        let mut arguments = vec![rest];
        for &kind in &signature.inputs[1..] {
            arguments.push(self.result(kind, &mut body));
        }
        let item = self.values.value(Kind::Integer);
        if self.values.chance(15) {
            let first = [arguments.clone(), self.outputs(&signature.outputs)].concat();
            body.push(goal(signature.template(first.len()), first));
        }
        let results: Vec<_> = signature.outputs.iter().map(|&kind| self.values.introduce(kind)).collect();
        arguments.extend(results.clone());
        body.push(goal(signature.template(arguments.len()), arguments));

        let is_last_call = self.values.chance(60);
        for (&kind, result) in signature.outputs.iter().zip(results) {
            head.push(match kind {
                Kind::List if self.values.chance(70) => term("[#|#]", [item.clone(), result]),
                Kind::Any if self.values.chance(50) => term("g(#, #)", [result, item.clone()]),
                _ if is_last_call => result,
                _ => self.result(kind, &mut body),
            });
        }
        self.add_clause(signature, head, body);
    }

    fn finish_clause(&mut self, signature: &Signature, mut head: Vec<Node>, mut body: Vec<Node>) {
        body.extend(self.goals(&[0, 0, 1, 1, 2, 3], 2));
        for &kind in &signature.outputs {
            head.push(self.result(kind, &mut body));
        }
        body.extend(self.goals(&[0, 0, 0, 1], 1));
        self.add_clause(signature, head, body);
    }

    fn add_clause(&mut self, signature: &Signature, head: Vec<Node>, body: Vec<Node>) {
        let head = term(signature.template(head.len()), head);
        self.program.clauses.push(Clause { head, body: conjunction(body) });
    }

    /// A value that is either at hand, or computed by a goal added to `body`.
    fn result(&mut self, kind: Kind, body: &mut Vec<Node>) -> Node {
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
    fn scoped(&mut self, make: impl FnOnce(&mut Self) -> Node) -> Node {
        let known = self.values.bound.len();
        let node = make(self);
        self.values.bound.truncate(known);
        node
    }

    fn goals(&mut self, counts: &[usize], depth: u32) -> Vec<Node> {
        (0..self.values.pick(counts)).map(|_| self.goal(depth)).collect()
    }

    fn block(&mut self, depth: u32) -> Node {
        conjunction(self.goals(&[1, 1, 2, 3], depth))
    }

    fn goal(&mut self, depth: u32) -> Node {
        if self.uses_coroutines && self.values.chance(12) {
            return self.library_goal(COROUTINES);
        }
        if self.uses_mutation && depth > 0 && self.values.chance(10) {
            return self.mutation(depth - 1);
        }
        match self.values.rng.u32(..100) {
            0..22 if depth > 0 => self.control(depth - 1),
            0..48 if !self.callable.is_empty() => self.call(),
            48..55 if !self.callable.is_empty() => self.closure_call(),
            55..63 => self.test(),
            63..67 => goal("!", []),
            67..69 => goal("(# -> throw(ball(#)) ; true)", [self.test(), self.values.value(Kind::Any)]),
            69..82 => self.library_goal(PLAIN),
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

    fn number(&mut self, depth: u32) -> Node {
        let kind = self.values.pick(&[Kind::Integer, Kind::Integer, Kind::Integer, Kind::Float]);
        self.values.expression(kind, depth)
    }

    fn test(&mut self) -> Node {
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

    fn library_goal(&mut self, calls: &[Call]) -> Node {
        let (template, inputs, outputs) = self.values.pick(calls);
        let mut arguments: Vec<_> = inputs.iter().map(|&kind| self.values.value(kind)).collect();
        arguments.extend(self.outputs(outputs));
        goal(self.values.with_local(template), arguments)
    }

    fn mutation(&mut self, depth: u32) -> Node {
        let template = self.values.pick(MUTATIONS);
        let mut holes = vec![self.scoped(|g| g.block(depth))];
        holes.extend(self.outputs(&[Kind::Integer]));
        goal(self.values.with_local(template), holes)
    }

    /// Mostly a new variable, but outputs also arrive aliased, bound or partly bound.
    fn output(&mut self) -> Node {
        if !self.values.strays() && !self.values.strays() {
            return self.values.fresh();
        }
        let kind = self.values.pick(&KINDS);
        if self.values.chance(50) { self.values.alias() } else { self.values.pattern(kind) }
    }

    fn outputs(&mut self, kinds: &[Kind]) -> Vec<Node> {
        let outputs: Vec<_> = kinds.iter().map(|_| self.output()).collect();
        self.values.bound.extend(outputs.iter().cloned().zip(kinds.iter().copied()));
        outputs
    }

    fn arguments(&mut self, callee: &Signature) -> Vec<Node> {
        let mut arguments: Vec<_> = callee.inputs.iter().map(|&kind| self.values.value(kind)).collect();
        arguments.extend(self.outputs(&callee.outputs));
        arguments
    }

    fn call(&mut self) -> Node {
        let callee = self.values.pick(&self.callable);
        let arguments = self.arguments(&callee);
        goal(callee.template(arguments.len()), arguments)
    }

    fn closure_call(&mut self) -> Node {
        let callee = self.values.pick(&self.callable);
        let mut arguments = self.arguments(&callee);
        let is_maplist = callee.outputs.len() <= 2 && self.values.chance(50);
        let held =
            if is_maplist { callee.inputs.len() - 1 } else { self.values.rng.usize(..arguments.len()) };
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

    /// `indirect` is the chance, in percent, that the goal is only put together at run time.
    fn query(&mut self, indirect: u32) {
        self.values.start_clause();
        let callee = self.values.pick(&self.callable);
        let mut arguments = self.arguments(&callee);
        let is_indirect = self.values.chance(indirect);
        if is_indirect && self.values.chance(60) {
            // Such a call may use any mode, whatever the program itself does.
            let index = self.values.rng.usize(..arguments.len());
            arguments[index] = self.values.pattern(Kind::Any);
        }
        let call = match is_indirect {
            true => goal(format!("hidden({}, #)", callee.number), [list(arguments.clone())]),
            false => goal(callee.template(arguments.len()), arguments.clone()),
        };
        self.program.queries.push(conjunction(vec![call, goal("show(#)", [list(arguments)])]));
    }
}
