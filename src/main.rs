//! The `townsend` command.

mod sources;

fn main() -> std::process::ExitCode {
    townsend::cli::main(townsend::reproductions::SECTIONS, &sources::SOURCES)
}
