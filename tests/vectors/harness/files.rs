//! The stored files.

use std::fs;
use std::path::{Path, PathBuf};

pub fn read(file: &Path) -> Vec<u8> {
    fs::read(file).unwrap()
}

pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}
