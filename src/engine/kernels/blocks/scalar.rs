//! What most instruction sets have no vector form of.

use super::Cursors;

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

#[inline(always)]
pub(super) fn gather(keys: &[u8], lanes: &[u8], cursors: &mut Cursors, tokens: &mut [u8]) {
    let mut take = |key: u8, token: &mut u8| {
        let cursor = cursors[usize::from(key)];
        cursors[usize::from(key)] = cursor.wrapping_add(1);
        if let Some(&found) = lanes.get(cursor as usize) {
            *token = found;
        }
    };
    let (runs, rest) = keys.as_chunks::<8>();
    let (places, last_places) = tokens[..keys.len()].as_chunks_mut::<8>();
    for (run, places) in runs.iter().zip(places) {
        (0..8).for_each(|i| take(run[i], &mut places[i]));
    }
    rest.iter().zip(last_places).for_each(|(&key, place)| take(key, place));
}

#[inline(always)]
pub(super) fn scatter(keys: &[u8], lanes: &mut [u8], cursors: &mut Cursors, tokens: &[u8]) {
    let mut put = |key: u8, token: u8| {
        let cursor = cursors[usize::from(key)];
        cursors[usize::from(key)] = cursor.wrapping_add(1);
        lanes[cursor as usize] = token;
    };
    let (runs, rest) = keys.as_chunks::<8>();
    let (tokens, last_tokens) = tokens[..keys.len()].as_chunks::<8>();
    for (run, tokens) in runs.iter().zip(tokens) {
        (0..8).for_each(|i| put(run[i], tokens[i]));
    }
    rest.iter().zip(last_tokens).for_each(|(&key, &token)| put(key, token));
}
