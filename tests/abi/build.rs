//! Reads the header with bindgen, and lists the C tests.

use bindgen::callbacks::{IntKind, ParseCallbacks};
use std::path::Path;
use std::{env, error::Error, fs};

/// Macros have no type in C. This gives those that are not negative the type of their use.
#[derive(Debug)]
struct SignedConstants;

impl ParseCallbacks for SignedConstants {
    fn int_macro(&self, name: &str, _value: i64) -> Option<IntKind> {
        let prefixes = ["QIC_OK", "QIC_LEVEL_", "QIC_MODEL_"];
        prefixes.iter().any(|prefix| name.starts_with(prefix)).then_some(IntKind::I32)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let out = env::var("OUT_DIR")?;
    let out = Path::new(&out);
    println!("cargo::rerun-if-changed=../../include");
    println!("cargo::rerun-if-changed=../c");
    println!("cargo::rustc-env=TARGET={}", env::var("TARGET")?);

    bindgen::builder()
        .header("../../include/qic.h")
        .allowlist_item("(qic|QIC)_.*")
        .parse_callbacks(Box::new(SignedConstants))
        .generate()?
        .write_to_file(out.join("qic.rs"))?;

    let mut tests = String::new();
    for entry in fs::read_dir("../c")? {
        if let Some(stem) = entry?.file_name().to_str().and_then(|name| name.strip_suffix(".c")) {
            let name = stem.replace('-', "_");
            tests += &format!("#[test] fn r#{name}() {{ check({stem:?}) }}\n");
        }
    }
    Ok(fs::write(out.join("c_programs.rs"), tests)?)
}
