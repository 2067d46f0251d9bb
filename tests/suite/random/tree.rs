//! Random programs as trees, which can be printed and made smaller.

const PRELUDE: &str = include_str!("prelude.pl");
const METER: &str = include_str!("meter.pl");

/// Prolog text in which each `#` stands for a child.
#[derive(Clone, PartialEq)]
pub struct Node {
    is_goal: bool,
    template: String,
    children: Vec<Node>,
}

pub fn goal(template: impl Into<String>, children: impl Into<Vec<Node>>) -> Node {
    Node { is_goal: true, ..term(template, children) }
}

pub fn term(template: impl Into<String>, children: impl Into<Vec<Node>>) -> Node {
    Node { is_goal: false, template: template.into(), children: children.into() }
}

pub fn leaf(text: impl ToString) -> Node {
    term(text.to_string(), [])
}

pub fn holes(count: usize) -> String {
    vec!["#"; count].join(", ")
}

pub fn list(items: Vec<Node>) -> Node {
    term(format!("[{}]", holes(items.len())), items)
}

pub fn conjunction(goals: Vec<Node>) -> Node {
    goals.into_iter().rev().reduce(|rest, first| goal("#, #", [first, rest])).unwrap_or(goal("true", []))
}

impl Node {
    fn text(&self, metered: bool) -> String {
        let mut children = self.children.iter().map(|child| child.text(metered));
        let pieces = self.template.split('#');
        let text: String =
            pieces.map(|piece| piece.to_owned() + &children.next().unwrap_or_default()).collect();
        let is_simple_goal = self.is_goal && !self.children.iter().any(|child| child.is_goal);
        if metered && is_simple_goal { format!("({text}), tick(({text}))") } else { text }
    }

    /// Every tree that is one step simpler, the boldest steps first.
    fn simpler(&self) -> Vec<Node> {
        let simplest = if self.is_goal { goal("true", []) } else { leaf(0) };
        let mut found = Vec::from_iter((*self != simplest).then_some(simplest));
        found.extend(self.children.iter().filter(|child| child.is_goal == self.is_goal).cloned());
        found.extend(self.with_a_simpler_child());
        found
    }

    fn with_a_simpler_child(&self) -> Vec<Node> {
        let replace = |index: usize, child| {
            let mut node = self.clone();
            node.children[index] = child;
            node
        };
        let children = self.children.iter().enumerate();
        children
            .flat_map(|(index, child)| child.simpler().into_iter().map(move |new| replace(index, new)))
            .collect()
    }
}

#[derive(Clone)]
pub struct Clause {
    pub head: Node,
    pub body: Node,
}

#[derive(Clone, Default)]
pub struct Program {
    pub declarations: String,
    pub clauses: Vec<Clause>,
    pub queries: Vec<Node>,
}

impl Program {
    /// A metered program gives up on queries that are unfit for comparison: see `meter.pl`.
    pub fn text(&self, metered: bool) -> String {
        let mut text = [PRELUDE, if metered { METER } else { "" }, &self.declarations].join("\n");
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
        text + &format!("queries({:?}).\n", Vec::from_iter(0..self.queries.len()))
    }

    fn simpler(&self) -> impl Iterator<Item = Program> {
        let edit = |change: &dyn Fn(&mut Program)| {
            let mut program = self.clone();
            change(&mut program);
            program
        };
        let (queries, clauses) = (self.queries.iter().enumerate(), self.clauses.iter().enumerate());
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
        fewer_queries.chain(fewer_clauses).chain(simpler_queries).chain(simpler_clauses)
    }

    /// Simplifies the program for as long as it stays `faulty`.
    pub fn shrink(mut self, faulty: impl Fn(&Program) -> bool) -> Program {
        // Each pass goes on from where its last step worked, and the last pass finds no step.
        let mut start = 0;
        loop {
            let step = self.simpler().enumerate().skip(start).find(|(_, program)| faulty(program));
            match step {
                Some((index, program)) => (start, self) = (index, program),
                None if start > 0 => start = 0,
                None => return self,
            }
        }
    }
}
