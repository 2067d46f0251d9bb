//! Seeded properties of the reader and the writer.

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::ops::OpType;
use plc_frontend::read::{CharSource, Reader, read_term};
use plc_frontend::source::Source;
use plc_frontend::write::WriteOptions;
use plc_ir::Term;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::Syntax;

const NAMES: &[&str] = &[
    "a", "b1", "A", "", " ", "[]", "{}", ".", ",", "|", ";", "!", "-", "+", "*", "^", "=", ":-", "\\+", "\\",
    "mod", "dynamic", "$", "/*", "'", "é", "→", "e", "x1", "r1", "Inf", "\n",
];

const FRAGMENTS: &[&str] = &[
    "a", "X", "_", "0", "1", "'", "\"", "`", "\\", "(", ")", "[", "]", "{", "}", ",", "|", ".", ". ", " ",
    "\n", "-", ":-", "0'", "0x", "e", "r", "1.0", "Inf", "/*", "*/", "%", "é", "“", "\\x", "\\u", "d800",
    "mod", "\0", "\r",
];

#[derive(Clone, Debug)]
enum Tree {
    Variable(usize),
    Integer(i128),
    Float(f64),
    Text(String),
    Node(String, Vec<Tree>),
}

fn trees() -> impl Strategy<Value = Tree> {
    let name = || prop_oneof![9 => select(NAMES).prop_map(str::to_owned), 1 => any::<String>()];
    let leaf = prop_oneof![
        1 => (0..3_usize).prop_map(Tree::Variable),
        3 => (-2..3_i128).prop_map(Tree::Integer),
        1 => any::<i128>().prop_map(Tree::Integer),
        1 => any::<f64>().prop_map(Tree::Float),
        1 => any::<String>().prop_map(Tree::Text),
        5 => name().prop_map(|name| Tree::Node(name, Vec::new())),
    ];
    leaf.prop_recursive(5, 24, 2, move |inner| {
        (name(), prop::collection::vec(inner, 1..3)).prop_map(|(name, args)| Tree::Node(name, args))
    })
}

fn build(tree: &Tree, variables: &[Term], syntax: &mut Syntax) -> Term {
    match tree {
        Tree::Variable(number) => variables[*number],
        Tree::Integer(value) => syntax.heap.big(&(*value).into()),
        Tree::Float(value) => syntax.heap.float(*value),
        Tree::Text(text) if syntax.flags.iso => syntax.atoms.intern(text).into(),
        Tree::Text(text) => syntax.heap.string(text),
        Tree::Node(name, args) => {
            let args: Vec<Term> = args.iter().map(|arg| build(arg, variables, syntax)).collect();
            syntax.heap.compound(syntax.atoms.intern(name), &args)
        }
    }
}

/// Operators that `op/3` would accept: none of the reserved names, and never both infix and postfix.
fn with_operators(iso: bool, operators: &[(u16, OpType, &str)]) -> Syntax {
    operators.iter().fold(Syntax::new(iso), |mut syntax, &(priority, kind, name)| {
        let name_atom = syntax.atoms.intern(name);
        let is_free = !syntax.ops.roles(name_atom).is_operator() && !["[]", "{}", "|", "."].contains(&name);
        if is_free { syntax.with_op(priority, kind, name) } else { syntax }
    })
}

struct Stream<'a>(std::str::Chars<'a>);

impl CharSource for Stream<'_> {
    fn peek(&mut self) -> Option<char> {
        self.0.clone().next()
    }

    fn advance(&mut self) {
        self.0.next();
    }
}

fn soup() -> impl Strategy<Value = String> {
    prop::collection::vec(select(FRAGMENTS), 0..16).prop_map(|fragments| fragments.concat())
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn quoted_output_reads_back(
        tree in trees(),
        iso in any::<bool>(),
        operators in prop::collection::vec((select(&[200, 700, 1100][..]), select(&OpType::ALL[..]), select(NAMES)), 0..8),
    ) {
        let mut syntax = with_operators(iso, &operators);
        let variable_names = ["X", "Y", "Z"].map(|name| (syntax.heap.var(), syntax.atoms.intern(name))).to_vec();
        let variables: Vec<Term> = variable_names.iter().map(|pair| pair.0).collect();
        let term = build(&tree, &variables, &mut syntax);
        let text = syntax.write(term, WriteOptions { variable_names: variable_names.clone(), ..WriteOptions::quoted() });
        let canonical = syntax.write(term, WriteOptions { variable_names, ..WriteOptions::canonical() });
        prop_assert_eq!(syntax.rewrite(&text, WriteOptions::canonical()), canonical.as_str(), "{}", text);
        prop_assert_eq!(syntax.rewrite(&canonical, WriteOptions::quoted()), text);
    }

    #[test]
    fn any_text_is_read_to_its_end(text in soup(), iso in any::<bool>()) {
        let Syntax { heap, atoms, ops, flags } = &mut Syntax::new(iso);
        let source = Source::from_text("soup", text);
        let mut reader = Reader::new(source.text(), 0);
        for _ in 0..=source.text().len() {
            if let Err(error) = reader.read(heap, atoms, ops, flags) {
                prop_assert!(Diagnostic::of_syntax_error(&error, &source).to_text(false).contains('^'));
            }
        }
        prop_assert_eq!(reader.offset(), source.text().len());
    }

    #[test]
    fn a_stream_reads_as_a_text_does(text in soup(), iso in any::<bool>()) {
        let Syntax { heap, atoms, ops, flags } = &mut Syntax::new(iso);
        let mut stream = Stream(text.chars());
        let streamed = read_term(&mut stream, heap, atoms, ops, flags).map(|read| read.map(|read| read.span));
        let whole = Reader::new(&text, 0).read(heap, atoms, ops, flags).map(|read| read.map(|read| read.span));
        prop_assert_eq!(streamed.as_ref().ok(), whole.as_ref().ok());
        if let Ok(Some(span)) = whole {
            prop_assert_eq!(stream.0.as_str(), &text[span.end..]);
        }
    }
}
