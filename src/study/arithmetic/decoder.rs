//! The division-free decoder.

use super::cursor::Cursor;
use super::model::{ByteGroup, Group, Model, RuleKernel};
use super::rules::Seen;
use super::{Rule, Settings, drop_used};
use crate::engine::kernels::cdf::{self, CdfKernel, ENTRIES, InstructionSet};
use crate::memory::{Budget, Buffer};
use crate::{CpuLevel, Error, Result};

/// Decodes a stream that is fed in pieces of any size. After an error every call gives that
/// error, until [`reset`](Self::reset).
#[derive(Debug)]
pub struct Decoder {
    pub(super) model: Model,
    pub(super) level: CpuLevel,
    cursor: Cursor,
    queue: Buffer<u8>,
    status: Result<()>,
}

impl Decoder {
    /// A decoder at the start of a stream, with no input.
    pub fn new(settings: Settings) -> Result<Self> {
        Ok(Self {
            model: Model::new(settings)?,
            level: CpuLevel::in_use(),
            cursor: Cursor::at(0),
            queue: Buffer::new(),
            status: Ok(()),
        })
    }

    /// Starts a new stream: forgets the contexts, any error, and input not yet read.
    pub fn reset(&mut self) {
        self.model.reset();
        self.queue.clear();
        (self.cursor, self.status) = (Cursor::at(0), Ok(()));
    }

    /// Spoils the stream, for a caller that could not feed it or read from it.
    pub fn fail(&mut self, error: Error) {
        self.status = self.status.and(Err(error));
    }

    #[inline(always)]
    fn attempt<T>(&mut self, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.status?;
        body(self).inspect_err(|&error| self.fail(error))
    }

    /// Copies in the next piece of the stream.
    pub fn feed(&mut self, piece: &[u8]) -> Result<()> {
        self.attempt(|Self { cursor, queue, .. }| {
            cursor.position -= 8 * drop_used(queue, (cursor.position / 8) as usize) as u64;
            Budget::new(None).reserve(queue, queue.len() + piece.len())?;
            queue.extend_from_slice(piece);
            Ok(())
        })
    }

    /// The next symbol, or `None` if it needs more input: feed some, and ask again.
    #[inline]
    pub fn decode_symbol(&mut self, context: u32, alphabet: u32) -> Result<Option<u32>> {
        self.attempt(|Self { model, level, cursor, queue, .. }| {
            let group = model.group(context, alphabet)?;
            Ok(cdf::run(*level, DecodeSymbol { group, cursor, queue, alphabet: alphabet as usize }))
        })
    }

    /// Fills `bytes` as far as the input reaches, and gives how many that is.
    pub fn decode_bytes(&mut self, context: u32, bytes: &mut [u8]) -> Result<usize> {
        self.attempt(|Self { model, level, cursor, queue, .. }| {
            let group = &mut model.group(context, ENTRIES as u32)?;
            let mut done = 0;
            while done < bytes.len() && cursor.peek(queue, true).is_some() {
                done +=
                    cdf::run(*level, Search { group, cursor, queue, bytes: &mut bytes[done..] });
                let (byte, bytes) = (bytes[done - 1], &mut bytes[done..]);
                done += cdf::run(*level, Repeat { group, cursor, queue, bytes, byte });
            }
            Ok(done)
        })
    }

    /// Passes a place where the encoder flushed, and gives how many of the bytes fed lie beyond
    /// it. It needs no more input. [`Error::Corrupt`] catches most damage, but is no checksum.
    pub fn flush(&mut self) -> Result<usize> {
        self.attempt(|Self { cursor, queue, .. }| Ok(queue.len() - cursor.flush(queue)?))
    }
}

struct DecodeSymbol<'a> {
    group: Group<'a, 1>,
    cursor: &'a mut Cursor,
    queue: &'a [u8],
    alphabet: usize,
}

impl CdfKernel for DecodeSymbol<'_> {
    type Output = Option<u32>;

    #[inline(always)]
    fn run(mut self, cpu: impl InstructionSet) -> Option<u32> {
        let mut bits = self.cursor.peek(self.queue, false)?;
        let seen = self.cursor.search(cpu, &mut bits, &self.group.contexts[0]);
        self.group.learn(cpu, 0, self.alphabet, seen);
        Some((seen.entry + self.alphabet - ENTRIES) as u32)
    }
}

/// Decodes bytes until eight in a row are equal.
struct Search<'a, 'model> {
    group: &'a mut ByteGroup<'model>,
    cursor: &'a mut Cursor,
    queue: &'a [u8],
    bytes: &'a mut [u8],
}

impl RuleKernel for Search<'_, '_> {
    type Output = usize;

    fn rule(&self) -> Rule {
        self.group.rule
    }

    #[inline(always)]
    fn run_under(self, cpu: impl InstructionSet, rule: Rule) -> usize {
        let (mut group, mut cursor) = (self.group.under(rule), *self.cursor);
        let (mut done, mut recent) = (0, 1u64);
        for place in self.bytes {
            let Some(mut bits) = cursor.peek(self.queue, true) else { break };
            let high = cursor.search(cpu, &mut bits, &group.contexts[0]);
            let low = cursor.search(cpu, &mut bits, &group.contexts[1 + high.entry]);
            group.learn_byte(cpu, high, low);
            *place = (high.entry << 4 | low.entry) as u8;
            (done, recent) = (done + 1, recent << 8 | u64::from(*place));
            if recent == recent.rotate_left(8) {
                break;
            }
        }
        *self.cursor = cursor;
        done
    }
}

/// Decodes bytes while they equal `byte`. Checking a guess has half the latency of a search.
struct Repeat<'a, 'model> {
    group: &'a mut ByteGroup<'model>,
    cursor: &'a mut Cursor,
    queue: &'a [u8],
    bytes: &'a mut [u8],
    byte: u8,
}

impl RuleKernel for Repeat<'_, '_> {
    type Output = usize;

    fn rule(&self) -> Rule {
        self.group.rule
    }

    #[inline(always)]
    fn run_under(self, cpu: impl InstructionSet, rule: Rule) -> usize {
        let (mut group, mut cursor) = (self.group.under(rule), *self.cursor);
        let (high, low) = Seen::nibbles(cpu, self.byte);
        let mut done = 0;
        while done < self.bytes.len()
            && let Some(mut bits) = cursor.peek(self.queue, true)
            && cursor.guess(&mut bits, &group.contexts[0], high.entry)
            && cursor.guess(&mut bits, &group.contexts[1 + high.entry], low.entry)
        {
            group.learn_byte(cpu, high, low);
            (*self.cursor, done) = (cursor, done + 1);
        }
        self.bytes[..done].fill(self.byte);
        done
    }
}
