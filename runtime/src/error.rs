//! Exceptions on their way out of a built-in.

use plc_ir::{Functor, Term};

use crate::machine::Machine;

pub type Result<T> = std::result::Result<T, Exception>;

/// The terms in here are on the heap, and must reach the unwinder before it is collected.
#[derive(Debug)]
pub enum Exception {
    /// The first argument of `error/2`. The caller of the built-in adds the context.
    Error(Term),
    /// A whole ball.
    Ball(Term),
    /// A limit was reached. It holds no term, since the heap may be full.
    Resource(&'static str),
    Halt(i32),
}

impl Machine {
    /// The error `name(words..., terms...)`.
    #[cold]
    pub fn error(&mut self, name: &str, words: &[&str], terms: &[Term]) -> Exception {
        let mut args: Vec<Term> = words.iter().map(|word| self.atom(word)).collect();
        args.extend(terms);
        Exception::Error(self.compound(name, &args))
    }

    pub fn instantiation_error(&mut self) -> Exception {
        self.error("instantiation_error", &[], &[])
    }

    pub fn uninstantiation_error(&mut self, culprit: Term) -> Exception {
        self.error("uninstantiation_error", &[], &[culprit])
    }

    pub fn type_error(&mut self, expected: &str, culprit: Term) -> Exception {
        self.error("type_error", &[expected], &[culprit])
    }

    /// A type error, or an instantiation error if `culprit` is unbound.
    pub fn expected(&mut self, expected: &str, culprit: Term) -> Exception {
        if culprit.is_var() { self.instantiation_error() } else { self.type_error(expected, culprit) }
    }

    pub fn domain_error(&mut self, domain: &str, culprit: Term) -> Exception {
        self.error("domain_error", &[domain], &[culprit])
    }

    pub fn existence_error(&mut self, kind: &str, culprit: Term) -> Exception {
        self.error("existence_error", &[kind], &[culprit])
    }

    pub fn permission_error(&mut self, action: &str, kind: &str, culprit: Term) -> Exception {
        self.error("permission_error", &[action, kind], &[culprit])
    }

    pub fn representation_error(&mut self, limit: &str) -> Exception {
        self.error("representation_error", &[limit], &[])
    }

    pub fn evaluation_error(&mut self, cause: &str) -> Exception {
        self.error("evaluation_error", &[cause], &[])
    }

    /// Adds the operating system's or the reader's own words to an error.
    #[cold]
    pub fn explained(&mut self, error: Exception, message: &str) -> Exception {
        let Exception::Error(formal) = error else { return error };
        let context = [self.heap.var(), self.atom(message)];
        let context = self.compound("context", &context);
        Exception::Ball(self.compound("error", &[formal, context]))
    }

    /// Runs a primitive whose errors should name the predicate that the program called.
    #[inline]
    pub fn on_behalf_of<T>(
        &mut self,
        name: &str,
        arity: usize,
        primitive: impl FnOnce(&mut Machine) -> Result<T>,
    ) -> Result<T> {
        match primitive(self) {
            Err(Exception::Error(formal)) => {
                let culprit = Functor::new(self.atoms.intern(name), arity.min(Functor::MAX_ARITY));
                Err(Exception::Ball(self.error_ball(formal, Some(culprit))))
            }
            outcome => outcome,
        }
    }

    pub fn atom(&mut self, name: &str) -> Term {
        self.watch_atoms();
        Term::atom(self.atoms.intern(name))
    }

    pub fn compound(&mut self, name: &str, args: &[Term]) -> Term {
        let name = self.atoms.intern(name);
        self.heap.compound(name, args)
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Term {
        self.compound("/", &[functor.name().into(), Term::small(functor.arity() as i64)])
    }
}
