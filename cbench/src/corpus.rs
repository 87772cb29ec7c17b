//! The files to measure on.

use crate::library;
use crate::shell::{Scratch, is_installed, output_of};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct File {
    /// Without its folder or the extension asked for.
    pub name: String,
    pub bytes: Vec<u8>,
}

pub struct Corpus {
    folder: Option<PathBuf>,
}

impl Corpus {
    pub fn new(folder: Option<PathBuf>) -> Result<Self> {
        const KINDS: [&str; 8] =
            ["bilevel", "blocks", "gray", "jpeg", "video", "audio", "bytes", "sets"];
        if let Some(folder) = &folder {
            ensure!(folder.is_dir(), "the corpus {} is not a folder", folder.display());
            let any = KINDS.iter().any(|kind| folder.join(kind).is_dir());
            ensure!(any, "the corpus {} has none of {}/", folder.display(), KINDS.join("/, "));
        }
        Ok(Self { folder })
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The corpus's PGM files, or else a generated one.
    pub fn photographs(&self) -> Result<Vec<File>> {
        let mut files = self.files("gray", ".pgm")?;
        if files.is_empty() {
            let bytes = output_of(&mut Command::new(library::compile("photograph", &[])?))?;
            files.push(File { name: "a generated photograph".into(), bytes });
        }
        Ok(files)
    }

    /// The corpus's JPEG files, or else the photographs as JPEG, if cjpeg is there.
    pub fn jpegs(&self) -> Result<Vec<File>> {
        let files = self.files("jpeg", ".jpg")?;
        if !files.is_empty() || !is_installed("cjpeg") {
            return Ok(files);
        }
        self.photographs()?.iter().map(File::to_jpeg).collect()
    }

    /// The non-empty files of one folder of the corpus whose names end in `suffix`, in order.
    pub fn files(&self, kind: &str, suffix: &str) -> Result<Vec<File>> {
        self.folder
            .as_ref()
            .map_or(Ok(Vec::new()), |folder| read_folder(&folder.join(kind), suffix))
    }

    /// The corpus's PBM files, or else the first `most` CCITT pages that Debian packages.
    pub fn fax_pages(&self, most: usize) -> Result<Vec<File>> {
        let mut pages = self.files("bilevel", ".pbm")?;
        if pages.is_empty() && is_installed("jbgtopbm") {
            for name in (1..=most.min(8)).map(|page| format!("ccitt{page}")) {
                let path = PathBuf::from(format!("/usr/share/jbigkit-testdata/{name}.jbg"));
                if path.exists() {
                    pages
                        .push(File { name, bytes: output_of(Command::new("jbgtopbm").arg(path))? });
                }
            }
        }
        Ok(pages)
    }
}

pub const NO_FAX_PAGES: &str =
    "fax pages, for want of bilevel/*.pbm in a corpus, or of jbigkit-testdata and jbigkit-bin";

fn read_folder(folder: &Path, suffix: &str) -> Result<Vec<File>> {
    let mut files = Vec::new();
    if !folder.is_dir() {
        return Ok(files);
    }
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if let Some(name) = name.strip_suffix(suffix).filter(|_| path.is_file()) {
            let bytes =
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            files.push(File { name: name.into(), bytes });
        }
    }
    files.retain(|file| !file.bytes.is_empty());
    files.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(files)
}

/// A raw PBM, or a raw PGM of one byte a sample.
pub struct Image<'a> {
    pub width: usize,
    pub height: usize,
    pub raster: &'a [u8],
}

impl File {
    pub fn bilevel(&self) -> Result<Image<'_>> {
        self.image(b"P4").with_context(|| format!("{} is not a raw PBM file", self.name))
    }

    pub fn gray(&self) -> Result<Image<'_>> {
        self.image(b"P5").with_context(|| format!("{} is not a raw 8-bit PGM file", self.name))
    }

    /// Of a PGM file, at cjpeg's default quality.
    pub fn to_jpeg(&self) -> Result<Self> {
        let folder = Scratch::new()?;
        let image = folder.path().join("image.pgm");
        fs::write(&image, &self.bytes)?;
        Ok(Self { name: self.name.clone(), bytes: output_of(Command::new("cjpeg").arg(image))? })
    }

    fn image(&self, magic: &[u8]) -> Result<Image<'_>> {
        let mut rest = self.bytes.strip_prefix(magic).context("wrong magic number")?;
        let (width, height) = (header_number(&mut rest)?, header_number(&mut rest)?);
        let row_bytes = match magic {
            b"P4" => width.div_ceil(8),
            _ if header_number(&mut rest)? < 256 => width,
            _ => bail!("it has two bytes a sample"),
        };
        let size = row_bytes.checked_mul(height).filter(|&size| size > 0).context("bad size")?;
        let raster = rest.get(1..).and_then(|rest| rest.get(..size)).context("it is cut short")?;
        Ok(Image { width, height, raster })
    }
}

fn header_number(rest: &mut &[u8]) -> Result<usize> {
    while let Some(comment) = rest.trim_ascii_start().strip_prefix(b"#") {
        *rest = &comment[comment.iter().take_while(|&&byte| byte != b'\n').count()..];
    }
    let text = rest.trim_ascii_start();
    let digits;
    (digits, *rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    str::from_utf8(digits)?.parse().context("bad header")
}
