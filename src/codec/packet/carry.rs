//! Whether what the contexts have learnt outlives a packet.

use crate::{ContextModel, Error, Options, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Carry {
    Off,
    /// The open packet starts as the first one does.
    Fresh,
    /// It starts where the one before ended.
    Carried,
    /// A packet failed, and this side no longer has the state that the other has.
    Lost,
}

impl Carry {
    pub(super) fn new(options: &Options) -> Result<Self> {
        match (options.carry, options.model) {
            (false, _) => Ok(Self::Off),
            (true, ContextModel::Counted) => Err(Error::Argument),
            (true, _) => Ok(Self::Fresh),
        }
    }

    /// Fails if no packet can be coded until a reset.
    pub(super) fn check(self) -> Result<()> {
        if self == Self::Lost { Err(Error::State) } else { Ok(()) }
    }

    /// `next`, unless nothing carries.
    pub(super) fn then(self, next: Self) -> Self {
        if self == Self::Off { self } else { next }
    }
}
