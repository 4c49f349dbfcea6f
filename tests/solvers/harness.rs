//! The harness can fail, and says why.

use townsend::Result;
use townsend::harness::{
    Failure, Format, Record, Report, Section, Suite, Verdict, equal, falling, less, rising, zero,
};
use townsend::models::forecasts::Parameters;
use townsend::reproductions;

const FORECASTS: &str = include_str!("../../reproductions/forecasts/claims.toml");
const MARCET_SARGENT: &str = include_str!("../../reproductions/marcet-sargent/claims.toml");

fn verify(section: Section, filter: &str) -> Report {
    Suite::new(&[section]).unwrap().verify(&[filter]).unwrap()
}

/// A real section, held against its real claims with one piece of text replaced.
fn with_edit(id: &str, claims: &str, from: &str, to: &str) -> Report {
    assert!(claims.contains(from));
    let section = reproductions::SECTIONS.iter().find(|section| section.id() == id).unwrap();
    verify(section.with_claims(claims.replacen(from, to, 1).leak()), id)
}

fn failures(report: &Report) -> Vec<&str> {
    report
        .outcomes()
        .iter()
        .filter(|outcome| outcome.verdict == Verdict::Failed)
        .map(|outcome| outcome.id.as_str())
        .collect()
}

/// The verdict, and its explanation, for one claim `a.b.c` with these fields.
fn judge(fields: &str, run: fn(&mut Record) -> Result<()>) -> (Verdict, String) {
    let report = verify(Section::new("a.b", format!("[[claim]]\nid = 'a.b.c'\n{fields}").leak(), run), "a.b");
    let worst = report.outcomes().iter().max_by_key(|outcome| outcome.verdict == Verdict::Failed).unwrap();
    (worst.verdict, worst.to_string())
}

#[track_caller]
fn assert_fails((verdict, text): (Verdict, String), cause: &str) {
    assert!(verdict == Verdict::Failed && text.contains(cause), "{text}");
}

macro_rules! records {
    ($($call:tt)+) => {
        |record| {
            record.$($call)+;
            Ok(())
        }
    };
}

#[test]
fn a_changed_published_digit_fails_and_shows_everything() {
    let report = with_edit("forecasts.comparison", FORECASTS, "0.324062", "0.324063");
    assert_eq!(failures(&report), ["forecasts.comparison.p_two"]);
    for format in [Format::Text, Format::Json, Format::Markdown, Format::Junit] {
        let text = report.render(format);
        for part in ["0.324063", "0.3240622", "5e-7", "Section 10"] {
            assert!(text.contains(part), "{format:?} lacks {part}");
        }
        assert!(text.contains("7.78") || text.contains("7.8e-7"), "{format:?} lacks the gap");
    }
}

#[test]
fn a_changed_parameter_fails() {
    let claim = "published = '0.324062'";
    assert_eq!(judge(claim, records!(value("c", Parameters::default().solve()?.p))).0, Verdict::Reproduced);
    assert_fails(
        judge(claim, records!(value("c", Parameters::default().sigma_e(0.6001).solve()?.p))),
        "exceeds the tolerance",
    );
}

#[test]
fn a_nan_fails_whatever_is_claimed() {
    assert_fails(judge("published = '1'", records!(value("c", f64::NAN))), "NaN");
    assert_fails(judge("statement = 's'", records!(check("c", zero("x", [0.0, f64::NAN])))), "not finite");
    assert_fails(
        judge("statement = 's'", records!(check("c", less("x", 0.0, "y", f64::INFINITY)))),
        "not finite",
    );
    // Nor does a NaN count as showing that the source is wrong.
    assert_fails(
        judge("statement = 's'\nerratum = 'e'", records!(erratum("c", zero("x", f64::NAN), zero("y", 0.0)))),
        "not finite",
    );
}

#[test]
fn a_claim_that_nothing_computes_fails() {
    assert_fails(judge("published = '1'", |_| Ok(())), "nothing computed it");
    assert_fails(
        judge("published = '1'", records!(value("c", Parameters::default().rho(2.0).solve()?.p))),
        "`rho` must be",
    );
    assert_fails(judge("published = '1'", |_| panic!("on purpose")), "panicked");

    let claims = "[[claim]]\nid = 'a.b.c'\npublished = '1'\n[[claim]]\nid = 'a.other.c'\npublished = '1'";
    assert_eq!(
        failures(&verify(Section::new("a.b", claims, records!(value("c", 1.0))), "a.")),
        ["a.other.c"]
    );
}

#[test]
fn a_result_that_no_claim_lists_fails() {
    assert_fails(judge("published = ['1']", records!(value("c", [1.0, 2.0]))), "no claim lists it");
}

