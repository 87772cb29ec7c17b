//! Compiles each `tests/c/NAME.c`, and runs it from the repository root on every CPU level and
//! once more under the address and undefined-behaviour sanitizers. One of them:
//!
//!     cargo test -p qic-abi-tests --test c_programs NAME
//!
//! A test may hold these lines:
//!
//!     // harness-flags: -Wl,--wrap=malloc examples-c/common/file.c
//!     // harness-no-sanitizers: and the reason
//!     // harness-one-level: and the reason

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const SANITIZERS: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

include!(concat!(env!("OUT_DIR"), "/c_programs.rs"));

fn check(name: &str) {
    let source = format!("tests/c/{name}.c");
    let text = fs::read_to_string(Path::new(ROOT).join(&source)).unwrap();
    let directives = |key| text.lines().filter_map(move |line| line.strip_prefix(key));
    let mut arguments = vec![source.as_str()];
    arguments.extend(directives("// harness-flags:").flat_map(str::split_whitespace));

    let program = compile(name, &arguments);
    let levels = if directives("// harness-one-level:").next().is_some() { 1 } else { usize::MAX };
    for level in qic_abi_tests::cpu_levels().iter().rev().take(levels) {
        run(Command::new(&program).env("QIC_CPU", level));
    }
    if directives("// harness-no-sanitizers:").next().is_none() {
        arguments.extend(SANITIZERS);
        let program = compile(&format!("{name}-sanitized"), &arguments);
        // An absurd allocation must fail as it does without the sanitizer, not end the program.
        run(Command::new(program).env("ASAN_OPTIONS", "allocator_may_return_null=1"));
    }
}

fn compile(name: &str, arguments: &[&str]) -> PathBuf {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    // Cargo leaves the libraries of a dependency beside the test that depends on it.
    let library = env::current_exe().unwrap().with_file_name("libqic.a");
    let compiler = cc::Build::new()
        .cargo_metadata(false)
        .target(env!("TARGET"))
        .host(env!("TARGET"))
        .opt_level(1)
        .debug(true)
        .std("c99")
        .warnings(true)
        .extra_warnings(true)
        .warnings_into_errors(true)
        .includes(["include", "examples-c"])
        .get_compiler();
    let mut command = compiler.to_command();
    command.args(arguments).arg(library).args(["-Wl,--gc-sections", "-lpthread", "-ldl", "-lm"]);
    run(command.arg("-o").arg(&program));
    program
}

fn run(command: &mut Command) {
    let output = command.current_dir(ROOT).output().unwrap();
    print!("{}", String::from_utf8_lossy(&output.stdout));
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {}\n{messages}", output.status);
    // The fence would turn a panic into a status, which a test of bad input might accept.
    assert!(!messages.contains("panicked at"), "{command:?}:\n{messages}");
}
