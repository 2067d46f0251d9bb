//! The built-ins that run the loader, which most executables do without.

use plc_ir::{Term, atom};

use crate::builtins::streams::unify_stream;
use crate::core::error::Result;
use crate::execution::builtin::builtins;
use crate::loading::{Request, Timing};
use crate::machine::Machine;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (:Files) Loads a file or a list of files, replacing what each defined before. `user` is the terminal.
    ext Reentrant "consult" [Declares, Loads] fn consult(m, files) {
        load_with(m, files, &[("expand", "true")], None)
    }

    /// (:Files) The same as consult/1.
    ext Reentrant "reconsult" [Declares, Loads] fn reconsult(m, files) {
        consult(m, files)
    }

    /// (:File, :Files) A list as a goal consults its files.
    ext Reentrant "." [Declares, Loads] fn consult_list(m, file, files) {
        let is_alone = m.strip_module(atom!("user"), files)?.1.is_nil();
        let files = if is_alone { file } else { m.heap.list(&[file, files]) };
        consult(m, files)
    }

    /// (:Files) Loads those of the files that have not been loaded.
    ext Reentrant "ensure_loaded" [Declares, Loads] fn ensure_loaded(m, files) {
        load_with(m, files, &[ONCE], None)
    }

    /// (:Files) Loads module files once, and imports all that they export.
    ext Reentrant "use_module" [Declares, Loads] fn use_module(m, files) {
        load_with(m, files, &[ONCE, MODULE], None)
    }

    /// (:File, +Imports) As use_module/1, for a list of indicators and operators, or except(List).
    ext Reentrant "use_module" [Declares, Loads] fn use_part_of_module(m, file, imports) {
        load_with(m, file, &[ONCE, MODULE], Some(imports))
    }

    /// (:Files) As use_module/1, and exports the imports in turn.
    ext Reentrant "reexport" [Declares, Loads] fn reexport(m, files) {
        load_with(m, files, &[ONCE, MODULE, ("reexport", "true")], None)
    }

    /// (:File, +Imports) As use_module/2, and exports the imports in turn.
    ext Reentrant "reexport" [Declares, Loads] fn reexport_part(m, file, imports) {
        load_with(m, file, &[ONCE, MODULE, ("reexport", "true")], Some(imports))
    }

    /// (:Files, +Options) Loads files, with if/1, imports/1, reexport/1, module/1, stream/1, encoding/1 and more.
    ext Reentrant "load_files" [Declares, Loads] fn load_files(m, files, options) {
        let (request, imports) = m.want_request(options)?;
        m.load_files(files, options, request, imports).map(|()| true)
    }

    /// (:File, +Imports) File is a borrowed library, which will be loaded when one of Imports is wanted.
    lib Reentrant "$offer_library" [Loads] fn offer_library(m, file, imports) {
        let (module, spec) = m.strip_module(atom!("user"), file)?;
        m.offer_library(module, spec, imports)
    }

    /// (+Spec) A file or library of this name can be loaded.
    ext Reentrant "exists_source" fn exists_source(m, spec) {
        m.source_exists(spec)
    }

    /// (+File) Removes the clauses that File gave.
    ext Reentrant "unload_file" [Loads] fn unload_file(m, file) {
        m.unload_spec(file).map(|()| true)
    }

    /// (:Goal) Runs Goal when the file being loaded has ended, or at once if there is none.
    ext Reentrant "initialization" fn initialization(m, goal) {
        m.schedule(Timing::AfterFile, atom!("user"), goal).map(|()| true)
    }

    /// (:Goal, +When) Runs Goal `now`, `after_load`, when the whole `program` has loaded, or as its `main` goal.
    ext Reentrant "initialization" fn initialization_at(m, goal, when) {
        m.schedule_for(when, atom!("user"), goal).map(|()| true)
    }

    /// (+Clauses) Adds a list of clauses and directives to the file being loaded.
    ext Reentrant "compile_aux_clauses" [Declares, Steers] fn compile_aux_clauses(m, clauses) {
        m.want_list(clauses)?;
        m.load_auxiliary(clauses).map(|()| true)
    }

    /// (+Module, +Clause) Adds Clause to the file being loaded, with no expansion.
    lib Det "$load_as_written" [Steers] fn load_as_written(m, module, clause) {
        let module = m.want_atom(module)?;
        m.load_generated(module, clause).map(|()| true)
    }

    /// (-Stream) Stream reads on from the term being loaded.
    lib Det "$load_stream" [Loads] fn load_stream(m, stream) {
        Ok(m.source_stream()?.is_some_and(|id| unify_stream(m, stream, id)))
    }

    /// (+Module, +Hook, +Goal) Proves Goal, which starts with a call of Hook, once in Module.
    lib Reentrant "$run_hook" fn run_hook(m, module, hook, goal) {
        let module = m.want_atom(module)?;
        m.run_hook(module, hook, goal)
    }
}

const ONCE: (&str, &str) = ("if", "not_loaded");
const MODULE: (&str, &str) = ("must_be_module", "true");

/// Loads with the options that `prolog_load_file/2` expects to see. A plain file is taken all the same.
fn load_with(m: &mut Machine, files: Term, options: &[(&str, &str)], imports: Option<Term>) -> Result<bool> {
    let mut options: Vec<(&str, Term)> = options.iter().map(|&(name, value)| (name, m.atom(value))).collect();
    options.extend(imports.map(|imports| ("imports", imports)));
    let options: Vec<Term> = options.into_iter().map(|(name, value)| m.compound(name, &[value])).collect();
    let options = m.heap.list(&options);
    let (request, imports) = m.want_request(options)?;
    m.load_files(files, options, Request { must_be_module: false, ..request }, imports).map(|()| true)
}
