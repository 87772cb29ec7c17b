//! Tiles whose tokens are range-coded one by one. That needs no lengths, and so suits short packets.

use super::batch::{SLACK, vectors};
use super::ends::Offsets;
use super::gains::{Gains, Sums};
use super::lane_set::{Prior, Priors};
use super::log::{Log, Place, Shapes};
use super::raster::each_large;
use super::segment::MAX_IN_ORDER;
use super::shape::{Layout, TILE};
use super::signs;
use super::tokens::{LAST_TOKEN, RANGES};
use super::walk::{Walker, token_at};
use crate::codec::lanes::TOTAL;
use crate::engine::kernels::blocks::{self, Kernel, Vector};
use crate::engine::stream::bits::{low_mask, peek};
use crate::engine::stream::{Burst, Reader, Writer};
use crate::memory::{Budget, Buffer};
use crate::{Error, Result};

/// A token, after its lane.
pub(super) type Coded = [u8; 2];

#[derive(Debug)]
pub(super) struct InOrder {
    walker: Walker,
    /// The segment's tokens so far, which the lanes learn when it ends.
    coded: Buffer<Coded>,
    len: usize,
}

impl InOrder {
    pub(super) fn new(budget: &mut Budget) -> Result<Self> {
        Ok(Self { walker: Walker::new(budget)?, coded: Buffer::new(), len: 0 })
    }

    /// What the gains have yet to learn, of batches too.
    pub(super) fn sums(&mut self) -> &mut Sums {
        &mut self.walker.sums
    }

    pub(super) fn clear(&mut self) {
        self.walker.sums.clear();
        self.len = 0;
    }

    /// Ends the segment: teaches the gains, and returns the tokens for the lanes.
    pub(super) fn finish(&mut self, gains: &mut Gains) -> &[Coded] {
        self.walker.sums.update(gains);
        &self.coded[..std::mem::take(&mut self.len)]
    }

    /// Writes a whole segment, after [`InOrder::clear`].
    pub(super) fn write(
        &mut self,
        (log, shapes): (&Log, &Shapes),
        (priors, gains): (&Priors, &mut Gains),
        writer: &mut Writer,
    ) -> Result<()> {
        writer.budget.grow(&mut self.coded, 2 * log.positions, [0; 2])?;
        blocks::run(Writing { in_order: self, log, shapes, lanes: &priors.lanes, gains, writer })
    }

    /// Reads a tile into `tile`, which has room for any. Returns its extent, and whether it has raw bits.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        (layout, tile): (Layout, &mut [u8; TILE * TILE + SLACK]),
        (priors, gains): (&Priors, &mut Gains),
        (reader, budget): (&mut Reader, &mut Budget),
    ) -> Result<(u8, bool)> {
        if self.len + layout.positions() >= self.coded.len() {
            budget.grow(&mut self.coded, self.len + layout.positions() + 1024, [0; 2])?;
        }
        let found = blocks::run(Reading {
            in_order: self,
            layout,
            tile,
            lanes: &priors.lanes,
            gains,
            reader,
        })?;
        if self.len > MAX_IN_ORDER { Err(Error::Corrupt) } else { Ok(found) }
    }
}

struct Writing<'a> {
    in_order: &'a mut InOrder,
    log: &'a Log,
    shapes: &'a Shapes,
    lanes: &'a [Prior],
    gains: &'a mut Gains,
    writer: &'a mut Writer,
}

