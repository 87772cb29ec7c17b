//! The C ABI of libqic: pointer checks, status codes and panic fences.
//!
//! Doc comments on exported items become `include/qic.h`.

#![allow(non_camel_case_types)]
// One contract covers every function; it stands at the top of the header.
#![allow(clippy::missing_safety_doc)]

mod fence;
mod pointers;

pub mod status;
pub mod version;
pub mod options;
pub mod encoder;
pub mod decoder;
pub mod values;
pub mod bins;
pub mod syntax;
pub mod search;
pub mod model;
pub mod symbols;
pub mod sets;
pub mod frame;
pub mod table;
pub mod enumerative;
pub mod pump_family;
pub mod arithmetic;
