//! Arrays of symbols as packet items.
