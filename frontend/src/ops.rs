//! The operator table.

use plc_ir::Atom;
use plc_ir::small_sort::SmallSort;
use rustc_hash::FxHashMap;

pub const MAX_PRIORITY: u16 = 1200;
/// The highest priority of an argument or a list element.
pub const ARGUMENT_PRIORITY: u16 = 999;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum OpType {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

use OpType::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

impl OpType {
    pub const ALL: [OpType; 7] = [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf];

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<OpType> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub const fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Op {
    pub priority: u16,
    pub kind: OpType,
}

impl Op {
    /// The highest priority of the operand on the left.
    pub fn left_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The highest priority of the operand on the right.
    pub fn right_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

/// What one name means in each [`Fixity`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Roles([Option<Op>; 3]);

impl Roles {
    pub const NONE: Roles = Roles([None; 3]);

    #[inline]
    pub fn get(self, fixity: Fixity) -> Option<Op> {
        self.0[fixity as usize]
    }

    #[inline]
    pub fn is_operator(self) -> bool {
        self.0.iter().any(Option::is_some)
    }
}

/// A dialect's fixed operators, and the program's changes to them.
#[derive(Clone, Debug)]
pub struct OpTable {
    defaults: &'static Defaults,
    changed: FxHashMap<Atom, Roles>,
}

impl OpTable {
    pub fn new(iso: bool) -> OpTable {
        OpTable { defaults: if iso { &STANDARD } else { &EXTENDED }, changed: FxHashMap::default() }
    }

    #[inline]
    pub fn roles(&self, name: Atom) -> Roles {
        self.changed.get(&name).copied().unwrap_or_else(|| self.default_roles(name))
    }

    #[inline]
    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Op> {
        self.roles(name).get(fixity)
    }

    /// Defines an operator, or removes it if `priority` is zero. The checks of `op/3` are the caller's.
    pub fn set(&mut self, name: Atom, priority: u16, kind: OpType) {
        let mut roles = self.roles(name);
        roles.0[kind.fixity() as usize] = (priority > 0).then_some(Op { priority, kind });
        self.changed.insert(name, roles);
    }

    /// Every operator, ordered by atom.
    pub fn all(&self) -> Vec<(Atom, Op)> {
        let known = (0..Atom::KNOWN_COUNT as u32).map(Atom::from_index);
        let mut names: Vec<Atom> = known.chain(self.changed.keys().copied()).collect();
        names.small_sort();
        names.dedup();
        let definitions = |name| self.roles(name).0.into_iter().flatten().map(move |op| (name, op));
        names.into_iter().flat_map(definitions).collect()
    }

    /// The calls of [`set`](Self::set) that turn a new table into this one, ordered by atom.
    pub fn changes(&self) -> Vec<(Atom, u16, OpType)> {
        let mut changes = Vec::new();
        for (&name, roles) in &self.changed {
            for (now, before) in roles.0.into_iter().zip(self.default_roles(name).0) {
                match (now, before) {
                    (Some(op), _) if now != before => changes.push((name, op.priority, op.kind)),
                    (None, Some(op)) => changes.push((name, 0, op.kind)),
                    _ => {}
                }
            }
        }
        changes.small_sort_by_key(|change| change.0);
        changes
    }

    #[inline]
    fn default_roles(&self, name: Atom) -> Roles {
        self.defaults.get(name.index() as usize).copied().unwrap_or(Roles::NONE)
    }
}

/// Indexed by atom: every predefined operator is a known name.
type Defaults = [Roles; Atom::KNOWN_COUNT];
type Row = (u16, OpType, &'static [&'static str]);

static STANDARD: Defaults = with_rows([Roles::NONE; Atom::KNOWN_COUNT], STANDARD_ROWS);
static EXTENDED: Defaults = with_rows(STANDARD, EXTENSION_ROWS);

const STANDARD_ROWS: &[Row] = &[
    (1200, Xfx, &[":-", "-->"]),
    (1200, Fx, &[":-", "?-"]),
    (1100, Xfy, &[";"]),
    (1050, Xfy, &["->"]),
    (1000, Xfy, &[","]),
    (900, Fy, &["\\+"]),
    (700, Xfx, &["=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "=.."]),
    (700, Xfx, &["is", "=:=", "=\\=", "<", ">", "=<", ">="]),
    (500, Yfx, &["+", "-", "/\\", "\\/"]),
    (400, Yfx, &["*", "/", "//", "rem", "mod", "div", "<<", ">>"]),
    (200, Xfx, &["**"]),
    (200, Xfy, &["^"]),
    (200, Fy, &["-", "+", "\\"]),
];

const EXTENSION_ROWS: &[Row] = &[
    (1200, Xfx, &["=>"]),
    (1150, Fx, &["dynamic", "discontiguous", "initialization", "meta_predicate", "module_transparent"]),
    (1150, Fx, &["multifile", "public", "table", "thread_local", "thread_initialization", "volatile"]),
    (1105, Xfy, &["|"]),
    (1050, Xfy, &["*->"]),
    (800, Xfx, &[":="]),
    (700, Xfx, &["=@=", "\\=@=", "as", ">:<", ":<"]),
    (600, Xfy, &[":"]),
    (400, Yfx, &["xor", "rdiv"]),
    (1, Fx, &["$"]),
];

const fn with_rows(mut table: Defaults, mut rows: &[Row]) -> Defaults {
    while let [(priority, kind, names), later_rows @ ..] = rows {
        let mut names = *names;
        while let [name, later_names @ ..] = names {
            let op = Op { priority: *priority, kind: *kind };
            table[Atom::known(name).index() as usize].0[kind.fixity() as usize] = Some(op);
            names = later_names;
        }
        rows = later_rows;
    }
    table
}
