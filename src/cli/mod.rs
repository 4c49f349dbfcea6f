//! The command line: arguments, output and exit codes.

mod answer;
mod arguments;
mod book;
mod learn;
mod output;
mod solve;

use std::process::ExitCode;

use crate::Result;
use crate::harness::{self, Report, Section, Suite};
use arguments::{Command, ReportFormat};
pub use book::{Sources, preprocess};

/// Runs the command in this process's arguments.
pub fn main(sections: &[Section], sources: &Sources) -> ExitCode {
    exit_code(match arguments::parse() {
        Command::Book { out, open } => book::run(sections, sources, &out, open),
        Command::Verify { filters, format, seed } => Suite::new(sections)
            .and_then(|suite| {
                suite.with_seed(seed).verify(&filters.iter().map(String::as_str).collect::<Vec<_>>())
            })
            .and_then(|report| print_report(&report, format)),
        Command::Check { claims, results, format } => {
            harness::check_files(&claims, &results).and_then(|report| print_report(&report, format))
        }
        Command::Solve { what, sweep, common } => solve::run(&what, sweep.as_deref(), &common),
        Command::Learn { periods, runs, seed, common } => learn::run(periods, runs, seed, &common),
    })
}

/// `Ok(false)` means that the command ran, and that a claim failed or a point had no solution.
fn exit_code(all_well: Result<bool>) -> ExitCode {
    match all_well {
        Ok(all_well) => ExitCode::from(u8::from(!all_well)),
        Err(error) => {
            output::message(format_args!("error: {error}"));
            ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
        }
    }
}

fn print_report(report: &Report, format: ReportFormat) -> Result<bool> {
    report.warnings().iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    output::print(&report.render(format.into()))?;
    Ok(report.passed())
}
