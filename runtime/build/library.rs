//! Loads library files into a store. Nothing runs here, so only declarations may be directives.

use plc_frontend::dcg::translate_rule;
use plc_frontend::ops::{OpTable, OpType};
use plc_frontend::pvm::Compiler;
use plc_frontend::read::Reader;
use plc_frontend::source::Source;
use plc_frontend::syntax::SyntaxFlags;
use plc_ir::program::PredId;
use plc_ir::{Atom, AtomTable, Compound, Functor, Heap, Term, atom};
use plc_store::specs::{self, Parts};
use plc_store::{self as store, Kind, Position, Stamp, Store};

use crate::loops::Loops;

const SYSTEM: Atom = atom!("system");
const HEAP_CELLS: usize = 1 << 24;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) struct Library {
    store: Store,
    atoms: AtomTable,
    heap: Heap,
    compiler: Compiler,
    help: String,
    errors: Vec<String>,
}

/// The file that is being read.
struct File<'a> {
    /// As in `library(Name)`.
    name: &'a str,
    path: Atom,
    module: Atom,
    ops: OpTable,
    loops: Loops,
}

impl Default for Library {
    fn default() -> Library {
        let mut store = Store::default();
        store.module_mut(SYSTEM).is_library = true;
        store.module_mut(atom!("user"));
        let (atoms, heap, compiler) =
            (AtomTable::default(), Heap::with_capacity(HEAP_CELLS), Compiler::default());
        let mut library = Library { store, atoms, heap, compiler, help: String::new(), errors: Vec::new() };
        for (name, arity) in [("$library", 2), ("$library_op", 4), ("$meta_predicate", 2)] {
            let note = Functor::new(library.atoms.intern(name), arity);
            library.define(SYSTEM, note, Kind::Dynamic);
        }
        library
    }
}

impl Library {
    pub(crate) fn load(&mut self, name: &str, text: &str) {
        let source = Source::from_text(&format!("library/{name}.pl"), text.to_owned());
        let path = self.atoms.intern(source.name());
        let mut file = File { name, path, module: SYSTEM, ops: OpTable::new(false), loops: Loops::default() };
        let (mut reader, flags) = (Reader::new(source.text(), 0), SyntaxFlags::new(false));
        loop {
            let (offset, outcome) = match reader.read(&mut self.heap, &mut self.atoms, &file.ops, &flags) {
                Ok(None) => break,
                Ok(Some(read)) => {
                    let line = source.line(read.span.start) as u32;
                    (read.span.start, self.term(&mut file, read.term, line))
                }
                Err(error) => (error.span.start, Err(format!("syntax error: {error}").into())),
            };
            if let Err(message) = outcome {
                self.errors.push(format!("runtime/{}:{}: {message}", source.name(), source.line(offset)));
            }
        }
        for line in text.lines().filter_map(|line| line.strip_prefix("%! ")) {
            self.help += &format!("{name}\t{line}\n");
        }
    }

    /// The image and the lines of reference, or every error.
    pub(crate) fn finish(mut self) -> std::result::Result<(Vec<u8>, String), Vec<String>> {
        for id in self.store.predicate_ids() {
            self.store.predicate_mut(id).is_library = true;
        }
        for module in self.store.module_names() {
            for functor in self.store.module_mut(module).exports.to_vec() {
                if let Err(holder) = self.store.import(SYSTEM, module, functor, functor) {
                    let [one, other] = [holder, self.store.own(module, functor)].map(|id| self.describe(id));
                    self.errors.push(format!("the library has both {one} and {other}"));
                }
            }
        }
        if !self.errors.is_empty() {
            return Err(self.errors);
        }
        Ok((self.store.freeze(&self.atoms, Stamp::default()), self.help))
    }

    fn term(&mut self, file: &mut File, term: Term, line: u32) -> Result<()> {
        if let Some([directive]) = term.args_of(atom!(":-")) {
            return self.directive(file, directive, line);
        }
        let clause = match term.args_of(atom!("-->")) {
            Some([head, body]) => {
                translate_rule(head, body, &mut self.heap).map_err(|why| format!("{why:?}"))?
            }
            None => term,
        };
        let [head, body] = clause.args_of(atom!(":-")).unwrap_or([clause, atom!("true").into()]);
        let source = Some(store::Source { file: file.path, line });
        let is_exported = |head: Compound| {
            self.store.module(file.module).is_some_and(|module| module.exports.contains(&head.functor()))
        };
        if file.loops.has(head) && head.as_compound().is_some_and(is_exported) {
            let as_written = self.atoms.intern(store::AS_WRITTEN);
            self.store.module_mut(as_written).is_library = true;
            self.clause(as_written, clause, source)?;
        }
        let (head, body) = file.loops.rewrite(head, body, &mut self.heap, &mut self.atoms);
        let clause = self.heap.compound(atom!(":-"), &[head, body]);
        self.clause(file.module, clause, source)
    }

    fn clause(&mut self, module: Atom, clause: Term, source: Option<store::Source>) -> Result<()> {
        let parts = Parts::of_clause(module, clause)?;
        let id = self.define(parts.module, parts.functor, Kind::Static);
        let predicate = self.store.predicate(id);
        if let (Some(earlier), Some(source)) = (predicate.file, source)
            && earlier != source.file
            && predicate.kind == Kind::Static
            && !predicate.is_multifile
        {
            return Err(
                format!("{} is also defined in {}", self.describe(id), self.atoms.name(earlier)).into()
            );
        }
        let body = parts.local_body(&mut self.heap);
        let code = self.compiler.clause(parts.module, parts.head, body).map_err(|why| format!("{why:?}"))?;
        self.store.add(id, code, source, Position::Last);
        Ok(())
    }

