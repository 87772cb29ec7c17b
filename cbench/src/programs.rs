//! The example codecs and their peers, as command lines.

use crate::library;
use crate::media::Medium;
use crate::report::Report;
use crate::shell::{self, is_installed, output_of};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const LEPTON_VERSION: &str = "0.5.5";

/// A program and its arguments, in which IN and OUT stand for the files.
pub type Line = (PathBuf, String);

pub struct Codec {
    pub name: &'static str,
    pub encode: Line,
    pub decode: Line,
    /// Of the coded file, for programs that go by its extension.
    pub file_name: &'static str,
}

impl Codec {
    fn new(name: &'static str, encode: &str, decode: &str) -> Self {
        let line = |text: &str| {
            let (program, arguments) = text.split_once(' ').expect("a program has arguments");
            (program.into(), arguments.into())
        };
        Self { name, encode: line(encode), decode: line(decode), file_name: "coded" }
    }

    /// One with the examples' command line.
    fn built(name: &'static str, program: &Path) -> Self {
        let line = |action| (program.into(), format!("{action} IN OUT"));
        Self { name, encode: line("encode"), decode: line("decode"), file_name: "coded" }
    }

    pub fn is_there(&self) -> bool {
        [&self.encode, &self.decode].iter().all(|(program, _)| is_installed(program))
    }
}

/// Reports the others as skipped.
pub fn installed(codecs: Vec<Codec>, report: &mut Report) -> Vec<Codec> {
    let (there, missing): (Vec<_>, _) = codecs.into_iter().partition(Codec::is_there);
    missing.iter().for_each(|peer| report.skip(&format!("{}, which is not installed", peer.name)));
    there
}

/// Lossless, and by default with five levels and code-blocks of 64x64.
pub fn jpeg_2000() -> [Codec; 2] {
    let codec =
        |name, encode, decode| Codec { file_name: "coded.j2c", ..Codec::new(name, encode, decode) };
    [
        codec("MQ (OpenJPEG)", "opj_compress -i IN -o OUT", "opj_decompress -i IN -o OUT"),
        codec(
            "HTJ2K (OpenJPH)",
            "ojph_compress -reversible true -i IN -o OUT",
            "ojph_expand -i IN -o OUT",
        ),
    ]
}

/// The same transform on libqic, built in `folder`.
pub fn wavelet_codec(name: &'static str, folder: &Path) -> Result<Codec> {
    Ok(Codec::built(name, &library::link_program("wavelet_pgm", folder)?))
}

pub fn example(medium: Medium) -> Codec {
    let name = match medium {
        Medium::Jpeg => "qic-jpeg",
        Medium::Gray => "qic-gray",
        Medium::Video => "qic-video",
        Medium::Audio => "qic-audio",
        Medium::Bilevel => "qic-bilevel",
    };
    Codec::built(name, &shell::repository().join("target/c").join(name))
}

pub fn peers(medium: Medium) -> Result<Vec<Codec>> {
    let ffv1 = |name, options| {
        let ffmpeg = "ffmpeg -nostdin -v error -threads 1 -i IN -threads 1";
        let encode = format!("{ffmpeg} -c:v ffv1 {options} -f nut OUT");
        Codec::new(name, &encode, &format!("{ffmpeg} -f yuv4mpegpipe OUT"))
    };
    let flac = |name, level| {
        let encode = format!("flac -s {level} --no-padding --no-seektable -o OUT IN");
        Codec::new(name, &encode, "flac -s -d -o OUT IN")
    };
    Ok(match medium {
        Medium::Jpeg => vec![
            Codec::new(
                JPEGTRAN,
                "jpegtran -copy all -arithmetic -outfile OUT IN",
                "jpegtran -copy all -outfile OUT IN",
            ),
            Codec::new(
                "cjxl",
                "cjxl --quiet --num_threads=0 IN OUT",
                "djxl --num_threads=0 IN OUT",
            ),
            Codec::built("Lepton", &lepton()?),
        ],
        Medium::Gray => vec![Codec::built("CharLS", &library::compile("charls_pgm", &[])?)],
        Medium::Video => vec![
            ffv1("FFV1 -coder 1", "-coder 1"),
            ffv1("FFV1, large contexts", "-coder 1 -context 1 -g 100000"),
        ],
        Medium::Audio => vec![flac("flac -8", "-8"), flac("flac -5", "-5")],
        Medium::Bilevel => vec![Codec::new("JBIG-KIT", "pbmtojbg -q IN OUT", "jbgtopbm IN OUT")],
    })
}

/// It gives back a JPEG's coefficients, but not always its bytes.
pub const JPEGTRAN: &str = "jpegtran -arithmetic";

/// Lepton chooses its vector code when it is compiled, so it is built for this CPU.
fn lepton() -> Result<PathBuf> {
    let folder = shell::work_folder()?.join("lepton");
    let mut cargo = shell::cargo("build", "cbench/lepton");
    cargo.args(["--release", "--target-dir"]).arg(&folder);
    output_of(cargo.env("RUSTFLAGS", "-C target-cpu=native"))?;
    Ok(folder.join("release/lepton"))
}

pub fn command((program, arguments): &Line, input: &Path, output: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split(' ').map(|word| match word {
        "IN" => input,
        "OUT" => output,
        _ => Path::new(word),
    }));
    command
}
