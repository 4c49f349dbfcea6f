//! The `townsend` command.

#[path = "../reproductions/mod.rs"]
mod reproductions;
mod sources;

fn main() -> std::process::ExitCode {
    townsend::cli::main(reproductions::SECTIONS, &sources::SOURCES)
}
