//! The example codecs as whole programs, beside established codecs.

use crate::Run;
use crate::corpus::File;
use crate::grid::{Case, Grid};
use crate::library;
use crate::measure::{Outcome, lower_quartile};
use crate::media::Medium;
use crate::report::{Report, Table, figure};
use crate::shell::{self, Scratch, is_installed, output_of};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ABOUT: &str = "\
Whole programs, file to file, on one thread, in CPU time of the process. Start-up is what the same \
command takes on a tiny file; it is shown, and subtracted before speeds are worked out. The examples \
are short teaching programs, and their models are not their peers', so this compares codecs, not \
entropy coders: `qic-video` predicts from the previous frame and FFV1 does not. JBIG-KIT is \
`pbmtojbg -q`; FFV1 is ffmpeg's, with the range coder, large contexts and one key frame, in NUT; FLAC \
has no padding or seek table, but computes its MD5.";

/// A program and its arguments, in which IN and OUT stand for the files.
type Line = (PathBuf, String);

struct Codec {
    name: &'static str,
    encode: Line,
    decode: Line,
}

impl Codec {
    fn new(name: &'static str, program: impl AsRef<Path>, encode: &str, decode: &str) -> Self {
        let line = |arguments: &str| (program.as_ref().into(), arguments.into());
        Self { name, encode: line(encode), decode: line(decode) }
    }
}

fn example(medium: Medium) -> Codec {
    let name = match medium {
        Medium::Bilevel => "qic-bilevel",
        Medium::Gray => "qic-gray",
        Medium::Video => "qic-video",
        Medium::Audio => "qic-audio",
    };
    Codec::new(
        name,
        shell::repository().join("target/c").join(name),
        "encode IN OUT",
        "decode IN OUT",
    )
}

/// The peers, or the package that they need.
fn peers(medium: Medium) -> Result<Vec<Codec>, &'static str> {
    let need = |program, package| is_installed(program).then_some(program).ok_or(package);
    Ok(match medium {
        Medium::Bilevel => vec![Codec {
            name: "JBIG-KIT",
            encode: (need("pbmtojbg", "jbigkit-bin")?.into(), "-q IN OUT".into()),
            decode: (need("jbgtopbm", "jbigkit-bin")?.into(), "IN OUT".into()),
        }],
        Medium::Gray => {
            let program = library::compile("charls_pgm", &[]).map_err(|_| "libcharls-dev")?;
            vec![Codec::new("CharLS", program, "encode IN OUT", "decode IN OUT")]
        }
        Medium::Video => {
            let read = "-nostdin -v error -threads 1 -i IN -threads 1";
            let encode =
                format!("{read} -c:v ffv1 -coder range_tab -context 1 -g 100000 -f nut OUT");
            let decode = format!("{read} -f yuv4mpegpipe OUT");
            vec![Codec::new("FFV1", need("ffmpeg", "ffmpeg")?, &encode, &decode)]
        }
        Medium::Audio => {
            let program = need("flac", "flac")?;
            let flac = |name, level| {
                let encode = format!("-s {level} --no-padding --no-seektable -o OUT IN");
                Codec::new(name, program, &encode, "-s -d -o OUT IN")
            };
            vec![flac("FLAC -5", "-5"), flac("FLAC -8", "-8")]
        }
    })
}

