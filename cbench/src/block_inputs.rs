//! Blocks of coefficients to code: from traces of AV1, from images, and generated.

use crate::coder::{BlockShape, Input};
use crate::corpus::{File, Image};
use crate::library;
use crate::works::laplacian;
use anyhow::{Context, Result, bail, ensure};
use fastrand::Rng;
use std::ffi::{CStr, c_char, c_int};
use std::ops::RangeInclusive;

// The limits of c/levels.h.
const CONTEXTS: u32 = 130;
const SIDES: RangeInclusive<u16> = 1..=64;

/// One packet of a trace.
pub struct Frame {
    pub input: Input,
    /// What the traced codec spent on it.
    pub bytes: f64,
}

/// A trace is little-endian 16-bit words. A block is `width | height << 8`, its context, a count,
/// and that many pairs of a raster position and a value. A frame ends with 0 and its bits in two
/// words, low first. Frames without blocks are left out.
pub fn trace_frames(file: &[u8]) -> Result<Vec<Frame>> {
    let (words, []) = file.as_chunks() else { bail!("it is cut short") };
    let mut words = words.iter().map(|&word| u16::from_le_bytes(word)).peekable();
    let mut frames = Vec::new();
    while words.peek().is_some() {
        let mut next = || words.next().context("it is cut short");
        let (mut shapes, mut coefficients) = (Vec::new(), Vec::new());
        while let sides @ 1.. = next()? {
            let (width, height, context) = (sides & 255, sides >> 8, next()?.into());
            let fits = SIDES.contains(&width) && SIDES.contains(&height) && context < CONTEXTS;
            ensure!(
                fits,
                "a block's header has a side outside {SIDES:?} or a context from {CONTEXTS} up"
            );
            let shape = BlockShape::new(width, height, context);
            let start = coefficients.len();
            coefficients.resize(start + shape.area(), 0);
            for _ in 0..next()? {
                let place = coefficients.get_mut(start + usize::from(next()?));
                *place.context("a position lies outside its block")? = next()? as i16;
            }
            shapes.push(shape);
        }
        let bits = u32::from(next()?) | u32::from(next()?) << 16;
        if !shapes.is_empty() {
            let mut input = Input::blocks16(shapes, &coefficients);
            input.follows = !frames.is_empty();
            frames.push(Frame { input, bytes: f64::from(bits) / 8.0 });
        }
    }
    ensure!(!frames.is_empty(), "it has no blocks");
    Ok(frames)
}

/// In one of the two forms of c/dct_image.h.
pub fn jpeg(file: &File, for_huffman: bool) -> Result<Input> {
    type List =
        unsafe extern "C" fn(*const u8, usize, c_int, *mut BlockShape, *mut i16, usize) -> usize;
    let list = unsafe { library::symbol::<List>("libjpeg", "jpeg_blocks") }?;
    let message = unsafe { library::symbol::<*const c_char>("libjpeg", "libjpeg_message") }?;
    let (mut shapes, mut coefficients) = (Vec::new(), Vec::new());
    loop {
        let (bytes, room) = (&file.bytes, shapes.len());
        let count = unsafe {
            let (shapes, coefficients) = (shapes.as_mut_ptr(), coefficients.as_mut_ptr());
            list(bytes.as_ptr(), bytes.len(), for_huffman.into(), shapes, coefficients, room)
        };
        ensure!(
            count > 0,
            "{}: {}",
            file.name,
            unsafe { CStr::from_ptr(message) }.to_string_lossy()
        );
        if count == room {
            return Ok(Input::blocks16(shapes, &coefficients));
        }
        shapes.resize(count, BlockShape::default());
        coefficients.resize(64 * count, 0);
    }
}

/// The code-blocks of c/wavelet.h.
fn wavelet(mut samples: Vec<i32>, width: usize) -> Result<(Vec<BlockShape>, Vec<i32>)> {
    type List = unsafe extern "C" fn(*mut i32, usize, usize, *mut BlockShape, *mut i32) -> usize;
    let list = unsafe { library::symbol::<List>("wavelet", "wavelet_blocks") }?;
    let area = samples.len();
    let (mut shapes, mut bands) = (vec![BlockShape::default(); area], vec![0; area]);
    let count = unsafe {
        list(samples.as_mut_ptr(), width, area / width, shapes.as_mut_ptr(), bands.as_mut_ptr())
    };
    shapes.truncate(count);
    Ok((shapes, bands))
}

pub fn wavelet_bands(image: &Image) -> Result<Input> {
    let samples = image.raster.iter().map(|&pixel| i32::from(pixel) - 128);
    let (shapes, bands) = wavelet(samples.collect(), image.width)?;
    let bands = bands.into_iter().map(i16::try_from).collect::<Result<Vec<_>, _>>()?;
    Ok(Input::blocks16(shapes, &bands))
}

