//! Numbers of which a few large values recur: those become symbols, and the rest escape.

use super::natural::{bit_length, get_bounded, put_bounded};
use super::{ListReader, ListWriter};
use crate::engine::kernels::sample::sample;
use crate::{Error, Result};

/// Symbol 0 is the escape.
const MAX_ENTRIES: usize = 255;

/// Sorts a sample of `numbers` in `room`, and gives each value with the bits that it
/// would save there as an entry.
fn savings<'a>(numbers: &[u64], room: &'a mut [u64]) -> impl Iterator<Item = (u64, u32)> + Clone {
    let sampled = sample(numbers, room.len());
    let size = sampled.len();
    room.iter_mut().zip(sampled).for_each(|(place, &number)| *place = number);
    let sorted: &'a mut [u64] = &mut room[..size];
    sorted.sort_unstable();
    sorted.chunk_by(u64::eq).filter(|group| group.len() > 1).map(move |group| {
        let symbol_bits = bit_length((size / group.len()) as u64) + 2;
        (group[0], (group.len() as u32 - 1) * bit_length(group[0]).saturating_sub(symbol_bits))
    })
}

/// Whether a palette looks to save half a bit a number.
// Inlined, its samples would burden the stack at every depth.
#[inline(never)]
pub(super) fn is_promising(numbers: &[u64], ceiling: u64) -> bool {
    const FEW: usize = 48;
    const MANY: usize = 256;
    if numbers.len() < 8 || ceiling < 16 {
        return false;
    }
    let saved = |room: &mut [u64]| savings(numbers, room).map(|(_, bits)| bits as usize).sum();
    let hint: usize = saved(&mut [0; FEW]);
    // Few probes meet the same value too seldom to rule out a palette of dozens.
    hint > FEW / 2
        || hint > FEW / 16 && numbers.len() >= 4 * MANY && saved(&mut [0; MANY]) > MANY / 2
}

/// Fills `entries` in rising order with the values that save most, and returns how many.
fn choose_entries(numbers: &[u64], room: &mut [u64], entries: &mut [u64; MAX_ENTRIES]) -> usize {
    let sample_size = room.len().min(4096);
    let candidates = savings(numbers, &mut room[..sample_size]);
    let above = |least: u32| candidates.clone().filter(move |&(_, bits)| bits >= least);
    let mut least = 1;
    while above(least).count() > MAX_ENTRIES {
        least += least / 4 + 1;
    }
    entries.iter_mut().zip(above(least)).map(|(entry, (value, _))| *entry = value).count()
}

impl ListWriter<'_> {
    // Inlined, its entries would burden the stack at every depth.
    #[inline(never)]
    pub(super) fn palette(&mut self, numbers: &[u64], depth: usize) -> Result<()> {
        self.with_derived(numbers.len(), depth, |list, derived| {
            let mut entries = [0; MAX_ENTRIES];
            let size = choose_entries(numbers, derived, &mut entries);
            let entries = &entries[..size];
            put_bounded(list.writer, size as u64, MAX_ENTRIES as u64);
            derived[..size].copy_from_slice(entries);
            list.numbers(&mut derived[..size], depth + 1)?;

            list.writer.budget.grow(&mut list.scratch.bytes, numbers.len(), 0)?;
            let mut escapes = 0;
            for (symbol, &number) in list.scratch.bytes.iter_mut().zip(numbers) {
                *symbol = entries.binary_search(&number).map_or(0, |index| index as u8 + 1);
                derived[escapes] = number;
                escapes += usize::from(*symbol == 0);
            }
            list.put_symbols(numbers.len())?;
            list.numbers(&mut derived[..escapes], depth + 1)
        })
    }
}

impl ListReader<'_> {
    #[inline(never)]
    pub(super) fn palette(&mut self, numbers: &mut [u64], depth: usize) -> Result<()> {
        let mut entries = [0; MAX_ENTRIES + 1];
        let size = get_bounded(self.reader, MAX_ENTRIES as u64)? as usize;
        self.numbers(&mut entries[1..=size], depth + 1)?;
        self.get_symbols(numbers.len())?;
        let mut escapes = 0;
        for (number, &symbol) in numbers.iter_mut().zip(&self.scratch.bytes) {
            if usize::from(symbol) > size {
                return Err(Error::Corrupt);
            }
            *number = symbol.into();
            escapes += usize::from(symbol == 0);
        }
        let mut derived = std::mem::take(&mut self.scratch.derived[depth]);
        let outcome = (self.budget.grow(&mut derived, escapes + 1, 0))
            .and_then(|()| self.numbers(&mut derived[..escapes], depth + 1));
        if outcome.is_ok() {
            let mut next = 0;
            for number in numbers {
                entries[0] = derived[next];
                next += usize::from(*number == 0);
                *number = entries[*number as usize];
            }
        }
        self.scratch.derived[depth] = derived;
        outcome
    }
}
