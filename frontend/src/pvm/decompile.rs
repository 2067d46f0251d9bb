//! From a PVM block back to terms.

use plc_ir::program::ClauseTerms;
use plc_ir::pvm::{Clause, Instr};
use plc_ir::term::BoxHeader;
use plc_ir::{Atom, Functor, Heap, Term, atom};
use smallvec::SmallVec;

/// Rebuilds the terms of a clause, with new variables. A variable goal comes back as `call/1`.
pub fn decompile(clause: Clause, heap: &mut Heap) -> ClauseTerms {
    let mut decompiler = Decompiler {
        heap,
        variables: SmallVec::from_elem(None, clause.sizes().slots as usize),
        terms: SmallVec::new(),
        structures: SmallVec::new(),
        constructs: SmallVec::new(),
    };
    for (_, instr) in clause.instructions() {
        decompiler.step(instr, clause.functor());
    }
    if clause.is_fact() {
        return ClauseTerms { head: decompiler.take(clause.functor()), body: atom!("true").into() };
    }
    let body = decompiler.conjunction(1);
    ClauseTerms { head: decompiler.terms[0], body }
}

/// A control construct that has begun.
struct Construct {
    opener: Opener,
    /// Where the goals of its current part start among the finished terms.
    part: usize,
}

#[derive(Clone, Copy)]
enum Opener {
    Group,
    Qualify,
    Or,
    Arrow(Atom),
}

struct Decompiler<'a> {
    heap: &'a mut Heap,
    variables: SmallVec<[Option<Term>; 8]>,
    /// Finished terms that wait for what contains them: the head, goals, then arguments.
    terms: SmallVec<[Term; 16]>,
    /// Unfinished structures, each with the length of `terms` that completes it.
    structures: SmallVec<[(Functor, usize); 8]>,
    constructs: SmallVec<[Construct; 4]>,
}

impl Decompiler<'_> {
    #[inline]
    fn step(&mut self, instr: Instr, head: Functor) {
        let term = match instr {
            Instr::Const(atom) => atom.into(),
            Instr::Nil => Term::NIL,
            Instr::Immediate(value) => Term::small(value),
            Instr::Boxed(words) => self
                .heap
                .boxed(BoxHeader::from_bits(words[0]).expect("a box starts with its header"), &words[1..]),
            Instr::Var(slot) | Instr::FirstVar(slot) => {
                *self.variables[slot].get_or_insert_with(|| self.heap.var())
            }
            Instr::Void => self.heap.var(),
            Instr::Functor(functor) | Instr::LastFunctor(functor) if functor.arity() == 0 => {
                self.heap.skeleton(functor)
            }
            Instr::Functor(functor) | Instr::LastFunctor(functor) => return self.open_structure(functor),
            Instr::List | Instr::LastList => return self.open_structure(Functor::LIST),
            Instr::Enter => self.take(head),
            Instr::Call(procedure) | Instr::Depart(procedure) => self.take(procedure.functor),
            Instr::Cut | Instr::LocalCut { .. } => atom!("!").into(),
            Instr::True => atom!("true").into(),
            Instr::Fail => atom!("fail").into(),
            Instr::Group | Instr::Not { .. } => return self.open_construct(Opener::Group),
            Instr::Or { .. } => return self.open_construct(Opener::Or),
            Instr::If { .. } => return self.open_construct(Opener::Arrow(atom!("->"))),
            Instr::SoftIf { .. } => return self.open_construct(Opener::Arrow(atom!("*->"))),
            Instr::Qualify(module) => {
                self.terms.push(module.into());
                return self.open_construct(Opener::Qualify);
            }
            Instr::Then { .. } | Instr::SoftThen { .. } => {
                let opener = self.close_part();
                return self.open_construct(opener);
            }
            Instr::Else { .. } => {
                if let Opener::Arrow(arrow) = self.close_part() {
                    self.wrap(arrow, 2);
                }
                return self.open_construct(Opener::Or);
            }
            Instr::NoElse => {
                // The arrow alone is the whole construct.
                let construct = self.constructs.last_mut().expect("noelse follows else");
                *construct = Construct { opener: Opener::Group, part: construct.part - 1 };
                return;
            }
            Instr::End => {
                return match self.close_part() {
                    Opener::Or => self.wrap(atom!(";"), 2),
                    Opener::Qualify => self.wrap(atom!(":"), 2),
                    _ => {}
                };
            }
            Instr::EndNot { .. } => {
                self.close_part();
                return self.wrap(atom!("\\+"), 1);
            }
            Instr::Pop | Instr::InitVar(_) | Instr::Exit | Instr::Shortcut(_) => return,
        };
        self.terms.push(term);
        while let Some(&(functor, _)) = self.structures.last().filter(|&&(_, end)| end == self.terms.len()) {
            self.structures.pop();
            self.wrap(functor.name(), functor.arity());
        }
    }

    fn open_structure(&mut self, functor: Functor) {
        self.structures.push((functor, self.terms.len() + functor.arity()));
    }

    fn open_construct(&mut self, opener: Opener) {
        self.constructs.push(Construct { opener, part: self.terms.len() });
    }

    /// Joins the goals of the current part into one term.
    fn close_part(&mut self) -> Opener {
        let construct = self.constructs.pop().expect("control instructions nest");
        let goal = self.conjunction(construct.part);
        self.terms.push(goal);
        construct.opener
    }

    fn conjunction(&mut self, start: usize) -> Term {
        let goals = self.terms.drain(start..).rev();
        goals.reduce(|rest, goal| self.heap.compound(atom!(","), &[goal, rest])).expect("a part has a goal")
    }

    /// Makes a term of the newest finished ones.
    fn take(&mut self, functor: Functor) -> Term {
        let start = self.terms.len() - functor.arity();
        let term = self.heap.compound(functor.name(), &self.terms[start..]);
        self.terms.truncate(start);
        term
    }

    fn wrap(&mut self, name: Atom, arity: usize) {
        let term = self.take(Functor::new(name, arity));
        self.terms.push(term);
    }
}
