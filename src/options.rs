//! Settings shared by encoders, decoders and frames.

use crate::memory::Heap;

/// The most contexts that a handle can have.
pub const MAX_CONTEXTS: u32 = 1 << 24;

/// The encoder's trade between speed and size. Decoders read every level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Fastest. Usually about 1% larger; more where the statistics drift within an array.
    Fast,
    /// Long arrays are within about 0.25% of their bound.
    #[default]
    Default,
    /// Smallest: long arrays of bits are within about 0.05% of their bound.
    Best,
}

/// How the bins and values of a context are modelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ContextModel {
    /// Each context's bins are counted and coded as one array. The fastest.
    #[default]
    Counted,
    /// Each context learns a probability as it goes. Smaller, above all in short packets.
    Adaptive,
    /// The same, but bins go through a range coder one by one. For the shortest packets.
    Direct,
}

/// Settings of a handle. Start from [`Options::default`] and set fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The encoder's effort.
    pub level: Level,
    /// Bins and values may use the contexts below this number; at most [`MAX_CONTEXTS`].
    pub contexts: u32,
    /// How contexts are modelled.
    pub model: ContextModel,
    /// Whether what the contexts learn carries over to the next packet.
    pub carry: bool,
    /// The most bytes that the handle may allocate.
    pub max_memory: Option<usize>,
    #[doc(hidden)]
    pub heap: Heap,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            level: Level::Default,
            contexts: 1024,
            model: ContextModel::Counted,
            carry: false,
            max_memory: None,
            heap: Heap::default(),
        }
    }
}
