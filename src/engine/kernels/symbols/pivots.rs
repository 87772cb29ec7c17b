//! The AVX2 merge of long nodes.
//!
//! A shuffle works within each half of a vector. Here the halves lie before and after a
//! pivot: the first counts back from it and the second on, so one address in each side
//! and one count of ones serve all 32 symbols.

use super::Progress;
use super::halves::{pair, pick};
use bytemuck::cast;
use std::arch::x86_64::*;
use std::hint::black_box;

/// Below this length, changing over to these steps and back takes longer than they save.
pub(super) const MIN_LEN: usize = 512;

/// The symbols of one step.
const STEP: usize = 128;

/// Parts of the order for each of the four bytes of bits around a pivot. An entry below 128 is
/// a place in the zero side's 16 bytes; any other has one in the one side's in its low four bits.
#[repr(align(64))]
struct Orders {
    /// For the two bytes next to the pivot: their own order, and what they add to the outer byte's.
    inner: [[[u8; 16]; 256]; 2],
    outer: [[[u8; 8]; 256]; 2],
}

static ORDERS: Orders = {
    let mut all = Orders { inner: [[[0; 16]; 256]; 2], outer: [[[0; 8]; 256]; 2] };
    let mut cell = 0;
    while cell < 8 * 256 {
        let (byte, i) = (cell / 8, cell % 8);
        let (bits, place, is_one) = (byte as u8, i as u8, byte >> i & 1 == 1);
        let ones_from = (bits >> i).count_ones() as u8;
        all.inner[0][byte][i] = bits.count_ones() as u8;
        all.inner[0][byte][8 + i] = ones_from + if is_one { 127 } else { 8 + place };
        all.outer[0][byte][i] = ones_from + if is_one { 127 } else { place };
        let ones_until = (bits << (7 - i)).count_ones() as u8;
        all.inner[1][byte][i] = if is_one { 0 } else { place }.wrapping_sub(ones_until);
        all.inner[1][byte][8 + i] = (bits.count_ones() as u8).wrapping_neg();
        all.outer[1][byte][i] = if is_one { 0 } else { 8 + place }.wrapping_sub(ones_until);
        cell += 1;
    }
    all
};

/// Whether each side has the 16 symbols behind it that a pivot's loads reach back over.
#[inline(always)]
pub(super) fn can_start(at: Progress) -> bool {
    at.zeros >= 16 && at.done - at.zeros >= 16
}

/// Merges whole steps from `at` on.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn merge(sides: &[u8], bits: &[u8], target: &mut [u8], at: Progress) -> Progress {
    // A step counts ones up to the next step's first pivot.
    let steps = (target.len() - at.done).saturating_sub(16) / STEP;
    if steps == 0 || !can_start(at) {
        return at;
    }
    let zeros_to_pivot = |done: usize| {
        u16::from_le_bytes([bits[done / 8], bits[done / 8 + 1]]).count_zeros() as usize
    };
    let gap =
        Progress { done: at.done + 16, zeros: at.zeros + zeros_to_pivot(at.done) }.gap(sides.len());
    let mut window = &sides[gap.start - 16..gap.end + 16];
    let places = &mut target[at.done..].as_chunks_mut::<32>().0.as_chunks_mut::<4>().0[..steps];
    let masks = &bits[at.done / 8..].as_chunks::<4>().0.as_chunks::<4>().0[..steps];
    // Hidden from the compiler, which would cut each byte out of a wider load in three instructions.
    // On Zen 4, the four hints here save about 4% of the time to decode bytes.
    let bytes = &black_box(masks)[..steps];
    let between =
        &black_box(&bits[at.done / 8 + 2..]).as_chunks::<4>().0.as_chunks::<4>().0[..steps];
    let orders = black_box(&ORDERS);
    // Hidden too, or the mask would become two shuffles.
    let last_quarter = black_box(_mm256_setr_epi64x(0, 0, 0, -1));
    for i in 0..steps {
        let len = window.len();
        let (front, back) = (&window[..STEP], &window[len - STEP..]);
        let mut ones = 0;
        if masks[i] == [[0; 4]; 4] {
            // A run of the commoner side.
            places[i].as_flattened_mut().copy_from_slice(front);
            ones = u32::from_le_bytes(between[i][3]).count_ones() as usize;
        } else {
            for j in 0..4 {
                let [first, second, third, fourth] =
                    [0, 1, 2, 3].map(|k| usize::from(bytes[i][j][k]));
                let inner = pair(&orders.inner[0][second], &orders.inner[1][third]);
                let outer = _mm256_or_si256(
                    _mm256_zextsi128_si256(_mm_cvtsi64_si128(cast(orders.outer[0][first]))),
                    _mm256_and_si256(
                        _mm256_set1_epi64x(cast(orders.outer[1][fourth])),
                        last_quarter,
                    ),
                );
                let zero_side: [u8; 32] = front[32 * j - ones..][..32].as_chunks().0[0];
                let one_side: [u8; 32] = back[STEP - 32 - ones..][..32].as_chunks().0[0];
                // That side runs backwards.
                let one_side = _mm256_permute4x64_epi64::<0x4E>(cast(one_side));
                places[i][j] = cast(pick(cast(zero_side), one_side, _mm256_add_epi8(inner, outer)));
                ones += u32::from_le_bytes(between[i][j]).count_ones() as usize;
            }
        }
        window = &window[STEP - ones..len - ones];
    }
    let done = at.done + STEP * steps;
    let start = window.as_ptr().addr() - sides.as_ptr().addr();
    Progress { done, zeros: start + 16 - zeros_to_pivot(done) }
}
