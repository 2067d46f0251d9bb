//! The built-ins that every program has, by topic.

#![forbid(unsafe_code)]

use crate::execution::builtin::{Builtin, builtins};

/// Declares each topic's module and lists its built-ins.
macro_rules! topics {
    ($($topic:ident,)*) => {
        $(pub(crate) mod $topic;)*

        pub(crate) const TOPICS: &[&[Builtin]] = &[$($topic::BUILTINS),*];
    };
}

topics! {
    clauses,
    predicates,
    console,
    constructs,
    contexts,
    control,
    backtraces,
    arithmetic,
    attributes,
    comparison,
    cycles,
    globals,
    loading,
    sharing,
    solutions,
    sorting,
    statistics,
    structure,
    types,
    variables,
    atoms,
    char_types,
    characters,
    concatenation,
    dates,
    dicts,
    files,
    file_attributes,
    flags,
    foreign,
    operators,
    reading,
    stream_properties,
    streams,
    subtext,
    writing,
}
