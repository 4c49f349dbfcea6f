//! The book's sources travel inside the binary, so that it builds the book from any folder.

use townsend::cli::Sources;

pub static SOURCES: Sources = Sources(include!(concat!(env!("OUT_DIR"), "/sources.rs")));
