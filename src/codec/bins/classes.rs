//! Classes of probability. A class holds the bins whose less likely value is about
//! equally likely, as ones; so p and 1 - p share a lane, and one length.

/// Contexts that are all but certain, whatever their probability.
pub(super) const SURE: usize = 0;
const COUNT: usize = 17;

/// The least probability, of 65536, in each class after [`SURE`]. The steps cost
/// about 0.15% on dense bins; finer ones would cost short packets more in lengths.
const FLOORS: [u32; COUNT - 1] =
    [28160, 23552, 19072, 14848, 11008, 7808, 5248, 3328, 1920, 1024, 512, 256, 64, 16, 4, 0];

/// The class of a bin that is one with this probability, of 65536, and its likelier value.
#[inline]
pub(super) const fn of_probability(probability: u32) -> (usize, bool) {
    let likely = probability >= 32768;
    let unlikely = if likely { 65535u32.saturating_sub(probability) } else { probability };
    if unlikely >= 256 {
        return (TABLE[unlikely as usize / 64] as usize, likely);
    }
    (search(unlikely), likely)
}

const fn search(unlikely: u32) -> usize {
    let mut class = 0;
    while FLOORS[class] > unlikely {
        class += 1;
    }
    class + 1
}

/// The class for each probability of the less likely value, of 1024.
static TABLE: [u8; 512] = {
    let (mut table, mut i) = ([0; 512], 0);
    while i < table.len() {
        table[i] = search(64 * i as u32) as u8;
        i += 1;
    }
    table
};

/// The share of ones, of 65536, to expect in a lane; None if it is not a class's.
pub(super) fn density(lane: usize) -> Option<u32> {
    match lane {
        SURE => Some(32),
        1 => Some((32768 + FLOORS[0]) / 2),
        2..COUNT => Some((FLOORS[lane - 2] + FLOORS[lane - 1]) / 2),
        _ => None,
    }
}
