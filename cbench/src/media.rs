//! The kinds of file that the example codecs take.

use crate::coder::Plane;
use crate::corpus::File;
use anyhow::{Context, Result, bail, ensure};

#[derive(Clone, Copy)]
pub enum Medium {
    Bilevel,
    Gray,
    Video,
    Audio,
    Jpeg,
}

impl Medium {
    /// The corpus's folder, which is also the example's name after "qic-".
    pub fn name(self) -> &'static str {
        match self {
            Self::Bilevel => "bilevel",
            Self::Gray => "gray",
            Self::Video => "video",
            Self::Audio => "audio",
            Self::Jpeg => "jpeg",
        }
    }

    pub fn suffix(self) -> &'static str {
        match self {
            Self::Bilevel => ".pbm",
            Self::Gray => ".pgm",
            Self::Video => ".y4m",
            Self::Audio => ".wav",
            Self::Jpeg => ".jpg",
        }
    }

    /// What a lossless codec must bring back. Programs are free to rewrite the header.
    pub fn samples(self, file: &File) -> Result<&[u8]> {
        let bytes = &file.bytes[..];
        match self {
            Self::Bilevel => Ok(file.bilevel()?.raster),
            Self::Gray => Ok(file.gray()?.raster),
            Self::Video => bytes.splitn(2, |&byte| byte == b'\n').nth(1).context("no Y4M header"),
            Self::Audio => wav_chunk(bytes, b"data").context("no data chunk in the WAV file"),
            Self::Jpeg => Ok(bytes),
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
    pub fn tiny_file(self) -> Result<File> {
        let (header, samples): (&[u8], usize) = match self {
            Self::Bilevel => (b"P4\n8 8\n", 8),
            // OpenJPEG takes no less for five levels.
            Self::Gray => (b"P5\n32 32\n255\n", 1024),
            Self::Video => (b"YUV4MPEG2 W16 H16 F25:1 Ip A1:1 C420jpeg\nFRAME\n", 384),
            // 16 frames of 16-bit stereo at 44.1 kHz.
            Self::Audio => (
                b"RIFF\x64\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0\x44\xac\0\0\x10\xb1\x02\0\x04\0\x10\0data\x40\0\0\0",
                64,
            ),
            Self::Jpeg => return Self::Gray.tiny_file()?.to_jpeg(),
        };
        Ok(File { name: "a tiny file".into(), bytes: [header, &vec![0; samples]].concat() })
    }
}

fn wav_chunk<'a>(file: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let mut rest = file.get(12..)?;
    loop {
        let (header, body) = rest.split_first_chunk::<8>()?;
        let size = u32::from_le_bytes(*header.last_chunk()?) as usize;
        if header.starts_with(name) {
            return Some(&body[..size.min(body.len())]);
        }
        rest = body.get(size.checked_next_multiple_of(2)?..)?;
    }
}

/// The samples of each channel of a 16-bit WAV file.
pub fn wav_channels(file: &[u8]) -> Result<Vec<Vec<i32>>> {
    let Some(&[_, _, channels @ 1..=255, 0, .., 16, 0]) =
        wav_chunk(file, b"fmt ").and_then(|format| format.get(..16))
    else {
        bail!("it is not a 16-bit WAV file")
    };
    let (samples, _) = wav_chunk(file, b"data").context("it has no data chunk")?.as_chunks();
    let channel = |first: u8| {
        let own = samples.iter().skip(first.into()).step_by(channels.into());
        own.map(|&sample| i16::from_le_bytes(sample).into()).collect()
    };
    Ok((0..channels).map(channel).collect())
}

/// The planes of an 8-bit 4:2:0 Y4M file, and the samples of all its frames.
pub fn video_frames(file: &[u8]) -> Result<([Plane; 3], Vec<u8>)> {
    let line_length =
        |text: &[u8]| text.iter().position(|&byte| byte == b'\n').context("it is cut short");
    let header = str::from_utf8(&file[..line_length(file)?])?;
    let field = |letter| header.split(' ').skip(1).find_map(|word| word.strip_prefix(letter));
    let sampling = field('C').unwrap_or("420");
    ensure!(
        ["420", "420jpeg", "420mpeg2", "420paldv"].contains(&sampling),
        "it is not 8-bit 4:2:0"
    );
    let number = |letter| field(letter).and_then(|text| text.parse().ok()).context("bad header");
    let (width, height): (usize, usize) = (number('W')?, number('H')?);
    let chroma = Plane::new(width.div_ceil(2), height.div_ceil(2))?;
    let planes = [Plane::new(width, height)?, chroma, chroma];
    let (mut rest, mut samples) = (&file[header.len() + 1..], Vec::new());
    while !rest.is_empty() || samples.is_empty() {
        let body = &rest[line_length(rest)? + 1..];
        let frame;
        (frame, rest) = body
            .split_at_checked(planes.iter().map(Plane::area).sum())
            .context("it is cut short")?;
        samples.extend(frame);
    }
    Ok((planes, samples))
}
