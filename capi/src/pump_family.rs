//! C calls: pump_family.
