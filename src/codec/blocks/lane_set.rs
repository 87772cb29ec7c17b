//! The lanes of blocks, and their built-in distributions.
//!
//! Those were fitted to AV1, JPEG and WebP coefficients, wavelet bands, planes of residuals and
//! audio spectra, none of them from the benchmarks' files.

use super::tokens::least;
use crate::codec::lanes::{self, Alphabet, GRADED_TOKENS, LaneSet, Shares};
use crate::engine::kernels::blocks::ROUTED_LANES;

/// The lanes before this hold magnitudes, by how large their neighbours are.
pub(super) const END_LANES: u8 = 26;
/// Those from [`END_LANES`] on hold the token of an end, less one. From here on they say where it is.
pub(super) const OFFSET_LANES: u8 = END_LANES + 4;
pub(super) const LANES: usize = OFFSET_LANES as usize + 9;
/// Takes the place of a lane for the positions of a batch that lie beyond their tile's end.
pub(super) const NO_LANE: u8 = LANES as u8;
const _: () = assert!(OFFSET_LANES as usize <= ROUTED_LANES && LANES >= ROUTED_LANES);

/// Of 4096 tokens how many reach 1, of 4096 such how many reach 2, and the scale of the tail.
const FITTED: [(u64, u64, u64); OFFSET_LANES as usize] = [
    (108, 152, 3),
    (308, 160, 4),
    (496, 220, 5),
    (864, 304, 4),
    (1352, 420, 4),
    (1828, 620, 5),
    (2252, 956, 5),
    (2652, 1452, 7),
    (3040, 2052, 10),
    (3348, 2576, 14),
    (3544, 3032, 20),
    (3716, 3376, 31),
    (3832, 3588, 48),
    (3908, 3744, 69),
    (3952, 3812, 95),
    (3984, 3872, 123),
    (3996, 3904, 156),
    (4024, 3952, 210),
    (4032, 3980, 318),
    (4060, 4024, 636),
    (4084, 4072, 1377),
    (4088, 4084, 2351),
    (4092, 4088, 5732),
    (4094, 4092, 14252),
    (4095, 4094, 40000),
    (4095, 4095, 200_000),
    (1068, 1024, 10),
    (172, 876, 6),
    (140, 1036, 8),
    (792, 1700, 17),
];

/// How many of 2^30 tokens reach this one.
const fn reaching(lane: usize, token: usize) -> u64 {
    if lane >= OFFSET_LANES as usize {
        let symbols = if lane + 2 < LANES { lane + 2 - OFFSET_LANES as usize } else { 8 };
        return ((symbols.saturating_sub(token) as u64) << 30) / symbols as u64;
    }
    let (one, two, scale) = FITTED[lane];
    if token < 2 {
        return if token == 0 { 1 << 30 } else { one << 18 };
    }
    // Geometric, but with a heavier tail.
    let mut share = (scale << 30) / (scale + least(token as u8) as u64 - 2);
    let mut squarings = 0;
    while squarings < 3 {
        share = (share * share) >> 30;
        squarings += 1;
    }
    (one * two * share) >> 24
}

static BUILT_IN: [Shares; LANES] = {
    let (mut all, mut lane) = ([Shares::FLAT; LANES], 0);
    while lane < LANES {
        let (mut sums, mut token) = ([1 << 30; GRADED_TOKENS], 0);
        while token + 1 < GRADED_TOKENS {
            sums[token] -= reaching(lane, token + 1) as u32;
            token += 1;
        }
        all[lane] = Shares::of_sums(Alphabet::Graded, &sums);
        lane += 1;
    }
    all
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BlockLanes;

impl LaneSet for BlockLanes {
    const LANES: usize = LANES;
    const BUILT_IN_WEIGHT: u32 = 128;
    const LEAST_WAIT: u16 = 96;
    const MEMORY: u32 = 1 << 11;

    fn built_in(lane: usize) -> &'static Shares {
        &BUILT_IN[lane]
    }
}

pub(super) type Prior = lanes::Prior<BlockLanes>;
pub(super) type Priors = lanes::Priors<BlockLanes>;

/// How often each lane has had each token.
pub(super) type Counts = [u32; GRADED_TOKENS];
