//! `townsend check`, and the printing of reports.

use std::path::PathBuf;

use clap::ValueEnum;

use super::output;
use crate::Result;
use crate::harness::{self, Format, Report};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// What the paper prints: CSV or TOML
    claims: PathBuf,
    /// What your code computed: JSON, CSV or TOML
    results: PathBuf,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text")]
    format: ReportFormat,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum ReportFormat {
    Text,
    Json,
    Markdown,
    Junit,
}

impl From<ReportFormat> for Format {
    fn from(format: ReportFormat) -> Self {
        match format {
            ReportFormat::Text => Self::Text,
            ReportFormat::Json => Self::Json,
            ReportFormat::Markdown => Self::Markdown,
            ReportFormat::Junit => Self::Junit,
        }
    }
}

pub(super) const HELP: &str = "\
The simplest files:
  claims.csv      id,published          (optional columns: tolerance, reason, where)
                  slope,0.250
  results.json    {\"slope\": 0.2498}

A result passes if it is within half a unit of the last printed digit.

Example:
  townsend check claims.csv results.json --format markdown";

pub(super) fn run(arguments: &Arguments) -> Result<bool> {
    print_report(&harness::check_files(&arguments.claims, &arguments.results)?, arguments.format)
}

pub(super) fn print_report(report: &Report, format: ReportFormat) -> Result<bool> {
    report.warnings().iter().for_each(|warning| output::message(format_args!("warning: {warning}")));
    output::print(&report.render(format.into()))?;
    Ok(report.passed())
}
