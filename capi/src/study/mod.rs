//! Material for study, which no codec needs.

pub mod table;
pub mod enumerative;
pub mod pump_family;
pub mod arithmetic;
