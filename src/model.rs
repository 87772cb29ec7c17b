//! Trained models, and their saved form.

use crate::bins::Estimator;
use crate::memory::Budget;
use crate::values::{ValueModel, unfold};
use crate::{Error, MAX_CONTEXTS, Result};

const MAGIC: u32 = u32::from_le_bytes(*b"QICm");
/// The version of a model for bins alone, and of one that serves values too.
const BINS_VERSION: u32 = 1;
const VALUES_VERSION: u32 = 2;

/// The most counts of one histogram.
const MAX_HISTOGRAM: usize = 1 << 16;

/// What the contexts know at the start. Handles that start from the same model code
/// short packets without first paying to learn. Immutable, so threads may share it.
#[derive(Debug, PartialEq, Eq)]
pub struct TrainedModel {
    pub(crate) contexts: u32,
    /// The contexts of bins that have learnt anything, ascending.
    pub(crate) bins: Vec<(u32, Estimator)>,
    pub(crate) values: Option<ValueModel>,
}

impl TrainedModel {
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
        Ok(Self { contexts: (counts.len() / width) as u32, bins: Vec::new(), values })
    }

    /// The number of contexts of the handles that it fits.
    pub fn contexts(&self) -> u32 {
        self.contexts
    }

    /// Gives `put` each word of the saved form but the checksum.
    fn words(&self, put: &mut dyn FnMut(u32)) {
        let version = if self.values.is_some() { VALUES_VERSION } else { BINS_VERSION };
        [MAGIC, version, self.contexts, self.bins.len() as u32].into_iter().for_each(&mut *put);
        for &(context, state) in &self.bins {
            put(context);
            state.numbers().into_iter().for_each(&mut *put);
        }
        if let Some(values) = &self.values {
            values.save(put);
        }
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
        let [magic, version, contexts, count] = [next()?, next()?, next()?, next()?];
        if magic == MAGIC && version != BINS_VERSION && version != VALUES_VERSION {
            return Err(Error::Version);
        }
        if magic != MAGIC || contexts > MAX_CONTEXTS || count as usize > body.len() / 16 {
            return Err(Error::Corrupt);
        }
        let mut model = Self { contexts, bins: Vec::new(), values: None };
        Budget::new(None).reserve(&mut model.bins, count as usize)?;
        let mut least = 0;
        for _ in 0..count {
            let (context, state) = (next()?, Estimator::of_numbers([next()?, next()?, next()?]));
            let state = state.filter(|_| (least..contexts).contains(&context));
            model.bins.push((context, state.ok_or(Error::Corrupt)?));
            least = context + 1;
        }
        if version == VALUES_VERSION {
            model.values = Some(ValueModel::load(&mut next, contexts)?);
        }
        if next().is_ok() || !loose_bytes.is_empty() { Err(Error::Corrupt) } else { Ok(model) }
    }
}
