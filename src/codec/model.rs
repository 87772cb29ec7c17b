//! Trained models, and their saved form.

use crate::codec::bins::BinModel;
use crate::codec::blocks::BlockModel;
use crate::codec::values::{ValueModel, unfold};
use crate::{Error, MAX_CONTEXTS, Result};
use std::hash::{DefaultHasher, Hasher};

const MAGIC: u32 = u32::from_le_bytes(*b"QICm");
/// A model is saved in the first version that can hold it, so that earlier releases read all they can.
const WITH_ESTIMATORS: u32 = 1;
const WITH_VALUES: u32 = 2;
const WITH_BLOCKS: u32 = 3;

/// The most counts of one histogram.
const MAX_HISTOGRAM: usize = 1 << 16;

/// What the contexts know at the start. Handles that start from the same model code
/// short packets without first paying to learn. Immutable, so threads may share it.
#[derive(Debug, PartialEq, Eq)]
pub struct TrainedModel {
    pub(crate) contexts: u32,
    pub(crate) bins: BinModel,
    pub(crate) values: Option<ValueModel>,
    pub(crate) blocks: Option<BlockModel>,
    /// A hash of the saved form, by which handles tell that they start from the same model.
    pub(crate) fingerprint: u64,
}

impl TrainedModel {
    pub(crate) fn new(
        contexts: u32,
        bins: BinModel,
        values: Option<ValueModel>,
        blocks: Option<BlockModel>,
    ) -> Self {
        let (model, mut hasher) =
            (Self { contexts, bins, values, blocks, fingerprint: 0 }, DefaultHasher::new());
        model.words(&mut |word| hasher.write_u32(word));
        Self { fingerprint: hasher.finish(), ..model }
    }

    /// A model that knows nothing.
    pub(crate) fn blank(contexts: u32) -> Self {
        Self::new(contexts, BinModel::default(), None, None)
    }

    /// A model of bins from a codec's own table. Each context has a probability of a one, from 0 to
    /// 65536, and a confidence: the number of bins that this counts as, where 0 means none.
    pub fn from_probabilities(probabilities: &[u32], confidences: &[u32]) -> Result<Self> {
        if probabilities.len() > MAX_CONTEXTS as usize {
            return Err(Error::Limit);
        }
        if probabilities.len() != confidences.len() || probabilities.iter().any(|&p| p > 65536) {
            return Err(Error::Argument);
        }
        let known_contexts =
            probabilities.iter().zip(confidences).map(|(&p, &confidence)| (p << 6, confidence));
        Ok(Self::new(
            probabilities.len() as u32,
            BinModel::of_probabilities(known_contexts)?,
            None,
            None,
        ))
    }

    /// A model that codes each context's values under a histogram of `width` counts, for the
    /// values from 0 on. `counts` has one histogram after another. Other values cost more, but work.
    pub fn from_histograms(counts: &[u32], width: usize) -> Result<Self> {
        Self::of_histograms(counts, width, &|column| unfold(column as u32))
    }

    /// The same for signed values, from `least` on.
    pub fn from_signed_histograms(counts: &[u32], width: usize, least: i32) -> Result<Self> {
        let last = u32::try_from(width.saturating_sub(1)).map_err(|_| Error::Limit)?;
        least.checked_add_unsigned(last).ok_or(Error::Argument)?;
        Self::of_histograms(counts, width, &|column| least + column as i32)
    }

    fn of_histograms(
        counts: &[u32],
        width: usize,
        value_of: &dyn Fn(usize) -> i32,
    ) -> Result<Self> {
        if counts.is_empty() || !counts.len().is_multiple_of(width) {
            return Err(Error::Argument);
        }
        if width > MAX_HISTOGRAM || counts.len() / width > MAX_CONTEXTS as usize {
            return Err(Error::Limit);
        }
        let values = Some(ValueModel::of_histograms(counts, width, value_of)?);
        Ok(Self::new((counts.len() / width) as u32, BinModel::default(), values, None))
    }

    /// The number of contexts of the handles that it fits.
    pub fn contexts(&self) -> u32 {
        self.contexts
    }

    /// Gives `put` each word of the saved form but the checksum.
    fn words(&self, put: &mut dyn FnMut(u32)) {
        let version = match self {
            Self { blocks: Some(_), .. } => WITH_BLOCKS,
            Self { values: None, bins, .. } if !bins.is_direct() => WITH_ESTIMATORS,
            _ => WITH_VALUES,
        };
        [MAGIC, version, self.contexts].into_iter().for_each(&mut *put);
        self.bins.save_estimators(put);
        if version >= WITH_VALUES {
            self.bins.save_direct(put);
            ValueModel::save(self.values.as_ref(), put);
        }
        self.blocks.iter().for_each(|blocks| blocks.save(put));
    }

    /// The bytes that [`TrainedModel::save`] writes.
    pub fn saved_size(&self) -> usize {
        let mut size = 4;
        self.words(&mut |_| size += 4);
        size
    }

    /// Writes the model with a version and a checksum, and returns its size.
    pub fn save(&self, target: &mut [u8]) -> Result<usize> {
        let needed = self.saved_size();
        let (body, checksum) =
            target.get_mut(..needed).ok_or(Error::Buffer { needed })?.split_at_mut(needed - 4);
        let mut places = body.as_chunks_mut().0.iter_mut();
        self.words(&mut |word| {
            places.next().into_iter().for_each(|place| *place = word.to_le_bytes())
        });
        checksum.copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        Ok(needed)
    }

    /// Reads exactly what [`TrainedModel::save`] wrote.
    pub fn load(saved: &[u8]) -> Result<Self> {
        let (body, checksum) = saved.split_last_chunk().ok_or(Error::Corrupt)?;
        if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
            return Err(Error::Corrupt);
        }
        let (words, loose_bytes) = body.as_chunks::<4>();
        let mut words = words.iter();
        let mut next = || words.next().map(|&word| u32::from_le_bytes(word)).ok_or(Error::Corrupt);
        let [magic, version, contexts] = [next()?, next()?, next()?];
        if magic == MAGIC && body.len() >= 16 && !(WITH_ESTIMATORS..=WITH_BLOCKS).contains(&version)
        {
            return Err(Error::Version);
        }
        if magic != MAGIC || contexts > MAX_CONTEXTS {
            return Err(Error::Corrupt);
        }
        let bins = BinModel::load(&mut next, contexts, version >= WITH_VALUES)?;
        let values =
            if version >= WITH_VALUES { ValueModel::load(&mut next, contexts)? } else { None };
        let blocks =
            (version == WITH_BLOCKS).then(|| BlockModel::load(&mut next, contexts)).transpose()?;
        let is_whole = next().is_err() && loose_bytes.is_empty();
        is_whole.then(|| Self::new(contexts, bins, values, blocks)).ok_or(Error::Corrupt)
    }
}
