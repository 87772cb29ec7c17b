//! The long number that the encoder writes: each symbol shifts it left, then adds to it.

use crate::{Error, Result};

/// The most bits in a shift or an addend.
pub(super) const STEP_BITS: u32 = 16;

/// The low end of the number, which additions still change.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Accumulator {
    /// `held` bits, and above them a carry into the bytes already written.
    low: u64,
    held: u32,
}

impl Accumulator {
    /// At any time, all later addends together must be worth less than 2^STEP_BITS.
    /// The written bytes then take one more carry at most.
    pub(super) fn step(&mut self, bytes: &mut Vec<u8>, shift: u32, addend: u32) -> Result<()> {
        self.low = (self.low << shift) + u64::from(addend);
        self.held += shift;
        if self.held >= 32 + STEP_BITS {
            self.held -= 32;
            let top = self.low >> self.held;
            self.low -= top << self.held;
            carry_into(bytes, (top >> 32) as u8);
            append(bytes, &(top as u32).to_be_bytes())?;
        }
        Ok(())
    }

    /// Writes the rest of the number.
    pub(super) fn end(self, bytes: &mut Vec<u8>) -> Result<()> {
        let Self { low, held } = self;
        carry_into(bytes, (low >> held) as u8);
        let word = low.unbounded_shl(64 - held).to_be_bytes();
        append(bytes, &word[..held.div_ceil(8) as usize])
    }
}

fn append(bytes: &mut Vec<u8>, more: &[u8]) -> Result<()> {
    bytes.try_reserve(more.len()).map_err(|_| Error::Memory)?;
    bytes.extend_from_slice(more);
    Ok(())
}

fn carry_into(bytes: &mut [u8], carry: u8) {
    for byte in bytes.iter_mut().rev() {
        let overflow;
        (*byte, overflow) = byte.overflowing_add(carry);
        if !overflow {
            break;
        }
    }
}
