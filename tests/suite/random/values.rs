//! Random terms and expressions over the variables of a clause.

use fastrand::Rng;

use super::tree::{Node, leaf, list, term};

/// What a variable or argument is meant to hold. Programs stray from it on purpose.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Integer,
    Float,
    List,
    Any,
}

pub(crate) const KINDS: [Kind; 7] =
    [Kind::Integer, Kind::Integer, Kind::Integer, Kind::Float, Kind::List, Kind::Any, Kind::Any];

/// Where an integer stops fitting a tagged word, a machine word or half of one.
const EDGE_BITS: [u32; 8] = [31, 32, 59, 60, 61, 62, 63, 64];

pub(crate) struct Values {
    pub rng: Rng,
    /// How often, in percent, a value is not of the kind that was asked for.
    stray: u32,
    /// The variables that have a value at this point of the clause.
    pub bound: Vec<(Node, Kind)>,
    variable_count: usize,
    serials: usize,
}

impl Values {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let stray = [0, 0, 2, 6, 15][rng.usize(..5)];
        Self { rng, stray, bound: Vec::new(), variable_count: 0, serials: 0 }
    }

    pub(crate) fn start_clause(&mut self) {
        self.bound.clear();
        self.variable_count = 0;
    }

    pub(crate) fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub(crate) fn strays(&mut self) -> bool {
        self.chance(self.stray)
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub(crate) fn fresh(&mut self) -> Node {
        self.variable_count += 1;
        leaf(format!("V{}", self.variable_count))
    }

    /// A variable name that occurs nowhere else, even with letters added to it.
    pub(crate) fn local(&mut self) -> String {
        format!("L{}", self.serial())
    }

    /// Another number each time.
    pub(crate) fn serial(&mut self) -> usize {
        self.serials += 1;
        self.serials
    }

    /// A new variable that counts as bound from here on.
    pub(crate) fn introduce(&mut self, kind: Kind) -> Node {
        let variable = self.fresh();
        self.bound.push((variable.clone(), kind));
        variable
    }

    /// Any variable of the clause so far, bound or not.
    pub(crate) fn alias(&mut self) -> Node {
        leaf(format!("V{}", self.rng.usize(1..=self.variable_count.max(1))))
    }

    pub(crate) fn variable(&mut self, kind: Kind) -> Option<Node> {
        let fitting: Vec<_> =
            self.bound.iter().filter(|known| kind == Kind::Any || known.1 == kind).collect();
        self.rng.choice(fitting).map(|known| known.0.clone())
    }

    pub(crate) fn value(&mut self, kind: Kind) -> Node {
        if self.strays() {
            return match self.rng.u32(..5) {
                0 => self.fresh(),
                1 => self.alias(),
                2 => self.constant(Kind::Float),
                3 => term("(# + #)", [self.value(Kind::Integer), self.constant(Kind::Integer)]),
                _ => self.value(Kind::Any),
            };
        }
        match self.variable(kind) {
            Some(variable) if self.chance(70) => variable,
            _ => self.structure(kind, &mut |values, kind| values.value(kind)),
        }
    }

    /// A term to match a value against, which brings in new variables.
    pub(crate) fn pattern(&mut self, kind: Kind) -> Node {
        match self.rng.u32(..100) {
            0..65 => self.introduce(kind),
            65..70 => self.variable(kind).unwrap_or(leaf("_")),
            _ if kind == Kind::List && self.chance(60) => {
                term("[#|#]", [self.pattern(Kind::Integer), self.pattern(Kind::List)])
            }
            _ => self.structure(kind, &mut |values, kind| values.pattern(kind)),
        }
    }

    fn structure(&mut self, kind: Kind, part: &mut dyn FnMut(&mut Self, Kind) -> Node) -> Node {
        match (kind, self.rng.u32(..12)) {
            (Kind::List, 0..2) => term("[#|#]", [part(self, Kind::Integer), part(self, Kind::List)]),
            (Kind::List, _) => list((0..self.rng.u32(..5)).map(|_| part(self, Kind::Integer)).collect()),
            (Kind::Any, 0..2) => term("f(#)", [part(self, Kind::Any)]),
            (Kind::Any, 2) => term("g(#, #)", [part(self, Kind::Any), part(self, Kind::Any)]),
            (Kind::Any, 3) => term("h(#, #)", [part(self, Kind::Integer), part(self, Kind::Float)]),
            (Kind::Any, 4) => part(self, Kind::List),
            (Kind::Any, 5..7) => self.introduce(Kind::Any),
            _ => self.constant(kind),
        }
    }

    pub(crate) fn constant(&mut self, kind: Kind) -> Node {
        match kind {
            Kind::Integer if self.chance(8) => {
                let edge = (1_i128 << self.pick(&EDGE_BITS)) + self.rng.i128(-2..=1);
                leaf(edge * self.pick(&[1, 1, -1]))
            }
            Kind::Integer => leaf(self.pick(&[-3, -1, 0, 0, 1, 1, 2, 2, 3, 4, 7])),
            Kind::Float => leaf(self.pick(&["0.0", "1.0", "2.0", "-1.5", "0.25", "3.75", "0.1", "1.0e300"])),
            Kind::List => leaf("[]"),
            Kind::Any if self.chance(65) => leaf(self.pick(&["a", "a", "a", "b", "b", "c", "d", "\"s\""])),
            Kind::Any => self.constant(Kind::Integer),
        }
    }

    pub(crate) fn expression(&mut self, kind: Kind, depth: u32) -> Node {
        if depth == 0 || self.chance(25) {
            return self.value(kind);
        }
        #[rustfmt::skip]
        let templates: &[&str] = match kind {
            Kind::Float => &[
                "(# + #)", "(# - #)", "(# * #)", "(# / #)", "-(#)", "abs(#)", "float(#)", "sqrt(#)", "(# * 0.5)",
            ],
            _ => &[
                "(# + #)", "(# + #)", "(# + 1)", "(# - #)", "(# - 1)", "(# * #)", "(# * #)", "(# // #)",
                "(# mod #)", "(# rem #)", "(# div #)", "(# // 2)", "(# mod 3)", "(# / #)", "-(#)", "abs(#)",
                "sign(#)", "min(#, #)", "max(#, #)", "(# /\\ #)", "(# \\/ #)", "xor(#, #)", "\\(#)",
                "(# << 3)", "(# << 61)", "(# >> 1)", "(# << (# mod 70))", "(# >> (# mod 70))", "truncate(#)",
            ],
        };
        let template = self.pick(templates);
        let operands = template.matches('#').map(|_| {
            let mixed = kind == Kind::Float && self.chance(25);
            self.expression(if mixed { Kind::Integer } else { kind }, depth - 1)
        });
        term(template, operands.collect::<Vec<_>>())
    }
}
