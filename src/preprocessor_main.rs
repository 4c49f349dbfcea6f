//! The preprocessor that plain `mdbook build` and `mdbook serve` call. Unlike `townsend` it embeds
//! no page, so editing one compiles nothing.

fn main() -> std::process::ExitCode {
    townsend::cli::preprocess(townsend::reproductions::SECTIONS)
}
