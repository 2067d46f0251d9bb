//! The topics of the reference, and what belongs to each.

use rustc_hash::FxHashMap;

pub(super) struct Topic {
    pub name: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the page has titles"))]
    pub title: &'static str,
    members: &'static str,
}

impl Topic {
    pub(super) fn members(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.members.split_ascii_whitespace()
    }
}

/// Positions in [`TOPICS`], and among that topic's members.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub topic: usize,
    pub member: usize,
}

pub(super) fn places() -> FxHashMap<&'static str, Place> {
    let of_topic = |(topic, members): (usize, &Topic)| {
        members.members().enumerate().map(move |(member, name)| (name, Place { topic, member }))
    };
    TOPICS.iter().enumerate().flat_map(of_topic).collect()
}

/// A member is a Rust module, as `builtins::atoms`; a file of `runtime/library`, as `lists` or
/// `system/text`; or a built-in that belongs elsewhere than the rest of its file, as `length/2`.
pub(super) const TOPICS: &[Topic] = &[
    Topic {
        name: "control",
        title: "Control",
        members: "builtins::constructs builtins::control system/control determinism",
    },
    Topic {
        name: "solutions",
        title: "All solutions",
        members: "system/solutions aggregate solution_sequences",
    },
    Topic {
        name: "terms",
        title: "Terms",
        members: "builtins::types builtins::comparison builtins::structure system/terms
            builtins::variables builtins::sharing blob/2 size_abstract_term/3 terms occurs varnumbers
            prolog_code",
    },
    Topic {
        name: "arithmetic",
        title: "Arithmetic",
        members: "builtins::arithmetic between/3 divmod/4 current_arithmetic_function/1 core::arithmetic
            random arithmetic floats",
    },
    Topic {
        name: "text",
        title: "Atoms, strings and characters",
        members: "builtins::atoms system/text builtins::subtext builtins::concatenation strings ctypes
            gensym utf8 base64 base32 atom dwim porter_stem locale pcre sha md5 crypto",
    },
    Topic {
        name: "lists",
        title: "Lists",
        members: "length/2 builtins::sorting lists apply yall pairs sort",
    },
    Topic {
        name: "structures",
        title: "Data structures",
        members: "assoc rbtrees nb_rbtrees ordsets heaps ugraphs nb_set hashtable tries lazy_lists record",
    },
    Topic { name: "dicts", title: "Dicts", members: "builtins::dicts dicts" },
    Topic {
        name: "grammar",
        title: "Grammars",
        members: "system/grammar dcg_translate_rule/2 dcg/basics dcg/high_order pure_input",
    },
    Topic {
        name: "streams",
        title: "Streams",
        members: "builtins::streams stream_property/2 current_stream/3 stream_position_data/3
            set_prolog_IO/3 builtins::stream_properties builtins::characters readutil stream_pairs streams
            iostream memfile",
    },
    Topic {
        name: "syntax",
        title: "Reading and writing terms",
        members: "builtins::reading builtins::writing system/format builtins::operators current_op/3
            current_char_conversion/2 read_clause/3 operators portray_clause pprint portray_text codesio
            readln format_predicates prolog_format writef ansi_term quasi_quotations",
    },
    Topic {
        name: "formats",
        title: "Data formats",
        members: "csv json yaml sgml sgml_write fastrw uri uuid",
    },
    Topic {
        name: "files",
        title: "Files and the operating system",
        members: "builtins::files system/files builtins::file_attributes wildcard_match/3
            expand_file_search_path/2 filesex resources shell process signals tty_size/2 tty",
    },
    Topic { name: "dates", title: "Dates and times", members: "builtins::dates system/dates time" },
    Topic {
        name: "errors",
        title: "Errors and messages",
        members: "throw/1 catch/3 system/backtraces prolog_stack system/messages error intercept",
    },
    Topic {
        name: "database",
        title: "The database",
        members: "builtins::clauses system/database builtins::predicates dynamic/2
            copy_predicate_clauses/2 system/reflection rules extensions::transactions transactions prolog_wrap",
    },
    Topic {
        name: "globals",
        title: "Global variables",
        members: "builtins::globals nb_current/2 flag/3 current_flag/1",
    },
    Topic {
        name: "storage",
        title: "Relations and saved environments",
        members: "system/relations extensions::relations extensions::environments",
    },
    Topic {
        name: "tabling",
        title: "Tabling",
        members: "system/table_declarations system/tabling extensions::tabling wfs tables increval",
    },
    Topic {
        name: "continuations",
        title: "Continuations and engines",
        members: "system/continuations extensions::continuations engines extensions::engines",
    },
    Topic {
        name: "constraints",
        title: "Coroutines and constraints",
        members: "builtins::attributes system/attributes dif freeze when clpfd",
    },
    Topic {
        name: "loading",
        title: "Loading and modules",
        members:
            "extensions::loader builtins::loading system/loading system/expansion expansions strip_module/3
            add_import_module/3
            import_module/2 default_module/2 current_module/1 module_property/2 system/contexts
            module_transparent/1 addsearchdir/1 exists_source/2 modules",
    },
    Topic { name: "flags", title: "Flags", members: "system/settings builtins::flags core::flags" },
    Topic {
        name: "programs",
        title: "Programs and tests",
        members: "halt/0 halt/1 at_halt/1 main option plunit broadcast prolog_versions",
    },
    Topic {
        name: "debugging",
        title: "The prompt, debugging and measuring",
        members: "toplevel/session builtins::console edit toplevel/tracer toplevel/leash time/1
            prolog_profile builtins::statistics
            statistics/0 statistics trim_stacks/0 help debug",
    },
    Topic { name: "forth", title: "Forth", members: "forth_interface forth" },
    Topic { name: "hints", title: "Hints", members: "system/hints" },
    Topic {
        name: "compatibility",
        title: "For programs of other systems",
        members: "system/threads mutexes built_ins backcomp quintus edinburgh charsio oset files dialect/hprolog",
    },
];
