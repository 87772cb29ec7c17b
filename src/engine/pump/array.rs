//! Arrays of any length: blocks, each with its kind, its count and its tolerance.

use super::{MAX_BLOCK, Pump, Search, Shape, Tolerance, clear_tail};
use crate::engine::kernels::bits::fill;
use crate::engine::stream::{Reader, SHARE_ONE, Writer};
use crate::log::{ONE_BIT, log2, log2_binomial};
use crate::memory::Budget;
use crate::{Level, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Coded,
    Raw,
    Zeros,
    Ones,
}

const KINDS: [Kind; 4] = [Kind::Coded, Kind::Raw, Kind::Zeros, Kind::Ones];

/// A change of kind gets rarer as a run goes on, so a run of any length costs a few bytes.
struct KindRun {
    kind: Kind,
    length: u32,
}

impl KindRun {
    const START: Self = Self { kind: Kind::Coded, length: 0 };

    fn change_shares(&self) -> u32 {
        (SHARE_ONE / 4 / (self.length + 1)).max(1)
    }

    fn advance(&mut self, kind: Kind) {
        self.length = if kind == self.kind { SHARE_ONE.min(self.length + 1) } else { 0 };
        self.kind = kind;
    }

    fn write(&self, writer: &mut Writer, kind: Kind) {
        writer.put_flag(kind != self.kind, self.change_shares());
        if kind != self.kind {
            writer.put_digit((kind as u64 + 3 - self.kind as u64) % 4, 3);
        }
    }

    fn read(&self, reader: &mut Reader) -> Kind {
        let steps = if reader.get_flag(self.change_shares()) { reader.get_digit(3) + 1 } else { 0 };
        KINDS[(self.kind as usize + steps as usize) % 4]
    }
}

fn block_lengths(len: u64) -> impl Iterator<Item = usize> {
    (0..len).step_by(MAX_BLOCK).map(move |start| (len - start).min(MAX_BLOCK as u64) as usize)
}

impl Pump {
    /// Codes an array of any length, with its counts and tolerance.
    pub(crate) fn encode_array(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        len: u64,
        level: Level,
    ) -> Result<()> {
        let mut run = KindRun::START;
        for (block, len) in bits.chunks(MAX_BLOCK / 8).zip(block_lengths(len)) {
            let kind = self.encode_array_block(writer, block, len, level, &run)?;
            run.advance(kind);
            writer.status()?;
        }
        Ok(())
    }

    fn encode_array_block(
        &mut self,
        writer: &mut Writer,
        bits: &[u8],
        len: usize,
        level: Level,
        run: &KindRun,
    ) -> Result<Kind> {
        let search = if level == Level::Best { Search::Fine } else { Search::Coarse };
        let shape = Shape {
            len,
            ones: self.plan.count(self.kernels, bits, len, search, &mut writer.budget)?,
        };
        if shape.rare() == 0 {
            let kind = if shape.ones == 0 { Kind::Zeros } else { Kind::Ones };
            run.write(writer, kind);
            return Ok(kind);
        }
        let uncut = log2_binomial(len as u64, shape.ones as u64);
        let usual = Tolerance::for_level(level, uncut / ONE_BIT / 16);
        let (cost, pieces) = self.plan.choose_cuts(len, usual);
        // A byte or two on the whole block buys much speed on short ones.
        let allowance = if level == Level::Best {
            0
        } else {
            (cost / ONE_BIT / 64).min(14) / u64::from(pieces)
        };
        let tolerance =
            Tolerance::with_allowance(level, cost / ONE_BIT / u64::from(pieces), allowance);
        // Within the tolerance raw wins, which also keeps a run of raw blocks unbroken.
        let worth_coding = (len as u64).saturating_sub(tolerance.bits()) * ONE_BIT;
        if cost + log2(len as u64) < worth_coding {
            let (mark, before) = (writer.mark(), writer.cost());
            let code = |pump: &mut Self, writer: &mut Writer, tolerance: Tolerance| {
                run.write(writer, Kind::Coded);
                writer.put_digit(shape.ones as u64 - 1, len as u64 - 1);
                tolerance.write(writer);
                pump.encode_planned(writer, bits, shape, tolerance)
            };
            let long = Tolerance::for_level(level, cost / ONE_BIT / 16);
            if level == Level::Default
                && let Some(most) = self.try_without_cuts(writer, bits, cost, [tolerance, long])?
            {
                self.plan.keep_stretches_whole(len);
                self.plan.choose_cuts(len, long);
                code(self, writer, long)?;
                // The other stretches may be of another kind.
                if writer.cost() <= before + most {
                    return Ok(Kind::Coded);
                }
                writer.rollback(&mark);
                self.plan.make(self.kernels, bits, len, search, usual, &mut writer.budget)?;
            }
            code(self, writer, tolerance)?;
            if writer.cost() < before + len as u64 * ONE_BIT {
                return Ok(Kind::Coded);
            }
            writer.rollback(&mark);
        }
        run.write(writer, Kind::Raw);
        writer.put_slice(bits, len);
        Ok(Kind::Raw)
    }

    /// Decodes an array into the `len.div_ceil(8)` bytes of `bits`.
    pub(crate) fn decode_array(
        &mut self,
        reader: &mut Reader,
        budget: &mut Budget,
        bits: &mut [u8],
        len: u64,
    ) -> Result<()> {
        let mut run = KindRun::START;
        for (block, len) in bits.chunks_mut(MAX_BLOCK / 8).zip(block_lengths(len)) {
            run.advance(run.read(reader));
            match run.kind {
                Kind::Coded => {
                    let ones = reader.get_digit((len as u64 - 1).max(1)) as usize + 1;
                    let tolerance = Tolerance::read(reader);
                    self.decode_block(reader, budget, block, Shape { len, ones }, tolerance)?;
                }
                Kind::Raw => drop(reader.get_slice(block, len)),
                Kind::Zeros => fill(block, len, 0),
                Kind::Ones => {
                    fill(block, len, u64::MAX);
                    clear_tail(block, len);
                }
            }
            reader.status()?;
        }
        Ok(())
    }
}
