//! The division-free encoder.

use super::model::{ByteGroup, Group, Model, RuleKernel};
use super::rules::Seen;
use super::steps::{BATCH, Steps};
use super::{Rule, Settings, drop_used};
use crate::engine::kernels::cdf::{self, CdfKernel, ENTRIES, InstructionSet};
use crate::{CpuLevel, Error, Result};

/// Codes symbols into a queue of bytes. After an error every call gives that error, until
/// [`reset`](Self::reset).
#[derive(Debug)]
pub struct Encoder {
    pub(super) model: Model,
    pub(super) level: CpuLevel,
    steps: Steps,
    /// How many of the finished bytes were handed out.
    taken: usize,
    status: Result<()>,
}

impl Encoder {
    /// An encoder at the start of a stream.
    pub fn new(settings: Settings) -> Result<Self> {
        let (model, level) = (Model::new(settings)?, CpuLevel::in_use());
        Ok(Self { model, level, steps: Steps::new(), taken: 0, status: Ok(()) })
    }

    /// Starts a new stream: forgets the contexts, any error, and bytes not yet taken.
    pub fn reset(&mut self) {
        self.model.reset();
        self.steps.clear();
        (self.taken, self.status) = (0, Ok(()));
    }

    /// Spoils the stream, for a caller that could not add something to it.
    pub fn fail(&mut self, error: Error) {
        self.status = self.status.and(Err(error));
    }

    #[inline(always)]
    fn attempt(&mut self, body: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.status?;
        body(self).inspect_err(|&error| self.fail(error))
    }

    /// Adds a symbol below `alphabet`, which is 2 to 16 and always the same for one context.
    #[inline]
    pub fn encode_symbol(&mut self, context: u32, symbol: u32, alphabet: u32) -> Result<()> {
        self.attempt(|Self { model, level, steps, .. }| {
            let group = model.group(context, alphabet)?;
            if symbol >= alphabet {
                return Err(Error::Argument);
            }
            let alphabet = alphabet as usize;
            let entry = ENTRIES - alphabet + symbol as usize;
            let mut widths = steps.widths;
            steps.extend(1)?[0] = widths.narrow(&group.contexts[0], entry);
            steps.widths = widths;
            cdf::run(*level, Learn { group, alphabet, entry });
            Ok(())
        })
    }

    /// Adds bytes under the [`BYTE_CONTEXTS`](super::BYTE_CONTEXTS) contexts from `context` on.
    pub fn encode_bytes(&mut self, context: u32, bytes: &[u8]) -> Result<()> {
        self.attempt(|Self { model, level, steps, .. }| {
            let group = model.group(context, ENTRIES as u32)?;
            cdf::run(*level, EncodeBytes { group, steps, bytes })
        })
    }

    /// Makes all symbols so far decodable from the bytes that can now be taken, for under
    /// five bytes. The contexts keep what they learned. A stream ends with a flush.
    pub fn flush(&mut self) -> Result<()> {
        self.attempt(|encoder| encoder.steps.flush())
    }

    /// Removes and gives up to `most` finished bytes of the stream.
    pub fn take(&mut self, most: usize) -> Result<&[u8]> {
        self.attempt(|encoder| encoder.steps.settle())?;
        let bytes = &mut self.steps.bytes;
        let first = self.taken - drop_used(bytes, self.taken);
        self.taken = first + most.min(bytes.len() - first);
        Ok(&bytes[first..self.taken])
    }
}

struct Learn<'a> {
    group: Group<'a, 1>,
    alphabet: usize,
    entry: usize,
}

impl CdfKernel for Learn<'_> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, cpu: impl InstructionSet) {
        self.group.learn(cpu, 0, self.alphabet, Seen::new(cpu, self.entry));
    }
}

struct EncodeBytes<'a> {
    group: ByteGroup<'a>,
    steps: &'a mut Steps,
    bytes: &'a [u8],
}

impl RuleKernel for EncodeBytes<'_> {
    type Output = Result<()>;

    fn rule(&self) -> Rule {
        self.group.rule
    }

    #[inline(always)]
    fn run_under(self, cpu: impl InstructionSet, rule: Rule) -> Result<()> {
        let Self { mut group, steps, bytes } = self;
        let mut group = group.under(rule);
        for batch in bytes.chunks(BATCH / 2) {
            let mut widths = steps.widths;
            let (pairs, _) = steps.extend(2 * batch.len())?.as_chunks_mut();
            for (&byte, [first, second]) in batch.iter().zip(pairs) {
                let (high, low) = Seen::nibbles(cpu, byte);
                *first = widths.narrow(&group.contexts[0], high.entry);
                *second = widths.narrow(&group.contexts[1 + high.entry], low.entry);
                group.learn_byte(cpu, high, low);
            }
            steps.widths = widths;
        }
        Ok(())
    }
}
