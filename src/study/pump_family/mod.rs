//! The entropy pumps EP1 to EP4 of Tomic's report, as settings of one coder.
//!
//! They are for study and comparison. Packets use a tuned relative of EP3.

mod counts;
mod leaf;
mod pairs;
mod probability;
mod settings;
mod single_cycle;
mod walk;

pub use settings::{MAX_BLOCK_LEN, Stop, Variant};

use crate::engine::stream::{Reader, Section, Writer};
use crate::memory::{Budget, Buffer};
use crate::study::enumerative::{bit_string, bit_string_mut, count_ones};
use crate::{Error, Result};
use probability::Probability;
use settings::Node;
use walk::Walk;

/// The longest input of a [`Pump`], in bits.
pub const MAX_BITS: u64 = 1 << 31;

/// What one run of a pump did, in the terms of the report's Tables 4 and 5.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// H(S) = n h(p), where p is the input's share of ones.
    pub entropy_bits: f64,
    /// L(S): the output, without the number of ones and the filling of the last byte.
    pub output_bits: f64,
    /// The part of the output that needed no entropy coder: indices and raw components.
    pub pumped_bits: f64,
    /// The most arrays on one path from the input down, the input included.
    pub depth: u32,
    /// Arrays of indices, one for each cycle (#Z).
    pub index_components: u32,
    /// Arrays that were copied as incompressible (#Hi).
    pub raw_components: u32,
    /// Arrays of bits or tags that went to an entropy coder (#EC).
    pub coded_components: u32,
}

impl Report {
    /// The pump efficiency f: pumped bits over the entropy, or 0 where there is none.
    pub fn efficiency(&self) -> f64 {
        if self.entropy_bits > 0.0 { self.pumped_bits / self.entropy_bits } else { 0.0 }
    }
}

/// Encodes and decodes bit arrays with one of the pumps.
#[derive(Debug)]
pub struct Pump {
    walk: Walk,
    writer: Writer,
    reader: Reader,
}

impl Pump {
    /// A pump of this variant. It reads only what an equal one wrote.
    pub fn new(variant: Variant) -> Result<Self> {
        let writer = Writer::new(Budget::new(None));
        Ok(Self { walk: Walk::new(variant)?, writer, reader: Reader::default() })
    }

    /// Codes the first `nbits` bits of `bits`, and lends the result.
    pub fn encode(&mut self, bits: &[u8], nbits: u64) -> Result<(&[u8], Report)> {
        let len = checked_len(nbits)?;
        let bits = bit_string(bits, nbits)?;
        let ones = count_ones(bits, len);
        self.writer.clear();
        self.writer.put_digit(ones.into(), nbits + 1);
        let start = self.writer.cost();
        let mut report = Report { entropy_bits: entropy(ones, len), ..Report::default() };
        let root = Node::root(len, Probability::of(ones, len));
        self.walk.encode(&mut self.writer, bits, root, &mut report)?;
        report.output_bits = bits_since(start, &self.writer);
        self.writer.close();
        self.writer.status()?;
        Ok((self.writer.bytes(), report))
    }

    /// Decodes `nbits` bits from all of `coded`, and clears the rest of their last byte.
    pub fn decode(&mut self, coded: &[u8], bits: &mut [u8], nbits: u64) -> Result<()> {
        let len = checked_len(nbits)?;
        let bits = bit_string_mut(bits, nbits)?;
        self.reader.start(coded, Section::Items, &mut Budget::new(None))?;
        let ones = self.reader.get_digit(nbits + 1) as u32;
        self.walk.decode(&mut self.reader, bits, Node::root(len, Probability::of(ones, len)))?;
        self.reader.finish()?;
        if count_ones(bits, len) == ones { Ok(()) } else { Err(Error::Corrupt) }
    }
}

fn checked_len(nbits: u64) -> Result<u32> {
    if nbits <= MAX_BITS { Ok(nbits as u32) } else { Err(Error::Limit) }
}

fn entropy(ones: u32, len: u32) -> f64 {
    let bits =
        |count: u32| f64::from(count) * (f64::from(len.max(1)) / f64::from(count.max(1))).log2();
    bits(ones) + bits(len - ones)
}

/// The bits written since the writer's cost was `start`.
fn bits_since(start: u64, writer: &Writer) -> f64 {
    writer.cost().saturating_sub(start) as f64 / crate::log::ONE_BIT as f64
}

/// The first `len` elements of a buffer that is kept between runs, zeroed.
fn zeroed<T: Clone + Default>(buffer: &mut Buffer<T>, len: usize) -> Result<&mut [T]> {
    buffer.clear();
    Budget::new(None).grow(buffer, len, T::default())?;
    Ok(buffer)
}
