//! SWI-Prolog's flags that only hold a value here, each with the text of its first one.
//!
//! A program may read them, and so save and restore them.

/// Another value would change what SWI-Prolog prints or allows. An empty text stands for no value.
const UNFOLLOWED: &[(&str, &str)] = &[
    ("answer_format", "'~p'"),
    ("colon_sets_calling_context", "true"),
    ("debugger_show_context", "false"),
    ("debugger_write_options", "[quoted(true),portray(true),max_depth(10),spacing(next_argument)]"),
    ("editor", "default"),
    ("error_ambiguous_stream_pair", "false"),
    ("file_name_case_handling", "case_preserving"),
    ("fileerrors", "true"),
    ("heartbeat", "0"),
    ("max_answers_for_subgoal", ""),
    ("max_answers_for_subgoal_action", "error"),
    ("max_rational_size", ""),
    ("max_rational_size_action", "error"),
    ("max_table_answer_size", ""),
    ("max_table_answer_size_action", "error"),
    ("max_table_subgoal_size", ""),
    ("max_table_subgoal_size_action", "error"),
    ("message_language", "default"),
    ("on_error", "print"),
    ("on_warning", "print"),
    ("posix_shell", "'/bin/sh'"),
    ("prompt_alternatives_on", "determinism"),
    ("protect_static_code", "false"),
    ("quasi_quotations", "true"),
    ("sandboxed_load", "false"),
    ("shift_check", "false"),
    ("string_stack_tripwire", ""),
    ("table_incremental", "false"),
    ("table_subsumptive", "false"),
    ("toplevel_extra_white_line", "true"),
    ("toplevel_list_wfs_residual_program", "true"),
    ("toplevel_mode", "backtracking"),
    ("toplevel_name_variables", "true"),
    ("toplevel_print_anon", "true"),
    ("toplevel_print_factorized", "false"),
    ("toplevel_prompt", "'~m~d~l~! ?- '"),
    ("toplevel_residue_vars", "false"),
    ("trace_gc", "false"),
    ("traditional", "false"),
    ("write_attributes", "ignore"),
];

/// These describe the system, or tune what plc does in its own way.
const HARMLESS: &[(&str, &str)] = &[
    ("access_level", "user"),
    ("agc_close_streams", "false"),
    ("agc_margin", "10000"),
    ("compile_meta_arguments", "false"),
    ("debug_on_error", "true"),
    ("debug_on_interrupt", "false"),
    ("file_search_cache_time", "10"),
    ("float_max_integer", "9007199254740992.0"),
    ("large_files", "true"),
    ("message_context", "[thread]"),
    ("optimise_debug", "default"),
    ("optimise_unify", "true"),
    ("path_max", "4096"),
    ("pipe", "true"),
    ("qcompile", "false"),
    ("report_error", "true"),
    ("shared_table_space", "1073741824"),
    ("signals", "true"),
    ("stream_type_check", "loose"),
    ("table_monotonic", "eager"),
    ("table_shared", "false"),
    ("table_space", "1073741824"),
    ("toplevel_var_size", "1000"),
    ("tty_control", "false"),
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
