use plc_ir::pvm::{self, Clause};
use plc_ir::term::Boxed;
use plc_ir::{Atom, AtomTable, Heap, Term, View, atom};
use rustc_hash::FxHashMap;

use super::{CompileError, Compiler, compile, decompile};

const USER: Atom = atom!("user");

/// Makes random clauses from a seed.
struct Generator {
    heap: Heap,
    state: u64,
    variables: Vec<Term>,
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let mut heap = Heap::with_capacity(1 << 16);
        let variables = (0..1 + seed % 20).map(|_| heap.var()).collect();
        Generator { heap, state: seed, variables }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn compound(&mut self, names: &[Atom], arity: usize, mut part: impl FnMut(&mut Self) -> Term) -> Term {
        let args: Vec<Term> = (0..arity).map(|_| part(self)).collect();
        let name = self.pick(names);
        self.heap.compound(name, &args)
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.below(if depth == 0 { 7 } else { 11 }) {
            0..=3 => self.pick(&self.variables.clone()),
            4 => self.pick(&[atom!("a"), atom!("[]")]).into(),
            5 => {
                let value = self.pick(&[0, -7, 300_000, 1 << 40, -(1 << 58), i64::MAX]);
                self.heap.integer(value)
            }
            6 if self.below(2) == 0 => self.heap.float(1.5),
            6 => self.heap.string("some text"),
            7..=9 => self.compound(&[atom!("."), atom!("+"), atom!("*")], 2, |g| g.term(depth - 1)),
            _ => self.callable(depth - 1),
        }
    }

    fn callable(&mut self, depth: usize) -> Term {
        let arity = self.below(4);
        self.compound(&[atom!("f"), atom!("g")], arity, |g| g.term(depth))
    }

    fn body(&mut self, depth: usize) -> Term {
        let controls = [atom!(","), atom!(","), atom!(";"), atom!("->"), atom!("*->")];
        match self.below(if depth == 0 { 4 } else { 12 }) {
            0 => self.callable(2),
            1 => self.pick(&[atom!("!"), atom!("true"), atom!("fail")]).into(),
            2 => self.compound(&[atom!("is"), atom!("<"), atom!("="), atom!("==")], 2, |g| g.term(1)),
            3 => self.compound(&[atom!("var"), atom!("call")], 1, |g| g.term(0)),
            4 => self.compound(&[atom!("\\+")], 1, |g| g.body(depth - 1)),
            5 => {
                let goal = self.body(depth - 1);
                self.heap.compound(atom!(":"), &[atom!("m").into(), goal])
            }
            _ => self.compound(&controls, 2, |g| g.body(depth - 1)),
        }
    }
}

fn are_variants(pairs: &[(Term, Term)]) -> bool {
    let (mut forward, mut backward) = (FxHashMap::default(), FxHashMap::default());
    let mut pending = pairs.to_vec();
    while let Some((left, right)) = pending.pop() {
        let same = match (left.view(), right.view(), Boxed::of(left), Boxed::of(right)) {
            (View::Var(a), View::Var(b), ..) => {
                *forward.entry(a).or_insert(b) == b && *backward.entry(b).or_insert(a) == a
            }
            (View::Compound(a), View::Compound(b), ..) => {
                pending.extend(a.args().zip(b.args()));
                a.functor() == b.functor()
            }
            (_, _, Some(a), Some(b)) => a.words() == b.words(),
            _ => left.deref() == right.deref(),
        };
        if !same {
            return false;
        }
    }
    true
}

fn comes_back(heap: &mut Heap, head: Term, body: Term) -> bool {
    let words = compile(USER, head, body).unwrap();
    let back = decompile(Clause::from_words(&words), heap);
    are_variants(&[(head, back.head), (body, back.body)])
}

#[test]
fn decompiling_gives_the_clause_back() {
    for seed in 0..3000 {
        let mut generator = Generator::new(seed);
        let (head, body) = (generator.callable(3), generator.body(seed as usize % 6));
        assert!(comes_back(&mut generator.heap, head, body), "seed {seed}");
    }
}

#[test]
fn argument_keys_are_those_of_the_terms() {
    for seed in 0..500 {
        let mut generator = Generator::new(seed);
        let (head, body) = (generator.callable(3), generator.body(1));
        let words = compile(USER, head, body).unwrap();
        for (index, argument) in head.as_callable().unwrap().args().enumerate() {
            assert_eq!(Clause::from_words(&words).arg_key(index), pvm::term_key(argument), "seed {seed}");
        }
    }
}

#[test]
fn deep_terms_and_bodies_come_back() {
    let mut heap = Heap::with_capacity(1 << 23);
    for (name, on_left) in [(atom!("f"), true), (atom!("f"), false), (atom!(","), true), (atom!(";"), false)]
    {
        let leaf: Term = atom!("a").into();
        let nest = |inner| if on_left { [inner, leaf] } else { [leaf, inner] };
        let body = (0..100_000).fold(leaf, |inner, _| heap.compound(name, &nest(inner)));
        assert!(comes_back(&mut heap, leaf, body));
    }
}

#[test]
fn bad_clauses_are_refused() {
    let mut heap = Heap::with_capacity(1 << 12);
    let (head, variable): (Term, Term) = (atom!("a").into(), heap.var());
    assert_eq!(compile(USER, variable, head), Err(CompileError::UnboundHead));
    let body = heap.compound(atom!(","), &[head, Term::small(1)]);
    assert_eq!(compile(USER, head, body), Err(CompileError::NotCallable(body)));

    for name in [atom!(","), atom!("f")] {
        let inner = heap.compound(name, &[head, head]);
        let outer = heap.compound(name, &[inner, head]);
        // SAFETY: the cell is the second argument of `inner`.
        unsafe { inner.as_compound().unwrap().cells().add(1).write(outer) };
        assert_eq!(compile(USER, head, outer), Err(CompileError::Cyclic));
    }

    let shared = (0..100).fold(head, |half, _| heap.compound(atom!("f"), &[half, half]));
    let mut compiler = Compiler::default();
    compiler.word_limit = 1000;
    assert_eq!(compiler.clause(USER, head, shared), Err(CompileError::TooLarge));
}

#[test]
fn text_form_follows_renamed_atoms() {
    let mut heap = Heap::with_capacity(64);
    let (x, y, unused) = (heap.var(), heap.var(), heap.var());
    let list = heap.cons(x, unused);
    let head = heap.compound(atom!("f"), &[list, atom!("a").into()]);
    let sum = heap.compound(atom!("+"), &[x, Term::small(1)]);
    let goals = [heap.compound(atom!("is"), &[y, sum]), heap.compound(atom!("a"), &[y])];
    let mut words = compile(USER, head, heap.compound(atom!(","), &goals)).unwrap();
    pvm::map_atoms(&mut words, |atom| if atom == atom!("a") { atom!("B") } else { atom });

    let mut text = String::new();
    pvm::write_clause(&mut text, Clause::from_words(&words), &AtomTable::default());
    let lines: Vec<&str> = text.lines().map(|line| &line[8..]).collect();
    let expected = "list|  firstvar v0|  void|pop|const 'B'|enter|shortcut v2 = add v0 1 @15|firstvar v2|\
                    lastfunctor +/2|var v0|immediate 1|call is/2|var v2|depart 'B'/1";
    assert_eq!(lines.join("|"), expected);
}
