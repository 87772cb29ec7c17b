//! `include/qic.h` as bindgen reads it, linked to the library: `use qic_abi_tests::*;`.

#![allow(non_camel_case_types, non_upper_case_globals)]

extern crate qic as _;

pub mod coders;
pub mod fuzz;

include!(concat!(env!("OUT_DIR"), "/qic.rs"));

// From `inline.c`.
unsafe extern "C" {
    pub fn inline_put_bin(encoder: *mut qic_encoder, context: u32, bit: u32);
    pub fn inline_get_bin(decoder: *mut qic_decoder, context: u32) -> u32;
    pub fn inline_put_value(writer: *mut qic_value_writer, context: u32, value: u32);
    pub fn inline_get_value(reader: *mut qic_value_reader, context: u32) -> u32;
}

/// bindgen skips macros that are not plain values. `tests/c/version.c` checks the C one.
pub const QIC_OPTIONS_INIT: qic_options = qic_options {
    size: size_of::<qic_options>(),
    max_memory: 0,
    level: QIC_LEVEL_DEFAULT,
    contexts: 1024,
    model: QIC_MODEL_COUNTED,
    carry: 0,
    allocate: None,
    deallocate: None,
    opaque: std::ptr::null_mut(),
};

/// The values of `QIC_CPU` that this machine can run, up to the one in use.
pub fn cpu_levels() -> &'static [&'static str] {
    match unsafe { std::ffi::CStr::from_ptr(qic_cpu_level()) }.to_bytes() {
        b"portable" => &["portable"],
        b"neon" => &["portable", "neon"],
        b"avx2" => &["portable", "avx2"],
        b"avx2-pext" => &["portable", "avx2", "avx2-pext"],
        b"avx512" => &["portable", "avx2", "avx2-pext", "avx512"],
        other => panic!("the tests do not know the CPU level {}", other.escape_ascii()),
    }
}
