//! Reads the header with bindgen, compiles its inline calls, and lists its calls and the C tests.

use bindgen::callbacks::{IntKind, ParseCallbacks};
use std::path::Path;
use std::{env, error::Error, fs, io};

/// Macros have no type in C. This gives those that are not negative the type of their use.
#[derive(Debug)]
struct SignedConstants;

impl ParseCallbacks for SignedConstants {
    fn int_macro(&self, name: &str, _value: i64) -> Option<IntKind> {
        let prefixes = ["QIC_OK", "QIC_LEVEL_", "QIC_MODEL_"];
        prefixes.iter().any(|prefix| name.starts_with(prefix)).then_some(IntKind::I32)
    }
}

/// Rust source: for each call that takes a pointer, its name and what it gives for all zeros.
fn calls_with_zeros(header: &str) -> String {
    let joined = header.replace("\\\n", "");
    let code: Vec<&str> = joined.lines().filter(|line| !line.starts_with(['/', '#'])).collect();
    let mut calls = String::new();
    for declaration in code.join(" ").split(';') {
        // The last is a field that points to a function.
        if ["typedef", "static inline", "(*"].iter().any(|mark| declaration.contains(mark)) {
            continue;
        }
        let Some((head, parameters)) = declaration.split_once('(') else { continue };
        let name = head.rsplit([' ', '*']).next().unwrap_or_default();
        let call = format!("{name}({})", "zeroed(),".repeat(parameters.split(',').count()));
        if parameters.contains('*') && head.contains("qic_status ") {
            calls += &format!("({name:?}, || Some(unsafe {{ {call} }})),\n");
        } else if parameters.contains('*') {
            calls += &format!("({name:?}, || {{ unsafe {{ {call} }}; None }}),\n");
        }
    }
    format!("[{calls}]")
}

/// The text of the headers that `qic.h` includes.
fn public_headers() -> io::Result<String> {
    let read = |name: &str| fs::read_to_string(Path::new("../../include").join(name));
    let all = read("qic.h")?;
    all.lines()
        .filter_map(|line| line.strip_prefix("#include")?.split('"').nth(1))
        .map(read)
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let out = env::var("OUT_DIR")?;
    let out = Path::new(&out);
    println!("cargo::rerun-if-changed=../../include");
    println!("cargo::rerun-if-changed=../c");
    println!("cargo::rerun-if-changed=src/inline.c");
    println!("cargo::rustc-env=TARGET={}", env::var("TARGET")?);

    bindgen::builder()
        .header("../../include/qic.h")
        .allowlist_item("(qic|QIC)_.*")
        .parse_callbacks(Box::new(SignedConstants))
        .generate()?
        .write_to_file(out.join("qic.rs"))?;

    let mut inline = cc::Build::new();
    if env::var_os("CARGO_CFG_FUZZING").is_some() {
        // Rust brings the address sanitizer's library; a trap needs none.
        inline.compiler("clang").flag("-fsanitize=address,undefined,fuzzer-no-link");
        inline.flag("-fsanitize-trap=undefined").flag("-fno-sanitize-coverage=trace-cmp");
    }
    inline.file("src/inline.c").include("../../include").try_compile("inline")?;

    fs::write(out.join("calls_with_zeros.rs"), calls_with_zeros(&public_headers()?))?;

    let mut tests = String::new();
    for entry in fs::read_dir("../c")? {
        if let Some(stem) = entry?.file_name().to_str().and_then(|name| name.strip_suffix(".c")) {
            let name = stem.replace('-', "_");
            tests += &format!("#[test] fn r#{name}() {{ check({stem:?}) }}\n");
        }
    }
    Ok(fs::write(out.join("c_programs.rs"), tests)?)
}
