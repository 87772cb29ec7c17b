//! The kinds of segment, and what a pooled one says about its lanes and contexts.

use super::classes::{BUILT_IN, CLASSES};
use crate::codec::lanes::{MAX_LANES, Shares};
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::memory::Buffer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// All the values that are left, one by one. It needs no lengths.
    InOrder,
    /// In the lanes that the handle's model gives them.
    Routed,
    /// In lanes that the encoder has chosen for their contexts.
    Pooled,
}

/// The kind for short packets gets the short code.
const IN_ORDER_SHARES: u32 = SHARE_ONE / 16 * 15;

impl Kind {
    pub(super) fn write(self, writer: &mut Writer, may_pool: bool) {
        writer.put_flag(self == Self::InOrder, IN_ORDER_SHARES);
        if may_pool && self != Self::InOrder {
            writer.put_bits((self == Self::Pooled).into(), 1);
        }
    }

    pub(super) fn read(reader: &mut Reader, may_pool: bool) -> Self {
        if reader.get_flag(IN_ORDER_SHARES) {
            Self::InOrder
        } else if may_pool && reader.get_bits(1) == 1 {
            Self::Pooled
        } else {
            Self::Routed
        }
    }
}

/// The style of a pooled lane whose values are taken as unordered bytes. The others are classes.
pub(super) const FLAT: u8 = CLASSES as u8;

/// The lanes of a pooled segment.
#[derive(Debug, Default)]
pub(super) struct Pools {
    styles: Buffer<u8>,
    /// One more than the contexts that each has been given so far.
    members: Buffer<u32>,
    all_members: u32,
}

impl Pools {
    pub(super) fn new(budget: &mut crate::memory::Budget) -> crate::Result<Self> {
        let mut pools = Self::default();
        budget.reserve(&mut pools.styles, MAX_LANES)?;
        budget.reserve(&mut pools.members, MAX_LANES)?;
        Ok(pools)
    }

    /// Takes 1 to [`MAX_LANES`] styles.
    pub(super) fn set(&mut self, styles: impl Iterator<Item = u8>) {
        self.styles.clear();
        self.styles.extend(styles);
        self.members.clear();
        self.members.resize(self.styles.len(), 1);
        self.all_members = self.styles.len() as u32;
    }

    pub(super) fn len(&self) -> usize {
        self.styles.len()
    }

    pub(super) fn shares(&self, lane: usize) -> &'static Shares {
        BUILT_IN.get(usize::from(self.styles[lane])).unwrap_or(&Shares::FLAT)
    }

    pub(super) fn write(&self, writer: &mut Writer) {
        writer.put_digit(self.len() as u64 - 1, MAX_LANES as u64);
        self.styles.iter().for_each(|&style| writer.put_digit(style.into(), u64::from(FLAT) + 1));
    }

    pub(super) fn read(&mut self, reader: &mut Reader) {
        let count = reader.get_digit(MAX_LANES as u64) + 1;
        self.set((0..count).map(|_| reader.get_digit(u64::from(FLAT) + 1) as u8));
    }

    /// Says which lane a context has, where it is first used.
    pub(super) fn write_lane(&mut self, writer: &mut Writer, lane: usize) {
        writer.put_part(self.members[..lane].iter().sum(), self.members[lane], self.all_members);
        self.join(lane);
    }

    pub(super) fn read_lane(&mut self, reader: &mut Reader) -> usize {
        let part = reader.peek_part(self.all_members);
        let (mut lane, mut start) = (0, 0);
        while start + self.members[lane] <= part {
            start += self.members[lane];
            lane += 1;
        }
        reader.take_part(start, self.members[lane], self.all_members);
        self.join(lane);
        lane
    }

    fn join(&mut self, lane: usize) {
        self.members[lane] += 1;
        self.all_members += 1;
    }
}
