//! From the tokens of a document to `element(Name, Attributes, Content)`.

use plc_ir::{Term, atom};
use rustc_hash::FxHashMap;
use xmlparser::{ElementEnd, EntityDefinition, Token, Tokenizer};

use super::entities::{Entities, Part, next_part};
use crate::core::text::TextKind;
use crate::machine::Machine;

const MAX_DEPTH: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Preserve,
    /// Drops a line break at the start and at the end of an element.
    Sgml,
    /// Also turns each run of white space into one space.
    Default,
    /// Also trims each text.
    Remove,
}

impl Space {
    pub(super) const NAMES: &[(&str, Space)] = &[
        ("preserve", Space::Preserve),
        ("sgml", Space::Sgml),
        ("default", Space::Default),
        ("remove", Space::Remove),
    ];
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub space: Space,
    pub has_namespaces: bool,
    pub keeps_prefixes: bool,
    pub text: TextKind,
    pub attribute: TextKind,
}

/// A prefix, which may be empty, and a local name.
type Name = (String, String);

/// An element whose end is still to come, or the document.
struct Open {
    name: Name,
    attributes: Vec<(Name, String)>,
    space: Space,
    content: Vec<Term>,
}

pub(super) struct Builder<'a> {
    m: &'a mut Machine,
    settings: Settings,
    source: &'a str,
    entities: Entities,
    /// The namespaces of each prefix, with the innermost last.
    namespaces: FxHashMap<String, Vec<String>>,
    current: Open,
    ancestors: Vec<Open>,
    text: String,
    /// Where the last token of the document itself starts.
    offset: usize,
}

type Result<T = ()> = std::result::Result<T, String>;

