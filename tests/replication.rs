//! The replication check: one test for each claim, named by its id.

use std::collections::BTreeSet;
use std::process::ExitCode;
use std::sync::{Arc, LazyLock};

use libtest_mimic::{Arguments, Failed, Trial};
use townsend::harness::{Suite, Verdict};
use townsend::reproductions;

fn main() -> Result<ExitCode, townsend::Error> {
    let suite = Suite::new(reproductions::SECTIONS)?;
    let ids: Vec<String> = suite.ids().map(String::from).collect();
    let (mut trials, mut reports) = (Vec::new(), Vec::new());
    for section in reproductions::SECTIONS {
        // A section runs once, and only if one of its tests does.
        let (suite, prefix) = (suite.clone(), format!("{}.", section.id()));
        let own: Vec<String> = ids.iter().filter(|id| id.starts_with(&prefix)).cloned().collect();
        let report = Arc::new(LazyLock::new(move || suite.verify(&[&prefix])));
        reports.push(Arc::clone(&report));
        for id in own {
            let report = Arc::clone(&report);
            trials.push(Trial::test(id.clone(), move || {
                let outcomes = report.as_ref().as_ref()?.outcomes();
                match outcomes.iter().find(|outcome| outcome.id == id) {
                    Some(outcome) if outcome.verdict != Verdict::Failed => Ok(()),
                    Some(outcome) => Err(Failed::from(outcome)),
                    None => Err("the report leaves this claim out".into()),
                }
            }));
        }
    }
    // Catches what has no test of its own: a claim with no section, or a result with no claim.
    trials.push(Trial::test("whole_suite", move || {
        let (mut failures, mut unjudged) = (Vec::new(), BTreeSet::from_iter(ids));
        for report in reports {
            for outcome in report.as_ref().as_ref()?.outcomes() {
                unjudged.remove(&outcome.id);
                failures.extend((outcome.verdict == Verdict::Failed).then(|| outcome.to_string()));
            }
        }
        failures.extend(unjudged.into_iter().map(|id| format!("no section computes {id}\n")));
        if failures.is_empty() { Ok(()) } else { Err(failures.concat().into()) }
    }));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}
