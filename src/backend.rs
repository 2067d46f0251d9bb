//! Hands a loaded program to the back end that makes the form asked for.

use plc_ir::layout::NativeProgram;
use plc_ir::program::Program;
use plc_ir::pvm;
use plc_runtime::Engine;

use crate::arguments::{Build, Emit};
use crate::report::{Reporter, Result, failure};

/// For an executable, this is the object to link.
pub fn emit(engine: &mut Engine, build: &Build, _reporter: Reporter) -> Result<Vec<u8>> {
    match build.emit {
        Emit::Pvm => Ok(pvm_text(engine.program()).into_bytes()),
        _ => Err(failure("codegen", "this build of plc has no back end for that form")),
    }
}

pub enum Jit {}

impl Jit {
    pub fn native(&self) -> &NativeProgram {
        match *self {}
    }
}

pub fn jit(_engine: &mut Engine, _opt_level: u8) -> Result<Jit> {
    Err(failure("codegen", "this build of plc has no native back end: use --interpret"))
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
