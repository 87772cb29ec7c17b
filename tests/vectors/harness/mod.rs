//! Turns calls into stored vectors, and stored vectors back into calls.

mod arithmetic;
mod blocks;
#[cfg_attr(target_arch = "wasm32", path = "files_of_host.rs")]
mod files;
mod items;
mod models;
mod player;
mod random;
mod recorder;
mod script;
mod streams;

pub use files::entries;
pub use items::walk;
pub use player::Player;
pub use random::Random;
pub use recorder::Recorder;
pub use script::Topic;

/// Whatever a call takes or gives, as numbers: bytes of a bit array or of keys, bins, symbols.
pub type Values = Vec<u64>;

pub fn widen<T: Copy + Into<u64>>(values: &[T]) -> Values {
    values.iter().map(|&value| value.into()).collect()
}

fn narrow<T: TryFrom<u64>>(values: &[u64]) -> Vec<T> {
    values.iter().map(|&value| T::try_from(value).ok().expect("a value that fits")).collect()
}

/// Runs a call that fills `len` elements.
fn filled<T: Copy + Default + Into<u64>, R>(
    len: u32,
    fill: impl FnOnce(&mut [T]) -> qic_core::Result<R>,
) -> qic_core::Result<Values> {
    let mut values = vec![T::default(); len as usize];
    fill(&mut values)?;
    Ok(widen(&values))
}

fn crc(values: &[u64]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    let mut bytes = [0; 4096];
    for run in values.chunks(bytes.len() / 8) {
        for (place, value) in bytes.chunks_exact_mut(8).zip(run) {
            place.copy_from_slice(&value.to_le_bytes());
        }
        hasher.update(&bytes[..8 * run.len()]);
    }
    hasher.finalize()
}

fn options(contexts: u32, model: u32, carry: u32) -> qic_core::Options {
    use qic_core::ContextModel::{Adaptive, Counted, Direct};
    let mut options = qic_core::Options::default();
    options.contexts = contexts;
    options.model = [Counted, Adaptive, Direct][model as usize];
    options.carry = carry == 1;
    options
}
