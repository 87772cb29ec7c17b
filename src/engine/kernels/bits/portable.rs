//! The primitives in plain Rust, a nibble at a time.

super::compile_kernels!(, gather, scatter, count_above);

/// For mask nibble m and value nibble v, at 16 m + v: the bits of v where m is set,
/// packed, and those where it is clear in the high nibble.
static GATHERED: [u8; 256] = {
    let mut table = [0; 256];
    let mut at = 0;
    while at < 256 {
        let (mut bit, mut places) = (0, [4, 0]);
        while bit < 4 {
            let side = at >> (4 + bit) & 1;
            table[at] |= (at as u8 >> bit & 1) << places[side];
            places[side] += 1;
            bit += 1;
        }
        at += 1;
    }
    table
};

/// At 16 m + v: the low bits of v, spread over the places where m is set.
static SCATTERED: [u8; 256] = {
    let mut table = [0; 256];
    let mut at = 0;
    while at < 256 {
        let (mut bit, mut source) = (0, at as u8);
        while bit < 4 {
            if at >> (4 + bit) & 1 == 1 {
                table[at] |= (source & 1) << bit;
                source >>= 1;
            }
            bit += 1;
        }
        at += 1;
    }
    table
};

/// The number of ones of each nibble, in that nibble.
#[inline(always)]
fn nibble_counts(x: u64) -> u64 {
    let pairs = x - (x >> 1 & 0x5555_5555_5555_5555);
    (pairs & 0x3333_3333_3333_3333) + (pairs >> 2 & 0x3333_3333_3333_3333)
}

#[inline(always)]
fn gather([a]: [u64; 1], [x]: [u64; 1]) -> ([u64; 1], [u64; 1]) {
    let counts = nibble_counts(x);
    let (mut set, mut clear) = (0, 0);
    for at in (0..16).rev().map(|nibble| 4 * nibble) {
        let both = u64::from(GATHERED[((x >> at & 15) * 16 + (a >> at & 15)) as usize]);
        let count = counts >> at & 7;
        set = set << count | both & 15;
        clear = clear << (4 - count) | both >> 4;
    }
    ([set], [clear])
}

#[inline(always)]
fn scatter([x]: [u64; 1], [mut set]: [u64; 1], [mut clear]: [u64; 1]) -> [u64; 1] {
    let counts = nibble_counts(x);
    let mut a = 0;
    for at in (0..16).map(|nibble| 4 * nibble) {
        let mask = (x >> at & 15) * 16;
        let nibble = SCATTERED[(mask + (set & 15)) as usize]
            | SCATTERED[((mask ^ 0xF0) + (clear & 15)) as usize];
        a |= u64::from(nibble) << at;
        let count = counts >> at & 7;
        set >>= count;
        clear >>= 4 - count;
    }
    [a]
}

#[inline(always)]
fn count_above(keys: &[u32; leaf::WINDOW], key: u32) -> usize {
    keys.iter().map(|&other| u32::from(other as i32 > key as i32)).sum::<u32>() as usize
}
