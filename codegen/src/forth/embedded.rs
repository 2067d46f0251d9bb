//! The machine, in Forth, and the target's own built-in predicates, in Prolog.

use plc_frontend::dcg::translate_rule;
use plc_frontend::ops::OpTable;
use plc_frontend::read::Reader;
use plc_frontend::syntax::SyntaxFlags;
use plc_ir::program::ClauseTerms;
use plc_ir::{AtomTable, Functor, Heap, atom};
use rustc_hash::{FxHashMap, FxHashSet};

macro_rules! files {
    ($folder:literal, $ending:literal: $($name:literal)*) => {
        &[$(include_str!(concat!($folder, "/", $name, $ending))),*]
    };
}

const MACHINE: &[&str] = files!("machine", ".fs":
    "settings" "host" "tools" "memory" "terms" "walks" "errors" "collector" "clauses" "predicates"
    "arithmetic" "text" "control" "builtins" "database" "foreign" "plain" "interface");
const TOP_LEVEL: &str = include_str!("machine/top_level.fs");
const LIBRARY: &[&str] = files!("library", ".pl": "primitives" "control" "terms" "database" "text" "write" "format" "read" "top_level");

/// Built-ins whose clauses are those of the shared library. Like the target's own, they keep their
/// plain names, so a goal that Forth builds finds them.
const SHARED: &str = "arg/3 bagof/3 between/3 call_dcg/3 display/1 findall/3 findall/4 flag/3 \
                      is_of_type/2 length/2 must_be/2 phrase/2 phrase/3 setof/3";
/// The helpers that mean here what they mean on the native target. Others may share only a name.
const COMMON_HELPERS: &str = "$arg/3 $arg_range/2 $bag_add/1 $bag_close/2 $bag_groups/2 $bag_open/1 $bagof/3 \
                              $between/3 $dcg_body/4 $det/3 $free_variables/4 $length/2 $look_ahead/3 \
                              $nb_setarg/3 $setof/3 $skip_list/3";

pub(crate) fn machine(has_top_level: bool) -> String {
    let sections: Vec<&str> = MACHINE.iter().copied().chain(has_top_level.then_some(TOP_LEVEL)).collect();
    sections.join("\n")
}

/// What the target defines, as its sources say.
pub(crate) struct Builtins {
    /// Forth words that leave a flag.
    pub primitives: FxHashSet<Functor>,
    /// Forth words that are called as compiled predicates are.
    pub controls: FxHashSet<Functor>,
    pub functions: FxHashSet<Functor>,
    pub predicates: FxHashMap<Functor, Vec<ClauseTerms>>,
    pub shared: FxHashSet<Functor>,
    pub common_helpers: FxHashSet<Functor>,
}

impl Builtins {
    pub(crate) fn load(heap: &mut Heap, atoms: &mut AtomTable) -> Builtins {
        Builtins {
            primitives: defined_by(":det", atoms),
            controls: defined_by(":control", atoms),
            functions: defined_by(":function", atoms),
            predicates: read_library(heap, atoms),
            shared: functors(SHARED.split_whitespace(), atoms),
            common_helpers: functors(COMMON_HELPERS.split_whitespace(), atoms),
        }
    }

    pub(crate) fn has(&self, functor: Functor) -> bool {
        self.primitives.contains(&functor)
            || self.controls.contains(&functor)
            || self.predicates.contains_key(&functor)
            || self.shared.contains(&functor)
    }
}

fn defined_by(definer: &str, atoms: &mut AtomTable) -> FxHashSet<Functor> {
    let lines = MACHINE.iter().flat_map(|text| text.lines());
    functors(lines.filter_map(|line| line.strip_prefix(definer)?.split_whitespace().next()), atoms)
}

fn functors<'t>(indicators: impl Iterator<Item = &'t str>, atoms: &mut AtomTable) -> FxHashSet<Functor> {
    let functors = indicators.filter_map(|indicator| {
        let (name, arity) = indicator.rsplit_once('/')?;
        Some(Functor::new(atoms.intern(name), arity.parse().ok()?))
    });
    functors.collect()
}

fn read_library(heap: &mut Heap, atoms: &mut AtomTable) -> FxHashMap<Functor, Vec<ClauseTerms>> {
    let (ops, flags) = (OpTable::new(false), SyntaxFlags::new(false));
    let mut predicates: FxHashMap<Functor, Vec<ClauseTerms>> = FxHashMap::default();
    for text in LIBRARY {
        let mut reader = Reader::new(text, 0);
        while let Some(read) = reader.read(heap, atoms, &ops, &flags).expect("the library is well formed") {
            let term = match read.term.args_of(atom!("-->")) {
                Some([head, body]) => translate_rule(head, body, heap).expect("the library is well formed"),
                None => read.term,
            };
            let [head, body] = term.args_of(atom!(":-")).unwrap_or([term, atom!("true").into()]);
            let functor = head.as_callable().expect("the library is well formed").functor();
            predicates.entry(functor).or_default().push(ClauseTerms { head, body });
        }
    }
    predicates
}
