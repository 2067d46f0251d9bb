//! The parts that a term holds more than once in memory, and the space that it takes.

use plc_ir::term::Boxed;
use plc_ir::{Compound, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins;

builtins! {
    /// (@Term, -Cells) Term takes Cells words of memory, in which a shared part counts once.
    ext Det "term_size" [SeesIdentity] fn term_size(m, term, cells) {
        let size = |part: Term| match part.as_compound() {
            Some(compound) => compound.arity() + usize::from(part.as_cons().is_none()),
            None => Boxed::of(part).map_or(0, |boxed| boxed.words().len()),
        };
        let total: usize = Parts::of(term).distinct.into_iter().map(size).sum();
        Ok(m.unify(cells, Term::small(total as i64)))
    }

    /// (@Term, -Skeleton, -Equations) Skeleton has a variable for each shared compound, and Equations gives their values.
    ext Det "$factorize_term" [SeesIdentity] fn factorize_term(m, term, skeleton, equations) {
        let Parts { distinct, shared } = Parts::of(term);
        let compounds = distinct.iter().filter_map(|&part| Some((part, part.as_compound()?)));
        let named: Vec<_> = compounds.clone().filter(|(part, _)| shared.contains(&part.bits())).collect();
        let mut images: FxHashMap<u64, Term> = named.iter().map(|(part, _)| (part.bits(), m.heap.var())).collect();
        let image_of = |images: &FxHashMap<u64, Term>, term: Term| images.get(&term.deref().bits()).copied().unwrap_or(term);
        let arguments = |images: &FxHashMap<u64, Term>, compound: Compound| Vec::from_iter(compound.args().map(|argument| image_of(images, argument)));
        // A part that is not shared comes after the one that holds it.
        for (part, compound) in compounds.rev().filter(|(part, _)| !shared.contains(&part.bits())) {
            let image = m.heap.structure(compound.name(), &arguments(&images, compound));
            images.insert(part.bits(), image);
        }
        let mut found = Vec::new();
        for (part, compound) in named {
            let value = m.heap.structure(compound.name(), &arguments(&images, compound));
            found.push(m.compound("=", &[image_of(&images, part), value]));
        }
        let found = m.heap.list(&found);
        Ok(m.unify(skeleton, image_of(&images, term)) && m.unify(equations, found))
    }
}

/// The compounds and boxed values of a term, told apart by their addresses.
struct Parts {
    /// Depth first, and from the left.
    distinct: Vec<Term>,
    shared: FxHashSet<u64>,
}

impl Parts {
    fn of(term: Term) -> Parts {
        let mut parts = Parts { distinct: Vec::new(), shared: FxHashSet::default() };
        let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(part) = pending.pop().map(Term::deref) {
            let compound = part.as_compound();
            if compound.is_none() && Boxed::of(part).is_none() {
                continue;
            }
            if seen.insert(part.bits()) {
                parts.distinct.push(part);
                pending.extend(compound.into_iter().flat_map(|compound| compound.args().rev()));
            } else {
                parts.shared.insert(part.bits());
            }
        }
        parts
    }
}
