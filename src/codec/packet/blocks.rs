//! Blocks of coefficients.

use super::{Decoder, Encoder};
use crate::codec::blocks::{
    BlockReader, BlockSize, BlockWriter, Coefficient, Rows, RowsMut, Strided,
};
use crate::codec::section::{Input, SectionReader};
use crate::engine::kernels::vectorised;
use crate::engine::pump::Pump;
use crate::memory::Budget;
use crate::{Error, Result};

impl Encoder {
    /// Adds a block of any values under a context. The contexts of blocks are apart from the others.
    ///
    /// `size` is its width and height, each from 1 to 65,535. Its rows are `stride` elements apart,
    /// and the slice starts with the first; or with the last, if the stride is negative.
    pub fn encode_block<T: Coefficient>(
        &mut self,
        context: u32,
        block: &[T],
        size: (u32, u32),
        stride: isize,
    ) {
        match Strided::new(block, size, stride) {
            Ok(rows) => self.encode_rows(context, rows, size),
            Err(error) => self.fail(error),
        }
    }

    /// For `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    #[inline(always)]
    pub fn encode_rows<T: Coefficient>(
        &mut self,
        context: u32,
        rows: impl Rows<T>,
        size: (u32, u32),
    ) {
        let is_open = self.check_open().is_ok();
        let quick = self.blocks.get_mut().filter(|_| is_open).and_then(
            #[inline(always)]
            |blocks| match size {
                (4, 4) => blocks.try_put_small::<T, 4>(context, rows),
                (8, 8) => blocks.try_put_small::<T, 8>(context, rows),
                _ => None,
            },
        );
        if quick.is_none() {
            self.encode_rows_in_full(context, rows, size);
        }
    }

    #[inline(never)]
    fn encode_rows_in_full<T: Coefficient>(
        &mut self,
        context: u32,
        rows: impl Rows<T>,
        size: (u32, u32),
    ) {
        // Its error comes out of `finish`.
        let _ = vectorised(
            #[inline(always)]
            move || {
                self.with_blocks(
                    #[inline(always)]
                    |blocks, pump, budget| {
                        blocks.put((context, BlockSize::new(size.0, size.1)?), rows, (pump, budget))
                    },
                )
            },
        );
    }

    /// About what this block would add to the packet now, in units of [`crate::COST_ONE_BIT`].
    ///
    /// `savings` is empty, or has a number for each element, row after row. Each is set to what
    /// moving that element one step towards zero would save.
    pub fn block_cost<T: Coefficient>(
        &mut self,
        context: u32,
        block: &[T],
        size: (u32, u32),
        stride: isize,
        savings: &mut [i32],
    ) -> Result<u64> {
        savings.fill(0);
        let rows = Strided::new(block, size, stride).inspect_err(|&error| self.fail(error))?;
        self.rows_cost(context, rows, size, savings)
    }

    /// For `qic-capi` alone, and no part of the Rust API. `savings` must hold zeros.
    #[doc(hidden)]
    #[inline(always)]
    pub fn rows_cost<T: Coefficient>(
        &mut self,
        context: u32,
        rows: impl Rows<T>,
        size: (u32, u32),
        savings: &mut [i32],
    ) -> Result<u64> {
        vectorised(
            #[inline(always)]
            move || {
                self.with_blocks(
                    #[inline(always)]
                    |blocks, _, budget| {
                        let size = BlockSize::new(size.0, size.1)?;
                        if !savings.is_empty() && savings.len() != size.area() {
                            return Err(Error::Argument);
                        }
                        blocks.cost_of((context, size), rows, savings, budget)
                    },
                )
            },
        )
    }

    /// Runs a call on the blocks. Any error in it spoils the packet.
    #[inline(always)]
    fn with_blocks<T>(
        &mut self,
        call: impl FnOnce(&mut BlockWriter, &mut Pump, &mut Budget) -> Result<T>,
    ) -> Result<T> {
        let mut ready = self.check_open();
        if self.blocks.get().is_none() {
            ready = ready.and_then(|()| self.build_block_writer());
        }
        let result = match (ready, self.blocks.get_mut()) {
            (Ok(()), Some(blocks)) => call(blocks, &mut self.scratch.pump, &mut self.writer.budget),
            (ready, _) => Err(ready.err().unwrap_or(Error::Internal)),
        };
        result.inspect_err(|&error| self.fail(error))
    }

    #[cold]
    pub(super) fn build_block_writer(&mut self) -> Result<()> {
        self.build(|this| (&mut this.blocks, &mut this.writer.budget)).map(drop)
    }
}

