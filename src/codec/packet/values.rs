//! Whole values under contexts, singly and in arrays.

use super::{Decoder, Encoder};
use crate::codec::section::{Input, SectionReader};
use crate::codec::values::{ValueReader, ValueWriter, fold, unfold};
use crate::engine::pump::Pump;
use crate::memory::Budget;
use crate::{Error, Result};

impl Encoder {
    /// Adds any value under a context. The contexts of values are apart from those of bins.
    #[inline(always)]
    pub fn encode_value(&mut self, context: u32, value: u32) {
        self.encode_signed(context, unfold(value));
    }

    /// Adds any signed value. It is the same as the unsigned 0, 1, 2, 3... for 0, -1, 1, -2...
    #[inline(always)]
    pub fn encode_signed(&mut self, context: u32, value: i32) {
        if !self.values.get_mut().is_some_and(|values| values.try_put(context, value)) {
            self.encode_signed_in_full(context, value);
        }
    }

    #[inline(never)]
    fn encode_signed_in_full(&mut self, context: u32, value: i32) {
        self.unchecked(|this| {
            this.with_values(|values, pump, budget| values.put(context, value, pump, budget))
        });
    }

    /// Adds each value under its context, exactly as [`Encoder::encode_value`] would.
    pub fn encode_value_array(&mut self, contexts: &[u16], values: &[u32]) -> Result<()> {
        self.with_values(|writer, pump, budget| {
            check_lengths(contexts, values)?;
            let mut signed = [0; 1024];
            for (contexts, values) in contexts.chunks(signed.len()).zip(values.chunks(signed.len()))
            {
                signed.iter_mut().zip(values).for_each(|(place, &value)| *place = unfold(value));
                writer.put_array(contexts, &signed[..values.len()], pump, budget)?;
            }
            Ok(())
        })
    }

    /// Adds each value under its context, exactly as [`Encoder::encode_signed`] would.
    pub fn encode_signed_array(&mut self, contexts: &[u16], values: &[i32]) -> Result<()> {
        self.with_values(|writer, pump, budget| {
            check_lengths(contexts, values)?;
            writer.put_array(contexts, values, pump, budget)
        })
    }

    /// About what this value would add to the packet now, in units of [`crate::COST_ONE_BIT`].
    pub fn value_cost(&mut self, context: u32, value: u32) -> Result<u32> {
        self.signed_cost(context, unfold(value))
    }

    /// The same for a signed value.
    pub fn signed_cost(&mut self, context: u32, value: i32) -> Result<u32> {
        let mut cost = [0];
        self.signed_costs(context, value, &mut cost).map(|()| cost[0])
    }

    /// Fills `costs` with what [`Encoder::value_cost`] gives for `least`, `least` + 1 and so on.
    pub fn value_costs(&mut self, context: u32, least: u32, costs: &mut [u32]) -> Result<()> {
        self.with_values(|values, pump, budget| {
            check_room(costs, u32::MAX - least)?;
            values.costs_of((context, move |at| unfold(least + at as u32)), costs, pump, budget)
        })
    }

    /// The same for signed values.
    pub fn signed_costs(&mut self, context: u32, least: i32, costs: &mut [u32]) -> Result<()> {
        self.with_values(|values, pump, budget| {
            check_room(costs, i32::MAX.abs_diff(least))?;
            values.costs_of((context, move |at| least.wrapping_add(at as i32)), costs, pump, budget)
        })
    }

    /// Runs a call on the values. Any error in it spoils the packet.
    #[inline(always)]
    fn with_values<T>(
        &mut self,
        call: impl FnOnce(&mut ValueWriter, &mut Pump, &mut Budget) -> Result<T>,
    ) -> Result<T> {
        self.checked(|this| {
            if this.values.get().is_none() {
                this.value_writer()?;
            }
            let values = this.values.get_mut().ok_or(Error::Internal)?;
            call(values, &mut this.scratch.pump, &mut this.writer.budget)
        })
    }

