//! The stored files for WebAssembly, which has neither files nor output: see tests/cross/run-wasm.mjs.

use std::panic;
use std::path::{Path, PathBuf};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Opens a file, or the names in a folder as lines, and returns the size.
    fn open(path: *const u8, len: usize) -> usize;
    fn read_opened(bytes: *mut u8);
    fn print(text: *const u8, len: usize);
}

pub fn read(file: &Path) -> Vec<u8> {
    panic::set_hook(Box::new(|panic| {
        let text = panic.to_string();
        unsafe { print(text.as_ptr(), text.len()) }
    }));
    let path = file.to_str().unwrap();
    let mut bytes = vec![0; unsafe { open(path.as_ptr(), path.len()) }];
    unsafe { read_opened(bytes.as_mut_ptr()) };
    bytes
}

pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let names = String::from_utf8(read(folder)).unwrap();
    names.lines().map(|name| folder.join(name)).collect::<Vec<_>>().into_iter()
}
