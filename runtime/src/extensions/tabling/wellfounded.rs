//! The well-founded model of a program without variables.

use smallvec::SmallVec;

use super::answers::Truth;

struct Rule {
    head: usize,
    /// How many literals are not known to be true. One that stays undefined counts for good.
    open: usize,
    is_dead: bool,
}

/// Atoms are numbered from zero.
pub(super) struct Program {
    rules: Vec<Rule>,
    /// By atom: the rules whose bodies have it, and whether without a negation.
    uses: Vec<SmallVec<[(u32, bool); 2]>>,
    /// By atom: how many of its rules may still hold.
    living: Vec<usize>,
    truths: Vec<Truth>,
    /// The atoms that have been decided, and whose uses have yet to hear of it.
    decided: Vec<usize>,
}

impl Program {
    pub(super) fn new(atoms: usize) -> Program {
        Program {
            rules: Vec::new(),
            uses: vec![SmallVec::new(); atoms],
            living: vec![0; atoms],
            truths: vec![Truth::Undefined; atoms],
            decided: Vec::new(),
        }
    }

    /// Each literal is an atom and whether it is positive, or `None` for one that is undefined.
    pub(super) fn add_rule(&mut self, head: usize, body: &[Option<(usize, bool)>]) {
        for &(atom, is_positive) in body.iter().flatten() {
            self.uses[atom].push((self.rules.len() as u32, is_positive));
        }
        self.living[head] += 1;
        self.rules.push(Rule { head, open: body.len(), is_dead: false });
        if body.is_empty() {
            self.decide(head, Truth::True);
        }
    }

    /// The truth of each atom.
    pub(super) fn solve(mut self) -> Vec<Truth> {
        loop {
            self.propagate();
            self.falsify_unfounded();
            if self.decided.is_empty() {
                return self.truths;
            }
        }
    }

    fn decide(&mut self, atom: usize, truth: Truth) {
        if self.truths[atom] == Truth::Undefined {
            self.truths[atom] = truth;
            self.decided.push(atom);
        }
    }

    fn propagate(&mut self) {
        while let Some(atom) = self.decided.pop() {
            for (index, is_positive) in std::mem::take(&mut self.uses[atom]) {
                let rule = &mut self.rules[index as usize];
                let head = rule.head;
                if is_positive == (self.truths[atom] == Truth::True) {
                    rule.open -= 1;
                    if rule.open == 0 {
                        self.decide(head, Truth::True);
                    }
                } else if !std::mem::replace(&mut rule.is_dead, true) {
                    self.living[head] -= 1;
                    if self.living[head] == 0 {
                        self.decide(head, Truth::False);
                    }
                }
            }
        }
    }

    /// Decides the atoms that could not be derived even if every open negation held.
    fn falsify_unfounded(&mut self) {
        let positive = |uses: &SmallVec<[(u32, bool); 2]>| {
            uses.iter().filter(|used| used.1).map(|used| used.0 as usize).collect::<SmallVec<[usize; 4]>>()
        };
        // Only the undefined atoms have uses left.
        let mut missing = vec![0usize; self.rules.len()];
        self.uses.iter().flat_map(positive).for_each(|rule| missing[rule] += 1);
        let mut ready: Vec<usize> = (0..self.rules.len()).filter(|&rule| missing[rule] == 0).collect();
        let mut is_founded = vec![false; self.truths.len()];
        while let Some(rule) = ready.pop() {
            let Rule { head, is_dead, .. } = self.rules[rule];
            if !is_dead && !std::mem::replace(&mut is_founded[head], true) {
                for user in positive(&self.uses[head]) {
                    missing[user] -= 1;
                    ready.extend((missing[user] == 0).then_some(user));
                }
            }
        }
        (0..is_founded.len())
            .filter(|&atom| !is_founded[atom])
            .for_each(|atom| self.decide(atom, Truth::False));
    }
}
