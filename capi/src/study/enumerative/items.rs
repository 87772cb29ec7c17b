//! Digits, permutations and trees in packets.

use super::lengths::{at_most, tree_size};
use crate::packet::decoder::{qic_decoder, read};
use crate::packet::encoder::{add, qic_encoder};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::enumerative::{MAX_PERMUTATION_LEN, MAX_TREE_NODES};

/// Adds digits below `radix` (at least 1), in log2(radix) bits each, with no loss to whole bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_digits(
    encoder: *mut qic_encoder,
    digits: *const u32,
    count: size_t,
    radix: u32,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_digits(pointers::input(digits, count)?, radix)) }
}

/// Reads digits below `radix`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_digits(
    decoder: *mut qic_decoder,
    digits: *mut u32,
    count: size_t,
    radix: u32,
) -> qic_status {
    unsafe { read(decoder, |core| core.decode_digits(pointers::output(digits, count)?, radix)) }
}

/// Adds digits that each have a radix of their own: digits[i] < radices[i].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_mixed_digits(
    encoder: *mut qic_encoder,
    digits: *const u32,
    count: size_t,
    radices: *const u32,
) -> qic_status {
    unsafe {
        add(encoder, |core| {
            core.encode_mixed_digits(
                pointers::input(digits, count)?,
                pointers::input(radices, count)?,
            )
        })
    }
}

/// Reads digits below the same `radices`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_mixed_digits(
    decoder: *mut qic_decoder,
    digits: *mut u32,
    count: size_t,
    radices: *const u32,
) -> qic_status {
    unsafe {
        read(decoder, |core| {
            core.decode_mixed_digits(
                pointers::output(digits, count)?,
                pointers::input(radices, count)?,
            )
        })
    }
}

/// Adds a permutation of 0 to count - 1 (count below 2^31), in log2(count!) bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_permutation(
    encoder: *mut qic_encoder,
    elements: *const u32,
    count: size_t,
) -> qic_status {
    unsafe { add(encoder, |core| core.encode_permutation(pointers::input(elements, count)?)) }
}

/// Reads a permutation. Even from a damaged packet, QIC_OK means that it is one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_permutation(
    decoder: *mut qic_decoder,
    elements: *mut u32,
    count: size_t,
) -> qic_status {
    unsafe {
        read(decoder, |core| {
            let count = at_most(count, MAX_PERMUTATION_LEN)?;
            core.decode_permutation(pointers::output(elements, count)?)
        })
    }
}

/// Adds the shape of a binary tree of up to 2^30 nodes, in log2 of the Catalan number. Its
/// 2 * nodes bits are, in preorder, 1 for a node and 0 for a missing child, without the last 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encode_tree(
    encoder: *mut qic_encoder,
    bits: *const u8,
    nodes: u32,
) -> qic_status {
    unsafe {
        add(encoder, |core| core.encode_tree(pointers::input(bits, tree_size(nodes))?, nodes))
    }
}

/// Reads a binary tree. Even from a damaged packet, QIC_OK means that it is one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_decode_tree(
    decoder: *mut qic_decoder,
    bits: *mut u8,
    nodes: u32,
) -> qic_status {
    unsafe {
        read(decoder, |core| {
            let size = tree_size(at_most(nodes, MAX_TREE_NODES)?);
            core.decode_tree(pointers::output(bits, size)?, nodes)
        })
    }
}
