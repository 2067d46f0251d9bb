//! Exceptions in words.

mod database;
mod phrases;

use plc_ir::{Term, View, atom};

use crate::core::text::Style;
use crate::io::Io;

impl Io {
    /// One sentence on what `ball` means, with no prefix and no final newline.
    pub(crate) fn describe_error(&self, ball: Term) -> String {
        let Some([formal, context]) = ball.args_of(atom!("error")) else {
            return match ball.as_atom().map(|name| self.program.atoms.name(name)) {
                Some("time_limit_exceeded") => "the time limit was exceeded".into(),
                Some("inference_limit_exceeded") => "the inference limit was exceeded".into(),
                Some("$aborted") => "the program was aborted".into(),
                _ => format!("unhandled exception: {}", self.brief(ball)),
            };
        };
        let (place, detail) = self.describe_context(context);
        let mut sentence = self.describe_formal(formal);
        // An unknown procedure is its own context, and saying so twice helps nobody.
        if let Some(place) = place.filter(|place| sentence != format!("unknown procedure {place}")) {
            sentence = format!("{place}: {sentence}");
        }
        detail.map_or(sentence.clone(), |detail| format!("{sentence} ({detail})"))
    }

    fn brief(&self, term: Term) -> String {
        const MAX_BYTES: usize = 400;
        let mut text = self.term_text(term, Style::Brief);
        if text.len() > MAX_BYTES {
            text.truncate(text.floor_char_boundary(MAX_BYTES));
            text.push_str("...");
        }
        text
    }

    /// An atom of an error term, such as `past_end_of_stream`, as words.
    fn words(&self, term: Term) -> String {
        match term.view() {
            View::Atom(name) => self.program.atoms.name(name).replace('_', " "),
            View::Str(text) => text.as_str().into(),
            _ => self.brief(term),
        }
    }

    /// The name and the arguments of an atom or a compound term.
    fn parts(&self, term: Term) -> (&str, Vec<Term>) {
        term.as_callable()
            .map_or(("", Vec::new()), |term| (self.program.atoms.name(term.name()), term.args().collect()))
    }

    /// Where the error arose, and any further explanation.
    fn describe_context(&self, context: Term) -> (Option<String>, Option<String>) {
        let plain = |term: Term| {
            self.term_text(term, if term.as_compound().is_some() { Style::Brief } else { Style::Plain })
        };
        let (name, args) = self.parts(context);
        match (name, &args[..]) {
            ("context", &[culprit, message]) => {
                let place = match self.parts(culprit) {
                    ("file" | "stream", args) if args.len() == 4 => self.describe_context(culprit).0,
                    ("prolog_stack", args) => args.first().and_then(|&frames| {
                        let [_, origin, _] = self.parts(frames.as_cons()?.0).1[..] else { return None };
                        let ("foreign", args) = self.parts(origin) else { return None };
                        self.describe_predicate(*args.first()?)
                    }),
                    _ => self.describe_predicate(culprit),
                };
                (place, (!message.is_var()).then(|| plain(message)))
            }
            ("file" | "stream", &[origin, line, column, _]) => {
                let origin = if name == "file" { plain(origin) } else { "input".into() };
                let column = column.as_small().map_or(String::new(), |column| format!(":{}", column + 1));
                (Some(format!("{origin}:{}{column}", plain(line))), None)
            }
            ("string", &[text, offset]) => {
                let position = offset.as_small().map_or(1, |offset| offset + 1);
                (None, Some(format!("at character {position} of {}", self.brief(text))))
            }
            ("-", &[end, left]) if end.as_atom() == Some(atom!("end_of_file")) => {
                (None, Some(format!("{} characters before the end of the input", self.brief(left))))
            }
            ("/" | ":", [_, _]) => (self.describe_predicate(context), None),
            _ if context.is_var() => (None, None),
            _ => (None, Some(self.brief(context))),
        }
    }

    fn describe_predicate(&self, indicator: Term) -> Option<String> {
        if let Some([name, arity]) = indicator.args_of(atom!("/"))
            && name.as_atom().is_some()
        {
            return Some(format!("{}/{}", self.brief(name), self.brief(arity)));
        }
        match indicator.args_of(atom!(":")) {
            Some([module, inner])
                if [Some(atom!("system")), Some(atom!("user"))].contains(&module.as_atom()) =>
            {
                inner
                    .args_of::<2>(atom!(":"))
                    .map_or_else(|| self.describe_predicate(inner), |_| Some(self.brief(inner)))
            }
            _ => (!indicator.is_var()).then(|| self.brief(indicator)),
        }
    }

