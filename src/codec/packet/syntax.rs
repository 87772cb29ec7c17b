//! The rest of a codec's syntax: bypass bits, uniform values, symbols and integers.

use super::{Decoder, Encoder};
use crate::codec::bins::InlineState;
use crate::engine::stream::Reader;
use crate::{Error, Result};

/// How many contexts an integer uses, from the one given.
pub const INT_CONTEXTS: u32 = 64;

const MAX_SYMBOL_BITS: u32 = 16;

/// An integer v is v + 1 in Exp-Golomb form: its octave in unary, the two bits after
/// the leading one under the octave, and the rest, which are nearly uniform, bypassed.
const UNARY_CONTEXTS: u32 = 18;
const MODELLED_BITS: u32 = 2;
const MODELLED_OCTAVES: u32 = 15;
const SIGN_CONTEXT: u32 = INT_CONTEXTS - 1;
const MAX_OCTAVE: u32 = 32;

fn unary_context(first: u32, position: u32) -> u32 {
    first + position.min(UNARY_CONTEXTS - 1)
}

/// The context before the root of the tree for an octave of at least 1.
fn octave_tree(first: u32, octave: u32) -> u32 {
    first + UNARY_CONTEXTS - 1 + 3 * (octave.min(MODELLED_OCTAVES) - 1)
}

fn require(condition: bool) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Argument) }
}

fn symbol_fits(inline: &InlineState, context: u32, nbits: u32) -> Result<()> {
    require((1..=MAX_SYMBOL_BITS).contains(&nbits) && inline.has_contexts(context, 1 << nbits))
}

impl Encoder {
    /// Adds `value`, which is below 2^`nbits`, in exactly `nbits` bits: 0 to 32.
    #[inline]
    pub fn encode_bypass(&mut self, value: u32, nbits: u32) {
        self.unchecked(|this| {
            require(nbits <= 32 && u64::from(value) >> nbits == 0)
                .map(|()| this.writer.put_bits(value.into(), nbits))
        });
    }

    /// Adds `value`, which is below `n`, in log2(n) bits, fraction and all.
    #[inline]
    pub fn encode_uniform(&mut self, value: u32, n: u32) {
        self.unchecked(|this| {
            require(value < n).map(|()| this.writer.put_digit(value.into(), n.into()))
        });
    }

    /// Adds a symbol below 2^`nbits`, for 1 to 16 bits, under the 2^`nbits` contexts from `context` on.
    #[inline]
    pub fn encode_symbol(&mut self, context: u32, symbol: u32, nbits: u32) {
        match symbol_fits(self.bins.inline_state(), context, nbits)
            .and_then(|()| require(symbol >> nbits == 0))
        {
            Ok(()) => self.encode_branches(context, symbol, nbits),
            Err(error) => self.fail(error),
        }
    }

    /// The low `nbits` bits from the top down, each under the bits before it.
    #[inline(always)]
    fn encode_branches(&mut self, before_root: u32, value: u32, nbits: u32) {
        let mut node = 1;
        for place in (0..nbits).rev() {
            let bit = value >> place & 1;
            self.encode_bin(before_root + node, bit == 1);
            node = 2 * node + bit;
        }
    }

    /// Adds an integer under the [`INT_CONTEXTS`] contexts from `context` on. Small ones are quickest.
    pub fn encode_uint(&mut self, context: u32, value: u32) {
        if !self.bins.inline_state().has_contexts(context, INT_CONTEXTS) {
            return self.fail(Error::Argument);
        }
        let number = u64::from(value) + 1;
        let octave = number.ilog2();
        for position in 0..MAX_OCTAVE.min(octave + 1) {
            self.encode_bin(unary_context(context, position), position < octave);
        }
        if octave > 0 {
            let bypassed = octave.saturating_sub(MODELLED_BITS);
            self.encode_branches(
                octave_tree(context, octave),
                (number >> bypassed) as u32,
                octave - bypassed,
            );
            if bypassed > 0 {
                self.encode_bypass(number as u32 & ((1 << bypassed) - 1), bypassed);
            }
        }
    }

    /// Adds a signed integer: its magnitude as by [`Encoder::encode_uint`], and its sign.
    #[inline]
    pub fn encode_sint(&mut self, context: u32, value: i32) {
        self.encode_uint(context, value.unsigned_abs());
        if value != 0 {
            self.encode_bin(context.saturating_add(SIGN_CONTEXT), value < 0);
        }
    }
}

impl Decoder {
    /// Reads one value from the items. After an error both zero and other values keep coming.
    #[inline(always)]
    fn value(&mut self, valid: bool, has_one: bool, read: impl FnOnce(&mut Reader) -> u64) -> u32 {
        let mut value = 0;
        let status = self.item(|reader, _, _| require(valid).map(|()| value = read(reader) as u32));
        if status.is_ok() { value } else { u32::from(valid && has_one && self.next_noise()) }
    }

    /// Reads `nbits` bypass bits.
    #[inline]
    pub fn decode_bypass(&mut self, nbits: u32) -> u32 {
        self.value(nbits <= 32, nbits > 0, |reader| reader.get_bits(nbits))
    }

    /// Reads a uniform value below `n`.
    #[inline]
    pub fn decode_uniform(&mut self, n: u32) -> u32 {
        self.value(n > 0, n > 1, |reader| reader.get_digit(n.into()))
    }

    /// Reads a symbol below 2^`nbits`.
    #[inline]
    pub fn decode_symbol(&mut self, context: u32, nbits: u32) -> u32 {
        match symbol_fits(self.bins.inline_state(), context, nbits) {
            Ok(()) => self.decode_branches(context, nbits) - (1 << nbits),
            Err(error) => self.refuse(error),
        }
    }

    #[cold]
    pub(super) fn refuse(&mut self, error: Error) -> u32 {
        self.fail(error);
        0
    }

    /// Returns the bits below a leading one.
    #[inline(always)]
    fn decode_branches(&mut self, before_root: u32, nbits: u32) -> u32 {
        let mut node = 1;
        for _ in 0..nbits {
            node = 2 * node + u32::from(self.decode_bin(before_root + node));
        }
        node
    }

    /// Reads an integer.
    pub fn decode_uint(&mut self, context: u32) -> u32 {
        if !self.bins.inline_state().has_contexts(context, INT_CONTEXTS) {
            return self.refuse(Error::Argument);
        }
        let mut octave = 0;
        while octave < MAX_OCTAVE && self.decode_bin(unary_context(context, octave)) {
            octave += 1;
        }
        if octave == 0 {
            return 0;
        }
        let bypassed = octave.saturating_sub(MODELLED_BITS);
        let mut number =
            u64::from(self.decode_branches(octave_tree(context, octave), octave - bypassed));
        if bypassed > 0 {
            number = number << bypassed | u64::from(self.decode_bypass(bypassed));
        }
        u32::try_from(number - 1).unwrap_or_else(|_| self.refuse(Error::Corrupt))
    }

    /// Reads a signed integer.
    #[inline]
    pub fn decode_sint(&mut self, context: u32) -> i32 {
        let magnitude = i64::from(self.decode_uint(context));
        let negative = magnitude != 0 && self.decode_bin(context + SIGN_CONTEXT);
        let value = std::hint::select_unpredictable(negative, -magnitude, magnitude);
        i32::try_from(value).unwrap_or_else(|_| self.refuse(Error::Corrupt) as i32)
    }
}
