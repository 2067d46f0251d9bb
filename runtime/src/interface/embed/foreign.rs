//! Rust closures as predicates.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use plc_ir::layout::MAX_ARGS;
use plc_ir::{Functor, Term, atom};
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::from_term::from_term;
use super::to_term::ToTerm;
use super::{Arguments, Error, Query, Result, Value};
use crate::core::memory::Handle;
use crate::execution::hosting::{Answer, Stop};
use crate::interface::engine::Engine;
use crate::machine::Machine;

/// One call of a Rust predicate: its arguments, counted from zero, and the way back into Prolog.
///
/// ```
/// use plc_runtime::{Out, Program};
///
/// let mut engine = Program::empty().engine()?;
/// engine.consult("price(tea, 3).")?;
/// engine.define("total", 3, |call| {
///     let (item, count): (String, i64) = (call.get(0)?, if call.is_bound(1) { call.get(1)? } else { 1 });
///     match call.once::<i64>("price", (item, Out))? {
///         Some(price) => call.unify(2, price * count),
///         None => Ok(false),
///     }
/// })?;
/// assert_eq!(engine.once("total", ("tea", 4, Out))?, Some(12));
/// # Ok::<(), plc_runtime::Error>(())
/// ```
pub struct Call<'m> {
    machine: &'m mut Machine,
    goal: Handle,
}

impl Call<'_> {
    fn argument(&self, index: usize) -> Result<Term> {
        let goal = self.machine.rooted(self.goal).as_callable().filter(|goal| index < goal.arity());
        goal.map(|goal| goal.arg(index))
            .ok_or_else(|| Error::Conversion(format!("the predicate has no argument {index}")))
    }

    /// Whether there is such an argument, and it is not a variable.
    pub fn is_bound(&self, index: usize) -> bool {
        self.argument(index).is_ok_and(|argument| !argument.is_var())
    }

    /// Reads an argument. If it does not fit, the error is Prolog's instantiation or type error.
    pub fn get<T: DeserializeOwned>(&mut self, index: usize) -> Result<T> {
        let argument = self.argument(index)?;
        self.machine.building(|m| match from_term(m, argument) {
            Err(Error::Conversion(message)) if argument.is_var() => {
                Err(Error::formal("instantiation_error", Vec::new(), message))
            }
            Err(Error::Conversion(message)) => {
                let expected =
                    std::any::type_name::<T>().split('<').next().and_then(|path| path.rsplit("::").next());
                Err(Error::formal(
                    "type_error",
                    vec![Value::Atom(expected.unwrap_or_default().into()), from_term(m, argument)?],
                    message,
                ))
            }
            other => other,
        })
    }

    /// Reads all the arguments at once, so that a variable has one number in all of them.
    #[doc(hidden)]
    pub fn arguments(&mut self) -> Result<Vec<Value>> {
        let Some(goal) = self.machine.rooted(self.goal).as_compound() else { return Ok(Vec::new()) };
        self.machine.building(|m| {
            let arguments = m.heap.list_with_tail(goal.args(), Term::NIL);
            from_term(m, arguments)
        })
    }

    /// Unifies an argument with a value. If that fails, so must the predicate.
    pub fn unify(&mut self, index: usize, value: impl Serialize) -> Result<bool> {
        let argument = self.argument(index)?;
        self.machine.building(|m| ToTerm::new(m).term(&value).map(|value| m.unify(argument, value)))
    }

    /// As [`Engine::query`].
    pub fn query<T: DeserializeOwned>(&mut self, name: &str, arguments: impl Arguments) -> Query<'_, T> {
        Query::new(self.machine, None, name, &arguments)
    }

    /// As [`Engine::once`].
    pub fn once<T: DeserializeOwned>(&mut self, name: &str, arguments: impl Arguments) -> Result<Option<T>> {
        self.query(name, arguments).first()
    }

    /// As [`Engine::holds`].
    pub fn holds(&mut self, name: &str, arguments: impl Arguments) -> Result<bool> {
        Ok(self.once::<IgnoredAny>(name, arguments)?.is_some())
    }
}

impl Engine {
    /// Defines a predicate with at most one solution. See [`Call`].
    ///
    /// A compiled program declares it `dynamic`. If the closure panics, the query ends, and the
    /// panic goes on in the Rust code that ran the query.
    pub fn define(
        &mut self,
        name: &str,
        arity: usize,
        predicate: impl Fn(&mut Call) -> Result<bool> + Send + 'static,
    ) -> Result<()> {
        self.add_foreign(name, arity, move |call| predicate(call).map(Answer::Holds))
    }

    /// Defines a predicate with any number of solutions. Each item of the iterator is unified with
    /// the arguments in turn, on backtracking; [`Out`](crate::Out) leaves an argument as it is.
    ///
    /// ```
    /// use plc_runtime::{Out, Program};
    ///
    /// let mut engine = Program::empty().engine()?;
    /// engine.define_many("power", 2, |call| {
    ///     let base: u64 = call.get(0)?;
    ///     Ok((0..).map(move |exponent| Ok((Out, base.pow(exponent)))))
    /// })?;
    /// engine.consult("first_above(Limit, P) :- power(3, P), P > Limit.")?;
    /// assert_eq!(engine.once("first_above", (100, Out))?, Some(243));
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn define_many<I, A>(
        &mut self,
        name: &str,
        arity: usize,
        predicate: impl Fn(&mut Call) -> Result<I> + Send + 'static,
    ) -> Result<()>
    where
        I: IntoIterator<Item = Result<A>, IntoIter: Send + 'static>,
        A: Arguments,
    {
        self.add_foreign(name, arity, move |call| {
            let mut solutions = predicate(call)?.into_iter();
            let mut next = move |m: &mut Machine| {
                solutions.next().map(|row| m.building(|m| ToTerm::new(m).term(&row?))).transpose()
            };
            Ok(Answer::Solutions(Box::new(move |m| m.run_host_code(&mut next))))
        })
    }

    fn add_foreign(
        &mut self,
        name: &str,
        arity: usize,
        predicate: impl Fn(&mut Call) -> Result<Answer> + 'static,
    ) -> Result<()> {
        if arity > MAX_ARGS {
            return Err(Error::Conversion(format!("a predicate has at most {MAX_ARGS} arguments")));
        }
        let predicates = &mut self.machine.hosting.predicates;
        let number = Term::small(predicates.len() as i64);
        predicates
            .push(Rc::new(move |m, goal| m.run_host_code(|machine| predicate(&mut Call { machine, goal }))));
        self.add_clause(|m| {
            let name = m.program.atoms.intern(name);
            let head = m.heap.most_general_term(Functor::new(name, arity));
            let body = m.compound("$foreign", &[number, head]);
            Ok(m.heap.compound(atom!(":-"), &[head, body]))
        })
    }
}

impl Machine {
    /// Runs a closure of the host's, so that neither its errors nor its panics get past Prolog unseen.
    fn run_host_code<T>(
        &mut self,
        run: impl FnOnce(&mut Machine) -> Result<T>,
    ) -> crate::core::error::Result<T> {
        let choice = self.regs.choice;
        let outcome = catch_unwind(AssertUnwindSafe(|| run(self)));
        match outcome {
            Err(payload) => Err(self.stop_query(Stop::Panicked(payload))),
            _ if self.regs.choice != choice => {
                Err(self.stop_query(Stop::Panicked(Box::new("a Rust predicate leaked a query"))))
            }
            Ok(result) => result.map_err(|error| self.exception_for(error)),
        }
    }
}