    fn describe_formal(&self, formal: Term) -> String {
        let (name, args) = self.parts(formal);
        match (name, &args[..]) {
            ("instantiation_error", []) => "arguments are not sufficiently instantiated".into(),
            ("uninstantiation_error", &[found]) => {
                format!("expected an unbound variable, but found {}", self.brief(found))
            }
            ("type_error", &[kind, found]) if self.words(kind) == "evaluable" => {
                format!("{} is not an arithmetic function", self.brief(found))
            }
            ("type_error", &[kind, found]) => {
                format!(
                    "expected {}, but found {} ({})",
                    self.wanted(kind),
                    self.brief(found),
                    kind_of(found)
                )
            }
            ("domain_error", &[domain, found])
                if let ("row_arity", args) = self.parts(domain)
                    && let [width] = args[..] =>
            {
                format!(
                    "expected rows of width {}, but found one of width {}",
                    self.brief(width),
                    self.brief(found)
                )
            }
            ("domain_error", &[domain, found]) => {
                format!("expected {}, but found {}", self.wanted(domain), self.brief(found))
            }
            ("existence_error", &[kind, culprit]) => match &*self.words(kind) {
                "procedure" => {
                    format!("unknown procedure {}", self.describe_predicate(culprit).unwrap_or_default())
                }
                "source sink" => format!("file {} does not exist", self.brief(culprit)),
                "matching rule" => format!("no rule matches {}", self.brief(culprit)),
                kind => format!("{kind} {} does not exist", self.brief(culprit)),
            },
            ("existence_error", &[kind, culprit, place]) => {
                format!(
                    "{} {} does not exist in {}",
                    self.words(kind),
                    self.brief(culprit),
                    self.brief(place)
                )
            }
            ("permission_error", &[action, kind, culprit]) => {
                describe_permission(&self.words(action), &self.words(kind), &self.brief(culprit))
            }
            ("representation_error", &[limit]) => self.name_of(limit).and_then(phrases::limit).map_or_else(
                || format!("cannot represent this value: it is beyond the limit on {}", self.words(limit)),
                String::from,
            ),
            ("evaluation_error", &[cause]) => match &*self.words(cause) {
                "zero divisor" => "division by zero".into(),
                "undefined" => "the result is undefined".into(),
                cause => format!("arithmetic error: {cause}"),
            },
            ("resource_error", &[resource]) if self.words(resource) == "stack" => {
                "out of resources: stack (if this is no runaway recursion, raise the stack limit)".into()
            }
            ("resource_error", &[resource]) => format!("out of resources: {}", self.words(resource)),
            ("syntax_error", &[cause]) => format!("syntax error: {}", self.describe_syntax(cause)),
            ("system_error", []) => "the operating system reported an error".into(),
            ("system_error", &[cause]) => format!("system error: {}", self.words(cause)),
            ("database_error", &[cause]) => database::describe_cause(&self.words(cause)),
            ("process_error", &[program, status]) => {
                format!("{} ended with {}", self.brief(program), self.brief(status))
            }
            ("yaml_error", &[_, cause]) => format!("malformed YAML: {}", self.words(cause)),
            ("io_error", &[action, _]) => format!("could not {}", self.words(action)),
            ("format", &[cause]) => format!("bad format: {}", self.words(cause)),
            ("format_argument_type", &[directive, found]) => {
                format!("~{} cannot print {} ({})", self.words(directive), self.brief(found), kind_of(found))
            }
            ("assertion_failed", &[goal]) => format!("assertion failed: {}", self.brief(goal)),
            ("assertion_error", &[reason, goal]) => self.describe_assertion(reason, goal),
            ("opt_error", &[fault]) => self.describe_option(fault),
            ("determinism_error", &[culprit, _, found, _]) if self.words(found) == "fail" => {
                format!("{} must succeed, but has failed", self.brief(culprit))
            }
            ("determinism_error", &[culprit, _, found, _]) if self.words(found) == "nondet" => {
                format!("{} must be deterministic, but has left a choice point", self.brief(culprit))
            }
            ("determinism_error", &[culprit, expected, ..]) => {
                format!("{} is not {}", self.brief(culprit), self.words(expected))
            }
            ("signal", &[name, _]) => format!("caught the signal {}", self.words(name)),
            ("occurs_check", &[variable, term]) => {
                format!("{} occurs in {}", self.brief(variable), self.brief(term))
            }
            ("out_of_scope", &[feature]) => format!("{} are out of scope for plc", self.words(feature)),
            _ => format!("unknown error {}", self.brief(formal)),
        }
    }

