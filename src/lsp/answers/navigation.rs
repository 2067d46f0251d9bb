//! Definitions, references and highlights.

use std::collections::BTreeSet;
use std::path::Path;
use std::rc::Rc;

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location};

use super::Pointed;
use crate::lsp::Server;
use crate::lsp::index::{Index, Role, Target, Use};
use crate::lsp::positions::Extent;
use crate::lsp::programs::Wanted;

impl Pointed {
    /// The uses of the same thing in the same file.
    fn namesakes(&self) -> impl Iterator<Item = &Use> {
        let uses = self.program.index.file(&self.path).into_iter().flat_map(|file| &file.uses);
        uses.filter(|each| each.1 == self.found.1)
    }

    /// Whether a target of some program is what the cursor is on.
    fn is(&self, index: &Index, target: Target) -> bool {
        let own = &self.program.index;
        match (self.found.1, target) {
            (Target::Symbol(one), Target::Symbol(other)) => {
                own.is_same(&own.symbols[one], index, &index.symbols[other])
            }
            (Target::File(one), Target::File(other)) => own.files[one].path == index.files[other].path,
            _ => false,
        }
    }
}

pub(super) fn highlights(at: &Pointed) -> Vec<DocumentHighlight> {
    let highlight = |&Use(extent, _, role): &Use| {
        let kind =
            if role <= Role::Change { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: extent.into(), kind: Some(kind) }
    };
    at.namesakes().map(highlight).collect()
}

impl Server {
    pub(super) fn location(&self, path: &Path, extent: Extent) -> Option<Location> {
        Some(Location::new(self.workspace.uri(path)?, extent.into()))
    }

    pub(super) fn definition(&self, at: &Pointed) -> Vec<Location> {
        let index = &at.program.index;
        let place = |&(file, extent): &(usize, Extent)| self.location(&index.files[file].path, extent);
        match at.found.1 {
            Target::Symbol(symbol) => index.symbols[symbol].definitions.iter().filter_map(place).collect(),
            Target::File(file) => Vec::from_iter(place(&(file, Extent::default()))),
            Target::Variable(_) => {
                Vec::from_iter(at.namesakes().next().and_then(|first| self.location(&at.path, first.0)))
            }
        }
    }

    /// Any source of the workspace that has the name in its text may use it.
    pub(super) fn references(&mut self, at: &Pointed, with_heads: bool) -> Result<Vec<Location>, Wanted> {
        let is_wanted = |each: &&Use| each.2 != Role::Mention && (with_heads || each.2 != Role::Head);
        let name = match at.found.1 {
            Target::Symbol(symbol) => at.program.index.symbols[symbol].name.as_str().into(),
            Target::File(file) => {
                at.program.index.files[file].path.file_stem().unwrap_or_default().to_string_lossy()
            }
            Target::Variable(_) => {
                let uses = at.namesakes().filter(is_wanted);
                return Ok(uses.filter_map(|each| self.location(&at.path, each.0)).collect());
            }
        };
        // A quoted name may be spelled with escapes.
        let word = name.split(['\'', '\\', '\n', '\t']).max_by_key(|part| part.len()).unwrap_or_default();
        let mut programs = vec![at.program.clone()];
        for file in self.workspace.mentioning(word) {
            let home = self.programs.home(&file, &mut self.workspace)?;
            if !programs.iter().any(|known| Rc::ptr_eq(known, &home)) {
                programs.push(home);
            }
        }
        let mut found = BTreeSet::new();
        for index in programs.iter().map(|program| &program.index) {
            for file in &index.files {
                let uses = file.uses.iter().filter(is_wanted).filter(|each| at.is(index, each.1));
                found.extend(uses.map(|each| (&file.path, each.0)));
            }
        }
        Ok(found.into_iter().filter_map(|(path, extent)| self.location(path, extent)).collect())
    }
}
