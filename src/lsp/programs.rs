//! The programs that have been analysed, and which of them a file belongs to.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::index::{File, Index, Problem};
use super::worker::{Job, Worker};
use super::workspace::{Stamp, Workspace};
use crate::folders::with_companion;

/// With more than this many, those that are no open file's are dropped.
const MAX_PROGRAMS: usize = 500;

/// The files that a program starts from.
pub(super) type Roots = Vec<PathBuf>;

/// The program that has to be analysed before there is an answer.
pub(super) struct Wanted(pub Roots);

pub(super) struct Program {
    pub index: Index,
    /// How long the analysis took.
    pub duration: Duration,
    /// Of the texts that it was made from.
    stamps: Vec<(PathBuf, Stamp)>,
    /// That of the workspace, if a file was missing.
    generation: Option<u64>,
}

struct Running {
    number: u64,
    roots: Roots,
    worker: Worker,
    started: Instant,
    generation: u64,
    open: Vec<(PathBuf, Stamp)>,
}

#[derive(Default)]
pub(super) struct Programs {
    /// The files of the command line, if it names the program.
    pub named: Roots,
    known: HashMap<Roots, Rc<Program>>,
    /// The program that each open file last belonged to. It may be out of date.
    pub last_homes: HashMap<PathBuf, Rc<Program>>,
    running: Option<Running>,
    started: u64,
}

fn are_current(stamps: &[(PathBuf, Stamp)], workspace: &mut Workspace) -> bool {
    stamps.iter().all(|(path, stamp)| workspace.stamp(path) == *stamp)
}

impl Program {
    fn is_current(&self, workspace: &mut Workspace) -> bool {
        self.generation.is_none_or(|generation| generation == workspace.generation)
            && are_current(&self.stamps, workspace)
    }

    /// Whether it has no problem that the rest of a larger program could put right.
    fn stands_alone(&self) -> bool {
        let mut problems = self.index.files.iter().flat_map(|file| &file.problems);
        problems.all(|problem| {
            matches!(problem.code.as_str(), "singleton" | "discontiguous" | "format" | "encoding")
        })
    }
}

impl Programs {
    fn current(&self, roots: Roots, workspace: &mut Workspace) -> Result<Rc<Program>, Wanted> {
        self.known.get(&roots).filter(|program| program.is_current(workspace)).cloned().ok_or(Wanted(roots))
    }

    /// The program in which a file is best understood. Its index has the file.
    pub(super) fn home(&mut self, file: &Path, workspace: &mut Workspace) -> Result<Rc<Program>, Wanted> {
        let home = self.find_home(file, workspace)?;
        if workspace.documents.contains_key(file) {
            self.last_homes.insert(file.to_owned(), home.clone());
        }
        Ok(home)
    }

    fn find_home(&self, file: &Path, workspace: &mut Workspace) -> Result<Rc<Program>, Wanted> {
        let roots_of = |file: &Path| match file.extension() {
            Some(ending) if ending == "plt" => with_companion(file.to_owned()),
            _ => vec![file.to_owned()],
        };
        let having_file = |program: Rc<Program>| program.index.file(file).is_some().then_some(program);
        if !self.named.is_empty()
            && let Some(program) = having_file(self.current(self.named.clone(), workspace)?)
        {
            return Ok(program);
        }
        if workspace.is_module(file) {
            let alone = self.current(roots_of(file), workspace)?;
            if alone.stands_alone() {
                return Ok(alone);
            }
        }
        for loader in workspace.loaders_of(file) {
            if let Some(program) = having_file(self.current(roots_of(&loader), workspace)?) {
                return Ok(program);
            }
        }
        self.current(roots_of(file), workspace)
    }

    /// Whether an analysis is under way whose texts have not changed since. Any other is ended.
    pub(super) fn is_busy(&mut self, workspace: &mut Workspace) -> bool {
        self.running.take_if(|running| !are_current(&running.open, workspace));
        self.running.is_some()
    }

    pub(super) fn is_working_on(&self, roots: &Roots) -> bool {
        self.running.as_ref().is_some_and(|running| running.roots == *roots)
    }

    /// Ends any analysis that is under way. `done` gets what [`Programs::finish`] takes. Says whether it could start.
    pub(super) fn start(
        &mut self,
        roots: Roots,
        workspace: &mut Workspace,
        done: impl FnOnce(u64, Option<Index>) + Send + 'static,
    ) -> bool {
        (self.running, self.started) = (None, self.started + 1);
        let (number, job) = (self.started, Job { files: roots.clone(), buffers: workspace.buffers() });
        let open = job.buffers.iter().map(|(path, _)| (path.clone(), workspace.stamp(path))).collect();
        let (started, generation) = (Instant::now(), workspace.generation);
        match Worker::start(&job, &workspace.folder_of(&roots[0]), move |index| done(number, index)) {
            Ok(worker) => self.running = Some(Running { number, roots, worker, started, generation, open }),
            Err(error) => {
                self.keep_failure(roots, format!("cannot start the analysis: {error}"), open, workspace)
            }
        }
        self.running.is_some()
    }

    pub(super) fn finish(
        &mut self,
        number: u64,
        index: Option<Index>,
        seconds: u64,
        workspace: &mut Workspace,
    ) {
        let Some(running) = self.running.take_if(|running| running.number == number) else { return };
        let Running { roots, worker, started, generation, open, .. } = running;
        let Some(index) = index else {
            return self.keep_failure(roots, worker.cause_of_failure(seconds), open, workspace);
        };
        let stamp_of =
            |path: &PathBuf| match (open.iter().find(|open| open.0 == *path), workspace.stamp(path)) {
                (Some(open), _) => open.clone(),
                // It has been opened since, so the text that was read may be another.
                (None, Stamp::Open(_)) => (path.clone(), Stamp::Missing),
                (None, stamp) => (path.clone(), stamp),
            };
        let stamps = index.files.iter().map(|file| &file.path).chain(&roots).map(stamp_of).collect();
        let lacks_file =
            index.files.iter().flat_map(|file| &file.problems).any(|each| each.code.starts_with("missing"));
        let generation = lacks_file.then_some(generation);
        self.known.insert(roots, Rc::new(Program { index, duration: started.elapsed(), stamps, generation }));
    }

    /// Any open file may be the cause, so a change of any has it tried again.
    fn keep_failure(
        &mut self,
        roots: Roots,
        message: String,
        mut stamps: Vec<(PathBuf, Stamp)>,
        workspace: &mut Workspace,
    ) {
        let problem = Problem {
            extent: Default::default(),
            is_error: true,
            code: "limit".into(),
            message,
            related: Vec::new(),
        };
        let file =
            |path: &PathBuf| File { path: path.clone(), problems: vec![problem.clone()], ..File::default() };
        let index = Index { files: roots.iter().map(file).collect(), ..Index::default() };
        stamps.extend(roots.iter().map(|root| (root.clone(), workspace.stamp(root))));
        self.known
            .insert(roots, Rc::new(Program { index, duration: Duration::MAX, stamps, generation: None }));
    }

    /// No request may be waiting, since that would have to start again.
    pub(super) fn tidy(&mut self, workspace: &Workspace) {
        self.last_homes.retain(|file, _| workspace.documents.contains_key(file));
        if self.known.len() > MAX_PROGRAMS {
            self.known.retain(|_, program| Rc::strong_count(program) > 1);
        }
    }
}