    fn describe_syntax(&self, cause: Term) -> String {
        let (name, args) = self.parts(cause);
        let known = match (name, &args[..]) {
            (name, []) => phrases::prolog_fault(name),
            ("json", &[fault]) => match self.parts(fault) {
                ("json_expected", args) if let [word] = args[..] => {
                    return format!("expected the JSON constant {}", self.brief(word));
                }
                (name, _) => phrases::json_fault(name),
            },
            ("base64_char", &[digit, text]) => {
                return format!("{} in {} is not a Base64 digit", self.brief(digit), self.brief(text));
            }
            _ => None,
        };
        known.map_or_else(|| self.words(cause), String::from)
    }

    fn describe_assertion(&self, reason: Term, goal: Term) -> String {
        let own = goal.args_of(atom!(":")).filter(|[module, _]| module.as_atom() == Some(atom!("user")));
        let sentence = format!("assertion failed: {}", self.brief(own.map_or(goal, |[_, goal]| goal)));
        match reason.args_of(atom!("error")) {
            _ if reason.as_atom() == Some(atom!("fail")) => sentence,
            // Assertions may nest without end, in a cyclic ball.
            Some([formal, _]) if self.parts(formal).0 != "assertion_error" => {
                format!("{sentence}, which raised an error: {}", self.describe_error(reason))
            }
            _ => format!("{sentence}, which threw {}", self.brief(reason)),
        }
    }

    /// A fault that `argv_options/4` found.
    fn describe_option(&self, fault: Term) -> String {
        let spelled = |flag: Term| {
            let name = self.term_text(flag.args_of(atom!(":")).map_or(flag, |[_, flag]| flag), Style::Plain);
            format!("{}{name}", if name.chars().count() == 1 { "-" } else { "--" })
        };
        let (name, args) = self.parts(fault);
        match (name, &args[..]) {
            ("unknown_option", &[flag]) => format!("unknown option {}", spelled(flag)),
            ("missing_value", &[flag, kind]) => {
                format!("option {} needs {}", spelled(flag), self.wanted(kind))
            }
            ("value_type", &[flag, kind, found]) => {
                format!(
                    "option {} needs {}, but found {}",
                    spelled(flag),
                    self.wanted(kind),
                    self.brief(found)
                )
            }
            _ => format!("bad command line: {}", self.brief(fault)),
        }
    }

    /// A type or a domain, as a noun phrase.
    fn wanted(&self, kind: Term) -> String {
        let (name, args) = self.parts(kind);
        match (name, &args[..]) {
            (name, []) if let Some(noun) = phrases::noun(name) => noun,
            ("list" | "list_of", &[element]) => format!("a list of type {}", self.words(element)),
            ("field_of", &[record]) => format!("a field of the record {}", self.brief(record)),
            ("between", &[low, high]) => format!("a value from {} to {}", self.brief(low), self.brief(high)),
            ("oneof", &[values]) => format!("one of {}", self.brief(values)),
            _ => {
                let noun = self.words(kind);
                format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
            }
        }
    }
}

fn describe_permission(action: &str, kind: &str, culprit: &str) -> String {
    let verb = if action == "input" { "read from" } else { "write to" };
    match (action, kind) {
        ("input", "past end of stream") => format!("cannot read past the end of {culprit}"),
        ("input", "stream") => format!("cannot read from the output stream {culprit}"),
        ("output", "stream") => format!("cannot write to the input stream {culprit}"),
        ("input" | "output", "binary stream") => format!("cannot {verb} the binary stream {culprit} as text"),
        ("input" | "output", "text stream") => format!("cannot {verb} the text stream {culprit} as bytes"),
        (_, "source sink") => format!("no permission to {action} {culprit}"),
        _ => format!("no permission to {action} {kind} {culprit}"),
    }
}

fn kind_of(term: Term) -> &'static str {
    match term.view() {
        View::Var(_) => "a variable",
        View::Int(_) | View::Big(_) => "an integer",
        View::Rational(_) => "a rational",
        View::Float(_) => "a float",
        View::Atom(_) if term.is_nil() => "an empty list",
        View::Atom(_) => "an atom",
        View::Str(_) => "a string",
        View::Compound(_) if crate::core::terms::skip_list(term).1.is_nil() => "a list",
        View::Compound(_) => "a compound term",
    }
}
