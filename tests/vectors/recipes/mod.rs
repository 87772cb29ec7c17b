//! The calls and the content that the newest vectors are written from.

mod arithmetic;
mod bins;
mod bits;
mod blocks;
mod direct;
mod enumerative;
mod frames;
mod histograms;
mod sets;
mod symbols;
mod values;

use crate::harness::{Topic, Values};

type Recipe = fn(&mut Topic);

/// The models, as `options` numbers them.
const COUNTED: u32 = 0;
const ADAPTIVE: u32 = 1;
const DIRECT: u32 = 2;

pub const TOPICS: &[(&str, Recipe)] = &[
    ("bits", bits::arrays),
    ("bins", bins::bins),
    ("values", bins::single_values),
    ("models", bins::models),
    ("direct", direct::bins),
    ("direct-models", direct::models),
    ("segments", values::segments),
    ("value-models", values::models),
    ("histograms", histograms::models),
    ("blocks", blocks::tiles),
    ("block-segments", blocks::segments),
    ("block-models", blocks::models),
    ("symbols", symbols::arrays),
    ("sets", sets::lists),
    ("enumerative", enumerative::items),
    ("indices", enumerative::indices),
    ("frames", frames::frames),
    ("arithmetic", arithmetic::streams),
    ("arithmetic-precise", arithmetic::precise_streams),
    ("pumps", bits::pumps),
];

/// The bytes of a bit array.
fn packed(bits: &[u64]) -> Values {
    bits.chunks(8).map(|byte| byte.iter().rfold(0, |high, bit| 2 * high + bit)).collect()
}
