//! The report's pumps, EP1 to EP4.
