//! `pdep` and `pext` for CPUs that lack them.

/// For four places and four bits: those deposited, and those extracted.
static NIBBLES: [[[u8; 16]; 16]; 2] = {
    let (mut tables, mut entry) = ([[[0; 16]; 16]; 2], 0);
    while entry < 256 {
        let (places, bits) = (entry / 16, entry % 16);
        let (mut place, mut rank) = (0, 0);
        while place < 4 {
            if places >> place & 1 == 1 {
                tables[0][places][bits] |= (bits as u8 >> rank & 1) << place;
                tables[1][places][bits] |= (bits as u8 >> place & 1) << rank;
                rank += 1;
            }
            place += 1;
        }
        entry += 1;
    }
    tables
};

/// The ones of a nibble, for CPUs that cannot count them.
#[inline(always)]
fn ones(nibble: usize) -> u64 {
    0x4332_3221_3221_2110 >> (4 * nibble) & 15
}

#[inline(always)]
pub(super) fn deposit(mut bits: u64, places: u64, len: usize) -> u64 {
    let mut spread = 0;
    for i in 0..len / 4 {
        let nibble = (places >> (4 * i)) as usize % 16;
        spread |= u64::from(NIBBLES[0][nibble][bits as usize % 16]) << (4 * i);
        bits >>= ones(nibble);
    }
    spread
}

#[inline(always)]
pub(super) fn extract(bits: u64, places: u64, len: usize) -> u64 {
    let mut packed = 0;
    for i in (0..len / 4).rev() {
        let nibble = (places >> (4 * i)) as usize % 16;
        let own = NIBBLES[1][nibble][(bits >> (4 * i)) as usize % 16];
        packed = packed << ones(nibble) | u64::from(own);
    }
    packed
}
