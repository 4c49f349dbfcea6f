//! The `townsend` command.

#[path = "../reproductions/mod.rs"]
mod reproductions;

use include_dir::include_dir;
use townsend::cli::Sources;

/// The book's sources travel inside the binary, so that it builds the book from any folder.
static SOURCES: Sources = Sources {
    config: include_str!("../book.toml"),
    folders: &[
        ("book", include_dir!("$CARGO_MANIFEST_DIR/book")),
        ("examples", include_dir!("$CARGO_MANIFEST_DIR/examples")),
        ("reproductions", include_dir!("$CARGO_MANIFEST_DIR/reproductions")),
    ],
};

fn main() -> std::process::ExitCode {
    townsend::cli::main(reproductions::SECTIONS, &SOURCES)
}