impl Decoder {
    /// Reads a block that was written with this context and size, and writes every element.
    ///
    /// Returns 0 if all are zero, and else 1 + the largest x + y of one that is not. After an error
    /// they are all zero.
    pub fn decode_block<T: Coefficient>(
        &mut self,
        context: u32,
        block: &mut [T],
        size: (u32, u32),
        stride: isize,
    ) -> u32 {
        match Strided::new(block, size, stride) {
            Ok(rows) => self.decode_rows(context, rows, size),
            Err(error) => self.refuse(error),
        }
    }

    /// For `qic-capi` alone, and no part of the Rust API.
    #[doc(hidden)]
    #[inline(always)]
    pub fn decode_rows<T: Coefficient>(
        &mut self,
        context: u32,
        rows: impl RowsMut<T>,
        size: (u32, u32),
    ) -> u32 {
        match size {
            (4, 4) => self.decode_small::<T, 4>(context, rows),
            (8, 8) => self.decode_small::<T, 8>(context, rows),
            _ => self.decode_rows_in_full(context, rows, size),
        }
    }

    #[inline(always)]
    fn decode_small<T: Coefficient, const SIDE: usize>(
        &mut self,
        context: u32,
        mut rows: impl RowsMut<T>,
    ) -> u32 {
        let blocks = self.blocks.get_mut().filter(|_| matches!(self.status, Some(Ok(()))));
        match blocks.and_then(
            #[inline(always)]
            |blocks| blocks.try_read_small::<T, SIDE>(context, &mut rows, &mut self.block_section),
        ) {
            Some((extent, None)) => extent as u32,
            Some((extent, Some(start))) => {
                self.complete_small::<T, SIDE>(rows, extent as u32, start)
            }
            None => self.decode_rows_in_full(context, rows, (SIDE as u32, SIDE as u32)),
        }
    }

    #[inline(never)]
    fn complete_small<T: Coefficient, const SIDE: usize>(
        &mut self,
        mut rows: impl RowsMut<T>,
        extent: u32,
        start: usize,
    ) -> u32 {
        let blocks = self.blocks.get().ok_or(Error::Internal);
        match blocks.and_then(|blocks| {
            blocks.complete::<T, SIDE>(start, &mut rows, &mut self.block_section)
        }) {
            Ok(()) => extent,
            Err(error) => self.refuse_block(error, rows, (SIDE as u32, SIDE as u32)),
        }
    }

    #[inline(never)]
    fn decode_rows_in_full<T: Coefficient>(
        &mut self,
        context: u32,
        mut rows: impl RowsMut<T>,
        size: (u32, u32),
    ) -> u32 {
        vectorised(
            #[inline(always)]
            move || match self.read_block((context, size), &mut rows) {
                Ok(extent) => extent as u32,
                Err(error) => self.refuse_block(error, rows, size),
            },
        )
    }

    #[inline(always)]
    fn read_block<T: Coefficient>(
        &mut self,
        (context, size): (u32, (u32, u32)),
        rows: &mut impl RowsMut<T>,
    ) -> Result<usize> {
        self.status()?;
        let block = (context, BlockSize::new(size.0, size.1)?);
        if self.blocks.is_unread() {
            self.open_blocks()?;
        }
        let blocks = self.blocks.get_mut().ok_or(Error::Internal)?;
        let (pump, budget) = (&mut self.scratch.pump, &mut self.budget);
        blocks.read(block, rows, &mut Input { reader: &mut self.block_section, pump, budget })
    }

    /// Blocks that no other item goes with take the place of the items.
    #[cold]
    fn open_blocks(&mut self) -> Result<()> {
        if self.block_section.is_empty() && !self.are_blocks_items {
            if !self.items.is_unread() {
                return Err(Error::Corrupt);
            }
            self.swap_items_and_blocks();
        }
        self.build_block_reader()
    }

    /// A packet's end swaps them back, so that each keeps the memory that it has.
    pub(super) fn swap_items_and_blocks(&mut self) {
        std::mem::swap(&mut self.items, &mut self.block_section);
        self.are_blocks_items ^= true;
    }

    pub(super) fn build_block_reader(&mut self) -> Result<()> {
        self.blocks
            .get_or_build(&mut self.budget, |budget| BlockReader::new(&self.options, budget))
            .map(drop)
    }

    #[cold]
    fn refuse_block<T: Coefficient>(
        &mut self,
        error: Error,
        mut rows: impl RowsMut<T>,
        size: (u32, u32),
    ) -> u32 {
        if let Ok(size) = BlockSize::new(size.0, size.1) {
            size.fill_with_zeros(&mut rows);
        }
        self.refuse(error)
    }
}