pub fn run(run: &Run, report: &mut Report) -> Result<()> {
    shell::make("examples")?;
    report.text(ABOUT);
    let folder = Scratch::new()?;
    let mut table =
        Table::new(["Codec", "Files", "Bytes", "Size / peer's", "MB/s, enc / dec", "Start-up, ms"]);
    for medium in [Medium::Bilevel, Medium::Gray, Medium::Video, Medium::Audio] {
        let mut codecs = vec![example(medium)];
        let (ours, kind, suffix) = (codecs[0].name, medium.name(), medium.suffix());
        let files = match medium {
            Medium::Bilevel => run.corpus.fax_pages(run.pick(1, 8))?,
            _ => run.corpus.files(kind, suffix)?,
        };
        if files.is_empty() {
            report.skip(&format!("{ours}, for want of {kind}/*{suffix} in a corpus"));
            continue;
        }
        match peers(medium) {
            Ok(peers) => codecs.extend(peers),
            Err(package) => report.skip(&format!("the peer of {ours}, for want of {package}")),
        }
        let measure = |file: &File| measure(&codecs, medium, file, folder.path(), run.pick(2, 9));
        let start_up = measure(&medium.tiny_file())?;
        let mut grid = Grid { cases: files.iter().map(measure).collect::<Result<_>>()? };
        for case in &mut grid.cases {
            case.outcomes.iter_mut().zip(&start_up.outcomes).for_each(subtract_start_up);
        }
        let names: Vec<_> = grid.coders().collect();
        for start_up in &start_up.outcomes {
            let (name, (encode, decode)) = (start_up.coder, grid.speeds(start_up.coder));
            let cells = [
                format!("{} in {kind}", files.len()),
                format!("{:.0}", grid.total_bytes(name)),
                names
                    .get(1)
                    .map_or(String::new(), |peer| format!("{:.4}", grid.ratio(name, peer).size)),
                format!("{} / {}", figure(encode), figure(decode)),
                format!(
                    "{} / {}",
                    figure(start_up.encode_seconds * 1e3),
                    figure(start_up.decode_seconds * 1e3)
                ),
            ];
            table.row(name, cells);
        }
        report.compare(ours, &grid, ours, &names[1..]);
    }
    report.table(&table);
    Ok(())
}

/// On a small file noise can exceed the difference, so a tenth of the time always stays.
fn subtract_start_up((outcome, start_up): (&mut Outcome, &Outcome)) {
    let net = |whole: f64, start_up: f64| (whole - start_up).max(whole / 10.0);
    outcome.encode_seconds = net(outcome.encode_seconds, start_up.encode_seconds);
    outcome.decode_seconds = net(outcome.decode_seconds, start_up.decode_seconds);
}

fn measure(
    codecs: &[Codec],
    medium: Medium,
    file: &File,
    folder: &Path,
    rounds: usize,
) -> Result<Case> {
    let path = |stem: &str| folder.join(format!("{stem}{}", medium.suffix()));
    let (original, coded, decoded) = (path("original"), folder.join("coded"), path("decoded"));
    fs::write(&original, medium.plain(file)?)?;
    let mut samples = vec![(Vec::new(), Vec::new(), 0); codecs.len()];
    for _ in 0..rounds {
        for (codec, (encode, decode, size)) in codecs.iter().zip(&mut samples) {
            let failed = || format!("{} on {}", codec.name, file.name);
            encode.push(process_seconds(&codec.encode, &original, &coded).with_context(failed)?);
            decode.push(process_seconds(&codec.decode, &coded, &decoded).with_context(failed)?);
            *size = fs::metadata(&coded)?.len();
            let back = File { name: failed(), bytes: fs::read(&decoded)? };
            ensure!(
                medium.samples(&back)? == medium.samples(file)?,
                "{} changed the samples",
                failed()
            );
            fs::remove_file(&coded)?;
            fs::remove_file(&decoded)?;
        }
    }
    let outcomes = codecs.iter().zip(samples).map(|(codec, (encode, decode, size))| Outcome {
        coder: codec.name,
        units: file.bytes.len() as f64,
        bytes: size as f64,
        encode_seconds: lower_quartile(&encode),
        decode_seconds: lower_quartile(&decode),
        ..Outcome::default()
    });
    Ok(Case { name: file.name.clone(), outcomes: outcomes.collect() })
}

fn process_seconds((program, arguments): &Line, input: &Path, output: &Path) -> Result<f64> {
    let arguments = arguments.split(' ').map(|word| match word {
        "IN" => input,
        "OUT" => output,
        _ => Path::new(word),
    });
    let before = children_seconds();
    output_of(Command::new(program).args(arguments))?;
    Ok(children_seconds() - before)
}

fn children_seconds() -> f64 {
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    unsafe { libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage) };
    [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|time| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6)
        .sum()
}