impl<'a> Builder<'a> {
    pub(super) fn new(m: &'a mut Machine, settings: Settings, source: &'a str) -> Builder<'a> {
        Builder {
            m,
            settings,
            source,
            entities: Entities::for_document(source),
            namespaces: FxHashMap::default(),
            current: Open {
                name: Name::default(),
                attributes: Vec::new(),
                space: Space::Remove,
                content: Vec::new(),
            },
            ancestors: Vec::new(),
            text: String::new(),
            offset: 0,
        }
    }

    /// An error has its offset in bytes.
    pub(super) fn document(mut self) -> std::result::Result<Term, (String, usize)> {
        self.take(Tokenizer::from(self.source), 0).map_err(|cause| (cause, self.offset))?;
        if !self.current.content.iter().any(|node| node.as_compound().is_some_and(|node| node.arity() == 3)) {
            return Err(("the document has no element".into(), self.source.len()));
        }
        Ok(self.m.heap.list(&self.current.content))
    }

    fn take(&mut self, tokens: Tokenizer, nesting: usize) -> Result {
        let (depth, mut declarations) = (self.ancestors.len(), 0);
        for token in tokens {
            let token = token.map_err(|error| error.to_string())?;
            if nesting == 0 {
                self.offset = token.span().start();
            }
            match token {
                Token::DtdStart { span, .. } => declarations = span.end(),
                Token::DtdEnd { span } => refuse_defaults(&self.source[declarations..span.start()])?,
                Token::EntityDeclaration { span, .. } if span[8..].trim_start().starts_with('%') => {}
                Token::EntityDeclaration {
                    name, definition: EntityDefinition::EntityValue(value), ..
                } => {
                    self.entities.declare(&name, Some(&value))?;
                }
                Token::EntityDeclaration { name, .. } => self.entities.declare(&name, None)?,
                Token::ProcessingInstruction { span, .. } => {
                    self.end_text(false);
                    let text = self.m.atom(&span[2..span.len() - 2]);
                    self.current.content.push(self.m.compound("pi", &[text]));
                }
                Token::ElementStart { prefix, local, .. } => {
                    self.open((prefix.to_string(), local.to_string()))?
                }
                Token::Attribute { prefix, local, value, .. } => {
                    self.add_attribute((prefix.to_string(), local.to_string()), &value, nesting)?;
                }
                Token::ElementEnd { end: ElementEnd::Empty, .. } => self.close()?,
                Token::ElementEnd { end: ElementEnd::Close(prefix, local), span } => {
                    let (own_prefix, own_local) = &self.current.name;
                    if self.ancestors.len() == depth
                        || prefix.as_str() != own_prefix
                        || local.as_str() != own_local
                    {
                        return Err(format!(
                            "{span} does not end the element \"{}\"",
                            qualified(&self.current.name)
                        ));
                    }
                    self.close()?;
                }
                Token::Text { text } => self.add_text(&text, nesting)?,
                Token::Cdata { text, .. } => self.text += &text,
                _ => {}
            }
        }
        if self.ancestors.len() > depth {
            return Err(format!("the element \"{}\" has no end", qualified(&self.current.name)));
        }
        Ok(())
    }

    fn add_text(&mut self, mut text: &str, nesting: usize) -> Result {
        while let Some(part) = next_part(&mut text)? {
            match part {
                Part::Text(plain) => self.text += plain,
                Part::Character(character) => self.text.push(character),
                Part::Entity(name) => {
                    let replacement = self.entities.replacement(name, nesting)?;
                    self.take(Tokenizer::from_fragment(&replacement, 0..replacement.len()), nesting + 1)?;
                }
            }
        }
        Ok(())
    }

    fn end_text(&mut self, ends_element: bool) {
        let (whole, space) = (std::mem::take(&mut self.text), self.current.space);
        let mut text = whole.as_str();
        if space != Space::Preserve {
            text = text.strip_prefix('\n').filter(|_| self.current.content.is_empty()).unwrap_or(text);
            text = text.strip_suffix('\n').filter(|_| ends_element).unwrap_or(text);
        }
        let trimmed = text.trim_ascii();
        if text.is_empty() || trimmed.is_empty() && space != Space::Preserve {
            return;
        }
        let words = || Vec::from_iter(text.split_ascii_whitespace()).join(" ");
        let margin = |has_margin| if has_margin { " " } else { "" };
        let text = match space {
            Space::Preserve | Space::Sgml => text,
            Space::Remove => &words(),
            Space::Default => {
                &[margin(!text.starts_with(trimmed)), &words(), margin(!text.ends_with(trimmed))].concat()
            }
        };
        self.current.content.push(self.m.make_text(self.settings.text, text));
    }

    fn open(&mut self, name: Name) -> Result {
        if self.ancestors.len() == MAX_DEPTH {
            return Err(format!("more than {MAX_DEPTH} levels of elements"));
        }
        self.end_text(false);
        let space = if self.ancestors.is_empty() { self.settings.space } else { self.current.space };
        let element = Open { name, attributes: Vec::new(), space, content: Vec::new() };
        self.ancestors.push(std::mem::replace(&mut self.current, element));
        Ok(())
    }

    fn add_attribute(&mut self, name: Name, text: &str, nesting: usize) -> Result {
        let mut value = String::new();
        self.entities.push_attribute(text, nesting, &mut value)?;
        if let Some(prefix) = declared_prefix(&name) {
            self.namespaces.entry(prefix.to_owned()).or_default().push(value.clone());
        } else if let ("xml", "space", Some(&(_, space))) =
            (&*name.0, &*name.1, Space::NAMES.iter().find(|entry| entry.0 == value))
        {
            self.current.space = space;
        }
        self.current.attributes.push((name, value));
        Ok(())
    }

    fn close(&mut self) -> Result {
        self.end_text(true);
        let parent = self.ancestors.pop().expect("an element is open");
        let Open { name, attributes, content, .. } = std::mem::replace(&mut self.current, parent);
        let mut pairs = Vec::new();
        for (name, value) in &attributes {
            let pair = [self.name_term(name, false)?, self.m.make_text(self.settings.attribute, value)];
            pairs.push(self.m.heap.compound(atom!("="), &pair));
        }
        let parts = [self.name_term(&name, true)?, self.m.heap.list(&pairs), self.m.heap.list(&content)];
        self.current.content.push(self.m.compound("element", &parts));
        for prefix in attributes.iter().filter_map(|(name, _)| declared_prefix(name)) {
            self.namespaces.get_mut(prefix).and_then(Vec::pop);
        }
        Ok(())
    }

    fn name_term(&mut self, name: &Name, is_element: bool) -> Result<Term> {
        let (prefix, local) = name;
        if !self.settings.has_namespaces {
            return Ok(self.m.atom(&qualified(name)));
        }
        let declared = self.namespaces.get(prefix).and_then(|all| all.last()).filter(|uri| !uri.is_empty());
        let (shown_prefix, uri) = match (prefix.as_str(), declared) {
            ("xml" | "xmlns", _) => ("", prefix),
            ("", _) if !is_element || declared.is_none() => return Ok(self.m.atom(local)),
            (_, Some(uri)) => (prefix.as_str(), uri),
            (_, None) => return Err(format!("namespace \"{prefix}\" does not exist")),
        };
        let [shown_prefix, mut namespace, local] = [shown_prefix, uri, local].map(|text| self.m.atom(text));
        if self.settings.keeps_prefixes {
            namespace = self.m.compound("ns", &[shown_prefix, namespace]);
        }
        Ok(self.m.heap.compound(atom!(":"), &[namespace, local]))
    }
}

fn qualified((prefix, local): &Name) -> String {
    if prefix.is_empty() { local.clone() } else { format!("{prefix}:{local}") }
}

fn declared_prefix((prefix, local): &Name) -> Option<&str> {
    match (prefix.as_str(), local.as_str()) {
        ("", "xmlns") => Some(""),
        ("xmlns", declared) => Some(declared),
        _ => None,
    }
}

/// The tokens leave out the lists of attributes, so a default in one would be lost without a word.
fn refuse_defaults(declarations: &str) -> Result {
    let mut lists = declarations.split("<!ATTLIST").skip(1);
    if lists.any(|list| list.split('>').next().is_some_and(|list| list.contains(['"', '\'']))) {
        return Err("default values of attributes in a DTD are not supported".into());
    }
    Ok(())
}
