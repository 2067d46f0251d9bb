//! Names that Rust code uses through `atom!`. One-character names need no entry.

#[rustfmt::skip]
pub(super) const NAMES: &[&str] = &[
    "",
    // Syntax and control
    "[]", "{}", ":-", "-->", "?-", "->", "*->",
    "\\+", "=>", "true", "false", "fail", "call", "once",
    "ignore", "not", "catch", "throw", "findall", "forall", "repeat",
    "between", "user", "system", "end_of_file", "$VAR", ">>", "phrase",
    "halt", "$unquantified",
    // Predefined operators
    "dynamic", "discontiguous", "initialization", "meta_predicate", "module_transparent", "multifile", "public",
    "table", "thread_local", "thread_initialization", "volatile", ":=", "=@=", "\\=@=",
    "as", ">:<", ":<",
    // Loading
    "$alias_folders", "$apply_term_hooks", "$expand_goals", "$included", "$library", "$library_op", "$no_matching_rule",
    "$source_file", "$source_property", "$start", "at", "prolog_load_file", "all", "begin_of_file", "consult", "elif", "else",
    "endif", "except", "file_search_path", "goal_expansion", "if", "library", "library_directory",
    "op", "set_prolog_flag", "source_sink", "term_expansion",
    // Unification, comparison and type tests
    "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=",
    "=..", "compare", "var", "nonvar", "atom", "number", "atomic",
    "compound", "callable", "integer", "float", "is_list", "string", "ground",
    "rational", "functor", "arg", "setarg", "nb_setarg", "nb_linkarg", "length",
    "succ", "copy_term",
    // Arithmetic
    "is", "=:=", "=\\=", "=<", ">=", "//", "**",
    "<<", "/\\", "\\/", "mod", "rem", "div", "xor",
    "min", "max", "abs", "sign", "gcd", "msb", "sqrt",
    "sin", "cos", "tan", "asin", "acos", "atan", "atan2",
    "exp", "log", "log2", "pi", "inf", "nan", "epsilon",
    "truncate", "round", "ceiling", "floor", "float_integer_part", "float_fractional_part", "rdiv",
    "random", "random_float", "cputime", "realtime",
    "eval", "plus", "copysign", "minr", "maxr", "cmpr", "powm",
    "lcm", "lsb", "popcount", "getbit", "trunc", "ceil", "rationalize",
    "numerator", "denominator", "log10", "cot", "acot", "sinh", "cosh",
    "tanh", "asinh", "acosh", "atanh", "acoth", "erf", "erfc",
    "lgamma", "nexttoward", "infinite", "max_integer", "min_integer", "max_tagged_integer", "min_tagged_integer",
    "roundtoward",
    // Dicts
    "$dict", "$dot", "$expand_functions", "$expand_goal_functions", "$quasi_quotation", "$resolve_quotations",
    "$quotation_syntax",
    // Attributed variables
    "att", "$constrained", "$unify_hooks", "$run_woken",
    // Finite domains
    "clpfd", "$fd", "$propagator", "..", "sup", "in", "tuples_in",
    "#=", "#\\=", "#<", "#>", "#=<", "#>=", "#\\",
    "#/\\", "#\\/", "#==>", "#<==", "#<==>", "leftmost", "ff",
    "ffc", "choice",
    // Limits
    "$depth", "$depth_level",
    // Continuations and tabling
    "$cont", "call_continuation", "reset", "$catch_exit", "$choice_release", "$watch_restore", "$leave_call",
    "ret", "$tabled", "$table_option", "$tabled_call", "$unwrapped", "tabled", "incremental",
    "answered", "fresh", "known", "suspect", "general", "untabled", "waiting", "prune", "join", "tnot",
    // The clause store
    "$clause", "$record", "$setting", "$module_setting", "$environment", "$relation_name", "$cursor", "$meta_predicate",
    // Streams and text
    // Streams and characters
    "$stream", "code", "user_output", "portray",
    // Transparent predicates, checked determinism and the occurs check
    "$call_transparent", "$copy_and_call", "$determinate", "$det_clauses", "deterministic", "$filled", "$wrapped_call",
    // Backtraces
    "$calls", "$call", "$call_kept", "$call_checked", "$sought", "$source_text", "$trace", "$unwatched", "$debugging", "...",
    "prolog_frame_attribute", "term_position", "brace_term_position", "parentheses_term_position",
    // Errors
    "error", "context", "instantiation_error", "uninstantiation_error", "type_error", "domain_error", "existence_error",
    "permission_error", "representation_error", "evaluation_error", "resource_error", "syntax_error", "system_error", "procedure",
];