impl Kernel for Writing<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Result<()> {
        let Self { in_order: InOrder { walker, coded, len }, log, shapes, lanes, gains, writer } =
            self;
        let (mut slots, raw, mut raw_position) = (coded.iter_mut(), log.raw.bytes(), 0);
        // A part takes two digits at most. A tile has a class, and if it has positions, an offset's two parts.
        let most = (2 * log.entries.len() + 6 * log.positions, log.positions + log.raw.len());
        writer.burst(
            most,
            #[inline(always)]
            |burst, _| {
                for (entry, layout, tile) in log.since(Place::default(), shapes) {
                    burst.put_share(entry.share.start.into(), entry.share.size.into());
                    if !layout.has_ends() {
                        continue;
                    }
                    let offsets = Offsets::of(layout);
                    let end = offsets.find(tile);
                    if let Some(lane) = offsets.lane() {
                        let (token, digit) = offsets.split(end);
                        put([lane, token], lanes, burst, &mut slots);
                        if digit.radix > 1 {
                            burst.put_part(digit.value.into(), 1, digit.radix.into());
                        }
                    }
                    walker.walk::<true>(
                        (layout, end),
                        gains,
                        #[inline(always)]
                        |step| {
                            let token = token_at(tile, step.place);
                            put(
                                [step.lane, token - u8::from(step.is_end)],
                                lanes,
                                burst,
                                &mut slots,
                            );
                            token
                        },
                    );
                    signs::extract::<V>(tile, layout.bytes(), burst.fields());
                    if !raw.is_empty() {
                        each_large(
                            tile,
                            layout.bytes(),
                            #[inline(always)]
                            |tile, place| {
                                let bits = RANGES[usize::from(token_at(tile, place)) % 128].1;
                                burst.put_bits(peek(raw, raw_position) & low_mask(bits), bits);
                                raw_position += bits as usize;
                            },
                        );
                    }
                }
                Ok(())
            },
        )?;
        let unused = slots.len();
        *len = coded.len() - unused;
        Ok(())
    }
}

type Slots<'a> = std::slice::IterMut<'a, Coded>;

#[inline(always)]
fn put([lane, token]: Coded, lanes: &[Prior], burst: &mut Burst, slots: &mut Slots) {
    let (start, size) = lanes[usize::from(lane)].shares.parts(token);
    burst.put_part(start, size, TOTAL);
    if let Some(slot) = slots.next() {
        *slot = [lane, token];
    }
}

struct Reading<'a> {
    in_order: &'a mut InOrder,
    layout: Layout,
    tile: &'a mut [u8; TILE * TILE + SLACK],
    lanes: &'a [Prior],
    gains: &'a mut Gains,
    reader: &'a mut Reader,
}

impl Kernel for Reading<'_> {
    type Output = Result<(u8, bool)>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self { in_order: InOrder { walker, coded, len }, layout, tile, lanes, gains, reader } =
            self;
        for at in vectors::<V>(layout.bytes()) {
            V::splat(0).store(&mut tile[at..]);
        }
        let (mut slots, offsets, mut burst) =
            (coded[*len..].iter_mut(), Offsets::of(layout), reader.burst());
        let token = match offsets.lane() {
            Some(lane) => {
                note(lane, lanes[usize::from(lane)].shares.read_in_burst(&mut burst), &mut slots)
            }
            None => 0,
        };
        let end = offsets.join(
            token,
            #[inline(always)]
            |radix| burst.get_digit(radix),
        )?;
        walker.walk::<true>(
            (layout, end),
            gains,
            #[inline(always)]
            |step| {
                let held = lanes[usize::from(step.lane)].shares.read_small_token(&mut burst);
                note(step.lane, held, &mut slots);
                let token = if step.is_end { LAST_TOKEN.min(held + 1) } else { held };
                tile[step.place % (TILE * TILE)] = token;
                token
            },
        );
        reader.end_burst(burst.place());
        let unused = slots.len();
        *len = coded.len() - unused;

        let (bits, first) = reader.take(0);
        let (after, is_large) = signs::apply::<V>(tile, layout.bytes(), (bits, first));
        reader.skip(after - first);
        reader.status().map(|()| (end.diagonal as u8 + 1, is_large))
    }
}

/// Returns the token.
#[inline(always)]
fn note(lane: u8, token: u8, slots: &mut Slots) -> u8 {
    if let Some(slot) = slots.next() {
        *slot = [lane, token];
    }
    token
}
