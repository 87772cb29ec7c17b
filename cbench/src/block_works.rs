//! The kinds of work in the section on blocks, raced between libqic and its peers.

use crate::block_inputs::{self, Frame, transform_blocks, uniform_blocks};
use crate::coder::{BlockShape, Coder, Input};
use crate::corpus::File;
use crate::grid::{Case, Grid};
use crate::measure::{Effort, Outcome, race, run_in_turns};
use crate::media::Medium;
use crate::run::Run;
use crate::works::{self, RANGE, laplacian};
use crate::{processes, programs};
use anyhow::{Context, Result};
use fastrand::Rng;

pub const QIC: &str = "libqic";
pub const LEVELS: &str = "AV1's manner";
pub const HUFFMAN: &str = "Huffman";

/// A frame below this many bytes is short.
const SHORT_FRAME: f64 = 256.0;

/// The inputs of one row of the table.
pub struct BlockWork {
    pub name: String,
    driver: &'static str,
    /// The form of the peer in that driver.
    levels: &'static str,
    pub inputs: Vec<Input>,
    /// The same blocks as Huffman takes them, if it does.
    for_huffman: Vec<Input>,
    /// What else the sizes are held against: its name, and its bytes for each input.
    pub reference: Option<(&'static str, Vec<f64>)>,
    /// The first inputs may only be there to teach the coders.
    pub uncounted: usize,
    /// Then an encoder would search among quantisations, and ask for costs.
    pub is_lossy: bool,
}

impl BlockWork {
    fn new(name: &str, inputs: Vec<Input>) -> Self {
        let (name, for_huffman) = (name.into(), Vec::new());
        Self {
            name,
            driver: "blocks16",
            levels: "levels",
            inputs,
            for_huffman,
            reference: None,
            uncounted: 0,
            is_lossy: false,
        }
    }

    fn of_frames(name: &str, frames: Vec<Frame>) -> Self {
        let (inputs, bytes) = frames.into_iter().map(|frame| (frame.input, frame.bytes)).unzip();
        Self { is_lossy: true, ..Self::new(name, inputs) }.beside("AV1", bytes)
    }

    fn beside(self, name: &'static str, bytes: Vec<f64>) -> Self {
        Self { reference: Some((name, bytes)), ..self }
    }

    pub fn qic(&self, name: &'static str, setting: i32) -> Result<Coder> {
        Coder::load(name, self.driver, "qic_blocks", setting)
    }

