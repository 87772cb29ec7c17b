//! C calls: model.
