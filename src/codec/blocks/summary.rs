//! Sums up the blocks that an encoder has coded, as a model to start from.

use super::classes::Distribution;
use super::contexts::{COMMON, OWN_KEYS, Row};
use super::gains::{self, Gains};
use super::lane_set::{LANES, Prior};
use super::log::{Log, Place, Shapes};
use super::model::BlockModel;
use super::shape::{CLASSES, SCALES};
use super::walk::Walker;
use crate::Result;
use crate::codec::lanes::GRADED_TOKENS;
use crate::memory::{Budget, Buffer};

/// The most classes that a summary counts as, so that a context can still follow its packet.
const CONFIDENCE: u64 = 64;

/// The classes of one key, by scale.
type Classes = [[u64; CLASSES]; SCALES];

#[derive(Debug)]
pub(super) struct BlockSummary {
    /// The place of each key in `classes`; outside them if it has none.
    places: Buffer<u32>,
    classes: Buffer<Classes>,
    gains: Gains,
    walker: Walker,
    lanes: Buffer<[u64; GRADED_TOKENS]>,
    /// Where in the open segment the summary begins.
    pub(super) from: Place,
}

impl BlockSummary {
    pub(super) fn new(contexts: u32, budget: &mut Budget) -> Result<Self> {
        let (places, classes, lanes, from) = Default::default();
        let mut summary = Self {
            places,
            classes,
            gains: Gains::new(&gains::FIRST, budget)?,
            walker: Walker::new(budget)?,
            lanes,
            from,
        };
        budget.grow(&mut summary.places, (OWN_KEYS + contexts) as usize, u32::MAX)?;
        budget.grow(&mut summary.lanes, LANES, [0; GRADED_TOKENS]).map(|()| summary)
    }

    pub(super) fn restart(&mut self) {
        self.places.fill(u32::MAX);
        self.classes.clear();
        self.lanes.fill([0; GRADED_TOKENS]);
        self.gains.set(&gains::FIRST);
    }

    pub(super) fn copy(&self, budget: &mut Budget) -> Result<Self> {
        Ok(Self {
            places: budget.collect(self.places.iter().copied())?,
            classes: budget.collect(self.classes.iter().copied())?,
            lanes: budget.collect(self.lanes.iter().copied())?,
            gains: Gains::new(&self.gains.0, budget)?,
            walker: Walker::new(budget)?,
            from: self.from,
        })
    }

    /// Makes room for the tiles of a key, so that adding a segment cannot fail.
    pub(super) fn reserve(&mut self, key: u32, budget: &mut Budget) -> Result<()> {
        for key in [COMMON, key] {
            if self.places[key as usize] == u32::MAX {
                budget.push(&mut self.classes, [[0; CLASSES]; SCALES])?;
                self.places[key as usize] = self.classes.len() as u32 - 1;
            }
        }
        Ok(())
    }

    /// Adds the next segment.
    pub(super) fn add(&mut self, log: &Log, shapes: &Shapes) {
        for (entry, layout, tile) in log.since(std::mem::take(&mut self.from), shapes) {
            for key in [COMMON, entry.key] {
                let classes = &mut self.classes[self.places[key as usize] as usize];
                classes[layout.shape().scale()][usize::from(entry.queue) % CLASSES] += 1;
            }
            let count =
                |lane: u8, token: u8| self.lanes[usize::from(lane)][usize::from(token)] += 1;
            self.walker.each_token((layout, tile), &mut self.gains, count);
        }
        self.walker.sums.update(&mut self.gains);
    }

    /// None if there have been no blocks.
    pub(super) fn model(&self) -> Result<Option<BlockModel>> {
        let row = |key: u32, classes: &Classes| {
            let mut row = Row::unused(key);
            for (scale, counts) in
                classes.iter().enumerate().filter(|(_, counts)| **counts != [0; CLASSES])
            {
                row.distributions[scale] = Distribution::of_counts(counts);
                row.seen[scale] = counts.iter().sum::<u64>().min(CONFIDENCE) as u8;
            }
            row
        };
        let rows = (0..)
            .zip(&self.places)
            .filter_map(|(key, &place)| Some(row(key, self.classes.get(place as usize)?)));
        let rows = Budget::new(None).collect(rows.filter(|row| row.seen != [0; SCALES]))?;
        let model = BlockModel {
            rows,
            gains: Gains::new(&self.gains.0, &mut Budget::new(None))?,
            lanes: Prior::summaries(&self.lanes)?,
        };
        Ok((!model.rows.is_empty()).then_some(model))
    }
}