    /// A case for each input that counts. The reference is an outcome that has only a size.
    pub fn race(&self, more: &[Coder], effort: Effort) -> Result<Grid> {
        let coders = [self.qic(QIC, 0)?, Coder::load(LEVELS, self.driver, self.levels, 0)?];
        let mut entries: Vec<_> =
            coders.iter().chain(more).map(|&coder| (coder, &self.inputs[..])).collect();
        if !self.for_huffman.is_empty() {
            entries.push((Coder::load(HUFFMAN, "libjpeg", "huffman", 0)?, &self.for_huffman));
        }
        let lanes = run_in_turns(&entries, effort).with_context(|| format!("on {}", self.name))?;
        let cases = (self.uncounted..self.inputs.len()).map(|index| {
            let reference = self.reference.iter().map(|(coder, bytes)| Outcome {
                coder,
                bytes: bytes[index],
                ..Outcome::default()
            });
            let raced = lanes.iter().map(|lane| lane.outcome(index..index + 1));
            Case { name: self.name.clone(), outcomes: raced.chain(reference).collect() }
        });
        Ok(Grid { cases: cases.collect() })
    }
}

pub fn is_short(case: &Case) -> bool {
    case.of(LEVELS).bytes < SHORT_FRAME
}

fn frames_of(file: &File) -> Result<Vec<Frame>> {
    block_inputs::trace_frames(&file.bytes).with_context(|| format!("on {}.blocks", file.name))
}

pub fn traces(run: &Run) -> Result<Vec<BlockWork>> {
    let files = run.corpus.files("blocks", ".blocks")?;
    files.iter().map(|file| Ok(BlockWork::of_frames(&file.name, frames_of(file)?))).collect()
}

/// The short frames of the trace that has most under 100 bytes, after its other frames; or
/// generated ones, unless at least four are that small and they are the majority.
pub fn short_frames(run: &Run) -> Result<BlockWork> {
    const NAME: &str = "Frames mostly under 100 bytes";
    let mut best = None;
    for file in run.corpus.files("blocks", ".blocks")? {
        let mut frames = frames_of(&file)?;
        let under = |bytes| frames.iter().filter(|frame| frame.bytes < bytes).count();
        let (tiny, short) = (under(100.0), under(SHORT_FRAME));
        if 2 * tiny > short && tiny > best.as_ref().map_or(3, |(most, _)| *most) {
            frames.sort_by_key(|frame| frame.bytes < SHORT_FRAME);
            frames.iter_mut().zip(0..).for_each(|(frame, index)| frame.input.follows = index > 0);
            let uncounted = frames.len() - short;
            let work = BlockWork::of_frames(&format!("{NAME}, of {}", file.name), frames);
            best = Some((tiny, BlockWork { uncounted, ..work }));
        }
    }
    Ok(best.map(|(_, work)| work).unwrap_or_else(|| {
        let (mut rng, shapes) = (Rng::with_seed(2005), [(4, 4), (8, 8), (8, 4), (16, 16)]);
        let frames = (0..=50).map(|index| {
            let count = if index == 0 { 2000 } else { rng.usize(10..80) };
            let mut frame = transform_blocks(&mut rng, &shapes, count, 4.0);
            frame.follows = index > 0;
            frame
        });
        BlockWork {
            uncounted: 1,
            is_lossy: true,
            ..BlockWork::new(&format!("{NAME}, generated"), frames.collect())
        }
    }))
}

pub fn jpeg(files: &[File]) -> Result<BlockWork> {
    let list = |for_huffman| -> Result<_> {
        files.iter().map(|file| block_inputs::jpeg(file, for_huffman)).collect()
    };
    let work = BlockWork {
        for_huffman: list(true)?,
        is_lossy: true,
        ..BlockWork::new("JPEG", list(false)?)
    };
    Ok(work.beside("the files", files.iter().map(|file| file.bytes.len() as f64).collect()))
}

/// Held against OpenJPEG's files of the same images, if it is installed.
fn of_wavelet(name: &str, inputs_and_pgms: Vec<(Input, Vec<u8>)>) -> Result<BlockWork> {
    let (inputs, pgms): (_, Vec<_>) = inputs_and_pgms.into_iter().unzip();
    let (work, [openjpeg, _]) = (BlockWork::new(name, inputs), programs::jpeg_2000());
    if !openjpeg.is_there() {
        return Ok(work);
    }
    let sizes = pgms.iter().map(|pgm| processes::coded_bytes(&openjpeg, Medium::Gray, pgm));
    Ok(work.beside("OpenJPEG", sizes.collect::<Result<_>>()?))
}

pub fn wavelet_bands(photographs: &[File]) -> Result<BlockWork> {
    let images = photographs
        .iter()
        .map(|file| Ok((block_inputs::wavelet_bands(&file.gray()?)?, Medium::Gray.plain(file)?)));
    of_wavelet("Wavelet bands", images.collect::<Result<_>>()?)
}

pub fn deep_wavelet_bands(photographs: &[File]) -> Result<BlockWork> {
    let mut rng = Rng::with_seed(2005);
    let images = photographs.iter().map(|file| {
        let image = file.gray()?;
        let samples = works::deepen(&mut rng, &image);
        let mut pgm = format!("P5\n{} {}\n65535\n", image.width, image.height).into_bytes();
        pgm.extend(samples.iter().flat_map(|sample| sample.to_be_bytes()));
        Ok((block_inputs::deep_wavelet_bands(&samples, image.width)?, pgm))
    });
    let work = of_wavelet("16-bit wavelet bands", images.collect::<Result<_>>()?)?;
    Ok(BlockWork { driver: "blocks32", ..work })
}

pub fn residual_planes(run: &Run) -> Result<BlockWork> {
    let files = run.corpus.photographs()?;
    let inputs = files.iter().map(|file| block_inputs::residual_plane(&file.gray()?));
    let work = BlockWork::new("Planes of residuals", inputs.collect::<Result<_>>()?);
    let work = BlockWork { levels: "tiled_levels", ..work };
    let codec = works::photographs(run)?;
    let range = [codec.coder((RANGE, "range_if", 0))?];
    let size = |(_, input)| Ok(race(&range, &[input], Effort::ONCE)?[0].bytes);
    Ok(work.beside(RANGE, codec.inputs.into_iter().map(size).collect::<Result<_>>()?))
}

pub fn generated() -> [BlockWork; 3] {
    let (mut rng, shape) = (Rng::with_seed(2005), BlockShape::new(32, 32, 0));
    let noise = uniform_blocks(shape, 256, || rng.i8(..).into());
    let scattered =
        uniform_blocks(
            shape,
            2048,
            || if rng.u8(..50) == 0 { laplacian(&mut rng, 1.0) } else { 0 },
        );
    let rows = transform_blocks(&mut rng, &[(64, 1)], 8192, 100.0);
    [("Noise", noise), ("99% zeros", scattered), ("Height 1", rows)]
        .map(|(name, input)| BlockWork::new(name, vec![input]))
}
