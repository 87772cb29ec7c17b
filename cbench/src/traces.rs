//! The bins that two simple image codecs would code, with their contexts.

use crate::Run;
use crate::coder::Input;
use crate::corpus::Image;
use anyhow::Result;

pub struct Trace {
    pub name: String,
    pub input: Input,
}

pub fn fax_pages(run: &Run) -> Result<Vec<Trace>> {
    let files = run.corpus.fax_pages(run.pick(1, 8))?.into_iter();
    files
        .map(|file| Ok(Trace { input: template_bins(&file.bilevel()?), name: file.name }))
        .collect()
}

pub fn photographs(run: &Run) -> Result<Vec<Trace>> {
    let files = run.corpus.files("gray", ".pgm")?.into_iter();
    files.map(|file| Ok(Trace { input: residual_bins(&file.gray()?), name: file.name })).collect()
}

/// Each pixel under JBIG's three-line template: 3, 5 and 2 pixels of the rows down to its own.
fn template_bins(image: &Image) -> Input {
    let stride = image.width.div_ceil(8);
    let pixel = |x: usize, y: Option<usize>| match y {
        Some(y) if x < image.width => {
            u16::from(image.raster[y * stride + x / 8] >> (7 - x % 8) & 1)
        }
        _ => 0,
    };
    let (mut contexts, mut bins) = (Vec::new(), Vec::new());
    for y in 0..image.height {
        let (far_y, near_y) = (y.checked_sub(2), y.checked_sub(1));
        let (mut far, mut near, mut own) =
            (pixel(0, far_y), pixel(0, near_y) << 1 | pixel(1, near_y), 0);
        for x in 0..image.width {
            far = (far << 1 | pixel(x + 1, far_y)) & 0b111;
            near = (near << 1 | pixel(x + 2, near_y)) & 0b11111;
            let bin = pixel(x, Some(y));
            contexts.push(far << 7 | near << 2 | own);
            bins.push(bin as u8);
            own = (own << 1 | bin) & 0b11;
        }
    }
    Input::bins(contexts, bins, 1024)
}

/// Where each class of summed gradients after the first begins: about two to an octave.
const GRADIENT_STEPS: [i32; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];

// The contexts within a class.
const ZERO: u16 = 0;
const SIGN: u16 = 1;
const PREFIX_BY_POSITION: u16 = 2;
const SUFFIX_BY_LENGTH: u16 = 9;
const CLASS_CONTEXTS: u16 = 17;

/// Each pixel's error from the median predictor, as a zero flag, a sign and Exp-Golomb bins.
fn residual_bins(image: &Image) -> Input {
    let (mut contexts, mut bins) = (Vec::new(), Vec::new());
    let mut above: &[u8] = &vec![0; image.width];
    for row in image.raster.chunks(image.width) {
        for (x, &pixel) in row.iter().enumerate() {
            let north = i32::from(above[x]);
            let north_east = above.get(x + 1).map_or(north, |&value| value.into());
            let (west, north_west) = match x {
                0 => (north, north),
                _ => (i32::from(row[x - 1]), i32::from(above[x - 1])),
            };
            let gradients =
                (north_east - north).abs() + (north - north_west).abs() + (north_west - west).abs();
            let class = GRADIENT_STEPS.partition_point(|&step| step <= gradients) as u16;
            let predicted = (west + north - north_west).clamp(west.min(north), west.max(north));
            binarise(i32::from(pixel) - predicted, |context, bin| {
                contexts.push(class * CLASS_CONTEXTS + context);
                bins.push(bin.into());
            });
        }
        above = row;
    }
    Input::bins(contexts, bins, (GRADIENT_STEPS.len() as u32 + 1) * u32::from(CLASS_CONTEXTS))
}

fn binarise(residual: i32, mut put: impl FnMut(u16, bool)) {
    put(ZERO, residual == 0);
    if residual == 0 {
        return;
    }
    put(SIGN, residual < 0);
    let magnitude = residual.unsigned_abs();
    let length = magnitude.ilog2() as u16;
    (0..=length).for_each(|position| put(PREFIX_BY_POSITION + position, position < length));
    (0..length).rev().for_each(|bit| put(SUFFIX_BY_LENGTH + length, magnitude >> bit & 1 == 1));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_black_pixel_is_seen_once_from_each_place_of_the_template() {
        let input = template_bins(&Image { width: 8, height: 3, raster: &[0x10, 0, 0] });
        let seen: Vec<_> =
            input.contexts().iter().copied().filter(|&context| context != 0).collect();
        assert_eq!(seen, (0..10).map(|place| 1 << place).collect::<Vec<_>>());
    }

    #[test]
    fn residuals_become_flag_sign_prefix_and_suffix() {
        let input = residual_bins(&Image { width: 3, height: 1, raster: &[0, 6, 5] });
        assert_eq!(input.data, [1, 0, 0, 1, 1, 0, 1, 0, 0, 1, 0]);
        assert_eq!(input.contexts(), [0, 0, 1, 2, 3, 4, 11, 11, 85, 86, 87]);
    }
}