    pub(super) fn value_writer(&mut self) -> Result<&mut ValueWriter> {
        let is_sealed = self.sealed;
        let values = self.build(|this| (&mut this.values, &mut this.writer.budget))?;
        if is_sealed {
            values.close_quick_path();
        }
        Ok(values)
    }

    /// What `qic/inline_values.h` works on. It is for `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    pub fn inline_values(&mut self) -> Result<*mut u64> {
        self.value_writer().map(ValueWriter::inline_pointer)
    }
}

/// Fails if there are more costs than values, of which `above` follow the least.
fn check_room(costs: &[u32], above: u32) -> Result<()> {
    if costs.len() as u64 <= u64::from(above) + 1 { Ok(()) } else { Err(Error::Argument) }
}

fn check_lengths<V>(contexts: &[u16], values: &[V]) -> Result<()> {
    if contexts.len() == values.len() { Ok(()) } else { Err(Error::Argument) }
}

impl Decoder {
    /// Reads a value under a context.
    #[inline(always)]
    pub fn decode_value(&mut self, context: u32) -> u32 {
        fold(self.decode_signed(context))
    }

    /// Reads a signed value under a context.
    #[inline(always)]
    pub fn decode_signed(&mut self, context: u32) -> i32 {
        let mut value = [0];
        match self
            .values
            .get_mut()
            .map(|values| values.try_get(&[context], &mut value, &self.value_section))
        {
            Some(1) => value[0],
            _ => self.decode_signed_in_full(context),
        }
    }

    #[inline(never)]
    fn decode_signed_in_full(&mut self, context: u32) -> i32 {
        let value = self.status().and_then(|()| {
            let values = self
                .values
                .get_or_build(&mut self.budget, |budget| ValueReader::new(&self.options, budget))?;
            let (pump, budget) = (&mut self.scratch.pump, &mut self.budget);
            values.get(context, &mut Input { reader: &mut self.value_section, pump, budget })
        });
        value.unwrap_or_else(|error| {
            self.fail(error);
            self.next_noise_value()
        })
    }

    /// A value for after an error. Zero and both signs keep coming, so that a loop that waits for one ends.
    #[cold]
    fn next_noise_value(&mut self) -> i32 {
        i32::from(self.next_noise()) - i32::from(self.next_noise())
    }

    /// Reads each value under its context, exactly as [`Decoder::decode_value`] would.
    pub fn decode_value_array(&mut self, contexts: &[u16], values: &mut [u32]) -> Result<()> {
        self.decode_signed_array(contexts, bytemuck::cast_slice_mut(values))?;
        values.iter_mut().for_each(|value| *value = fold(*value as i32));
        Ok(())
    }

    /// Reads each value under its context, exactly as [`Decoder::decode_signed`] would.
    pub fn decode_signed_array(&mut self, contexts: &[u16], values: &mut [i32]) -> Result<()> {
        self.status()?;
        check_lengths(contexts, values).inspect_err(|&error| self.fail(error))?;
        let mut done = 0;
        while done < values.len() {
            values[done] = self.decode_signed_in_full(contexts[done].into());
            self.status()?;
            done += 1;
            let reader = self.values.get_mut().ok_or(Error::Internal)?;
            let quick =
                reader.try_get_array(&contexts[done..], &mut values[done..], &self.value_section);
            done += quick.inspect_err(|&error| self.fail(error))?;
        }
        Ok(())
    }

    pub(super) fn value_reader(&mut self) -> Result<&mut ValueReader> {
        self.values.get_or_build(&mut self.budget, |budget| ValueReader::new(&self.options, budget))
    }

    /// What `qic/inline_values.h` works on. It is for `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    pub fn inline_values(&mut self) -> Result<*mut u64> {
        self.value_reader().map(ValueReader::inline_pointer)
    }
}
