//! Hands a loaded program to the back end that makes the form asked for.

use plc_codegen::{Entry, Options, TextForm, compile, emit_text};
use plc_ir::program::Program;
use plc_ir::pvm;
use plc_runtime::Engine;

use crate::arguments::{Build, Emit};
use crate::report::{Failure, Reporter, Result, failure};
use crate::{carrier, link};

/// For an executable or a library, this is the object to link. A host knows the program by `name`.
pub(crate) fn emit(engine: &mut Engine, build: &Build, name: &str, reporter: Reporter) -> Result<Vec<u8>> {
    let options = Options {
        opt_level: build.compilation.opt_level,
        target: Some(build.target.as_deref().unwrap_or(link::TARGET).to_owned()),
        is_open: matches!(build.emit, Emit::Obj | Emit::Shared | Emit::Static),
    };
    let mut text = |form| emit_text(engine.program(), &options, form).map(String::into_bytes);
    Ok(match build.emit {
        Emit::Wam => text(TextForm::Wam)?,
        Emit::Clif => text(TextForm::Clif)?,
        Emit::Asm => text(TextForm::Asm)?,
        Emit::Pvm => pvm_text(engine.program()).into_bytes(),
        Emit::Exe => {
            let code = compile(engine.program(), &options)?;
            let extensions = engine.keep_reachable();
            let entry =
                if build.with_jit { Entry::Library(carrier::PROGRAM_NAME) } else { Entry::Main(&extensions) };
            code.into_object(&engine.snapshot(), entry)?
        }
        Emit::Obj | Emit::Shared | Emit::Static => {
            compile(engine.program(), &options)?.into_object(&engine.snapshot(), Entry::Library(name))?
        }
        Emit::Forth => crate::forth::emit(engine, reporter)?,
    })
}

impl From<plc_codegen::Error> for Failure {
    fn from(error: plc_codegen::Error) -> Failure {
        failure("codegen", error)
    }
}

fn pvm_text(program: &mut dyn Program) -> String {
    let mut text = String::new();
    for id in program.own_predicates() {
        let predicate = program.predicate(id);
        let atoms = program.atoms();
        let (module, name) = (atoms.name(predicate.module), atoms.name(predicate.functor.name()));
        let indicator = format!("{module}:{name}/{}", predicate.functor.arity());
        for (index, clause) in program.clauses(id).into_iter().enumerate() {
            text += &format!("{indicator}, clause {}\n", index + 1);
            let words = plc_frontend::pvm::compile(predicate.module, clause.head, clause.body)
                .expect("the loader has compiled this clause before");
            pvm::write_clause(&mut text, pvm::Clause::from_words(&words), program.atoms());
            text.push('\n');
        }
    }
    text
}
