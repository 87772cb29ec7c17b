//! The papers' other coders, which values, bins, symbols and sets do not use.

pub mod arithmetic;
pub mod enumerative;
pub mod pump_family;
pub mod table;
