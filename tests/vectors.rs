//! The stored vectors: see tests/vectors/README.md.

#[path = "vectors/harness/mod.rs"]
mod harness;
#[path = "vectors/later_formats.rs"]
mod later_formats;
#[path = "vectors/recipes/mod.rs"]
mod recipes;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use harness::{Player, Topic, entries};
use qic_core::CpuLevel;

/// The CPU levels that `QIC_CPU` can lower this one to.
fn lower_cpu_levels() -> &'static [&'static str] {
    match CpuLevel::in_use() {
        CpuLevel::Portable | CpuLevel::Simd128 => &[],
        CpuLevel::Avx2Pext => &["portable", "avx2"],
        CpuLevel::Avx512 => &["portable", "avx2", "avx2-pext"],
        _ => &["portable"],
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/vectors")
}

fn scripts_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).filter(|path| path.extension().is_some_and(|extension| extension == "txt"))
}

/// The folders of vectors, each named after the release that wrote it, from the oldest on.
fn releases() -> Vec<PathBuf> {
    let version = |folder: &Path| -> Option<Vec<u32>> {
        folder.file_name()?.to_str()?.split('.').map(|number| number.parse().ok()).collect()
    };
    let mut folders: Vec<_> = entries(&root()).filter(|path| version(path).is_some()).collect();
    folders.sort_by_key(|folder| version(folder));
    folders
}

/// A topic's script in the last of `folders` that has one.
fn newest_script(folders: &[PathBuf], topic: &str) -> Option<PathBuf> {
    let mut scripts = folders.iter().rev().flat_map(|folder| scripts_in(folder));
    scripts.find(|script| script.file_stem().unwrap() == topic)
}

/// The bytes of all calls of one name in the stored vectors.
fn stored_bytes(call: &str) -> Vec<Vec<u8>> {
    let scripts = releases().into_iter().flat_map(|folder| scripts_in(&folder));
    let vectors = scripts.flat_map(|script| Topic::load(&script).vectors);
    let lines = vectors.flat_map(|vector| vector.lines).filter(|line| line.call == call);
    let found: Vec<_> = lines.filter_map(|line| line.bytes).collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn every_stored_vector_decodes() {
    let mut played = 0;
    for folder in releases() {
        for script in scripts_in(&folder) {
            for vector in Topic::load(&script).vectors {
                let mut player = Player::default();
                for line in &vector.lines {
                    let found = player.play(line);
                    assert_eq!(found, Ok(line.crc), "{script:?}, {}: {line}", vector.name);
                }
                played += 1;
            }
        }
    }
    assert!(played > 0);
}

#[test]
fn the_encoder_writes_the_newest_vectors() {
    let folders = releases();
    for script in folders.iter().flat_map(|folder| scripts_in(folder)) {
        let has_recipe =
            recipes::TOPICS.iter().any(|(name, _)| script.file_stem().unwrap() == *name);
        assert!(has_recipe, "{script:?} has no recipe");
    }
    let mut changed = Vec::new();
    for (name, recipe) in recipes::TOPICS {
        let stored = Topic::load(&newest_script(&folders, name).expect(name)).vectors;
        let written = Topic::record(*recipe).vectors;
        assert_eq!(written.len(), stored.len(), "the number of vectors of {name}");
        let differing = written.iter().zip(&stored).filter(|(new, old)| new != old);
        changed.extend(differing.map(|(new, _)| format!("{name}: {}", new.name)));
    }
    let level = CpuLevel::in_use();
    assert!(
        changed.is_empty(),
        "see tests/vectors/README.md; at {level:?} these differ: {changed:#?}"
    );
}

/// The level is chosen once in a process, so each lower one needs a process of its own.
#[test]
fn lower_cpu_levels_do_the_same() {
    if let Ok(asked) = env::var("QIC_VECTORS_CHILD") {
        assert_eq!(CpuLevel::in_use().name().to_str(), Ok(asked.as_str()));
        return;
    }
    // An emulated program cannot start itself; scripts/test-cross.sh sets QIC_CPU instead.
    if cfg!(target_feature = "crt-static") {
        return;
    }
    for level in lower_cpu_levels() {
        let mut child = Command::new(env::current_exe().unwrap());
        child.env("QIC_CPU", level).env("QIC_VECTORS_CHILD", level);
        let run = child.args(["--skip", "later_formats"]).output().unwrap();
        assert!(run.status.success(), "{level}: {}", String::from_utf8_lossy(&run.stdout));
    }
}

#[test]
#[ignore = "writes the vectors of the crate's version"]
fn write_vectors() {
    let folder = root().join(env!("CARGO_PKG_VERSION"));
    let topics: Vec<_> =
        recipes::TOPICS.iter().map(|(name, recipe)| (name, Topic::record(*recipe))).collect();
    fs::create_dir_all(&folder).unwrap();
    for (name, topic) in topics {
        let stored = newest_script(&releases(), name).map(|script| Topic::load(&script).vectors);
        if stored.as_ref() != Some(&topic.vectors) {
            topic.save(&folder.join(name).with_extension("txt"));
        }
    }
}
