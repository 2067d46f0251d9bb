//! Words for the names in error terms that do not read as English by themselves.

/// Types and domains, as they follow "expected".
const NOUNS: &[(&str, &str)] = &[
    ("acyclic_term", "a term without cycles"),
    ("aggregate_template", "a template such as count, sum(X) or max(X)"),
    ("assoc", "an association list"),
    ("atomic", "an atomic term"),
    ("attributes", "one of ignore, dots, write and portray"),
    ("bool", "true or false"),
    ("boolean", "true or false"),
    ("buffer", "full, line or false"),
    ("callable", "a callable term"),
    ("char", "a character"),
    ("char_type", "a type of character"),
    ("clpfd_domain", "a domain such as 1..9"),
    ("clpfd_expression", "an integer expression"),
    ("clpfd_reifiable_expression", "a constraint that can be reified"),
    ("code", "a character code"),
    ("compound", "a compound term"),
    ("consistent_labeling_options", "labeling options that do not conflict"),
    ("csv_options", "the result of csv_options/2"),
    ("cumulative_options_empty_or_limit", "[] or [limit(N)]"),
    ("db_reference", "a reference to a clause or a record"),
    ("eof_action", "error, eof_code or reset"),
    ("free_of_attvar", "a term without attributed variables"),
    ("gcc_pair", "a pair Key-Count"),
    ("gcc_unique_key_pairs", "pairs with distinct keys"),
    ("in_byte", "a byte or -1"),
    ("in_character", "a character or end_of_file"),
    ("io_mode", "read, write or append"),
    ("json_term", "a term that JSON can hold"),
    ("key_ordered_pairs", "pairs in the order of their distinct keys"),
    ("lambda_free", "free variables as in Free/Lambda"),
    ("lambda_parameters", "a list of a lambda's parameters"),
    ("max_depth", "a depth that is not negative"),
    ("nb_set", "a set made by empty_nb_set/1"),
    ("nonneg", "an integer that is not negative"),
    ("nonrepeating_labeling_options", "labeling options that are not repeated"),
    ("nonvar", "a bound term"),
    ("not_less_than_one", "an integer of 1 or more"),
    ("not_less_than_zero", "an integer that is not negative"),
    ("order", "one of <, = and >"),
    ("rational", "a rational number"),
    ("relation_arity", "an arity from 1 to 250"),
    ("source_sink", "a file name"),
    ("syntax_errors", "error, fail, quiet or dec10"),
    ("text", "text"),
    ("timezone", "local, 'UTC' or seconds west of Greenwich"),
    ("unique_key_pairs", "pairs with distinct keys"),
    ("variable_names", "a list of Name=Variable"),
];

/// Options that take a truth value. A bad one is an error in the domain of the option's name.
const SWITCHES: &[&str] = &[
    "bom",
    "character_escapes",
    "character_escapes_unicode",
    "fullstop",
    "ignore_ops",
    "keep",
    "nl",
    "numbervars",
    "portray",
    "portrayed",
    "quoted",
    "reposition",
];

const PROLOG_FAULTS: &[(&str, &str)] = &[
    ("cannot_start_term", "term expected"),
    ("key_expected", "`key:` expected in a dict"),
    ("duplicate_key", "a dict has the same key twice"),
    ("end_of_file", "the input ends before the full stop"),
    ("end_of_file_in_block_comment", "a comment is never closed"),
    ("end_of_file_in_quoted", "a quote is never closed"),
    ("incomplete_multibyte_sequence", "the bytes end in the middle of a character"),
    ("list_rest", "`|` must be followed by one term and `]`"),
    ("operator_clash", "operator priority clash"),
    ("undefined_char_escape", "unknown escape after a backslash"),
];

const JSON_FAULTS: &[(&str, &str)] = &[
    ("eof_in_string", "a JSON string is never closed"),
    ("illegal_array", "expected `,` or `]` in a JSON array"),
    ("illegal_json", "expected a JSON value, or in an object a name in double quotes and `:`"),
    ("illegal_number", "this JSON number is malformed or too large"),
    ("illegal_object", "expected `,` or `}` in a JSON object"),
    ("illegal_string_escape", "invalid escape in a JSON string"),
    ("unexpected_end_of_file", "the JSON text ends too soon"),
];

/// Limits of representation, as whole sentences.
const LIMITS: &[(&str, &str)] = &[
    ("acyclic_term", "a cyclic term is not allowed here"),
    ("character", "the input is not a valid character"),
    ("character_code", "not a valid character code"),
    ("clpfd_domain_bound", "an integer of 2^60 or so is too large for this constraint"),
    ("cyclic_term", "a cyclic term is not allowed here"),
    ("encoding", "the encoding has no bytes for this character"),
    ("in_character_code", "not a valid character code"),
    ("max_arity", "too many arguments"),
    ("max_procedure_arity", "too many arguments"),
    ("tagged_integer", "the integer is too large"),
    ("time", "the time is beyond the range of the calendar"),
];

fn find(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

pub(crate) fn noun(name: &str) -> Option<String> {
    let switch = || SWITCHES.contains(&name).then(|| format!("true or false for {name}/1"));
    find(NOUNS, name).map(String::from).or_else(switch)
}

pub(crate) fn prolog_fault(name: &str) -> Option<&'static str> {
    find(PROLOG_FAULTS, name)
}

pub(crate) fn json_fault(name: &str) -> Option<&'static str> {
    find(JSON_FAULTS, name)
}

pub(crate) fn limit(name: &str) -> Option<&'static str> {
    find(LIMITS, name)
}
