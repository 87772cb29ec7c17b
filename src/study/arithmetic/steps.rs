//! The encoder's steps, and how they become bytes.
//!
//! Two range coders take turns, so that a decoder can search for two symbols at once. Each
//! step shifts its coder's number and adds to it, and the stream has the bits that each shift
//! brought in, in the order of the steps. Those bits are known only when later steps can no
//! longer carry into them, so steps wait here.

use super::model::Context;
use crate::Result;
use crate::memory::{Budget, Buffer};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    addend: u16,
    shift: u16,
}

impl Step {
    /// Takes the two coders' carries back past this step; the first is its own coder's.
    /// Also gives the bits that its shift brought in.
    #[inline(always)]
    fn undo(self, (own, other): (u32, u32)) -> ((u32, u32), u32) {
        let sum = own + u32::from(self.addend);
        ((other, sum >> self.shift), sum & ((1 << self.shift) - 1))
    }
}

/// The widths of the two intervals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Widths {
    due: u32,
    waiting: u32,
}

impl Widths {
    const WHOLE: Self = Self { due: 1, waiting: 1 };

    /// Scaling comes before a symbol and not after it, so that a decoder
    /// needs no bit beyond the last symbol's.
    #[inline(always)]
    pub(super) fn narrow(&mut self, context: &Context, entry: usize) -> Step {
        let shift = self.due.leading_zeros() - 16;
        let (start, width) = context.share(entry, self.due << shift);
        *self = Self { due: self.waiting, waiting: width };
        Step { addend: start as u16, shift: shift as u16 }
    }
}

/// Steps are written out about this often, while they are still in the first-level cache.
pub(super) const BATCH: usize = 2048;

#[derive(Debug)]
pub(super) struct Steps {
    pub(super) widths: Widths,
    waiting: Buffer<Step>,
    /// How many steps the last attempt had to leave waiting.
    left_over: usize,
    /// The unfinished byte: its bits so far, and how many they are.
    partial: (u64, u64),
    /// Finished bytes of the stream.
    pub(super) bytes: Buffer<u8>,
}

impl Steps {
    pub(super) fn new() -> Self {
        let (waiting, bytes) = (Buffer::new(), Buffer::new());
        Self { widths: Widths::WHOLE, waiting, left_over: 0, partial: (0, 0), bytes }
    }

    pub(super) fn clear(&mut self) {
        self.waiting.clear();
        self.bytes.clear();
        (self.widths, self.left_over, self.partial) = (Widths::WHOLE, 0, (0, 0));
    }

    /// Places for `count` more steps, which the caller fills.
    #[inline(always)]
    pub(super) fn extend(&mut self, count: usize) -> Result<&mut [Step]> {
        if self.waiting.len() >= 4 * self.left_over + BATCH {
            self.settle()?;
        }
        let before = self.waiting.len();
        Budget::new(None).grow(&mut self.waiting, before + count, Step::default())?;
        Ok(&mut self.waiting[before..])
    }

    /// Writes the steps whose bits are the same whether the least or the most is added later.
    #[inline(always)]
    pub(super) fn settle(&mut self) -> Result<()> {
        // Nearly certain symbols can keep thousands of steps waiting; do not go over them each time.
        if self.waiting.len() <= self.left_over + self.left_over / 8 {
            return Ok(());
        }
        let (mut least, mut most) = ((0, 0), (self.widths.waiting - 1, self.widths.due - 1));
        let mut count = self.waiting.len();
        while count > 0 && least != most {
            count -= 1;
            (least, most) = (self.waiting[count].undo(least).0, self.waiting[count].undo(most).0);
        }
        self.write(count, least)
    }

    /// Writes every step, pads to a whole byte, and starts both coders anew.
    pub(super) fn flush(&mut self) -> Result<()> {
        self.write(self.waiting.len(), (0, 0))?;
        let (bits, count) = std::mem::take(&mut self.partial);
        if count > 0 {
            Budget::new(None).push(&mut self.bytes, (bits << (8 - count)) as u8)?;
        }
        self.widths = Widths::WHOLE;
        Ok(())
    }

    /// Writes and removes the first `count` steps, given what the later ones carry into them.
    /// Carries run backwards, so the bytes are written backwards too.
    #[inline(always)]
    fn write(&mut self, count: usize, mut carries: (u32, u32)) -> Result<()> {
        /// Whole words are stored, so there is a gap before the first byte.
        const GAP: usize = size_of::<u64>();
        let steps = &self.waiting[..count];
        let nbits = self.partial.1 + steps.iter().map(|step| u64::from(step.shift)).sum::<u64>();
        let start = self.bytes.len();
        let mut end = start + GAP + nbits.div_ceil(8) as usize;
        Budget::new(None).grow(&mut self.bytes, end, 0)?;

        let padding = nbits.wrapping_neg() % 8;
        let (bytes, mut word, mut used) = (&mut self.bytes[..], 0, padding);
        let (rest, triples) = steps.as_rchunks::<3>();
        let mut prepend = |steps: &[Step], first: u64| {
            for step in steps.iter().rev() {
                let bits;
                (carries, bits) = step.undo(carries);
                word |= u64::from(bits) << used;
                used += u64::from(step.shift);
            }
            bytes[end - GAP..end].copy_from_slice(&(word | first << used).to_be_bytes());
            (end, word, used) = (end - used as usize / 8, word >> (used & !7), used % 8);
        };
        for triple in triples.iter().rev() {
            prepend(triple, 0);
        }
        prepend(rest, self.partial.0);

        self.bytes.drain(start..start + GAP);
        let last = if padding > 0 { self.bytes.pop() } else { None };
        self.partial = last.map_or((0, 0), |byte| (u64::from(byte) >> padding, 8 - padding));
        self.waiting.drain(..count);
        self.left_over = self.waiting.len();
        Ok(())
    }
}
