//! A whole random program, which can be printed and made smaller.

use std::collections::HashSet;

use super::tree::Node;

const PRELUDE: &str = include_str!("prelude.pl");
const METER: &str = include_str!("meter.pl");

/// Text that is part of a program only if the rest has its name. What a program so much as mentions
/// changes how all of it is compiled.
#[derive(Clone)]
pub(crate) struct Support {
    pub name: String,
    pub text: String,
}

/// The words of a text, in order.
pub(crate) fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty())
}

#[derive(Clone)]
pub(crate) struct Clause {
    pub head: Node,
    pub body: Node,
}

#[derive(Clone, Default)]
pub(crate) struct Program {
    pub declarations: String,
    pub support: Vec<Support>,
    pub clauses: Vec<Clause>,
    pub queries: Vec<Node>,
}

impl Program {
    /// A metered program gives up on queries that are unfit for comparison: see `meter.pl`.
    pub(crate) fn text(&self, metered: bool) -> String {
        let mut text = String::new();
        for Clause { head, body } in &self.clauses {
            let head = head.text(false);
            let tick = if metered { format!("tick({head}), ") } else { String::new() };
            text += &match tick + &body.text(metered) {
                body if body == "true" => format!("{head}.\n"),
                body => format!("{head} :- {body}.\n"),
            };
        }
        for (number, query) in self.queries.iter().enumerate() {
            let refuel = if metered { "refuel, " } else { "" };
            text += &format!("query({number}) :- {refuel}{}, fail.\n", query.text(metered));
        }
        text += &format!("queries({:?}).\n", Vec::from_iter(0..self.queries.len()));
        [PRELUDE, if metered { METER } else { "" }, &self.declarations, &self.support_for(&text), &text]
            .join("\n")
    }

    fn support_for(&self, text: &str) -> String {
        let mut named = HashSet::new();
        let mut pending = vec![text];
        while let Some(text) = pending.pop() {
            for name in names(text).filter(|&name| named.insert(name)) {
                pending.extend(self.support.iter().filter(|it| it.name == name).map(|it| it.text.as_str()));
            }
        }
        let needed = self.support.iter().filter(|it| named.contains(it.name.as_str()));
        needed.map(|it| it.text.clone() + "\n").collect()
    }

    fn simpler(&self) -> impl Iterator<Item = Program> {
        let edit = |change: &dyn Fn(&mut Program)| {
            let mut program = self.clone();
            change(&mut program);
            program
        };
        let (queries, clauses) = (self.queries.iter().enumerate(), self.clauses.iter().enumerate());
        // Mostly one query shows the fault, and needs few of the clauses.
        let one_query = queries.clone().filter(|_| self.queries.len() > 1);
        let one_query = one_query.map(move |(_, query)| edit(&|p| p.queries = vec![query.clone()]));
        let first_clauses = (0..self.clauses.len()).step_by(4).map(move |i| edit(&|p| p.clauses.truncate(i)));
        let fewer_queries = queries.clone().map(move |(i, _)| edit(&|p| _ = p.queries.remove(i)));
        let fewer_clauses = clauses.clone().map(move |(i, _)| edit(&|p| _ = p.clauses.remove(i)));
        let simpler_queries = queries.flat_map(move |(i, query)| {
            query.simpler().into_iter().map(move |query| edit(&|p| p.queries[i] = query.clone()))
        });
        let simpler_clauses = clauses.flat_map(move |(i, clause)| {
            let bodies = clause.body.simpler().into_iter().map(|body| Clause { body, ..clause.clone() });
            let heads = clause.head.with_a_simpler_child().into_iter();
            let heads = heads.map(|head| Clause { head, ..clause.clone() });
            bodies.chain(heads).map(move |clause| edit(&|p| p.clauses[i] = clause.clone()))
        });
        let bold = one_query.chain(first_clauses);
        bold.chain(fewer_queries).chain(fewer_clauses).chain(simpler_queries).chain(simpler_clauses)
    }

    /// Simplifies the program for as long as it stays `faulty`.
    pub(crate) fn shrink(mut self, faulty: impl Fn(&Program) -> bool) -> Program {
        // Each pass goes on from where its last step worked, and the last pass finds no step.
        let mut start = 0;
        loop {
            let step = self.simpler().enumerate().skip(start).find(|(_, program)| faulty(program));
            match step {
                Some((_, program)) if program.queries.len() < self.queries.len() => {
                    (start, self) = (0, program)
                }
                Some((index, program)) => (start, self) = (index, program),
                None if start > 0 => start = 0,
                None => return self,
            }
        }
    }
}
