//! The kinds of file that the example codecs take.

use crate::corpus::File;
use anyhow::{Context, Result};

#[derive(Clone, Copy)]
pub enum Medium {
    Bilevel,
    Gray,
    Video,
    Audio,
}

impl Medium {
    /// The corpus's folder, which is also the example's name after "qic-".
    pub fn name(self) -> &'static str {
        match self {
            Self::Bilevel => "bilevel",
            Self::Gray => "gray",
            Self::Video => "video",
            Self::Audio => "audio",
        }
    }

    pub fn suffix(self) -> &'static str {
        match self {
            Self::Bilevel => ".pbm",
            Self::Gray => ".pgm",
            Self::Video => ".y4m",
            Self::Audio => ".wav",
        }
    }

    /// What a lossless codec must bring back. Programs are free to rewrite the header.
    pub fn samples(self, file: &File) -> Result<&[u8]> {
        let bytes = &file.bytes[..];
        match self {
            Self::Bilevel => Ok(file.bilevel()?.raster),
            Self::Gray => Ok(file.gray()?.raster),
            Self::Video => bytes.splitn(2, |&byte| byte == b'\n').nth(1).context("no Y4M header"),
            Self::Audio => wav_samples(bytes).context("no data chunk in the WAV file"),
        }
    }

    /// The file with a header that every contender reads.
    pub fn plain(self, file: &File) -> Result<Vec<u8>> {
        let Self::Gray = self else { return Ok(file.bytes.clone()) };
        let image = file.gray()?;
        Ok([format!("P5\n{} {}\n255\n", image.width, image.height).as_bytes(), image.raster]
            .concat())
    }

    /// A file so small that coding it costs only the program's start-up.
    pub fn tiny_file(self) -> File {
        let (header, samples): (&[u8], usize) = match self {
            Self::Bilevel => (b"P4\n8 8\n", 8),
            Self::Gray => (b"P5\n8 8\n255\n", 64),
            Self::Video => (b"YUV4MPEG2 W16 H16 F25:1 Ip A1:1 C420jpeg\nFRAME\n", 384),
            // 16 frames of 16-bit stereo at 44.1 kHz.
            Self::Audio => (
                b"RIFF\x64\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x10\0data\x40\0\0\0",
                64,
            ),
        };
        File { name: "a tiny file".into(), bytes: [header, &vec![0; samples]].concat() }
    }
}

fn wav_samples(file: &[u8]) -> Option<&[u8]> {
    let mut rest = file.get(12..)?;
    loop {
        let (header, body) = rest.split_first_chunk::<8>()?;
        let size = u32::from_le_bytes(*header.last_chunk()?) as usize;
        if header.starts_with(b"data") {
            return Some(&body[..size.min(body.len())]);
        }
        rest = body.get(size.checked_next_multiple_of(2)?..)?;
    }
}
