//! SWI-Prolog's flags that only hold a value here, each with the text of its first one.
//!
//! A program may read them, and so save and restore them.

/// Another value would change what SWI-Prolog prints or allows. An empty text stands for no value.
const UNFOLLOWED: &[(&str, &str)] = &[
    ("answer_format", "'~p'"),
    ("debugger_write_options", "[quoted(true),portray(true),max_depth(10),spacing(next_argument)]"),
    ("fileerrors", "true"),
    ("heartbeat", "0"),
    ("max_answers_for_subgoal", ""),
    ("max_rational_size", ""),
    ("max_table_answer_size", ""),
    ("max_table_subgoal_size", ""),
    ("on_error", "print"),
    ("on_warning", "print"),
    ("protect_static_code", "false"),
    ("quasi_quotations", "true"),
    ("sandboxed_load", "false"),
    ("table_incremental", "false"),
    ("table_subsumptive", "false"),
    ("toplevel_mode", "backtracking"),
    ("toplevel_print_anon", "true"),
    ("toplevel_prompt", "'~m~d~l~! ?- '"),
    ("traditional", "false"),
    ("write_attributes", "ignore"),
];

/// These describe the system, or tune what plc does in its own way.
const HARMLESS: &[(&str, &str)] = &[
    ("access_level", "user"),
    ("agc_margin", "10000"),
    ("compile_meta_arguments", "false"),
    ("debug_on_error", "true"),
    ("large_files", "true"),
    ("optimise_unify", "true"),
    ("pipe", "true"),
    ("report_error", "true"),
    ("signals", "true"),
    ("stream_type_check", "loose"),
    ("table_space", "1073741824"),
    ("verbose_autoload", "false"),
    ("verbose_file_search", "false"),
    ("verbose_load", "silent"),
    ("warn_override_implicit_import", "true"),
    ("xref", "false"),
];

pub(crate) fn first_value(name: &str) -> Option<&'static str> {
    let flag = UNFOLLOWED.iter().chain(HARMLESS).find(|flag| flag.0 == name)?;
    Some(flag.1).filter(|text| !text.is_empty())
}

/// Whether the setting asks for something that plc will not do.
pub(crate) fn is_unfollowed(name: &str, canonical_value: impl FnOnce() -> String) -> bool {
    UNFOLLOWED.iter().find(|flag| flag.0 == name).is_some_and(|flag| flag.1 != canonical_value())
}
