//! Byte shuffles that split and merge 16 symbols, each put together from two
//! entries: one for the low byte of the 16 bits and one for the high byte.

#[inline(always)]
pub(crate) fn sixteen(bytes: &[u8], at: usize) -> &[u8; 16] {
    &bytes[at..at + 16].as_chunks().0[0]
}

#[repr(align(64))]
pub(crate) struct Shuffles {
    /// Where each merged symbol comes from: i for the ith zero, and 255 - i for the ith one,
    /// whose low four bits are its place in the last 16 bytes. To be added to `merge_high`.
    pub(crate) merge_low: [[u8; 16]; 256],
    pub(crate) merge_high: [[u8; 16]; 256],
    /// The first eight symbols at the two ends, and between them a hole for the second eight.
    pub(crate) split_low: [[u8; 16]; 256],
    /// The second eight, with eight zeros on each side to slide them into the hole: take
    /// 16 bytes from 16 times the high byte plus the ones of the low byte.
    pub(crate) split_high: [u8; 16 * 256 + 16],
}

impl Shuffles {
    /// The two parts of the shuffle that splits by `mask`.
    #[inline(always)]
    pub(crate) fn split_parts(&self, mask: u16) -> [&[u8; 16]; 2] {
        let [low, high] = mask.to_le_bytes().map(usize::from);
        [&self.split_low[low], sixteen(&self.split_high, 16 * high + low.count_ones() as usize)]
    }
}

pub(crate) static SHUFFLES: Shuffles = {
    let mut all = Shuffles {
        merge_low: [[0; 16]; 256],
        merge_high: [[0; 16]; 256],
        split_low: [[0; 16]; 256],
        split_high: [0; 16 * 256 + 16],
    };
    let mut bits = 0;
    while bits < 256 {
        let (mut zeros, mut ones) = (0, 0);
        while zeros + ones < 8 {
            let i = zeros + ones;
            all.merge_low[bits][8 + i] = ((bits as u8).count_ones() as u8).wrapping_neg();
            if bits >> i & 1 == 0 {
                all.merge_low[bits][i] = zeros as u8;
                all.merge_high[bits][8 + i] = 8 + zeros as u8;
                all.split_low[bits][zeros] = i as u8;
                all.split_high[16 * bits + 8 + zeros] = 8 + i as u8;
                zeros += 1;
            } else {
                all.merge_low[bits][i] = 255 - ones as u8;
                all.merge_high[bits][8 + i] = 255 - ones as u8;
                all.split_low[bits][15 - ones] = i as u8;
                all.split_high[16 * bits + 15 - ones] = 8 + i as u8;
                ones += 1;
            }
        }
        bits += 1;
    }
    all
};

/// For each width, the shuffle that joins the first `width` bytes of two words.
pub(crate) static JOIN_WORDS: [[u8; 16]; 8] = {
    let mut table = [[0x80; 16]; 8];
    let mut cell = 0;
    while cell < 64 {
        let (width, i) = (cell / 8, cell % 8);
        if i < width {
            (table[width][i], table[width][width + i]) = (i as u8, 8 + i as u8);
        }
        cell += 1;
    }
    table
};
