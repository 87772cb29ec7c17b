//! The updates that keep a CDF's total at 2^16, on all sixteen entries at once.
//!
//! An alphabet takes the last entries. Those before it start at 0 and have no width.

use crate::engine::kernels::cdf::{Cdf, ENTRIES, InstructionSet};
use bytemuck::cast;

pub(super) const TOTAL: u32 = 1 << 16;

/// The least weight of a symbol. A range is at least 2^15, so this much never scales to nothing.
pub(super) const FLOOR: u32 = 2;

/// What the symbols in a window weigh together. The rest is spread evenly, and
/// keeps a symbol that is not in the window from costing 15 bits.
const WINDOW_WEIGHT: u32 = TOTAL - 1024;

/// For each alphabet size, the CDF of `fixed` + `shared` / size for every symbol.
const fn even_cdfs(fixed: u32, shared: u32) -> [Cdf; ENTRIES + 1] {
    let mut cdfs = [[0; ENTRIES]; ENTRIES + 1];
    let mut size = 1;
    while size <= ENTRIES {
        let mut symbol = 0;
        while symbol < size {
            let start = symbol as u32 * fixed + symbol as u32 * shared / size as u32;
            cdfs[size][ENTRIES - size + symbol] = start as u16;
            symbol += 1;
        }
        size += 1;
    }
    cdfs
}

pub(super) static UNIFORM: [Cdf; ENTRIES + 1] = even_cdfs(0, TOTAL);
static EMPTY_WINDOW: [Cdf; ENTRIES + 1] = even_cdfs(0, TOTAL - WINDOW_WEIGHT);

/// The lowest that each start can be, by alphabet size.
static LOWEST: [Cdf; ENTRIES + 1] = even_cdfs(FLOOR, 0);

/// The highest that each start can be, less the lowest of a full alphabet.
const SPARE: u16 = (TOTAL - FLOOR * ENTRIES as u32) as u16;

/// The symbol that an update is for.
#[derive(Clone, Copy)]
pub(super) struct Seen<L: InstructionSet> {
    pub(super) entry: usize,
    /// The mask of the entries up to and including it, which a search has before it has the entry.
    pub(super) reached: L::Vector,
}

impl<L: InstructionSet> Seen<L> {
    #[inline(always)]
    pub(super) fn new(l: L, entry: usize) -> Self {
        Self { entry, reached: l.first(entry + 1) }
    }

    /// The high nibble and the low.
    #[inline(always)]
    pub(super) fn nibbles(l: L, byte: u8) -> (Self, Self) {
        (Self::new(l, usize::from(byte >> 4)), Self::new(l, usize::from(byte & 15)))
    }
}

/// Shrinks each start's distance from its limit to `keep` / 2^16 of what it was. Rounding is
/// towards the limit on both sides (the graded bias), so what it frees goes to the symbol seen.
#[inline(always)]
pub(super) fn mix<L: InstructionSet>(
    l: L,
    cdf: &Cdf,
    alphabet: usize,
    keep: u16,
    seen: Seen<L>,
) -> Cdf {
    let (starts, keep) = (l.load(cdf), l.splat(keep));
    let lowest = l.load(&LOWEST[alphabet]);
    let highest = l.add(l.load(&LOWEST[ENTRIES]), l.splat(SPARE));
    let lowered = l.add(lowest, l.mul_high(l.sub(starts, lowest), keep));
    let raised = l.sub(highest, l.mul_high(l.sub(highest, starts), keep));
    l.store(l.select(seen.reached, lowered, raised))
}

/// The bytes of a context's fine starts: each start's height above its lowest, times 2^16.
pub(super) const FINE_SIZE: usize = size_of::<[u32; ENTRIES]>();

pub(super) fn refine(cdf: &Cdf, alphabet: usize) -> [u8; FINE_SIZE] {
    let height = |entry: usize| u32::from(cdf[entry] - LOWEST[alphabet][entry]) << 16;
    cast::<[u32; ENTRIES], _>(std::array::from_fn(height))
}

/// Moves each fine start a 2^-`rate` part of the way to its limit, and rounds them to a CDF.
/// They stop within 2^`rate` of the limit, which up to rate 15 rounds to the limit itself.
#[inline(always)]
pub(super) fn mix_finely<L: InstructionSet>(
    l: L,
    fine: &mut [u8; FINE_SIZE],
    alphabet: usize,
    rate: u32,
    seen: Seen<L>,
) -> Cdf {
    let top = (TOTAL - FLOOR * alphabet as u32) << 16;
    let (mut heights, mut rounded): ([u32; ENTRIES], Cdf) = (cast(*fine), [0; ENTRIES]);
    let reached: [i16; ENTRIES] = cast(l.store(seen.reached));
    // Masks in place of branches, so that the compiler makes vectors of it.
    for entry in 0..ENTRIES {
        let (height, falls) = (heights[entry], i32::from(reached[entry]) as u32);
        let (down, up) = (height >> rate, (top - height) >> rate);
        heights[entry] = height - (down & falls) + (up & !falls);
        rounded[entry] = ((heights[entry] + (1 << 15)) >> 16) as u16;
    }
    *fine = cast(heights);
    l.store(l.add(l.load(&LOWEST[alphabet]), l.load(&rounded)))
}

/// Each symbol keeps `keep` / 2^16 of its weight above the floor; the symbol seen gets the rest.
#[inline(always)]
pub(super) fn redistribute<L: InstructionSet>(
    l: L,
    cdf: &Cdf,
    alphabet: usize,
    keep: u16,
    seen: Seen<L>,
) -> Cdf {
    let (starts, zero) = (l.load(cdf), l.splat(0));
    let floors = l.select(l.first(ENTRIES - alphabet), zero, l.splat(FLOOR as u16));
    let spare = l.sub(l.sub(l.rotate(starts), starts), floors);
    let gifts = l.sub(spare, l.mul_high(spare, l.splat(keep)));
    let given = l.running_sum(gifts);
    let received = l.select(seen.reached, zero, l.splat(l.store(given)[ENTRIES - 1]));
    l.store(l.add(l.sub(starts, l.sub(given, gifts)), received))
}

/// Moves the weight of one place in a window of 2^`rate` from `old` to `new`.
#[inline(always)]
pub(super) fn slide<L: InstructionSet>(
    l: L,
    cdf: &Cdf,
    rate: u32,
    old: Seen<L>,
    new: Seen<L>,
) -> Cdf {
    let (zero, weight) = (l.splat(0), l.splat((WINDOW_WEIGHT >> rate) as u16));
    let (gain, loss) = (l.select(new.reached, zero, weight), l.select(old.reached, zero, weight));
    l.store(l.add(l.load(cdf), l.sub(gain, loss)))
}

/// Fills a window of 2^`rate` places with the alphabet's entries in turn, and gives its CDF.
pub(super) fn fill_window(window: &mut [u8], alphabet: usize, rate: u32) -> Cdf {
    let mut cdf = EMPTY_WINDOW[alphabet];
    for (place, entry) in window.iter_mut().zip((ENTRIES - alphabet..ENTRIES).cycle()) {
        *place = entry as u8;
        for start in &mut cdf[entry + 1..] {
            *start += (WINDOW_WEIGHT >> rate) as u16;
        }
    }
    cdf
}
