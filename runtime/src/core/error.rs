//! Exceptions on their way out of a built-in.

use plc_ir::{Functor, Term, atom};

use crate::core::Core;

pub(crate) type Result<T> = std::result::Result<T, Exception>;

/// The terms in here are on the heap, and must reach the unwinder before it is collected.
#[derive(Debug)]
pub(crate) enum Exception {
    /// The first argument of `error/2`. The caller of the built-in adds the context.
    Error(Term),
    /// A whole ball.
    Ball(Term),
    /// A limit was reached. It holds no term, since the heap may be full.
    Resource(&'static str),
    Halt(i32),
    /// The exception that a handler has just refused, which is still where the unwinder keeps it.
    PassedOn,
}

impl Core {
    /// The error `name(words..., terms...)`.
    #[cold]
    pub(crate) fn error(&mut self, name: &str, words: &[&str], terms: &[Term]) -> Exception {
        let mut args: Vec<Term> = words.iter().map(|word| self.atom(word)).collect();
        args.extend(terms);
        Exception::Error(self.compound(name, &args))
    }

    pub(crate) fn instantiation_error(&mut self) -> Exception {
        self.error("instantiation_error", &[], &[])
    }

    pub(crate) fn uninstantiation_error(&mut self, culprit: Term) -> Exception {
        self.error("uninstantiation_error", &[], &[culprit])
    }

    pub(crate) fn type_error(&mut self, expected: &str, culprit: Term) -> Exception {
        self.error("type_error", &[expected], &[culprit])
    }

    /// A type error, or an instantiation error if `culprit` is unbound.
    pub(crate) fn expected(&mut self, expected: &str, culprit: Term) -> Exception {
        if culprit.is_var() { self.instantiation_error() } else { self.type_error(expected, culprit) }
    }

    pub(crate) fn domain_error(&mut self, domain: &str, culprit: Term) -> Exception {
        self.error("domain_error", &[domain], &[culprit])
    }

    pub(crate) fn existence_error(&mut self, kind: &str, culprit: Term) -> Exception {
        self.error("existence_error", &[kind], &[culprit])
    }

    pub(crate) fn permission_error(&mut self, action: &str, kind: &str, culprit: Term) -> Exception {
        self.error("permission_error", &[action, kind], &[culprit])
    }

    pub(crate) fn representation_error(&mut self, limit: &str) -> Exception {
        self.error("representation_error", &[limit], &[])
    }

    pub(crate) fn evaluation_error(&mut self, cause: &str) -> Exception {
        self.error("evaluation_error", &[cause], &[])
    }

    /// For a use of something that the program's native code was not made ready for.
    #[cold]
    pub(crate) fn unforeseen(&mut self, feature: &str, example: &str) -> Exception {
        let culprit = self.atom(feature);
        let error = self.permission_error("use", "feature", culprit);
        self.explained(
            error,
            &format!("the program was compiled without it; any clause that calls {example} turns it on"),
        )
    }

    /// Adds the operating system's or the reader's own words to an error.
    #[cold]
    pub(crate) fn explained(&mut self, error: Exception, message: &str) -> Exception {
        let Exception::Error(formal) = error else { return error };
        let context = [self.heap.var(), self.atom(message)];
        let context = self.compound("context", &context);
        Exception::Ball(self.compound("error", &[formal, context]))
    }

    /// `error(Formal, Context)`, in the form that the dialect asks for.
    pub(crate) fn error_ball(&mut self, formal: Term, culprit: Option<Functor>) -> Term {
        let context = match culprit.map(|functor| self.indicator(functor)) {
            None => self.heap.var(),
            Some(indicator) if self.is_iso() => indicator,
            Some(indicator) => {
                let message = self.heap.var();
                self.heap.compound(atom!("context"), &[indicator, message])
            }
        };
        self.heap.compound(atom!("error"), &[formal, context])
    }

    pub(crate) fn atom(&mut self, name: &str) -> Term {
        self.watch_atoms();
        Term::atom(self.program.atoms.intern(name))
    }

    pub(crate) fn compound(&mut self, name: &str, args: &[Term]) -> Term {
        let name = self.program.atoms.intern(name);
        self.heap.compound(name, args)
    }

    /// `Name/Arity`.
    pub(crate) fn indicator(&mut self, functor: Functor) -> Term {
        self.compound("/", &[functor.name().into(), Term::small(functor.arity() as i64)])
    }
}
