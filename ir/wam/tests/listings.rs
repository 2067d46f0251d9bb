//! Each program under `programs` beside its `--emit wam`, so that a lost optimisation shows.
//!
//! A first line `% plc: -O N` gives the level. `INSTA_UPDATE=always` accepts what has changed.

use std::fs;

use plc_runtime::{Engine, EngineOptions, LoadOptions};
use plc_wam::Options;

#[test]
fn listings() {
    insta::glob!("programs/*/*.pl", |path| {
        let text = fs::read_to_string(path).unwrap();
        let level = text.lines().next().and_then(|line| line.strip_prefix("% plc: -O "));
        let options = Options { level: level.map_or(2, |level| level.parse().unwrap()), is_open: false };

        let mut engine = Engine::new(EngineOptions::default()).unwrap();
        let report = engine.compile_files(&[path.to_owned()], LoadOptions::default());
        assert!(report.diagnostics.is_empty(), "{}: {:?}", path.display(), report.diagnostics);
        let module = plc_wam::compile(engine.program(), &options);
        let listing = plc_wam::code::write_module(&module, engine.program());
        // The library's code for woken goals is the same wherever it appears.
        let is_waking = |version: &&str| {
            ["$wake/", "$run_woken/", "$unify_hooks/"].iter().any(|name| version.starts_with(name))
        };
        let listing: String = listing.split_inclusive("\n\n").filter(|version| !is_waking(version)).collect();

        insta::with_settings!({
            snapshot_path => path.parent().unwrap(),
            snapshot_suffix => "",
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str(), format!("{text}\n{listing}"));
        });
    });
}
