//! An encoder's tokens by lane, while their numbers are not yet known.

use crate::Result;
use crate::codec::blocks::lane_set::LANES;
use crate::engine::kernels::blocks::{Cursors, LANE_SLACK};
use crate::memory::{Budget, Buffer};

/// The most tokens that are added at once: those of a diagonal.
const MOST: usize = 1024;
/// The least room of a lane, and a cache line more so that the lanes use all of its sets.
const LEAST_ROOM: u32 = (MOST + LANE_SLACK + 64) as u32;

/// One array for all. Its first byte takes the tokens that have no lane.
#[derive(Debug)]
pub(crate) struct LaneBuffers {
    pub(super) bytes: Buffer<u8>,
    pub(super) cursors: Cursors,
    /// Where each lane starts, and the last one ends.
    starts: [u32; LANES + 1],
}

impl LaneBuffers {
    pub(crate) const fn new() -> Self {
        Self { bytes: Buffer::new(), cursors: [0; 256], starts: [0; LANES + 1] }
    }

    pub(crate) fn lengths(&self) -> [u32; LANES] {
        std::array::from_fn(|lane| self.cursors[lane] - self.starts[lane])
    }

    pub(crate) fn lane(&mut self, lane: usize) -> &mut [u8] {
        &mut self.bytes[self.starts[lane] as usize..self.cursors[lane] as usize]
    }

    /// Empties the lanes, and gives each a little more room than it has just used.
    pub(crate) fn clear(&mut self, budget: &mut Budget) -> Result<()> {
        let rooms = self.lengths().map(|len| LEAST_ROOM + len + len / 4);
        budget.grow(&mut self.bytes, 1 + rooms.iter().sum::<u32>() as usize, 0)?;
        self.starts[0] = 1;
        for (lane, room) in rooms.into_iter().enumerate() {
            (self.cursors[lane], self.starts[lane + 1]) =
                (self.starts[lane], self.starts[lane] + room);
        }
        Ok(())
    }

    /// Gives every lane room for `count` more tokens, at most those of a diagonal.
    #[inline(always)]
    pub(super) fn reserve(&mut self, count: usize, budget: &mut Budget) -> Result<()> {
        let mut least = u32::MAX;
        for lane in 0..LANES {
            least = least.min(self.starts[lane + 1] - self.cursors[lane]);
        }
        if (least as usize) < count + LANE_SLACK { self.widen(budget) } else { Ok(()) }
    }

    /// Gives every lane room for as many tokens again, so that this is rare.
    #[cold]
    fn widen(&mut self, budget: &mut Budget) -> Result<()> {
        let lengths = self.lengths();
        let rooms: [u32; LANES] = std::array::from_fn(|lane| {
            (LEAST_ROOM + 2 * lengths[lane]).max(self.starts[lane + 1] - self.starts[lane])
        });
        let mut end = 1 + rooms.iter().sum::<u32>();
        budget.grow(&mut self.bytes, end as usize, 0)?;
        for lane in (0..LANES).rev() {
            let start = end - rooms[lane];
            self.bytes.copy_within(
                self.starts[lane] as usize..self.cursors[lane] as usize,
                start as usize,
            );
            (self.cursors[lane], self.starts[lane + 1], end) = (start + lengths[lane], end, start);
        }
        Ok(())
    }

    /// Adds `count` tokens to one lane, to be overwritten.
    pub(crate) fn add(
        &mut self,
        lane: usize,
        count: usize,
        budget: &mut Budget,
    ) -> Result<&mut [u8]> {
        self.reserve(count, budget)?;
        self.cursors[lane] += count as u32;
        Ok(&mut self.bytes[self.cursors[lane] as usize - count..][..count])
    }
}
