//! Puts the files that `resource/2,3` declare into the program that is being compiled.

use std::fs::File;
use std::ops::ControlFlow;

use plc_frontend::diagnostic::{Diagnostic, Location};
use plc_ir::program::PredId;
use plc_ir::pvm::Instr;
use plc_ir::{Atom, Functor, Term, View, atom};

use crate::core::error::{Exception, Result};
use crate::core::terms::{StoredTerm, try_for_each_subterm};
use crate::core::text::Style;
use crate::io::streams::os_message;
use crate::machine::Machine;
use crate::program::resources::SCHEME;

/// The library that finds and opens them.
pub(super) const LIBRARY: &str = "resources";

impl Machine {
    pub(super) fn embed_resources(&mut self) -> Result<()> {
        let name = self.program.atoms.lookup("resource");
        let declares = |&id: &PredId| {
            let functor = self.program.store.predicate(id).functor;
            Some(functor.name()) == name && matches!(functor.arity(), 2 | 3) && self.is_own(id)
        };
        let declarers: Vec<PredId> = self.program.store.predicate_ids().filter(declares).collect();
        // Many programs mean something else by `resource`.
        if declarers.is_empty() || self.flags.sandboxed || !self.may_open_resources() {
            return Ok(());
        }
        self.before_resources()?;
        for id in declarers {
            match self.declarations(id) {
                Ok(heads) => heads.iter().try_for_each(|head| self.embed_declared(id, head))?,
                Err(exception) => {
                    let place =
                        self.clause_slots(id).first().and_then(|&(_, source)| self.locate_clause(source?));
                    let cause = self.cause_of(exception)?;
                    self.warn_of_resource(format!("the resources cannot be listed: {cause}"), place);
                }
            }
        }
        Ok(())
    }

    /// Whether the program's text names the library's `open_resource`, or has the address of a resource.
    fn may_open_resources(&mut self) -> bool {
        let (opener, goals) = (self.program.atoms.intern("open_resource"), self.start_goals());
        let own: Vec<PredId> = self.program.store.predicate_ids().filter(|&id| self.is_own(id)).collect();
        let predicates = own.iter().map(|&id| self.program.store.predicate(id));
        let is_library_opener = |module: Atom, functor: Functor| {
            functor.name() == opener
                && self.program.store.lookup(module, functor).is_none_or(|id| !self.is_own(id))
        };
        let is_address = |name: Atom| self.program.atoms.name(name).contains(SCHEME);
        let in_code = |module: Atom, instr: Instr| match instr {
            Instr::Call(goal) | Instr::Depart(goal) => is_library_opener(goal.module, goal.functor),
            Instr::Functor(functor) | Instr::LastFunctor(functor) => is_library_opener(module, functor),
            Instr::Const(name) => name == opener || is_address(name),
            Instr::Boxed(words) => {
                let bytes: Vec<u8> = words[1..].iter().flat_map(|word| word.to_ne_bytes()).collect();
                bytes.windows(SCHEME.len()).any(|part| part == SCHEME.as_bytes())
            }
            _ => false,
        };
        let in_goal = |&(module, goal): &(Atom, Term)| {
            let look = |term: Term| {
                let is_found = match term.view() {
                    View::Compound(term) => is_library_opener(module, term.functor()),
                    View::Atom(name) => name == opener || is_address(name),
                    View::Str(text) => text.as_str().contains(SCHEME),
                    _ => false,
                };
                if is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            try_for_each_subterm(goal, look).is_break()
        };
        goals.iter().any(in_goal)
            || predicates.into_iter().any(|predicate| {
                let mut clauses = predicate.clauses();
                clauses.any(|(_, block)| {
                    block.clause().instructions().any(|(_, instr)| in_code(predicate.module, instr))
                })
            })
    }

    /// The solutions of a `resource/2` or `resource/3`.
    fn declarations(&mut self, id: PredId) -> Result<Vec<StoredTerm>> {
        let predicate = self.program.store.predicate(id);
        let (module, functor) = (predicate.module, predicate.functor);
        let head = self.heap.most_general_term(functor);
        let goal = self.heap.compound(atom!(":"), &[module.into(), head]);
        let findall = self.program.atoms.intern("findall");
        let heads = self.as_search(|m| m.ask(findall, &[head, goal]))?.unwrap_or(Term::NIL);
        Ok(self.want_list(heads)?.into_iter().map(StoredTerm::new).collect())
    }

    fn embed_declared(&mut self, id: PredId, stored: &StoredTerm) -> Result<()> {
        let head = stored.load(&mut self.heap);
        let source = self.clauses_like(id, head).first().and_then(|&(_, source)| source);
        let place = source.and_then(|source| self.locate_clause(source));
        let declared = self.term_text(head, Style::Brief);
        let declarer = source.map_or_else(|| self.atom("."), |source| source.file.into());
        let module = self.program.store.predicate(id).module;
        let head = self.heap.compound(atom!(":"), &[module.into(), head]);
        let cause = match self.files_of(head, declarer) {
            Ok(Some(files)) => {
                return files
                    .into_iter()
                    .try_for_each(|(address, path)| self.embed_file(&address, path, &place));
            }
            Ok(None) => self.after_missing_source().map(|()| "there is no such file".to_owned())?,
            Err(exception) => self.cause_of(exception)?,
        };
        self.warn_of_resource(format!("`{declared}` is not compiled in: {cause}"), place);
        Ok(())
    }

    /// The address and the path of each file.
    fn files_of(&mut self, declaration: Term, declarer: Term) -> Result<Option<Vec<(String, String)>>> {
        let (library, files) = (self.program.atoms.intern(LIBRARY), self.heap.var());
        let goal = self.compound("files", &[declaration, declarer, files]);
        let files = self.root(files);
        let is_found = self.as_search(|m| m.solve_in(library, goal));
        let files = self.unroot(files);
        if !is_found? {
            return Ok(None);
        }
        let pairs = self.want_list(files)?.into_iter().filter_map(|pair| pair.args_of(atom!("-")));
        pairs.map(|[address, path]| Ok(Some((self.text_of(address)?, self.text_of(path)?)))).collect()
    }

    fn embed_file(&mut self, address: &str, path: String, place: &Option<Location>) -> Result<()> {
        // The first declaration of a name is the one that opens.
        if self.resource(address).is_some() {
            return Ok(());
        }
        let added = match File::open(&path) {
            Ok(file) => self.add_resource(address, file)?,
            Err(error) => Err(error),
        };
        if let Err(error) = added {
            let problem =
                Diagnostic::error("resource", format!("cannot read `{path}`: {}", os_message(&error)));
            self.complain(Diagnostic { location: place.clone(), ..problem });
        }
        self.compilation().resources.push(path.into());
        Ok(())
    }

    fn cause_of(&mut self, exception: Exception) -> Result<String> {
        self.ball_of(exception).map(|ball| self.describe_error(ball))
    }

    fn warn_of_resource(&mut self, message: String, location: Option<Location>) {
        let warning = Diagnostic { location, ..Diagnostic::warning("resource", message) };
        self.complain(warning.with_help("`open_resource` will look for the file when the program runs"));
    }
}
