//! Goals and terms as trees, which can be printed and made smaller.

/// Stands in a template for a `#` that is no hole.
pub(crate) const HASH: &str = "♯";

/// Prolog text in which each `#` stands for a child.
#[derive(Clone, PartialEq)]
pub(crate) struct Node {
    is_goal: bool,
    template: String,
    children: Vec<Node>,
}

pub(crate) fn goal(template: impl Into<String>, children: impl Into<Vec<Node>>) -> Node {
    Node { is_goal: true, ..term(template, children) }
}

pub(crate) fn term(template: impl Into<String>, children: impl Into<Vec<Node>>) -> Node {
    Node { is_goal: false, template: template.into(), children: children.into() }
}

pub(crate) fn leaf(text: impl ToString) -> Node {
    term(text.to_string(), [])
}

pub(crate) fn holes(count: usize) -> String {
    vec!["#"; count].join(", ")
}

pub(crate) fn list(items: Vec<Node>) -> Node {
    term(format!("[{}]", holes(items.len())), items)
}

pub(crate) fn conjunction(goals: Vec<Node>) -> Node {
    goals.into_iter().rev().reduce(|rest, first| goal("#, #", [first, rest])).unwrap_or(goal("true", []))
}

impl Node {
    pub(crate) fn text(&self, metered: bool) -> String {
        let mut children = self.children.iter().map(|child| child.text(metered));
        let pieces = self.template.split('#');
        let text: String =
            pieces.map(|piece| piece.replace(HASH, "#") + &children.next().unwrap_or_default()).collect();
        let is_simple_goal = self.is_goal && !self.contains_goals();
        if metered && is_simple_goal { format!("({text}), tick(({text}))") } else { text }
    }

    fn contains_goals(&self) -> bool {
        self.children.iter().any(|child| child.is_goal || child.contains_goals())
    }

    /// Every tree that is one step simpler, the boldest steps first.
    pub(crate) fn simpler(&self) -> Vec<Node> {
        let simplest = if self.is_goal { goal("true", []) } else { leaf(0) };
        let mut found = Vec::from_iter((*self != simplest).then_some(simplest));
        found.extend(self.children.iter().filter(|child| child.is_goal == self.is_goal).cloned());
        found.extend(self.with_a_simpler_child());
        found
    }

    pub(crate) fn with_a_simpler_child(&self) -> Vec<Node> {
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
