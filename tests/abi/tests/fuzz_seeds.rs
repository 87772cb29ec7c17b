//! The fuzz targets, on their seeds and on damaged copies of them.

use qic_abi_tests::cpu_levels;
use qic_abi_tests::fuzz::{self, Target};
use std::cell::Cell;
use std::process::Command;
use std::sync::Once;
use std::{env, panic};

thread_local!(static PANICKED: Cell<bool> = const { Cell::new(false) });

fn damage(seed: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut input = seed.to_vec();
    // Headers are at both ends of a stream.
    let near = random.usize(..input.len().min(40));
    let at = [near, input.len() - 1 - near, random.usize(..input.len())][random.usize(..3)];
    match random.u8(..6) {
        0 => input.truncate(at),
        1 => input.insert(at, random.u8(..)),
        2 => random.fill(&mut input[at..]),
        3 => input[at..].iter_mut().take(12).for_each(|byte| *byte = 0xFF),
        _ => input[at] ^= 1 << random.u8(..8),
    }
    input
}

fn run(target: Target, copies: usize) {
    // The library would catch a panic, and an earlier error could hide its status.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            PANICKED.set(true);
            report(panic);
        }));
    });
    let (seeds, mut random) = ((target.seeds)(), fastrand::Rng::with_seed(1));
    assert!(seeds.len() >= 20);
    for seed in seeds {
        for input in (0..copies).map(|_| damage(&seed, &mut random)).chain([seed.clone()]) {
            _ = panic::catch_unwind(|| (target.run)(&input));
            assert!(!PANICKED.get(), "{}: {input:?}", target.name);
        }
    }
}

#[test]
fn packet() {
    run(fuzz::PACKET, 30);
}

/// Damage can nest a decoder's calls deeper than any encoder does.
#[test]
fn packet_on_a_stack_of_64_kb() {
    let small = std::thread::Builder::new().stack_size(64 << 10);
    small.spawn(|| run(fuzz::PACKET, 5)).unwrap().join().unwrap();
}

#[test]
fn frame() {
    run(fuzz::FRAME, 15);
}

#[test]
fn model() {
    run(fuzz::MODEL, 50);
}

#[test]
fn index() {
    run(fuzz::INDEX, 10);
}

#[test]
fn arithmetic() {
    run(fuzz::ARITHMETIC, 15);
}

#[test]
fn calls() {
    run(fuzz::CALLS, 2);
}

/// It starts itself on each lower level, and compares a checksum of all streams.
#[test]
fn levels() {
    let streams: Vec<u8> =
        (fuzz::LEVELS.seeds)().iter().flat_map(|seed| fuzz::stream_of(seed)).collect();
    let summary = format!("{} bytes with the CRC {:08X}", streams.len(), crc32fast::hash(&streams));
    println!("{summary}");
    if env::var_os("QIC_CPU").is_some() {
        return;
    }
    for level in cpu_levels().split_last().unwrap().1 {
        let mut again = Command::new(env::current_exe().unwrap());
        let output = again.args(["levels", "--nocapture"]).env("QIC_CPU", level).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(&summary), "{level}: {output:?}");
    }
}
