//! The text of a model file into a [`System`](super::system::System).
