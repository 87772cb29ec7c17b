//! What the whole codecs of `cbench/c` code, and the coders that they sit on.

use crate::coder::{Coder, Input, Plane};
use crate::corpus::{File, Image};
use crate::grid::Grid;
use crate::inputs::{gaussian, geometric};
use crate::measure::{Effort, race};
use crate::media::{video_frames, wav_channels};
use crate::run::Run;
use crate::table::{Table, figure};
use anyhow::{Context, Result};
use fastrand::Rng;
use std::slice;

// The settings of c/backend.h and c/gray.h.
pub const COUNTED: i32 = 0;
pub const ADAPTIVE: i32 = 1;
pub const DIRECT: i32 = 2;
pub const CARRIED: i32 = 4;
pub const ESTIMATED: i32 = 8;
const FRESH: i32 = 16;
const WITH_CHROMA: i32 = 32;

/// The fastest of the range coder's three forms.
pub const RANGE: &str = "range";
pub const QM: &str = "QM";

/// A coder's name, its backend in the codec's driver, and its setting.
pub type Contender = (&'static str, &'static str, i32);

/// One kind of input, with the codec for it. It has no inputs if the corpus lacks that kind.
#[derive(Clone)]
pub struct Work {
    pub name: String,
    pub driver: &'static str,
    setting: i32,
    pub inputs: Vec<(String, Input)>,
}

impl Work {
    fn new(name: &str, driver: &'static str, inputs: Vec<(String, Input)>) -> Self {
        Self { name: name.into(), driver, setting: 0, inputs }
    }

    fn of_files(
        name: &str,
        driver: &'static str,
        files: Vec<File>,
        mut read: impl FnMut(&File) -> Result<Input>,
    ) -> Result<Self> {
        let inputs = files.iter().map(|file| {
            Ok((file.name.clone(), read(file).with_context(|| format!("on {}", file.name))?))
        });
        Ok(Self::new(name, driver, inputs.collect::<Result<_>>()?))
    }

    fn generated(name: &str, mut value: impl FnMut(&mut Rng) -> i32) -> Self {
        let mut rng = Rng::with_seed(2005);
        let values: Vec<_> = (0..1 << 20).map(|_| value(&mut rng)).collect();
        Self::new(name, "series", vec![(name.into(), Input::signed(&values))])
    }

    pub fn coder(&self, (name, backend, setting): Contender) -> Result<Coder> {
        Coder::load(name, self.driver, backend, setting | self.setting)
    }

    /// Cut into packets of equally many pixels, which the range coder brings to about `bytes`.
    pub fn in_packets(&self, name: &str, bytes: usize) -> Result<Self> {
        let range = [self.coder((RANGE, "range_if", 0))?];
        let mut cut = Self { name: format!("{}, {name} packets", self.name), ..self.clone() };
        for (_, input) in &mut cut.inputs {
            let whole = race(&range, slice::from_ref(input), Effort::ONCE)?[0].bytes;
            input.packet_length = (input.data.len() * bytes).div_ceil(whole as usize);
        }
        Ok(cut)
    }

    /// The range coder starts each packet afresh, as libqic does without carry.
    pub fn not_carried(self) -> Self {
        Self { setting: self.setting | FRESH, ..self }
    }

    /// Races the contenders and every form of the range coder.
    pub fn race(&self, contenders: &[Contender], effort: Effort) -> Result<Grid> {
        let mut all = contenders.to_vec();
        all.extend([(RANGE, "range_if", 0), (RANGE, "range_branchless", 0)]);
        // A page has one kind of bin, so there is nothing to mix.
        if self.driver != "fax" {
            all.push((RANGE, "range_mixed", 0));
        }
        let coders: Vec<_> = all.into_iter().map(|one| self.coder(one)).collect::<Result<_>>()?;
        let grid = Grid::of_files(&coders, self.inputs.clone(), effort);
        grid.with_context(|| format!("on {}", self.name))
    }
}

/// For the rows that `add_row` makes, and then `more`.
pub fn table(unit: &str, more: &[&str]) -> Table {
    let (bits, time) = (format!("Bits a {unit}"), format!("ns a {unit}"));
    let ratios = ["Beside range", "Worst input"];
    Table::new([&["Work", "Model", &bits, &time], &ratios[..], more].concat()).with_words(2)
}

pub fn add_row(table: &mut Table, work: &Work, grid: &Grid, ours: &str, more: Option<String>) {
    let units: f64 = grid.cases.iter().map(|case| case.of(ours).units).sum();
    let (encode, decode) = grid.speeds(ours);
    let cells = [
        ours.into(),
        format!("{:.3}", 8.0 * grid.total_bytes(ours) / units),
        format!("{} / {}", figure(1e3 / encode), figure(1e3 / decode)),
        grid.ratio(ours, RANGE).to_string(),
        grid.worst_cell(ours, RANGE),
    ];
    table.row(&work.name, cells.into_iter().chain(more));
}

fn plane_of(image: &Image) -> Result<[Plane; 1]> {
    Ok([Plane::new(image.raster.len() / image.height, image.height)?])
}

