//! `--emit obj`, linked into a Rust program by hand as `docs/embedding.md` says.

use std::fs;
use std::process::Command;

use crate::process::succeed;
use crate::scratch::Scratch;

trials![an_object_links_by_hand_unless_it_is_for_another_runtime];

const MAIN: &str = r#"
#[link(name = "rules", kind = "static")]
unsafe extern "C" {}

fn main() {
    let answer = plc_runtime::program!("rules").engine().and_then(|mut engine| engine.once::<i64>("double", (21, plc_runtime::Out)));
    answer.map_or_else(|error| println!("{error}"), |answer| println!("{answer:?}"));
}
"#;

fn an_object_links_by_hand_unless_it_is_for_another_runtime() {
    let root = env!("CARGO_MANIFEST_DIR");
    let manifest = format!(
        "[workspace]\n[package]\nname = \"by-hand\"\nedition = \"2024\"\n[profile.dev]\ndebug = false\n\
         [dependencies]\nplc-runtime = {{ path = {:?} }}\n",
        format!("{root}/runtime")
    );
    let scratch = Scratch::with(&[("Cargo.toml", &manifest), ("rules.pl", "double(X, Y) :- Y is 2 * X.\n")]);
    fs::copy(format!("{root}/Cargo.lock"), scratch.path("Cargo.lock")).unwrap();
    let target = format!("{}/by-hand", env!("CARGO_TARGET_TMPDIR"));
    let link_and_run = || {
        // Cargo does not watch the archive.
        scratch.write("src/main.rs", MAIN);
        succeed(Command::new("ar").args(["crs", "librules.a", "rules.o"]).current_dir(scratch.folder()))
            .unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["rustc", "--quiet", "--offline", "--target-dir", &target, "--", "-L", "."]);
        // A first build may take longer than the limit on other commands.
        let built = cargo.current_dir(scratch.folder()).output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        succeed(&mut Command::new(format!("{target}/debug/by-hand"))).unwrap().stdout
    };

    scratch.plc(&["rules.pl", "--emit", "obj"]).succeeded().unwrap();
    assert_eq!(link_and_run(), "Some(42)\n");

    let mut object = fs::read(scratch.path("rules.o")).unwrap();
    let image = plc_runtime::Engine::new(Default::default()).unwrap().snapshot();
    let stamp = &image[..2 * size_of::<u64>()];
    let end = object.windows(stamp.len()).position(|bytes| bytes == stamp).unwrap() + stamp.len();
    object[end - 1] ^= 1;
    fs::write(scratch.path("rules.o"), object).unwrap();
    let refusal = link_and_run();
    assert!(refusal.contains("version"), "{refusal}");
}
