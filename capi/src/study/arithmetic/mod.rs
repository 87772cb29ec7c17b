//! The arithmetic coders.

pub mod encoder;
pub mod decoder;
pub mod zakharov;
