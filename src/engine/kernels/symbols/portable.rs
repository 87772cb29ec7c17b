//! The kernels in plain Rust.

use super::Progress;
use super::shuffles::SHUFFLES;
use crate::engine::stream::bits::{peek, store};

pub(super) fn translate(source: &[u8], table: &[u8; 256], target: &mut [u8]) {
    for (place, &symbol) in target.iter_mut().zip(source) {
        *place = table[usize::from(symbol)];
    }
}

pub(super) fn split(
    source: &[u8],
    threshold: i8,
    sides: &mut [u8],
    bits: &mut [u8],
    from: Progress,
) -> usize {
    let std::ops::Range { start: mut front, end: mut back } = from.gap(sides.len());
    for (symbols, byte) in source[from.done..].chunks(8).zip(&mut bits[from.done / 8..]) {
        let mut gathered = 0;
        for (i, &symbol) in symbols.iter().enumerate() {
            // Storing to both sides saves a branch that could not be predicted.
            (sides[front], sides[back - 1]) = (symbol, symbol);
            let bit = symbol as i8 > threshold;
            gathered |= u8::from(bit) << i;
            front += usize::from(!bit);
            back -= usize::from(bit);
        }
        *byte = gathered;
    }
    front
}

pub(super) fn merge(sides: &[u8], bits: &[u8], target: &mut [u8], from: Progress) {
    let mut rest = &sides[from.gap(sides.len())];
    for (places, &byte) in target[from.done..].chunks_mut(8).zip(&bits[from.done / 8..]) {
        let order = &SHUFFLES.merge_low[usize::from(byte)];
        let mut ends = [0; 16];
        if let (Some(front), Some(back), Some(places)) =
            (rest.first_chunk::<8>(), rest.last_chunk::<8>(), places.first_chunk_mut::<8>())
        {
            ends[..8].copy_from_slice(front);
            ends[8..].copy_from_slice(back);
            *places = std::array::from_fn(|i| ends[usize::from(order[i] % 16)]);
            let ones = usize::from(order[8].wrapping_neg());
            rest = &rest[8 - ones..rest.len() - ones];
        } else {
            for (place, &from) in places.iter_mut().zip(order) {
                let wrap = if from < 128 { 0 } else { 256 - rest.len() };
                *place = rest[usize::from(from) - wrap];
            }
        }
    }
}

pub(super) fn pack(source: &[u8], base: u8, width: u32, fields: &mut [u8]) {
    for (i, symbols) in source.chunks(8).enumerate() {
        let append = |word: u64, &symbol: &u8| word << width | u64::from(symbol.wrapping_sub(base));
        store(fields, i * width as usize, symbols.iter().rev().fold(0, append));
    }
}

pub(super) fn unpack(fields: &[u8], position: usize, symbols: &[u8], target: &mut [u8]) {
    let width = symbols.len().ilog2() as usize;
    for (i, places) in target.chunks_mut(8).enumerate() {
        let mut word = peek(fields, position + 8 * i * width);
        for place in places {
            *place = symbols[word as usize & (symbols.len() - 1)];
            word >>= width;
        }
    }
}
