//! The files that the editor works on: the open ones, and a rough idea of the rest.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use lsp_types::Uri;
use plc_frontend::source::Source;
use plc_runtime::real_path;

use super::uris::{encoded, path_of, uri_of};
use crate::folders;

/// A workspace may be a whole home folder. Of its files, the nearest so many are looked at.
const MAX_FILES: usize = 100_000;
/// A larger source is data, and is read only by a program that loads it.
const MAX_SOURCE_BYTES: u64 = 4 << 20;

const LOADERS: [&str; 9] = [
    "use_module(",
    "ensure_loaded(",
    "consult(",
    "include(",
    "reexport(",
    "load_files(",
    "autoload(",
    ":- [",
    ":-[",
];
/// How much text after one of those may name its files.
const MAX_LOAD_BYTES: usize = 4000;

pub(super) struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    /// Larger for each later change of any document.
    pub revision: u64,
}

/// Changes whenever a file's text does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stamp {
    Open(u64),
    Stored(SystemTime, u64),
    Missing,
}

/// What can be told of a source without loading it.
#[derive(PartialEq)]
struct Glance {
    is_module: bool,
    /// The parts of its text that look as if they load files.
    loads: String,
}

#[derive(Default)]
pub(super) struct Workspace {
    /// As the editor names each, and its real path.
    folders: Vec<(PathBuf, PathBuf)>,
    pub documents: BTreeMap<PathBuf, Document>,
    sources: BTreeMap<PathBuf, (Stamp, Glance)>,
    revision: u64,
    /// Changes whenever a source comes or goes.
    pub generation: u64,
    /// What has been found since the editor last said something.
    stamps: HashMap<PathBuf, Stamp>,
    mentions: HashMap<String, Vec<PathBuf>>,
    /// What has been found since a source last changed what it loads.
    loaders: HashMap<PathBuf, Vec<PathBuf>>,
}

impl Workspace {
    pub(super) fn add_folder(&mut self, uri: &Uri) {
        self.folders.extend(path_of(uri).map(|folder| (folder.clone(), real_path(&folder))));
    }

    pub(super) fn remove_folder(&mut self, uri: &Uri) {
        self.folders.retain(|folder| Some(&folder.0) != path_of(uri).as_ref());
    }

    /// The working folder of a program that starts with `file`.
    pub(super) fn folder_of(&self, file: &Path) -> PathBuf {
        let holding = self.folders.iter().map(|folder| &folder.1).filter(|folder| file.starts_with(folder));
        holding
            .max_by_key(|folder| folder.as_os_str().len())
            .map_or(file.parent().unwrap_or(file), |folder| folder)
            .into()
    }

    /// The first of the folders, or else the server's own.
    pub(super) fn main_folder(&self) -> PathBuf {
        self.folders.first().map_or_else(|| real_path(Path::new(".")), |folder| folder.1.clone())
    }

    /// A text that is no file counts as a hidden one in the main folder.
    pub(super) fn path(&self, uri: &Uri) -> PathBuf {
        let open =
            self.documents.iter().find(|(_, document)| document.uri == *uri).map(|(path, _)| path.clone());
        let unnamed = || self.main_folder().join(format!(".{}.pl", encoded(uri.as_str().as_bytes(), b"")));
        let stored = || path_of(uri).map(|path| real_path(&path)).filter(|path| path.to_str().is_some());
        open.or_else(stored).unwrap_or_else(unnamed)
    }

