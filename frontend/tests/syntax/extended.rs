//! The default dialect. A line without an arrow must come back unchanged.

use plc_frontend::write::WriteOptions;
use plc_ir::atom;

use crate::Syntax;

#[test]
fn everyday_tokens() {
    let table = r#"
        [1_000_000,1 000,1_⏎ 2,0xff_ff,16'ff,36'Z,0'']  ==>  [1000000,1000,12,65535,255,35,39]
        0b10 0000  ==>  32
        [1 2]  ==>  OperatorExpected
        [1e10,1E-2,1_0.5,1.0e15,1.0e-5]  ==>  [10000000000.0,0.01,10.5,1.0e+15,1.0e-5]
        [1.0Inf,-1.0Inf,1.5NaN,-0.0,1r3,-2r3]
        4r2  ==>  2
        1r0  ==>  IllegalNumber
        123_456_789_012_345_678_901_234  ==>  123456789012345678901234
        '\e\s\u00e9\U0001F600\ud83d\ude00\101\\x41'  ==>  '\x1B\ é😀😀AA'
        'a\c ⏎ b\⏎  c⏎'  ==>  'abc\n'
        ["a\"b'",'a\'b"']
        `ab`  ==>  [97,98]
        [é,Éa,日本,→,'a→']
        t{b:1, 'A':(a,b), -1: -, a:x:y}  ==>  t{-1: -,'A': (a,b),a:x:y,b:1}
        [t{},t{a:u{b:[]}},t{a:1}.a.f(x),- a.b,(a+b).c,f(),+()]  ==>  [t{},t{a:u{b:[]}},t{a:1}.a.f(x),-a.b,(a+b).c,f(),+()]
        \+{a:b}  ==>  \+ {a:b}
        t{a:1,a:2}  ==>  DuplicateKey
        t{a}  ==>  KeyExpected
        t{a:1,}  ==>  KeyExpected
        X(a)  ==>  VariableAsFunctor
        ‘a’  ==>  TypographicQuote('‘')
    "#;
    Syntax::new(false).check(WriteOptions::quoted(), table);
}

#[test]
fn lenient_operators() {
    let table = r"
        f(a:-b,c)  ==>  f((a:-b),c)
        [a;b|c->d]  ==>  [(a;b)|(c->d)]
        X = \+a,b  ==>  X=(\+a),b
        * = *  ==>  (*)=(*)
        dynamic = a  ==>  (dynamic)=a
        dynamic mod/3  ==>  dynamic (mod)/3
        :-dynamic a/1,b/2
        - 1
        -(1)  ==>  - 1
        - - 1
        1- -1
        \+ {a}
        a|b
        a:b:c
        f(x)mod[a]
        1=2=3  ==>  PriorityClash
    ";
    Syntax::new(false).check(WriteOptions::quoted(), table);
}

#[test]
fn write_options() {
    let mut syntax = Syntax::new(false);
    let shallow = WriteOptions { max_depth: 3, ..WriteOptions::quoted() };
    syntax.check(shallow, "f([1,2,3],g(h(i)),a+b+c+d)  ==>  f([1|...],g(h(...)),... + ... + d)");
    syntax
        .check(WriteOptions { space_arguments: true, ..WriteOptions::quoted() }, "f(a+b, [1, 2|c], {a, b})");
    syntax.check(WriteOptions { priority: 499, ..WriteOptions::quoted() }, "(a+b)");
    syntax.check(WriteOptions::plain(), r#"f('a b',"c",- '')  ==>  f(a b,c,-)"#);
}

#[test]
fn cyclic_terms_are_written_as_equations() {
    let mut syntax = Syntax::new(false);
    for (text, expected) in [
        ("f(X,Y)=[a|Y]", "@(S_1,[S_1=f(S_1,S_2),S_2=[a|S_2]])"),
        ("X+Y= -Y", "@(S_1,[S_1=S_1+S_2,S_2= -S_2])"),
    ] {
        let read = syntax.parse(text).unwrap().unwrap();
        let values: [_; 2] = read.term.args_of(atom!("=")).unwrap();
        for (variable, value) in read.variables.iter().zip(values) {
            // SAFETY: the variable is an unbound cell of the live heap.
            unsafe { variable.term.cell().write(value) };
        }
        assert_eq!(syntax.write(values[0], WriteOptions::quoted()), expected);
    }
}

#[test]
fn depth_costs_no_native_stack() {
    const DEPTH: usize = 200_000;
    for (open, close) in [("f(", ")"), ("[", "]"), ("a^", ""), ("", "+a"), ("- ", ""), ("{", "}")] {
        let text = format!("{}1{}", open.repeat(DEPTH), close.repeat(DEPTH));
        let written = Syntax::new(false).rewrite(&text, WriteOptions::quoted());
        assert!(written == text, "{open}{close}");
    }
}
