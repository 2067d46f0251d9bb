//! A host without a standard descriptor. That is a state of the process, so this test has its own.

use std::fs::File;
use std::os::fd::{AsRawFd, FromRawFd};

#[test]
fn no_file_takes_a_standard_descriptor() {
    let folder = tempfile::tempdir().unwrap();
    let [store, text] = ["store", "text"].map(|name| folder.path().join(name).display().to_string());
    let mut engine = plc_runtime::Program::empty().engine().unwrap();
    plc_relations::enable(&mut engine);
    engine.consult("temporary(_) :- closedb, createdb(r/1).\nstream(File) :- open(File, write, _).").unwrap();
    // SAFETY: nothing in this process reads its standard input.
    drop(unsafe { File::from_raw_fd(0) });
    for (goal, file) in [("opendb", &store), ("temporary", &store), ("opendb", &store), ("stream", &text)] {
        assert_eq!(engine.holds(goal, (&**file,)), Ok(true));
        assert_eq!(File::open("/").unwrap().as_raw_fd(), 0, "{goal} took it");
    }
}
