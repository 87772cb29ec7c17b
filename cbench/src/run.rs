//! What a section needs to know of this run.

use crate::corpus::Corpus;
use crate::measure::Effort;

pub struct Run {
    pub corpus: Corpus,
    /// Fewer inputs and rounds.
    pub quick: bool,
    /// The same inputs, for one round.
    pub once: bool,
}

impl Run {
    pub fn pick<T>(&self, quick: T, full: T) -> T {
        if self.quick { quick } else { full }
    }

    pub fn effort(&self) -> Effort {
        if self.once { Effort::ONCE } else { self.pick(Effort::QUICK, Effort::FULL) }
    }
}
