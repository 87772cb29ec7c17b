//! `pext` and `pdep` for vector units that have neither.
//!
//! Bits move inside nibbles by two masked shifts, with the masks looked up from
//! the nibble of the mask; wider fields are joined, or parted, by shifts per element.

/// For each mask nibble, the bits that move down by one, and then those that move down by two.
pub(super) const MOVES: [[u8; 16]; 2] = {
    let mut moves = [[0; 16]; 2];
    let mut mask = 0;
    while mask < 16 {
        let (mut bit, mut distance) = (0, 0);
        while bit < 4 {
            if mask >> bit & 1 == 0 {
                distance += 1;
            } else {
                moves[0][mask] |= (distance & 1) << bit;
                moves[1][mask] |= (distance >> 1) << (bit - (distance & 1));
            }
            bit += 1;
        }
        mask += 1;
    }
    moves
};

/// The ones in each nibble.
pub(super) const ONES: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
