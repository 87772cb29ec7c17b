//! Kinds of fault that users of other coders have reported, each tried on every coder.
//! Those that need a new process are in `tests/c`: `cold-start.c`, `limits.c` and `no-memory.c`.

mod allocator;
mod pages;
mod trip;

mod blocks;
mod buffers;
mod huge;
mod inputs;
mod memory;
mod misuse;
mod pool;

use qic_abi_tests::coders::{self, Coder, Handles};
use std::{env, process::Command};

/// Every coder under each of the typical settings, with new handles.
fn for_each_coder(mut check: impl FnMut(&'static Coder, &mut Handles)) {
    for coder in coders::all() {
        for &settings in coder.settings() {
            println!("{}, {settings:?}", coder.name);
            check(coder, &mut Handles::new(settings));
        }
    }
}

/// The tests that concern kernels, again on each lower CPU level.
#[test]
fn on_the_other_cpu_levels() {
    for level in qic_abi_tests::cpu_levels().split_last().unwrap().1 {
        let mut again = Command::new(env::current_exe().unwrap());
        let output = again.args(["buffers::", "inputs::"]).env("QIC_CPU", level).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !report.contains(" 0 passed"), "{level}: {output:?}");
    }
}
