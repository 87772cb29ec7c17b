//! The blocks of a decoder: from the class of each tile to the caller's rows.

use super::contexts::{key_after, key_of, update};
use super::model::BlockModel;
use super::raster;
use super::rows::{Coefficient, RowsMut};
use super::segment::Header;
use super::segment_reader::SegmentReader;
use super::shape::{BlockSize, Shape, Tile};
use super::state::State;
use crate::codec::section::{Input, SectionReader};
use crate::engine::kernels::vectorised;
use crate::engine::stream::Reader;
use crate::memory::Budget;
use crate::{Error, Options, Result};

/// Empty tiles take no full path, so the section's end is looked for after this many.
const CHECK_EVERY: usize = 256;

#[derive(Debug)]
pub(crate) struct BlockReader {
    state: State,
    segment: SegmentReader,
    /// With the tiles that are left after the next check. None before the packet's first block.
    header: Option<Header>,
    until_check: usize,
}

impl BlockReader {
    pub(crate) fn learnt(&self) -> &State {
        &self.state
    }

    /// The state, for starting an unread packet from another.
    pub(crate) fn restart(&mut self) -> &mut State {
        &mut self.state
    }

    pub(crate) fn snapshot(&self) -> Result<Option<BlockModel>> {
        self.state.snapshot()
    }

    /// The quick path, for a square of 4 or 8. It calls nothing, and if it gives None it has changed
    /// nothing. It gives the extent, and if the block has raw bits what [`BlockReader::complete`] takes.
    #[inline(always)]
    pub(crate) fn try_read_small<T: Coefficient, const SIDE: usize>(
        &mut self,
        context: u32,
        block: &mut impl RowsMut<T>,
        reader: &mut Reader,
    ) -> Option<(usize, Option<usize>)> {
        let until_check = self.until_check.checked_sub(1)?;
        let (known, mut burst) = (
            self.state.contexts.grown(key_of(context), Shape::square(SIDE).scale())?,
            reader.burst(),
        );
        if known.0.try_read_first(&mut burst) {
            reader.end_burst(burst.place());
            update(known, 0);
            self.until_check = until_check;
            raster::widen_small::<T, SIDE>(&[0; 64], block);
            return Some((0, None));
        }
        let class = known.0.read_in_burst(&mut burst);
        let decoded = self.segment.next_small(SIDE, class)?;
        reader.end_burst(burst.place());
        update(known, class);
        self.until_check = until_check;
        let is_exact = raster::widen_small::<T, SIDE>(&self.segment.store[decoded.start..], block);
        Some((decoded.extent, (!is_exact).then_some(decoded.start)))
    }

    /// Ends what the quick path has begun.
    #[inline(always)]
    pub(crate) fn complete<T: Coefficient, const SIDE: usize>(
        &self,
        start: usize,
        block: &mut impl RowsMut<T>,
        reader: &mut Reader,
    ) -> Result<()> {
        raster::complete(
            (&self.segment.store[start..], SIDE * SIDE),
            reader,
            block,
            Tile::whole(Shape::square(SIDE)),
        )
    }

    /// Reads a block, and returns its extent. After an error some of it may be unwritten.
    #[inline(always)]
    pub(crate) fn read<T: Coefficient>(
        &mut self,
        (context, size): (u32, BlockSize),
        block: &mut impl RowsMut<T>,
        input: &mut Input,
    ) -> Result<usize> {
        let key = self.state.contexts.key(context)?;
        match size.as_tile() {
            Some(shape) => Ok(self.read_tile((key, Tile::whole(shape)), block, input)?.1),
            None => self.read_tiles((key, size), block, input),
        }
    }

    #[inline(never)]
    fn read_tiles<T: Coefficient>(
        &mut self,
        (mut key, size): (u32, BlockSize),
        block: &mut impl RowsMut<T>,
        input: &mut Input,
    ) -> Result<usize> {
        let mut extent = 0;
        for tile in size.tiles() {
            let (class, own) = vectorised(
                #[inline(always)]
                || self.read_tile((key, tile), block, input),
            )?;
            (key, extent) =
                (key_after(class), extent.max(if own > 0 { tile.x + tile.y + own } else { 0 }));
        }
        Ok(extent)
    }

    /// Returns its class and its extent.
    #[inline(always)]
    fn read_tile<T: Coefficient>(
        &mut self,
        (key, tile): (u32, Tile),
        block: &mut impl RowsMut<T>,
        input: &mut Input,
    ) -> Result<(usize, usize)> {
        if self.until_check == 0 {
            self.check(input)?;
        }
        self.until_check -= 1;
        let class = match self.state.contexts.grown(key.into(), tile.shape.scale()) {
            Some(known) => {
                let class = known.0.read(input.reader);
                update(known, class);
                class
            }
            None => self.read_young_class((key, tile.shape.scale()), input.reader, input.budget)?,
        };
        let decoded = self.segment.next(
            (tile.shape, class),
            &mut self.state,
            (input.reader, input.budget),
        )?;
        let bytes = &self.segment.store[decoded.start..];
        raster::widen(bytes, decoded.rows, block, tile);
        if decoded.may_be_large {
            raster::complete(
                (bytes, (decoded.rows * tile.shape.pitch()).next_multiple_of(16)),
                input.reader,
                block,
                tile,
            )?;
        }
        Ok((class, decoded.extent))
    }

    #[cold]
    fn read_young_class(
        &mut self,
        (key, scale): (u32, usize),
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<usize> {
        let class = self.state.contexts.peek(key, scale).read(reader);
        self.state.contexts.learn((key, scale), class, None, budget).map(|()| class)
    }

    /// Looks for the end of the section, and for that of the segment.
    #[cold]
    fn check(&mut self, input: &mut Input) -> Result<()> {
        let mut header = match self.header {
            Some(header) if header.tiles != Some(0) => header,
            _ => self.next_segment(input)?,
        };
        self.until_check = header.tiles.map_or(CHECK_EVERY, |tiles| tiles.min(CHECK_EVERY));
        header.tiles = header.tiles.map(|tiles| tiles - self.until_check);
        self.header = Some(header);
        input.reader.status()
    }

    fn next_segment(&mut self, input: &mut Input) -> Result<Header> {
        if !self.segment.is_drained() {
            return Err(Error::Corrupt);
        }
        if self.header.is_some() {
            self.state.learn(&mut self.segment.in_order, Some(input.budget))?;
        }
        self.segment.clear();
        let header = *self.header.insert(Header::read(input.reader));
        if !header.is_in_order {
            let is_learnt = header.tiles.is_some() || self.state.carries;
            self.segment.read_lanes((&mut self.state, is_learnt), input)?;
        }
        Ok(header)
    }
}

impl SectionReader for BlockReader {
    fn new(options: &Options, budget: &mut Budget) -> Result<Self> {
        let (state, segment) = (State::new(options, budget)?, SegmentReader::new(budget)?);
        Ok(Self { state, segment, header: None, until_check: 0 })
    }

    #[inline(always)]
    fn is_unread(&self) -> bool {
        self.header.is_none()
    }

    fn finish(&mut self, reader: &mut Reader) -> Result<()> {
        // The last segment must have been reached, and all that was decoded ahead been asked for.
        let is_drained = |header: Header| header.tiles.is_none() && self.segment.is_drained();
        if self.header.is_none_or(is_drained) { reader.finish() } else { Err(Error::Corrupt) }
    }

    fn end_packet(&mut self, carry: bool) {
        self.state.end_packet(&mut self.segment.in_order, carry);
        self.segment.clear();
        (self.header, self.until_check) = (None, 0);
    }
}