pub fn photographs(run: &Run) -> Result<Work> {
    Work::of_files("Photographs", "gray", run.corpus.photographs()?, |file| {
        let image = file.gray()?;
        Ok(Input::image(image.raster.into(), &plane_of(&image)?, image.raster.len()))
    })
}

/// A photograph as a sensor would give it: in linear light, with the noise of its photons.
pub fn deepen(rng: &mut Rng, image: &Image) -> Vec<u16> {
    let samples = image.raster.iter().map(|&pixel| {
        let light = 100.0 + 60_000.0 * ((f64::from(pixel) + rng.f64()) / 256.0).powf(2.2);
        (light + gaussian(rng) * (light / 10.0).sqrt()) as u16
    });
    samples.collect()
}

pub fn deep_photographs(run: &Run) -> Result<Work> {
    let mut rng = Rng::with_seed(2005);
    Work::of_files("16-bit images", "gray16", run.corpus.photographs()?, |file| {
        let image = file.gray()?;
        let samples = deepen(&mut rng, &image).into_iter().flat_map(u16::to_ne_bytes);
        Ok(Input::image(samples.collect(), &plane_of(&image)?, image.raster.len()))
    })
}

pub fn video(run: &Run) -> Result<Work> {
    let files = run.corpus.files("video", ".y4m")?;
    let work = Work::of_files("Video, a packet a frame", "gray", files, |file| {
        let (planes, samples) = video_frames(&file.bytes)?;
        let units = samples.len();
        let mut input = Input::image(samples, &planes, units);
        input.packet_length = planes.iter().map(Plane::area).sum();
        Ok(input)
    })?;
    Ok(Work { setting: WITH_CHROMA, ..work })
}

pub fn fax_pages(run: &Run) -> Result<Work> {
    Work::of_files("Fax pages", "fax", run.corpus.fax_pages(run.pick(1, 4))?, |file| {
        let image = file.bilevel()?;
        Ok(Input::image(image.raster.into(), &plane_of(&image)?, 8 * image.raster.len()))
    })
}

/// Second differences, one channel after the other.
pub fn audio(run: &Run) -> Result<Work> {
    Work::of_files("Audio residuals", "series", run.corpus.files("audio", ".wav")?, |file| {
        let samples = wav_channels(&file.bytes)?.concat();
        let residuals = samples.windows(3).map(|last| last[2] - 2 * last[1] + last[0]);
        Ok(Input::signed(&residuals.collect::<Vec<_>>()))
    })
}

pub fn symbols(run: &Run) -> Result<Work> {
    let files = run.corpus.files("bytes", "")?;
    Work::of_files("Unordered symbols", "text", files, |file| Ok(Input::bytes(file.bytes.clone())))
}

/// A value from a two-sided geometric distribution, whose magnitude is `mean` on average.
pub fn laplacian(rng: &mut Rng, mean: f64) -> i32 {
    let magnitude = geometric(rng, 1.0 / (1.0 + mean)) as i32;
    if rng.bool() { magnitude } else { -magnitude }
}

/// Values whose mean magnitude goes from 1/4 to 16, again and again.
pub fn series(rng: &mut Rng, count: usize) -> Input {
    let value = |index: usize| laplacian(rng, (1 + index / 64 % 64) as f64 / 4.0);
    Input::signed(&(0..count).map(value).collect::<Vec<_>>())
}

pub fn hundreds() -> Work {
    let name = "Packets of 100 values";
    let mut input = series(&mut Rng::with_seed(2005), 100_000);
    input.packet_length = 100 * size_of::<i32>();
    Work::new(name, "series", vec![(name.into(), input)])
}

pub fn almost_all_zero() -> Work {
    Work::generated(
        "Almost all zero",
        |rng| if rng.u8(..50) == 0 { laplacian(rng, 1.0) } else { 0 },
    )
}

pub fn noise() -> Work {
    Work::generated("Noise", |rng| rng.i8(..).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range_bytes(driver: &'static str, input: Input) -> f64 {
        let work = Work::new("test", driver, vec![("test".into(), input)]);
        work.race(&[], Effort::ONCE).unwrap().total_bytes(RANGE)
    }

    #[test]
    fn the_image_codecs_predict_a_row_from_the_one_above() {
        let mut rng = Rng::with_seed(1);
        let row: Vec<_> = (0..200).map(|_| rng.u8(..)).collect();
        for driver in ["gray", "fax"] {
            let input = Input::image(row.repeat(100), &[Plane::new(200, 100).unwrap()], 1);
            let bytes = range_bytes(driver, input);
            assert!((200.0..2000.0).contains(&bytes), "{driver}: {bytes}");
        }
    }

    #[test]
    fn frames_round_trip_plane_by_plane() {
        let mut rng = Rng::with_seed(1);
        let planes = [(7, 5), (4, 3), (4, 3)].map(|(x, y)| Plane::new(x, y).unwrap());
        let mut input = Input::image((0..3 * 59).map(|_| rng.u8(..)).collect(), &planes, 1);
        input.packet_length = 59;
        let work = Work { setting: WITH_CHROMA, ..Work::new("", "gray", vec![("".into(), input)]) };
        let grid = work.race(&[("qic", "values", ADAPTIVE | CARRIED)], Effort::ONCE).unwrap();
        assert_eq!(grid.cases[0].of("qic").packets, 3.0);
    }
}