#[test]
fn an_error_after_the_last_claim_still_fails() {
    let run = |record: &mut Record| {
        record.value("c", 1.0);
        Parameters::default().b(0.0).solve().map(drop)
    };
    assert_fails(judge("published = '1'", run), "`b` must be");
}

#[test]
fn an_erratum_fails_if_either_half_stops_holding() {
    let edit = |to: &str| with_edit("marcet-sargent.table5", MARCET_SARGENT, "\".67827\"", to);
    assert!(edit("\".67827\"").passed());
    assert!(edit("\".74107\"").render(Format::Text).contains("holds as stated"));
    assert!(edit("\".70000\"").render(Format::Text).contains("the account of why does not hold"));

    let claim = "statement = 's'\nerratum = 'e'";
    assert_eq!(judge(claim, records!(erratum("c", zero("x", 1.0), zero("y", 0.0)))).0, Verdict::Erratum);
    assert_fails(judge(claim, records!(erratum("c", zero("x", 0.0), zero("y", 0.0)))), "holds as stated");
    assert_fails(judge(claim, records!(check("c", zero("x", 1.0)))), "cannot be checked");
}

#[test]
fn a_check_cannot_pass_on_nothing() {
    let claim = "confirms = 's'";
    assert_eq!(
        judge(claim, records!(check("c", rising("x", &[1.0, 2.0]).and(falling("y", &[2.0, 1.0]))))).0,
        Verdict::Confirmed
    );
    assert_fails(judge(claim, records!(check("c", zero("x", Vec::new())))), "nothing to compare");
    assert_fails(judge(claim, records!(check("c", rising("x", &[1.0])))), "nothing to compare");
    assert_fails(judge(claim, records!(check("c", equal("x", [1.0], "y", [1.0, 1.0])))), "missing");
    assert_fails(judge(claim, records!(check("c", less("x", 1.0, "y", 1.0 + 1e-15)))), "is not below");
    assert_fails(judge(claim, records!(check("c", falling("x", &[3.0, 1.0, 2.0])))), "3, 1, 2");
}

#[test]
fn the_tolerance_is_half_a_printed_unit_or_so_many_standard_errors() {
    assert_eq!(judge("published = 0.25", records!(value("c", 0.255))).0, Verdict::Reproduced);
    assert_fails(judge("published = 0.250", records!(value("c", 0.2506))), "exceeds");

    let statistical = "statement = 's'\nstandard_errors = 3\nreason = 'sampling'";
    assert_eq!(
        judge(statistical, records!(check("c", zero("x", 0.29).with_standard_error(0.1)))).0,
        Verdict::Reproduced
    );
    assert_fails(
        judge(statistical, records!(check("c", zero("x", 0.31).with_standard_error(0.1)))),
        "does not hold",
    );
    assert_fails(
        judge(statistical, records!(check("c", less("", 0.0, "x", 0.29).with_standard_error(0.1)))),
        "must clear",
    );
}

#[test]
fn a_wider_tolerance_needs_its_reason() {
    let section =
        Section::new("a.b", "[[claim]]\nid = 'a.b.c'\npublished = '1.00'\ntolerance = 0.1", |_| Ok(()));
    assert!(Suite::new(&[section]).unwrap_err().to_string().contains("no `reason`"));
}

#[test]
#[ignore = "takes twenty times the whole suite; .ci/run runs it"]
fn every_claim_holds_under_twenty_other_seeds() {
    let suite = Suite::new(reproductions::SECTIONS).unwrap();
    for seed in 1..=20 {
        let report = suite.clone().with_seed(seed).verify(&[]).unwrap();
        assert!(report.passed(), "seed {seed}: {:?}", failures(&report));
    }
}

#[test]
fn a_program_learns_why_a_claim_failed_without_reading_text() {
    let claims = "[[claim]]\nid = 'a.b.x'\npublished = ['1.00', '0', '3']\nstructural = ['[1]']";
    let section = Section::new("a.b", claims, |record| {
        record.value("x", [1.25, 0.0]);
        Ok(())
    });
    let report = verify(section, "a.b");
    let [far, zero, missing] = report.outcomes() else { panic!("{report:?}") };
    assert_eq!((far.gap, &far.failure, far.structural), (Some(0.25), &Some(Failure::Gap), false));
    assert_eq!((zero.gap, &zero.failure, zero.structural), (Some(0.0), &None, true));
    assert!(matches!(missing.failure, Some(Failure::Missing(_))));
    assert!(report.render(Format::Text).contains("1 reproduced (1 of them structural)"));
    assert_eq!(report.render(Format::Json).matches("\"structural\": true").count(), 1);
}

#[test]
fn a_file_error_carries_its_cause() {
    use std::error::Error;
    let absent = std::path::Path::new("no such file.csv");
    let error = townsend::harness::check_files(absent, absent).unwrap_err();
    let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
    assert_eq!(cause.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
}
