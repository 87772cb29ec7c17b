//! Little-endian numbers that take addends at any exponent.
//!
//! Under a general constraint exponents may fall along a path, so one register is not enough.

use crate::engine::stream::bits::{load, store};
use crate::study::table::Swi;

/// The byte at which `value` begins, and its bits from there on.
fn placed(value: Swi) -> (usize, u64) {
    (value.exponent as usize / 8, u64::from(value.mantissa) << (value.exponent % 8))
}

/// `number` has room for the sum.
pub(super) fn add(number: &mut [u8], value: Swi) {
    let (mut at, mut carry) = placed(value);
    while carry != 0 {
        let (sum, overflow) = load(number, at).overflowing_add(carry);
        store(number, at, sum);
        (at, carry) = (at + 8, overflow.into());
    }
}

/// What is left of an index.
pub(super) struct Remainder<'a> {
    bytes: &'a mut [u8],
    /// The bytes from here on are zero, and the one before is not.
    len: usize,
}

impl<'a> Remainder<'a> {
    pub(super) fn new(bytes: &'a mut [u8]) -> Self {
        let mut remainder = Self { len: bytes.len(), bytes };
        remainder.trim();
        remainder
    }

    /// Subtracts `value` if that leaves at least zero, and tells whether it did.
    pub(super) fn try_subtract(&mut self, value: Swi) -> bool {
        let (mut at, mut borrow) = placed(value);
        if self.len <= at + 8 && load(self.bytes, at) < borrow {
            return false;
        }
        while borrow != 0 {
            let (difference, overflow) = load(self.bytes, at).overflowing_sub(borrow);
            store(self.bytes, at, difference);
            (at, borrow) = (at + 8, overflow.into());
        }
        self.trim();
        true
    }

    fn trim(&mut self) {
        self.len =
            self.bytes[..self.len].iter().rposition(|&byte| byte != 0).map_or(0, |at| at + 1);
    }
}
