//! The running cost of the lanes. Counts alone miss what the pump's cuts save, so now and then the
//! lanes are really coded, once the cost has grown by a share.

use crate::log::ONE_BIT;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LaneCost {
    measured: u64,
    /// What the counts make of the bins after those.
    pub(super) since: u64,
    /// Grows when the counts mislead, and shortens the wait.
    doubt: u64,
}

impl LaneCost {
    /// The cost may grow by one part in this many while there is no doubt.
    const CALM_PARTS: u64 = 32;
    const MAX_DOUBT: u64 = 128;

    pub(super) fn total(self) -> u64 {
        self.measured + self.since
    }

    /// Whether the lanes should be coded again.
    pub(super) fn is_due(self, in_trial: bool) -> bool {
        // A correction inside a trial would count for or against it, so there it waits longer.
        let limit = if in_trial {
            self.measured / 8 + 4096 * ONE_BIT
        } else {
            self.measured / (Self::CALM_PARTS + self.doubt) + 8 * ONE_BIT
        };
        self.since > limit
    }

    pub(super) fn corrected(self, measured: u64) -> Self {
        let misled = measured.abs_diff(self.total()) > self.since / 8 + 64 * ONE_BIT;
        let doubt = if misled { Self::MAX_DOUBT } else { self.doubt * 15 / 16 };
        Self { measured, since: 0, doubt }
    }
}
