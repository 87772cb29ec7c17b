//! The sections, in the order of the pages.

mod arithmetic;
mod bins;
mod bits;
mod blocks;
mod bytes;
mod codecs;
mod cpu;
mod gaussians;
mod paper;
mod pumps;
mod scaling;
mod search;
mod sets;
mod setup;
mod values;

use crate::first_decode;
use crate::report::{Page, Report};
use crate::run::Run;
use anyhow::{Result, bail};

pub struct Section {
    pub name: &'static str,
    pub title: &'static str,
    pub page: Page,
    pub run: fn(&Run, &mut Report) -> Result<()>,
}

const fn section(
    page: Page,
    name: &'static str,
    title: &'static str,
    run: fn(&Run, &mut Report) -> Result<()>,
) -> Section {
    Section { name, title, page, run }
}

pub static SECTIONS: [Section; 15] = [
    section(Page::Main, "blocks", "Blocks", blocks::run),
    section(Page::Main, "values", "Values", values::run),
    section(Page::Main, "gaussians", "Arrays of values", gaussians::run),
    section(Page::Main, "search", "Searching with values", search::run),
    section(Page::Main, "bins", "Bins", bins::run),
    section(Page::Main, "codecs", "Example codecs", codecs::run),
    section(Page::Main, "bytes", "Bytes", bytes::run),
    section(Page::Main, "bits", "Bit arrays", bits::run),
    section(Page::Main, "sets", "Sorted sets", sets::run),
    section(Page::Main, "cpu", "CPU levels", cpu::run),
    section(Page::Main, "setup", "Set-up", setup::run),
    section(Page::Main, "scaling", "Scaling and threads", scaling::run),
    section(Page::Main, "arithmetic", "Arithmetic coders", arithmetic::run),
    section(Page::Paper, "paper", "The paper's experiment", paper::run),
    section(Page::Paper, "pumps", "The pump family", pumps::run),
];

pub fn named(list: &str) -> Result<Vec<&'static Section>> {
    list.split(',')
        .map(|name| match SECTIONS.iter().find(|section| section.name == name) {
            Some(section) => Ok(section),
            None => bail!("there is no section '{name}'; --help lists them"),
        })
        .collect()
}

/// What sections run in a fresh process of this program.
pub fn probe(name: &str, run: &Run) -> Result<()> {
    match name {
        "blocks" | "cpu" if !cpu::has_wanted_level()? => Ok(()),
        "blocks" => blocks::probe(run),
        "cpu" => cpu::probe(run),
        "first-decode" => first_decode::probe(),
        "setup" => setup::probe(),
        _ => bail!("there is no probe '{name}'"),
    }
}
