//! The commands, their flags and their help.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use super::solve;
use crate::harness::Format;
use crate::input::number::{self, Convention};

/// Rational expectations when people know different things: replications, solvers and a book.
#[derive(Parser)]
#[command(
    name = "townsend",
    version,
    after_help = "Exit codes: 0 all well; 1 a claim failed, or the problem has no solution; 2 bad usage or input."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run every reproduction, and build the book from the results
    Book {
        /// Where to put it: a new or empty folder, or an earlier build
        #[arg(long, value_name = "DIR", default_value = "townsend-book")]
        out: PathBuf,
        /// Open it in a browser
        #[arg(long)]
        open: bool,
    },
    /// Recompute the published numbers, and check each
    #[command(
        after_help = "Examples:\n  townsend verify\n  townsend verify lucas-prescott table5\n  townsend verify --format junit > report.xml"
    )]
    Verify {
        /// Check, and list, only the claims whose ids contain any of these
        #[arg(value_name = "FILTER")]
        filters: Vec<String>,
        /// The form of the report
        #[arg(long, value_enum, default_value = "text")]
        format: ReportFormat,
        /// The seed of the simulations
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// Check your own paper's numbers against your own results
    #[command(after_help = CHECK_HELP)]
    Check {
        /// What the paper prints: CSV or TOML
        claims: PathBuf,
        /// What your code computed: JSON, CSV or TOML
        results: PathBuf,
        /// The form of the report
        #[arg(long, value_enum, default_value = "text")]
        format: ReportFormat,
    },
    /// Solve a model or a matrix equation at your own parameters
    Solve {
        /// The model or equation
        #[arg(value_parser = PossibleValuesParser::new(solve::problems().map(|problem| problem.name)))]
        what: String,
        /// Solve at COUNT evenly spaced values of one parameter
        #[arg(long, value_name = "NAME=FROM:TO:COUNT")]
        sweep: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Simulate least-squares learning in Townsend's model
    Learn {
        /// The length of each run
        #[arg(long, value_name = "N", default_value = "100000", value_parser = count, allow_negative_numbers = true)]
        periods: u64,
        /// The number of independent runs
        #[arg(long, value_name = "N", default_value = "8", value_parser = count, allow_negative_numbers = true)]
        runs: u64,
        /// The seed; results do not depend on the number of threads
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        #[command(flatten)]
        common: Common,
    },
}

/// The flags of `solve` and `learn`.
#[derive(Args)]
pub(super) struct Common {
    /// Read parameters from a TOML or JSON file
    #[arg(long, value_name = "FILE")]
    pub(super) input: Option<PathBuf>,
    /// Set one parameter; it overrides the file
    #[arg(long, value_name = "NAME=VALUE")]
    pub(super) set: Vec<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "text")]
    pub(super) format: Layout,
    /// Also draw a plot
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Layout {
    Text,
    Json,
    Csv,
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

const CHECK_HELP: &str = "\
The simplest files:
  claims.csv      id,published          (optional columns: tolerance, reason, where)
                  slope,0.250
  results.json    {\"slope\": 0.2498}

A result passes if it is within half a unit of the last printed digit.

Example:
  townsend check claims.csv results.json --format markdown";

/// A whole number, which may be written 1e6 or 1_000_000.
fn count(text: &str) -> Result<u64, String> {
    let value = number::parse(&text.replace('_', ""), Convention::default())?.value;
    if value >= 1.0 && value.fract() == 0.0 {
        Ok(value as u64)
    } else {
        Err("it must be a whole number, 1 or more".into())
    }
}

/// Exits, as clap does, on bad usage or a request for help.
pub(super) fn parse() -> Command {
    // `solve forecasts --help` describes that problem alone.
    let named = std::env::args_os()
        .find_map(|argument| solve::problems().into_iter().find(|problem| argument == problem.name));
    let solve_help = named
        .map_or_else(|| solve::problems().map(|problem| problem.help()).join("\n"), |problem| problem.help());
    let command = Arguments::command()
        .mut_subcommand("solve", |command| command.after_help(solve_help))
        .mut_subcommand("learn", |command| command.after_help(super::learn::PROBLEM.help()));
    Arguments::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit()).command
}
