//! `townsend check` and `townsend claims`, and the printing of reports.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::output;
use crate::Result;
use crate::harness::{self, Format, Report};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// What the paper prints: a table in LaTeX, CSV or text, a whole paper, a list of claims, or a folder
    claims: PathBuf,
    /// What your code computed: CSV, JSON, TOML, LaTeX or text, or a folder
    results: PathBuf,
    /// What the results call the paper's rows, columns and tables: one pair of names to a line
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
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
    Html,
}

impl From<ReportFormat> for Format {
    fn from(format: ReportFormat) -> Self {
        match format {
            ReportFormat::Text => Self::Text,
            ReportFormat::Json => Self::Json,
            ReportFormat::Markdown => Self::Markdown,
            ReportFormat::Junit => Self::Junit,
            ReportFormat::Html => Self::Html,
        }
    }
}

pub(super) const HELP: &str = "\
Examples:
  townsend check paper/table2.tex output/table2.csv
  townsend check published/ regenerated/ --format html > report.html
  townsend check paper.tex output/ --map names.csv

A cell is found by its row's labels and its column's heading. It passes if its result is within half a unit of
the last printed digit. `townsend claims FILE` shows what is read from a file.

A map, where the names differ:
  names.csv       Log wage,lwage
                  Share (%),share,100    (the paper prints 100 times the result)
                  Total,                 (left out)

A list, in place of a table:
  claims.csv      id,published           (optional columns: tolerance, reason, where)
                  slope,0.250
  results.json    {\"slope\": 0.2498}";

/// How many warnings are printed.
const MOST_WARNINGS: usize = 1000;

pub(super) fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments { claims, results, map, format } = arguments;
    let report = match map {
        Some(map) => harness::check_files_with_map(claims, results, map)?,
        None => harness::check_files(claims, results)?,
    };
    print_report(&report, *format)
}

pub(super) fn print_claims(path: &Path) -> Result<bool> {
    let (csv, warnings) = harness::claims_as_csv(path)?;
    warn(&warnings);
    output::print(&csv).map(|()| true)
}

pub(super) fn print_report(report: &Report, format: ReportFormat) -> Result<bool> {
    warn(report.warnings());
    output::print(&report.render(format.into()))?;
    Ok(report.passed())
}

fn warn(warnings: &[String]) {
    warnings
        .iter()
        .take(MOST_WARNINGS)
        .for_each(|warning| output::message(format_args!("warning: {warning}")));
    if warnings.len() > MOST_WARNINGS {
        output::message(format_args!(
            "warning: {} more, past the limit of {MOST_WARNINGS} shown",
            warnings.len() - MOST_WARNINGS
        ));
    }
}
