//! The adaptive model's estimate for one context. `qic_inline.h` does the same in
//! C, so none of this can change.

use super::classes::{self, SURE};

/// Certainty.
const ONE: u32 = 1 << 28;
/// Closer to certainty than this, the likelier bit teaches nothing more; runs then cost no update.
const SURE_MARGIN: u32 = ONE / 256;
/// The slow estimate's window.
const MATURE: u32 = 510;
/// The fast estimate's window.
const INFANT: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(super) struct Estimator {
    /// Of a one. It follows the mean of the last bits and `slow`.
    pub(super) probability: u32,
    pub(super) slow: u32,
    /// Bins seen, until the slow window is full.
    pub(super) age: u32,
}

impl Estimator {
    pub(super) const FRESH: Self = Self { probability: ONE / 2, slow: ONE / 2, age: 0 };
    /// A context that has not been used yet, so that starting over visits only those that have.
    pub(super) const UNUSED: Self = Self { probability: u32::MAX, slow: 0, age: 0 };

    pub(super) fn is_valid(&self) -> bool {
        self.probability < ONE && self.slow <= ONE && self.age <= MATURE
    }

    #[inline(always)]
    pub(super) fn is_unused(&self) -> bool {
        self.probability >= ONE
    }

    /// The class of the next bin, and its likelier value.
    #[inline(always)]
    pub(super) fn class(&self) -> (usize, bool) {
        if self.is_sure() {
            return (SURE, self.probability >= ONE / 2);
        }
        let entry = classes::TABLE[(self.probability >> 18) as usize];
        (usize::from(entry >> 1), entry & 1 == 1)
    }

    #[inline(always)]
    fn is_sure(&self) -> bool {
        !(SURE_MARGIN..ONE - SURE_MARGIN).contains(&self.probability)
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, bit: bool) {
        if self.is_sure() && bit == (self.probability >= ONE / 2) {
            return;
        }
        let target = u32::from(bit) * ONE;
        self.probability = self.probability - (self.probability >> 4) + ((target + self.slow) >> 5);
        if self.age >= MATURE {
            self.slow = self.slow - (self.slow >> 9) + (target >> 9);
            return;
        }
        self.age += 1;
        let step = (target as i32 - self.slow as i32) / (self.age as i32 + 1);
        self.slow = self.slow.wrapping_add_signed(step);
        if self.age < INFANT {
            self.probability = self.slow;
        }
    }
}
