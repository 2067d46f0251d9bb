//! What the optimiser may assume about built-ins. One that is not listed may do anything.

use plc_ir::effects::{Effect, State};

use crate::types::{Kinds, Type};

/// Library predicates that report something or are seldom reached. They have much code behind
/// them, so compiling them into every program would only slow the compiler down.
pub(super) const SELDOM_HOT: [&str; 11] = [
    "$not_det",
    "@",
    "$format_after",
    "$portrayed",
    "reject",
    "print_message",
    "print_message_lines",
    "listing",
    "portray_clause",
    "help",
    "argv_usage",
];

/// The built-in that a loop calls once in many thousand rounds.
pub(super) const LOOK_AHEAD: &str = "$look_ahead";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Role {
    /// It changes nothing that backtracking must undo, but for binding the arguments that its
    /// signature says it may bind.
    Plain,
    /// `copy_term/2`: plain, and the identity on ground terms.
    Copies,
    /// It raises an exception or halts.
    Leaves,
    Mutates,
    /// It looks at choice points, so all of them must really exist.
    SeesChoices,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Signature {
    pub role: Role,
    /// Whether the code around a call should be laid out as if there were none.
    pub is_rare: bool,
    pub constrains: bool,
    pub reads_globals: bool,
    /// One letter for each argument: its type on success, in upper case if it may be bound.
    letters: &'static str,
}

/// `x` any term, `n` not a variable, `g` ground, `l` list, `t` ground list, `a` atomic,
/// `i` integer, `s` small integer, and `e` a list that is ground if the first list argument is.
const PLAIN: &[(&str, &str)] = &[
    ("$arg", "inX"),
    ("$dict_value", "naX"),
    ("$get_dict", "anX"),
    (LOOK_AHEAD, "xsS"),
    ("=..", "NL"),
    ("=@=", "xx"),
    ("\\=@=", "xx"),
    ("assert", "n"),
    ("asserta", "n"),
    ("assertz", "n"),
    ("atom_chars", "GG"),
    ("atom_codes", "GG"),
    ("atom_length", "gS"),
    ("atom_number", "GA"),
    ("atom_string", "GG"),
    ("atom_to_term", "gXL"),
    ("char_code", "AS"),
    ("compare", "Axx"),
    ("compound_name_arguments", "NAL"),
    ("compound_name_arity", "NAS"),
    ("downcase_atom", "gG"),
    ("functor", "Naa"),
    ("get_byte", "S"),
    ("get_byte", "gS"),
    ("get_char", "A"),
    ("get_char", "gA"),
    ("get_code", "S"),
    ("get_code", "gS"),
    ("get_dict_ex", "anX"),
    ("ground", "g"),
    ("is_list", "l"),
    ("keysort", "lE"),
    ("msort", "lE"),
    ("nl", ""),
    ("nl", "g"),
    ("number_chars", "AG"),
    ("number_codes", "AG"),
    ("number_string", "AG"),
    ("peek_char", "A"),
    ("peek_char", "gA"),
    ("plus", "AAA"),
    ("put_char", "a"),
    ("put_char", "ga"),
    ("retractall", "n"),
    ("sort", "ggnE"),
    ("sort", "lE"),
    ("split_string", "gggT"),
    ("string_chars", "GG"),
    ("string_code", "igS"),
    ("string_codes", "GG"),
    ("string_length", "gS"),
    ("succ", "II"),
    ("term_variables", "xL"),
    ("upcase_atom", "gG"),
    ("write", "gx"),
    ("write", "x"),
    ("writeln", "x"),
    ("writeq", "x"),
];

impl Signature {
    pub(super) fn of(name: &str, arity: usize, effects: &[Effect]) -> Signature {
        let plain = PLAIN.iter().find(|(known, letters)| *known == name && letters.len() == arity);
        let (role, letters) = match (name, plain) {
            (_, Some((_, letters))) => (Role::Plain, *letters),
            ("copy_term" | "copy_term_nat", _) if arity == 2 => (Role::Copies, "xX"),
            _ if effects.contains(&Effect::Leaves) => (Role::Leaves, ""),
            _ if effects.contains(&Effect::Mutates) || effects.contains(&Effect::SeesIdentity) => {
                (Role::Mutates, "")
            }
            _ if effects.contains(&Effect::SeesChoices) => (Role::SeesChoices, ""),
            _ => (Role::Unknown, ""),
        };
        let constrains = effects.contains(&Effect::Constrains);
        let reads_globals = effects.iter().any(|effect| matches!(effect, Effect::Reads(State::Global, _)));
        Signature { role, is_rare: name == LOOK_AHEAD, constrains, reads_globals, letters }
    }

    pub(crate) fn mutates(self) -> bool {
        self.role == Role::Mutates
    }

    fn letter(self, position: usize) -> u8 {
        self.letters.as_bytes().get(position).copied().unwrap_or(b'X')
    }

    pub(crate) fn may_bind(self, position: usize) -> bool {
        self.letter(position).is_ascii_uppercase()
    }

    /// The type of an argument on success, given the types at the call.
    pub(crate) fn success(self, position: usize, at_call: &[Type]) -> Type {
        match self.letter(position).to_ascii_lowercase() {
            b'n' => Type::of_kinds(Kinds::NONVAR),
            b'g' => Type::GROUND,
            b'l' => Type::LIST,
            b't' => Type::GROUND_LIST,
            b'a' => Type::of_kinds(Kinds::ATOMIC),
            b'i' => Type::of_kinds(Kinds::INTEGER),
            b's' => Type::of_kinds(Kinds::SMALL),
            b'e' if at_call[position - 1].ground => Type::GROUND_LIST,
            b'e' => Type::LIST,
            _ => Type::ANY,
        }
    }
}