    fn directive(&mut self, file: &mut File, directive: Term, line: u32) -> Result<()> {
        let directive = directive.as_callable().ok_or("a directive must be callable")?;
        let (name, args) =
            (self.atoms.name(directive.name()).to_owned(), directive.args().collect::<Vec<_>>());
        match (name.as_str(), &args[..]) {
            ("module", &[module, exports]) => self.module(file, module, exports),
            ("op", &[priority, kind, names]) => self.op(file, [priority, kind, names]).map(drop),
            ("meta_predicate", &[heads]) => self.meta_predicates(file, heads),
            ("tabled", &[indicators]) => {
                for (module, indicator) in specs::members(file.module, indicators)? {
                    let (module, functor) = specs::indicator(module, indicator)?;
                    let id = self.define(module, functor, Kind::Static);
                    self.store.wrap(id, store::Wrapping::Tabled);
                }
                Ok(())
            }
            ("loops", &[groups]) => self.loops(file, groups, line),
            ("dynamic" | "multifile" | "iso" | "declarations" | "built_ins" | "internal", &[indicators]) => {
                for (module, indicator) in specs::members(file.module, indicators)? {
                    let (module, functor) = specs::indicator(module, indicator)?;
                    let id = self.define(
                        module,
                        functor,
                        if name == "dynamic" { Kind::Dynamic } else { Kind::Static },
                    );
                    self.store.predicate_mut(id).is_multifile |= name == "multifile";
                    self.store.predicate_mut(id).is_iso |= name == "iso";
                    self.store.predicate_mut(id).is_built_in |= name == "built_ins";
                    self.store.predicate_mut(id).is_internal |= name == "internal";
                    self.store.predicate_mut(id).is_declaration |= name == "declarations";
                }
                Ok(())
            }
            _ => Err(format!("the library cannot have the directive {name}/{}", args.len()).into()),
        }
    }

    fn module(&mut self, file: &mut File, name: Term, exports: Term) -> Result<()> {
        file.module = name.as_atom().ok_or("a module's name must be an atom")?;
        self.store.declare_module(file.module, Some(file.path));
        self.store.module_mut(file.module).is_library = true;
        let library = self.atoms.intern(file.name);
        self.note(file, "$library", &[library.into(), name])?;
        let op = self.atoms.intern("op");
        for (module, export) in specs::members(file.module, exports)? {
            let Some(args @ [priority, kind, _]) = export.args_of(op) else {
                self.store.export(module, specs::indicator(module, export)?.1);
                continue;
            };
            for operator in self.op(file, args)? {
                self.note(file, "$library_op", &[name, priority, kind, operator.into()])?;
            }
        }
        Ok(())
    }

    /// Returns the names.
    fn op(&mut self, file: &mut File, [priority, kind, names]: [Term; 3]) -> Result<Vec<Atom>> {
        let priority = priority.as_small().and_then(|priority| u16::try_from(priority).ok());
        let kind = kind.as_atom().and_then(|kind| OpType::from_name(self.atoms.name(kind)));
        let names = specs::members(file.module, names)?.into_iter().map(|(_, name)| name.as_atom());
        let (Some(priority), Some(kind), Some(names)) = (priority, kind, names.collect::<Option<Vec<_>>>())
        else {
            return Err("malformed operator".into());
        };
        names.iter().for_each(|&name| file.ops.set(name, priority, kind));
        Ok(names)
    }

    fn meta_predicates(&mut self, file: &File, heads: Term) -> Result<()> {
        for (module, head) in specs::members(file.module, heads)? {
            let modes = head.as_callable().ok_or("a meta-predicate's head must be callable")?;
            let id = self.store.own(module, modes.functor());
            self.store.predicate_mut(id).meta_args = specs::meta_args(modes);
            self.note(file, "$meta_predicate", &[head, module.into()])?;
        }
        Ok(())
    }

    fn loops(&mut self, file: &mut File, mut groups: Term, line: u32) -> Result<()> {
        while let Some((group, rest)) = groups.as_cons() {
            let heads = specs::members(file.module, group)?.into_iter().map(|(_, head)| head);
            let entries = file.loops.declare(heads, &mut self.heap, &mut self.atoms);
            for entry in entries.ok_or("a loop must be a compound term with a marked argument")? {
                self.clause(file.module, entry, Some(store::Source { file: file.path, line }))?;
            }
            groups = rest;
        }
        Ok(())
    }

    fn note(&mut self, file: &File, name: &str, args: &[Term]) -> Result<()> {
        let note = self.heap.compound(self.atoms.intern(name), args);
        self.clause(SYSTEM, note, Some(store::Source { file: file.path, line: 1 }))
    }

    /// A dynamic predicate stays dynamic.
    fn define(&mut self, module: Atom, functor: Functor, kind: Kind) -> PredId {
        let id = self.store.own(module, functor);
        if self.store.predicate(id).kind != Kind::Dynamic {
            self.store.set_kind(id, kind);
        }
        id
    }

    fn describe(&self, id: PredId) -> String {
        let store::Predicate { module, functor, .. } = *self.store.predicate(id);
        format!("{}:{}/{}", self.atoms.name(module), self.atoms.name(functor.name()), functor.arity())
    }
}
