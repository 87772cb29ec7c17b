//! Elements as blocks of coefficients.

use super::items::context;
use super::{Calls, Coder, Family, Input, Settings, ok};
use crate::*;

/// A block among the elements.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) context: u32,
    /// The place of its first row.
    pub(super) first: usize,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) stride: isize,
}

/// Cuts `n` elements into blocks whose sizes take turns, and shrink at the end. Every third lies upside down.
fn cut<const N: usize>(n: usize, sizes: [(usize, usize); N]) -> impl Iterator<Item = Block> {
    let mut start = 0;
    (0..).zip(sizes.into_iter().cycle()).map_while(move |(number, (width, height))| {
        let width = width.min(n - start);
        let height = height.min((n - start).checked_div(width)?);
        let (first, stride) = match number % 3 {
            2 => (start + width * (height - 1), -(width as isize)),
            _ => (start, width as isize),
        };
        start += width * height;
        Some(Block {
            context: context(number),
            first,
            width: width as u32,
            height: height as u32,
            stride,
        })
    })
}

/// The usual sizes, and one that the settings choose.
pub(super) fn mixed(
    n: usize,
    Settings([_, width, _, height]): Settings,
) -> impl Iterator<Item = Block> {
    let chosen = (1 + usize::from(width % 70), 1 + usize::from(height % 70));
    cut(n, [(4, 4), (8, 8), (4, 4), chosen, (16, 4), (4, 4), (1, 1)])
}

/// One block of several tiles, and its last row.
fn plane(n: usize, settings: Settings) -> impl Iterator<Item = Block> {
    cut(n, [(65 + settings.variant(200) as usize, 65535)])
}

/// Makes a call of a handle on a block among the elements at `$start`.
macro_rules! on_block {
    ($call:ident($handle:expr, $start:expr, $block:expr $(, $more:expr)?)) => {{
        let Block { context, first, width, height, stride } = $block;
        $call($handle, context, $start.add(first), width, height, stride $(, $more)?)
    }};
}
pub(super) use on_block;

macro_rules! blocks {
    ($name:literal, $input:ident, $kind:ty, $cut:ident, $put:ident, $get:ident) => {
        Coder {
            name: $name,
            family: Family::Values,
            input: Input::$input,
            calls: Calls::Item(
                |h, src, n| unsafe {
                    let encoder = h.encoder()?;
                    for block in $cut(n, h.settings) {
                        on_block!($put(encoder, src.cast::<$kind>(), block));
                    }
                    Ok(())
                },
                |h, dst, n| unsafe {
                    let decoder = h.decoder()?;
                    for block in $cut(n, h.settings) {
                        let extent = on_block!($get(decoder, dst.cast::<$kind>(), block));
                        assert!(extent < block.width + block.height);
                    }
                    ok(qic_decoder_status(decoder))
                },
            ),
        }
    };
}

pub(super) const BLOCKS16: Coder =
    blocks!("blocks16", Symbols16, i16, mixed, qic_encode_block16, qic_decode_block16);
pub(super) const BLOCKS32: Coder =
    blocks!("blocks32", Words, i32, mixed, qic_encode_block32, qic_decode_block32);
pub(super) const PLANE: Coder =
    blocks!("tiled block", Words, i32, plane, qic_encode_block32, qic_decode_block32);
pub(super) const SEARCHED: Coder =
    blocks!("searched blocks", Symbols16, i16, mixed, search, qic_decode_block16);

/// Asks for costs and tries the first row alone, before it adds the block. Errors come out of finish.
unsafe fn search(
    encoder: *mut qic_encoder,
    context: u32,
    block: *const i16,
    width: u32,
    height: u32,
    stride: isize,
) {
    let mut savings = [0; 70 * 8];
    unsafe {
        let (rows, savings) = (height.min(8), savings.as_mut_ptr());
        qic_encoder_block16_cost(encoder, context, block, width, rows, stride, savings);
        qic_encoder_block32_cost(encoder, context, &i32::from(*block), 1, 1, 0, savings);
        for (height, end) in [
            (1, qic_encoder_rollback as unsafe extern "C" fn(_) -> _),
            (height, qic_encoder_commit),
        ] {
            _ = ok(qic_encoder_checkpoint(encoder));
            qic_encode_block16(encoder, context, block, width, height, stride);
            _ = ok(qic_encoder_estimate(encoder, &mut 0));
            _ = ok(end(encoder));
        }
    }
}
