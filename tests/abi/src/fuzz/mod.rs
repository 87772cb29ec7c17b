//! What the fuzzers in `tests/fuzz` run, and their seeds. `tests/abi/tests/fuzz_seeds.rs` runs the
//! same code on the seeds and on damaged copies of them. A target panics on a finding.

mod calls;
mod decoders;
mod levels;
mod tape;

pub use levels::stream_of;

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]),
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub const PACKET: Target =
    Target { name: "packet", run: decoders::packet, seeds: decoders::packet_seeds };
pub const FRAME: Target = decoders::target!("frame", frame, FRAMES);
pub const MODEL: Target = decoders::target!("model", model, MODELS);
pub const INDEX: Target = decoders::target!("index", index, INDICES);
pub const ARITHMETIC: Target = decoders::target!("arithmetic", arithmetic, ARITHMETIC);
pub const LEVELS: Target = Target { name: "levels", run: levels::run, seeds: levels::seeds };
pub const CALLS: Target = Target { name: "calls", run: calls::run, seeds: calls::seeds };

pub const TARGETS: [Target; 7] = [PACKET, FRAME, MODEL, INDEX, ARITHMETIC, LEVELS, CALLS];
