//! The book's sources travel inside the binary, so that it builds the book from any folder.

use include_dir::include_dir;
use townsend::cli::Sources;

pub static SOURCES: Sources = Sources {
    config: include_str!("../book.toml"),
    folders: &[
        ("book", include_dir!("$CARGO_MANIFEST_DIR/book")),
        ("examples", include_dir!("$CARGO_MANIFEST_DIR/examples")),
        ("reproductions", include_dir!("$CARGO_MANIFEST_DIR/reproductions")),
    ],
};
