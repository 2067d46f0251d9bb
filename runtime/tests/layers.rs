//! Each layer of the runtime uses only those below it.
//!
//! The compiler sees to that for the state of `core`, `io` and `program`, each of which has a type
//! of its own. This test covers paths, and the layers that share the type `Machine`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 8] =
    ["core", "io", "program", "execution", "loading", "builtins", "extensions", "interface"];

/// The lowest layer that may name the machine.
const FIRST_WITH_MACHINE: usize = 3;

/// The fields of the machine that belong to a layer above that one.
const UPPER_FIELDS: [(&str, &str); 1] = [("loader", "loading")];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The code of each file, without comments and unit tests, with the number of its layer.
fn code() -> Vec<(usize, PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut code = Vec::new();
    for (layer, name) in LAYERS.iter().enumerate() {
        for path in sources(&root.join(name)).into_iter().filter(|path| path.extension().unwrap() == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let parent = fs::read_to_string(path.with_file_name("mod.rs")).unwrap_or_default();
            if parent.contains(&format!("#[cfg(test)]\nmod {};", path.file_stem().unwrap().display())) {
                continue;
            }
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let lines: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
            code.push((layer, path.strip_prefix(&root).unwrap().to_owned(), lines.join("\n")));
        }
    }
    code
}

fn words_after<'a>(text: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let word = |rest: &'a str| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    text.match_indices(prefix).map(move |(at, _)| word(&text[at + prefix.len()..]))
}

/// What is reached through a variable that holds the machine.
fn members_used(text: &str) -> Vec<String> {
    let joined = text.split('\n').map(str::trim_start).collect::<Vec<_>>().join(" ").replace(" .", ".");
    let mut members: Vec<String> = words_after(&joined, "Machine::").map(str::to_owned).collect();
    for (before, after) in joined.split('.').zip(joined.split('.').skip(1)) {
        let holder = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
        if ["m", "machine"].contains(&holder) || holder == "self" && text.contains("impl Machine {") {
            members.extend(words_after(&format!(".{after}"), ".").map(str::to_owned));
        }
    }
    members
}

#[test]
fn the_source_has_only_the_layers_and_what_assembles_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for entry in fs::read_dir(root).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            LAYERS.contains(&&*name) || ["lib.rs", "machine.rs"].contains(&&*name),
            "{name} is in no layer"
        );
    }
}

#[test]
fn no_path_leads_upward() {
    for (layer, path, text) in code() {
        for module in words_after(&text, "crate::") {
            let named = LAYERS.iter().position(|name| *name == module);
            let named =
                named.unwrap_or(if module == "machine" { FIRST_WITH_MACHINE } else { LAYERS.len() - 1 });
            assert!(named <= layer, "{} uses crate::{module}", path.display());
        }
    }
}

#[test]
fn no_member_of_the_machine_is_used_below_its_layer() {
    let code = code();
    let layer_named = |name| LAYERS.iter().position(|layer| *layer == name).unwrap();
    let mut homes: HashMap<&str, usize> =
        UPPER_FIELDS.map(|(field, layer)| (field, layer_named(layer))).into();
    for (layer, _, text) in &code {
        for block in text.split("\nimpl Machine {").skip(1).map(|rest| rest.split("\n}").next().unwrap()) {
            homes.extend(words_after(block, " fn ").map(|method| (method, *layer)));
        }
    }
    assert!(homes.len() > 100, "the methods were not found");
    for (layer, path, text) in code.iter().filter(|(layer, ..)| *layer >= FIRST_WITH_MACHINE) {
        for member in members_used(text) {
            let is_own =
                [format!(" fn {member}("), format!("    {member}: ")].iter().any(|own| text.contains(own));
            let home = homes.get(&*member).filter(|_| !is_own).unwrap_or(layer);
            assert!(home <= layer, "{} uses `{member}` of the layer {}", path.display(), LAYERS[*home]);
        }
    }
}

#[test]
fn only_the_core_and_the_run_loop_set_the_registers_of_the_stacks() {
    for (layer, path, text) in
        code().into_iter().filter(|(layer, ..)| !["core", "execution"].contains(&LAYERS[*layer]))
    {
        for register in ["frame", "continuation", "choice", "trail", "stack_limit", "cleanup_choice"] {
            let is_set = text.contains(&format!("regs.{register} = "));
            assert!(!is_set, "{} of the layer {} sets `{register}`", path.display(), LAYERS[layer]);
        }
    }
}
