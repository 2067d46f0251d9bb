//! Chooses the topics of a program, and makes goals from their grammars.
//!
//! A topic's goals hold random goals and values, and so those of other topics.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::generate::Generator;
use super::grammar::{Grammar, conjuncts, first_reference};
use super::program::{Program, Support, names};
use super::routes::Route;
use super::tree::{HASH, Node, conjunction, goal, leaf, term};
use super::values::{Kind, Values};

static COMMON: LazyLock<Grammar> = LazyLock::new(|| Grammar::read(include_str!("topics/common.txt")));

/// Each with the percentage of programs that have it. Most change how a whole program is compiled, so
/// most programs must do without them.
static TOPICS: LazyLock<[(u32, Grammar); 11]> = LazyLock::new(|| {
    [
        (25, include_str!("topics/assignment.txt")),
        (25, include_str!("topics/attributes.txt")),
        (15, include_str!("topics/cleanups.txt")),
        (20, include_str!("topics/closures.txt")),
        (8, include_str!("topics/constraints.txt")),
        (12, include_str!("topics/database.txt")),
        (20, include_str!("topics/determinism.txt")),
        (10, include_str!("topics/globals.txt")),
        (20, include_str!("topics/lambdas.txt")),
        (6, include_str!("topics/loading.txt")),
        (15, include_str!("topics/modules.txt")),
    ]
    .map(|(percent, text)| (percent, Grammar::read(text)))
});

pub(crate) struct Topics {
    chosen: Vec<&'static Grammar>,
    route: Route,
    /// Whether each alternative met so far is in use. Some programs do without many, since one that
    /// makes the optimiser careful would hide the faults that the others show.
    in_use: HashMap<&'static str, bool>,
    percent_in_use: u32,
}

impl Topics {
    pub(crate) fn choose(values: &mut Values) -> Self {
        let chosen = TOPICS.iter().filter(|(percent, _)| values.chance(*percent));
        Self {
            chosen: chosen.map(|(_, grammar)| grammar).collect(),
            route: Route::choose(values),
            in_use: HashMap::new(),
            percent_in_use: values.pick(&[30, 60, 100]),
        }
    }

    fn pick(&mut self, mut alternatives: Vec<&'static str>, values: &mut Values) -> &'static str {
        let fallback = values.pick(&alternatives);
        alternatives
            .retain(|text| *self.in_use.entry(text).or_insert_with(|| values.chance(self.percent_in_use)));
        if alternatives.is_empty() {
            self.in_use.insert(fallback, true);
            return fallback;
        }
        values.pick(&alternatives)
    }

    /// How many goals, in percent, are of some topic.
    pub(crate) fn share(&self) -> u32 {
        if self.chosen.is_empty() { 0 } else { 20 }
    }

    pub(crate) fn empty_program(&self) -> Program {
        let mut program = Program { support: self.route.support(), ..Program::default() };
        for grammar in self.chosen.iter().copied().chain([&*COMMON]) {
            program.declarations.extend(grammar.alternatives("always").iter().flat_map(|line| [line, "\n"]));
            for text in grammar.alternatives("support") {
                // In a declaration, the name follows a word such as `dynamic`.
                let name = names(text).nth(usize::from(text.starts_with(":-"))).expect("a clause has a name");
                program.support.push(Support { name: name.to_owned(), text: self.route.direct(text) });
            }
        }
        program
    }
}

/// What holds throughout one goal of a topic.
struct Scope {
    grammar: &'static Grammar,
    local: String,
    repeated: HashMap<&'static str, Node>,
    /// The rules that are being expanded.
    open: HashSet<&'static str>,
    depth: u32,
}

impl Generator {
    pub(crate) fn topic_goal(&mut self, depth: u32) -> Node {
        let grammar = self.values.pick(&self.topics.chosen);
        self.expand_anew(grammar, "Goal", depth)
    }

    /// The goals that keep a query from depending on those before it, which may be dropped.
    pub(crate) fn topic_starts(&mut self) -> Vec<Node> {
        let mut grammars = self.topics.chosen.clone();
        grammars.retain(|grammar| !grammar.alternatives("Start").is_empty());
        grammars.into_iter().map(|grammar| self.expand_anew(grammar, "Start", 0)).collect()
    }

    fn expand_anew(&mut self, grammar: &'static Grammar, rule: &'static str, depth: u32) -> Node {
        let mut scope = Scope {
            grammar,
            local: self.values.local(),
            repeated: HashMap::new(),
            open: HashSet::new(),
            depth,
        };
        self.expand(rule, &mut scope)
    }

    fn expand(&mut self, rule: &'static str, scope: &mut Scope) -> Node {
        let alternatives = [scope.grammar.alternatives(rule), COMMON.alternatives(rule)].concat();
        if alternatives.is_empty() {
            return self.built_in_rule(rule, scope.depth);
        }
        // A rule within itself needs all its alternatives, or it might never end.
        let is_recursive = !scope.open.insert(rule);
        let text = if is_recursive {
            self.values.pick(&alternatives)
        } else {
            self.topics.pick(alternatives, &mut self.values)
        };
        let node = self.instantiate(text, rule.starts_with(char::is_uppercase), scope);
        if !is_recursive {
            scope.open.remove(rule);
        }
        node
    }

    fn instantiate(&mut self, text: &'static str, is_goal: bool, scope: &mut Scope) -> Node {
        if !is_goal {
            let (template, children) = self.fill(text, scope);
            return term(template, children);
        }
        let goals = conjuncts(text).map(|text| match self.fill(text, scope) {
            (template, mut children) if template == "#" => children.remove(0),
            (template, children) => goal(template, children),
        });
        conjunction(goals.collect())
    }

    /// The template and the children of a node.
    fn fill(&mut self, mut text: &'static str, scope: &mut Scope) -> (String, Vec<Node>) {
        let (mut pieces, mut children) = (Vec::new(), Vec::new());
        while let Some((before, reference, rest)) = first_reference(text) {
            pieces.push(before.replace('#', HASH));
            children.push(match (reference.strip_prefix('='), scope.repeated.get(reference)) {
                (_, Some(node)) => node.clone(),
                (None, _) => self.expand(reference, scope),
                (Some(rule), _) => {
                    let node = self.expand(rule, scope);
                    scope.repeated.insert(reference, node.clone());
                    node
                }
            });
            text = rest;
        }
        pieces.push(text.replace('#', HASH));
        (self.topics.route.direct(&pieces.join("#").replace('$', &scope.local)), children)
    }

    fn built_in_rule(&mut self, rule: &str, depth: u32) -> Node {
        match rule {
            "Block" => self.scoped(|g| g.block(depth)),
            "Call" => self.scoped(Self::call),
            "Test" => self.test(),
            "own_closure" => self.scoped(Self::closure),
            "serial" => leaf(self.values.serial()),
            "any" => self.values.value(Kind::Any),
            "integer" => self.values.value(Kind::Integer),
            "new_any" => self.outputs(&[Kind::Any]).remove(0),
            "new_integer" => self.outputs(&[Kind::Integer]).remove(0),
            "new_list" => self.outputs(&[Kind::List]).remove(0),
            _ => panic!("no grammar has the rule `{rule}`"),
        }
    }
}