pub fn deep_wavelet_bands(samples: &[u16], width: usize) -> Result<Input> {
    let samples = samples.iter().map(|&sample| i32::from(sample) - (1 << 15));
    let (shapes, bands) = wavelet(samples.collect(), width)?;
    Ok(Input::blocks32(shapes, &bands))
}

/// What the prediction of c/gray.h leaves, as one block.
pub fn residual_plane(image: &Image) -> Result<Input> {
    let side = |length| u16::try_from(length).context("a block's side is at most 65,535");
    let shape = BlockShape::new(side(image.width)?, side(image.height)?, 0);
    let (black, rows) = (vec![0; image.width], || image.raster.chunks(image.width));
    let mut residuals = Vec::new();
    for (above, row) in [&black[..]].into_iter().chain(rows()).zip(rows()) {
        let (mut west, mut north_west) = (i16::from(above[0]), i16::from(above[0]));
        for (&north, &pixel) in above.iter().zip(row) {
            let (north, pixel) = (i16::from(north), i16::from(pixel));
            let predicted = (west + north - north_west).clamp(west.min(north), west.max(north));
            residuals.push(i16::from((pixel - predicted) as i8));
            (west, north_west) = (pixel, north);
        }
    }
    Ok(Input::blocks16(vec![shape], &residuals))
}

/// `count` blocks of one shape.
pub fn uniform_blocks(shape: BlockShape, count: usize, mut value: impl FnMut() -> i32) -> Input {
    let coefficients: Vec<_> = (0..count * shape.area()).map(|_| value() as i16).collect();
    Input::blocks16(vec![shape; count], &coefficients)
}

/// Blocks like a transform's: their magnitudes fall with frequency, from a mean of up to
/// `strength`. The context tells how strong a block is.
pub fn transform_blocks(
    rng: &mut Rng,
    shapes: &[(u16, u16)],
    count: usize,
    strength: f64,
) -> Input {
    let (mut listed, mut coefficients) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let (width, height) = shapes[rng.usize(..shapes.len())];
        let (context, decay) = (rng.u32(..4), 8.0 / f64::from(width + height));
        let mean = strength * rng.f64() / f64::from(1 << context);
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let falloff = (1.0 + decay * f64::from(x + y)).powi(3);
            coefficients.push(laplacian(rng, 1e-9 + mean / falloff) as i16);
        }
        listed.push(BlockShape::new(width, height, context));
    }
    Input::blocks16(listed, &coefficients)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(words: &[u16]) -> Result<Vec<Frame>> {
        trace_frames(&words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>())
    }

    fn coefficients(input: &Input) -> Vec<i16> {
        input.data.as_chunks().0.iter().map(|&bytes| i16::from_ne_bytes(bytes)).collect()
    }

    #[test]
    fn a_trace_gives_the_frames_that_have_blocks() {
        let words = [0x0202, 5, 1, 2, 0xFFFD, 0, 8, 1, 0, 0, 0, 0x0101, 0, 0, 0, 4, 0];
        let [first, second] = &frames(&words).unwrap()[..] else { panic!("not two frames") };
        assert_eq!((coefficients(&first.input), first.bytes), (vec![0, 0, -3, 0], 8193.0));
        assert!(!first.input.follows && second.input.follows);
    }

    #[test]
    fn a_bad_trace_is_refused_with_the_cause() {
        for (words, cause) in [
            (&[0x0202, 0, 0][..], "cut short"),
            (&[0x0202, 0, 1, 4, 1, 0, 0, 0], "outside"),
            (&[0x0202, 130, 0, 0, 0, 0], "header"),
            (&[0x0200, 0, 0, 0, 0, 0], "header"),
            (&[0x0241, 0, 0, 0, 0, 0], "header"),
            (&[0, 0, 0], "no blocks"),
        ] {
            assert!(frames(words).is_err_and(|error| error.to_string().contains(cause)), "{cause}");
        }
    }

    #[test]
    fn the_wavelet_leaves_a_flat_image_in_its_lowest_band() {
        let image = Image { width: 131, height: 33, raster: &[135; 131 * 33] };
        let bands = coefficients(&wavelet_bands(&image).unwrap());
        assert_eq!(bands, [vec![7; 5 * 2], vec![0; 131 * 33 - 5 * 2]].concat());
    }

    #[test]
    fn residuals_follow_the_median_predictor() {
        let image = Image { width: 2, height: 2, raster: &[10, 200, 20, 195] };
        assert_eq!(coefficients(&residual_plane(&image).unwrap()), [10, -66, 10, -5]);
    }
}