    /// As the editor would name the file, which may be through a link.
    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        let as_named =
            self.folders.iter().find_map(|(named, real)| Some(named.join(path.strip_prefix(real).ok()?)));
        let open = self.documents.get(path).map(|document| document.uri.clone());
        open.or_else(|| uri_of(as_named.as_deref().unwrap_or(path)))
    }

    pub(super) fn set_text(&mut self, uri: Uri, version: i32, text: String) {
        let path = self.path(&uri);
        self.revision += 1;
        self.documents.insert(path.clone(), Document { uri, version, text, revision: self.revision });
        self.forget_findings();
        self.glance_at(path);
    }

    /// The text of each open file, for the loader.
    pub(super) fn buffers(&self) -> Vec<(PathBuf, String)> {
        // A blank takes the one column that a byte-order mark has in the editor.
        let for_loader = |text: &str| match text.strip_prefix('\u{feff}') {
            Some(rest) => [if rest.starts_with("#!") { "%" } else { " " }, rest].concat(),
            None => text.to_owned(),
        };
        self.documents.iter().map(|(path, document)| (path.clone(), for_loader(&document.text))).collect()
    }

    /// Files may have changed since the editor last said something.
    pub(super) fn forget_findings(&mut self) {
        self.stamps.clear();
        self.mentions.clear();
    }

    pub(super) fn stamp(&mut self, path: &Path) -> Stamp {
        if let Some(document) = self.documents.get(path) {
            return Stamp::Open(document.revision);
        }
        let look = || {
            let stored = path.metadata().and_then(|file| Ok(Stamp::Stored(file.modified()?, file.len())));
            stored.unwrap_or(Stamp::Missing)
        };
        *self.stamps.entry(path.to_owned()).or_insert_with(look)
    }

    /// Looks for sources again: in the folders, and beside each open file that is outside them.
    pub(super) fn scan(&mut self) {
        let within =
            self.folders.iter().flat_map(|folder| folders::files_under(&folder.1).flatten().take(MAX_FILES));
        let outside = self
            .documents
            .keys()
            .filter(|path| !self.folders.iter().any(|folder| path.starts_with(&folder.1)));
        let beside =
            outside.filter_map(|path| folders::entries(path.parent()?).ok()).flat_map(|(files, _)| files);
        let stored = within.chain(beside).filter(|path| folders::is_source(path));
        let stored = stored.map(|path| if path.is_symlink() { real_path(&path) } else { path });
        let mut found: Vec<PathBuf> = stored.filter(|path| path.to_str().is_some()).collect();
        found.extend(self.documents.keys().cloned());
        found.sort_unstable();
        let count = self.sources.len();
        self.sources.retain(|path, _| found.binary_search(path).is_ok());
        if self.sources.len() < count {
            self.generation += 1;
            self.loaders.clear();
        }
        found.into_iter().for_each(|path| self.glance_at(path));
    }

    fn glance_at(&mut self, path: PathBuf) {
        let stamp = self.stamp(&path);
        if self.sources.get(&path).is_none_or(|known| known.0 != stamp) {
            let glance = Glance::of(&self.text(&path));
            if self.sources.get(&path).is_none_or(|known| known.1 != glance) {
                self.loaders.clear();
            }
            self.generation += u64::from(self.sources.insert(path, (stamp, glance)).is_none());
        }
    }

    fn text(&self, path: &Path) -> String {
        if let Some(document) = self.documents.get(path) {
            return document.text.clone();
        }
        let is_small = path.metadata().is_ok_and(|file| file.len() <= MAX_SOURCE_BYTES);
        let bytes = is_small.then(|| fs::read(path).ok()).flatten().unwrap_or_default();
        Source::from_bytes("", bytes).text().to_owned()
    }

    pub(super) fn is_module(&self, path: &Path) -> bool {
        self.sources.get(path).is_some_and(|(_, glance)| glance.is_module)
    }

    /// The sources that have `word` in their text, whatever its case.
    pub(super) fn mentioning(&mut self, word: &str) -> Vec<PathBuf> {
        let word = word.to_lowercase();
        if !self.mentions.contains_key(&word) {
            self.scan();
            let found = self.sources.keys().filter(|path| self.text(path).to_lowercase().contains(&word));
            self.mentions.insert(word.clone(), found.cloned().collect());
        }
        self.mentions[&word].clone()
    }

    /// A few sources that seem to load `file`, perhaps through others: main files first, and tests last.
    pub(super) fn loaders_of(&mut self, file: &Path) -> Vec<PathBuf> {
        const MAX_ANCESTORS: usize = 50;
        const MAIN_FILES: usize = 2;
        if let Some(known) = self.loaders.get(file) {
            return known.clone();
        }
        let (mut found, mut tops, mut next) = (vec![file], Vec::new(), 0);
        while let Some(&loaded) = found.get(next).filter(|_| next < MAX_ANCESTORS) {
            let loaders =
                self.sources.iter().filter(|(path, source)| *path != loaded && source.1.may_load(loaded));
            let mut loaders: Vec<&Path> = loaders.map(|(path, _)| path.as_path()).collect();
            loaders.sort_by_key(|loader| (is_test(loader), distance(loader, loaded)));
            tops.extend((next > 0 && loaders.iter().all(|loader| is_test(loader))).then_some(loaded));
            loaders.retain(|loader| !found.contains(loader));
            found.extend(loaders);
            next += 1;
        }
        tops.sort_by_key(|top| (is_test(top), distance(top, file)));
        tops.truncate(MAIN_FILES);
        tops.extend(found.get(1).filter(|nearest| !tops.contains(nearest)));
        let tops: Vec<PathBuf> = tops.into_iter().map(Path::to_owned).collect();
        self.loaders.entry(file.to_owned()).or_insert(tops).clone()
    }
}

fn is_test(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with(".plt") || name.contains("test")
}

/// How many folders lie between two files.
fn distance(one: &Path, other: &Path) -> usize {
    let shared = one.components().zip(other.components()).take_while(|(one, other)| one == other).count();
    one.components().count() + other.components().count() - 2 * shared
}

impl Glance {
    fn of(text: &str) -> Glance {
        let mut loads = String::new();
        for (start, _) in LOADERS.iter().flat_map(|loader| text.match_indices(loader)) {
            let rest = &text[start..text.floor_char_boundary(start + MAX_LOAD_BYTES)];
            let is_full_stop = |&(at, _): &(usize, &str)| rest[at + 1..].starts_with(char::is_whitespace);
            loads.extend([
                &rest[..rest.match_indices('.').find(is_full_stop).map_or(rest.len(), |at| at.0)],
                "\n",
            ]);
        }
        let is_declared = |(at, _)| text[..at].trim_end().ends_with(":-");
        Glance { is_module: text.match_indices("module(").any(is_declared), loads }
    }

    fn may_load(&self, file: &Path) -> bool {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        self.loads.match_indices(&*stem).any(|(at, _)| {
            !self.loads[..at].ends_with(is_word) && !self.loads[at + stem.len()..].starts_with(is_word)
        })
    }
}
