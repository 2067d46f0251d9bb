//! What is declared of the built-ins that an engine has, by number and by name.

use plc_ir::effects::Effect;

#[derive(Clone, Copy)]
pub(crate) struct BuiltinSpec {
    pub name: &'static str,
    pub arity: usize,
    /// The Rust module that declares it.
    pub origin: &'static str,
    /// The argument modes and one sentence, as `"(+Atom, -Length) Counts the characters of Atom."`.
    /// An argument marked `:` is module-sensitive.
    pub help: &'static str,
    /// Whether the standard defines it, so that a program cannot replace it.
    pub is_iso: bool,
    /// Whether only the library's own clauses may call it, since it trusts them with the machine.
    pub is_internal: bool,
    pub effects: &'static [Effect],
    pub style: CallStyle,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CallStyle {
    /// At most one solution. It never collects and never runs Prolog, so compiled code calls it
    /// in the middle of a clause.
    Det,
    /// At most one solution, but it may run Prolog or collect, which invalidates every term that
    /// is not a root.
    Reentrant,
    /// `call/N` or a control construct, which the run loop carries out.
    Control,
}

impl BuiltinSpec {
    /// The arguments that the help line marks with `:`, as bits.
    pub(crate) fn meta_args(&self) -> u64 {
        let modes = self.help.strip_prefix('(').and_then(|help| help.split(')').next()).unwrap_or("");
        let modes = modes.split(',').take(self.arity).enumerate();
        modes.map(|(position, mode)| u64::from(mode.trim_start().starts_with(':')) << position).sum()
    }

    pub(crate) const fn hash(seed: u64, name: &str, arity: usize) -> u64 {
        let (mut state, mut bytes) = (seed ^ arity as u64, name.as_bytes());
        while let [byte, rest @ ..] = bytes {
            state = (state.rotate_left(23) ^ *byte as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            bytes = rest;
        }
        state.rotate_left(32)
    }
}

pub(crate) struct BuiltinTable {
    /// `None` for a built-in of an extension that the program was linked without.
    by_number: Vec<Option<&'static BuiltinSpec>>,
    /// Open addressing from [`BuiltinSpec::hash`], over a power of two: a number plus one, or zero.
    by_name: &'static [u16],
}

impl BuiltinTable {
    /// Has room for `count` built-ins, and none yet.
    pub(crate) fn new(count: usize, by_name: &'static [u16]) -> BuiltinTable {
        BuiltinTable { by_number: vec![None; count], by_name }
    }

    pub(crate) fn count(&self) -> usize {
        self.by_number.len()
    }

    pub(crate) fn insert(&mut self, number: usize, spec: &'static BuiltinSpec) {
        self.by_number[number] = Some(spec);
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> Option<&'static BuiltinSpec> {
        self.by_number[number as usize]
    }

    pub(crate) fn find(&self, name: &str, arity: usize) -> Option<(u32, &'static BuiltinSpec)> {
        let mask = self.by_name.len() - 1;
        let home = BuiltinSpec::hash(0, name, arity) as usize & mask;
        let numbers = (home..).map_while(|at| u32::from(self.by_name[at & mask]).checked_sub(1));
        numbers
            .filter_map(|number| Some((number, self.get(number)?)))
            .find(|(_, spec)| spec.name == name && spec.arity == arity)
    }

    pub(crate) fn has_style(&self, number: u32, style: CallStyle) -> bool {
        self.get(number).is_some_and(|spec| spec.style == style)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &'static BuiltinSpec> {
        self.by_number.iter().copied().flatten()
    }
}
