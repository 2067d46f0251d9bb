//! Makes a random program from a seed.
//!
//! Predicates have intended modes and kinds, so that an optimiser has something to infer and goals
//! often succeed. Some programs keep to them, and others stray. Nothing here makes sure that a query
//! ends: a metered trial run weeds out those that do not.

use super::program::{Clause, Program};
use super::topics::Topics;
use super::tree::{Node, conjunction, goal, holes, leaf, list, term};
use super::values::{KINDS, Kind, Values};

const QUERIES: usize = 14;

#[derive(Clone)]
pub(crate) struct Signature {
    number: usize,
    pub inputs: Vec<Kind>,
    pub outputs: Vec<Kind>,
}

impl Signature {
    pub(crate) fn template(&self, arguments: usize) -> String {
        if arguments == 0 {
            format!("p{}", self.number)
        } else {
            format!("p{}({})", self.number, holes(arguments))
        }
    }
}

pub(crate) struct Generator {
    pub values: Values,
    pub callable: Vec<Signature>,
    pub topics: Topics,
    program: Program,
}

pub(crate) fn generate(seed: u64) -> Program {
    let mut values = Values::new(seed);
    let topics = Topics::choose(&mut values);
    let program = topics.empty_program();
    let mut generator = Generator { values, callable: Vec::new(), topics, program };
    for number in 0..generator.values.rng.usize(3..8) {
        generator.predicate(number);
    }
    let (indirect, probed) = (generator.values.pick(&[0, 0, 30]), generator.values.pick(&[0, 70]));
    for _ in 0..QUERIES {
        generator.query(indirect, probed);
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
            Kind::Any if self.values.chance(40) => self.keyed(&signature),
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

    /// Clauses that their first arguments tell apart, and mostly a catch-all somewhere among them.
    fn keyed(&mut self, signature: &Signature) {
        let mut keys = vec!["a", "b", "f(#)", "g(#, _)", "[]", "1"];
        self.values.rng.shuffle(&mut keys);
        keys.truncate(self.values.rng.usize(2..5));
        if self.values.chance(80) {
            keys.insert(self.values.pick(&[0, 1, keys.len(), keys.len()]), "#");
        }
        for key in keys {
            self.values.start_clause();
            let is_catch_all = key == "#";
            let part = key.contains('#').then(|| self.values.introduce(Kind::Any));
            let mut inputs = vec![term(key, Vec::from_iter(part.clone()))];
            for &kind in &signature.inputs[1..] {
                let is_second_key = is_catch_all && self.values.chance(50);
                inputs.push(if is_second_key {
                    self.values.constant(kind)
                } else {
                    self.values.introduce(kind)
                });
            }
            let body = Vec::from_iter(self.values.chance(50).then(|| goal("!", [])));
            match part {
                Some(part) if !is_catch_all && self.values.chance(50) => {
                    self.recursive_step(signature, inputs, part, body)
                }
                _ => self.finish_clause(signature, inputs, body),
            }
        }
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

    /// The chances are in percent: that a call is only put together at run time, and that it tells
    /// whether it left a choice point.
    fn query(&mut self, indirect: u32, probed: u32) {
        self.values.start_clause();
        let mut goals = self.topic_starts();
        // Deep in a predicate, a topic's goal is often not reached.
        if self.values.chance(2 * self.topics.share()) {
            goals.push(self.topic_goal(1));
            let results = self.values.bound.iter().map(|known| known.0.clone()).collect();
            goals.push(goal("show(#)", [list(results)]));
        } else {
            let (call, arguments) = self.query_call(indirect);
            goals.push(if self.values.chance(probed) { goal("probe((#))", [call]) } else { call });
            goals.push(goal("show(#)", [list(arguments)]));
        }
        self.program.queries.push(conjunction(goals));
    }

    fn query_call(&mut self, indirect: u32) -> (Node, Vec<Node>) {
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
        (call, arguments)
    }
}
