//! The one table of built-ins, by topic.

mod args;
mod declare;
pub(crate) mod lookup;
mod options;

pub(crate) use declare::{Body, Builtin, builtins};
pub(crate) use lookup::by_number;
pub(crate) use options::Verdict;

/// Declares each topic's module and lists its built-ins.
macro_rules! topics {
    ($($topic:ident,)*) => {
        $(pub(crate) mod $topic;)*

        /// A built-in's number is its position in the concatenation of these.
        pub(crate) const TOPICS: &[&[Builtin]] = &[$($topic::BUILTINS),*];

        const TOPIC_NAMES: &[&str] = &[$(stringify!($topic)),*];
    };
}

topics! {
    clauses,
    predicates,
    environments,
    relations,
    console,
    constructs,
    control,
    arithmetic,
    attributes,
    comparison,
    cycles,
    fd,
    globals,
    loading,
    solutions,
    sorting,
    statistics,
    structure,
    tabling,
    types,
    variables,
    atoms,
    char_types,
    characters,
    concatenation,
    csv,
    dates,
    files,
    flags,
    foreign,
    operators,
    reference,
    reading,
    stream_properties,
    streams,
    subtext,
    vpi,
    writing,
}
