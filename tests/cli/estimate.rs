//! `townsend estimate`, on autoregressions whose answers are known by hand.

use std::process::Stdio;
use std::time::Duration;

use approx::assert_abs_diff_eq;
use serde_json::Value;

use crate::book::files;
use crate::{Folder, Ran};

const PERIODS: usize = 30;
const COMMAND: &str = "estimate m.mod --data d.csv --format json";
const PRIORS: &str = "rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 1;";

fn series() -> Vec<f64> {
    (0..PERIODS).map(|t| (t * t * 7 % 31) as f64 / 8.0).collect()
}

fn folder_with(equation: &str, estimated: &str) -> Folder {
    let model = format!(
        "var y; varexo e; parameters mu rho idle; mu = 2; rho = 0; idle = 1;
         model(linear); {equation}; end; shocks; var e; stderr 1; end;
         varobs y; estimated_params; {estimated} end;"
    );
    let rows: String = series().iter().map(|y| format!("{y}\n")).collect();
    Folder::new().with("m.mod", model).with("d.csv", format!("y\n{rows}"))
}

fn folder(estimated: &str) -> Folder {
    folder_with("y = mu + rho*(y(-1) - mu) + e", estimated)
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The mean, and the mean square about it.
fn moments() -> (f64, f64) {
    let mean = series().iter().sum::<f64>() / PERIODS as f64;
    (mean, series().iter().map(|y| (y - mean).powi(2)).sum::<f64>() / PERIODS as f64)
}

#[test]
fn with_no_priors_it_is_maximum_likelihood() {
    let folder = folder("mu, 0; stderr e, 3;");
    let (got, (mean, square), count) = (folder.run(COMMAND).exits(0).json(), moments(), PERIODS as f64);
    assert_abs_diff_eq!(number(&got["mode"]["mu"]), mean, epsilon = 1e-5);
    assert_abs_diff_eq!(number(&got["mode"]["stderr e"]), square.sqrt(), epsilon = 1e-4);
    assert_abs_diff_eq!(number(&got["standard_error"]["mu"]), (square / count).sqrt(), epsilon = 1e-4);
    assert_abs_diff_eq!(
        number(&got["standard_error"]["stderr e"]),
        (0.5 * square / count).sqrt(),
        epsilon = 1e-4
    );
    assert!(got.get("mean").is_none() && got.get("laplace").is_none());
    folder.run(&format!("{COMMAND} --draws 100")).refuses(2, "needs priors");
}

#[test]
fn a_normal_mean_has_its_conjugate_posterior() {
    let got = folder("mu, normal_pdf, 0, 2;").run(COMMAND).exits(0).json();
    let ((mean, square), count) = (moments(), PERIODS as f64);
    let precision = count + 0.25;
    let (centre, sd) = (count * mean / precision, precision.powf(-0.5));
    let marginal = -0.5 * (count * (std::f64::consts::TAU.ln() + square) + (4.0 * precision).ln())
        - 0.5 * mean * mean / (4.0 + 1.0 / count);
    assert_abs_diff_eq!(number(&got["laplace"]), marginal, epsilon = 1e-6);
    let error = number(&got["log_marginal_likelihood_error"]);
    assert!(error < 0.02 && got["converged"] == true && number(&got["ess"]["mu"]) > 1000.0, "{got}");
    assert_abs_diff_eq!(number(&got["log_marginal_likelihood"]), marginal, epsilon = 4.0 * error);
    assert_abs_diff_eq!(number(&got["mean"]["mu"]), centre, epsilon = 0.1 * sd);
    assert_abs_diff_eq!(number(&got["interval"]["mu"][1]), centre + 1.645 * sd, epsilon = 0.2 * sd);
}

#[test]
fn it_warns_of_a_bound_an_idle_parameter_and_short_chains() {
    let estimated =
        "mu, 0.5, 0, 1, normal_pdf, 0, 2; idle, gamma_pdf, 1, 0.5; stderr e, inv_gamma_pdf, 1, 1;";
    let ran = folder(estimated).run(&format!("{COMMAND} --draws 50")).exits(0);
    for words in ["on a bound of `mu`", "do not move `idle`", "have not converged after 50 draws"] {
        assert!(ran.err.contains(words), "{ran:?}");
    }
    let got = ran.json();
    assert!(got["mode"]["mu"] == 1.0 && got["standard_error"]["mu"].is_null() && got["converged"] == false);
}

#[test]
fn it_warns_of_a_posterior_that_is_the_prior() {
    let ran = folder("mu, normal_pdf, 2, 0.01; stderr e, inv_gamma_pdf, 1, 1;").run(COMMAND).exits(0);
    assert!(ran.err.contains("barely move `mu`:"), "{ran:?}");
}

#[test]
fn proposals_with_no_solution_are_counted_and_a_bad_start_is_left() {
    let folder = folder_with("y = mu + rho*(y(+1) - mu) + e", "rho, 1.5, normal_pdf, 0, 1;");
    let ran = folder.run(COMMAND).exits(0);
    let got = ran.json();
    assert!(
        ran.err.contains("began elsewhere") && number(&got["rejected"]["indeterminate"]) > 10.0,
        "{ran:?}"
    );
    // The likelihood is the same wherever |rho| < 1, and the prior gives that 68.27%.
    let expected = number(&got["log_likelihood"]) + 0.6827_f64.ln();
    let error = number(&got["log_marginal_likelihood_error"]);
    assert_abs_diff_eq!(number(&got["log_marginal_likelihood"]), expected, epsilon = 4.0 * error);
}

#[test]
fn the_draws_depend_on_the_seed_alone() {
    let folder = folder(PRIORS);
    let run = |threads: &str, seed: u8| {
        let mut command = folder.command(&format!("{COMMAND} --draws 20 --seed {seed}"));
        Ran::of(command.env("RAYON_NUM_THREADS", threads)).exits(0).out
    };
    let first = run("1", 1);
    assert!(first == run("3", 1) && first != run("1", 2));
}

#[test]
fn a_run_is_kept_resumed_from_any_cut_and_never_overwritten() {
    let (folder, command) = (folder(PRIORS), format!("{COMMAND} --draws 150 --chains 2 --out"));
    let whole = folder.run(&format!("{command} whole")).exits(0);
    let (saved, record) = (files(&folder.path("whole")), folder.read("whole/run.jsonl"));
    let draws = folder.read("whole/draws.csv");
    assert!(draws.starts_with("chain,draw,rho,stderr_e,log_posterior\n1,1,") && draws.lines().count() == 301);
    assert_eq!(folder.read("whole/results.json"), whole.out);
    assert_eq!(folder.read("whole/report.html").matches("<svg").count(), 3);
    let solved = folder.run("solve m.mod --input whole/mode.json --format json").exits(0).json();
    assert_abs_diff_eq!(
        number(&solved["responses"]["y"]["e"][0]),
        number(&whole.json()["mode"]["stderr e"]),
        epsilon = 1e-12
    );

    let mut folder = folder;
    for cut in [20, record.find('\n').unwrap() + 5, record.len() / 2, record.len() - 1] {
        folder = folder.with(&format!("cut{cut}/run.jsonl"), &record[..cut]);
        assert_eq!(folder.run(&format!("{command} cut{cut}")).exits(0).out, whole.out);
        assert!(files(&folder.path(&format!("cut{cut}"))) == saved);
    }

    for (change, words) in
        [("--seed 1", "another seed"), ("--set mu=1", "another model"), ("--sample 1:20", "other data")]
    {
        folder.run(&format!("{command} whole {change}")).refuses(2, words);
    }
    assert!(files(&folder.path("whole")) == saved);
    let folder = (folder.with("mine/notes.txt", "mine"))
        .with("later/run.jsonl", record.replace("\"format\":1", "\"format\":2"))
        .with("damaged/run.jsonl", record.replacen("\"draws\":1}", "\"draws\":7}", 1));
    folder.run(&format!("{command} mine")).refuses(2, "holds other files");
    folder.run(&format!("{command} d.csv")).refuses(2, "is a file");
    folder.run(&format!("{command} later")).refuses(2, "format 2");
    folder.run(&format!("{command} damaged")).refuses(2, "run.jsonl:3: is damaged");
}

#[test]
#[ignore = "slow"]
fn a_run_that_an_earlier_solver_saved_at_a_loose_tolerance_is_taken_up() {
    let folder = Folder::new()
        .with("m.mod", include_str!("../cases/models/estimation/market.mod"))
        .with("d.csv", include_str!("../cases/data/market.csv"))
        .with("old/run.jsonl", include_str!("../cases/data/run-loose-format-1.jsonl"));
    let command = "estimate m.mod --data d.csv --tolerance 1e-4 --draws 0 --out old";
    folder.run(&format!("{command} --set beta=0.9")).refuses(2, "another model");
    assert!(folder.run(command).exits(0).err.contains("resuming"));
}

#[test]
#[ignore = "slow"]
fn a_loose_tolerance_does_not_hide_a_small_edit_to_the_model() {
    let folder = Folder::new()
        .with("m.mod", include_str!("../cases/models/estimation/market.mod"))
        .with("d.csv", include_str!("../cases/data/market.csv"));
    let command = "estimate m.mod --data d.csv --tolerance 1e-4 --draws 0 --searches 0 --out run";
    folder.run(command).exits(0);
    folder.run(&format!("{command} --set beta=0.95002")).refuses(2, "another model");
    assert!(folder.run(command).exits(0).err.contains("resuming"));
}

#[test]
#[ignore = "slow"]
fn chains_that_cannot_go_round_a_thin_ring_stop_at_the_cap_and_say_so() {
    let model = "var y; varexo e; parameters a b; a = 0.6; b = 0.8;
        model(linear); y = a^2 + b^2 + e; end; shocks; var e; stderr 1e-6; end;
        varobs y; estimated_params; a, normal_pdf, 0.6, 1; b, normal_pdf, 0.8, 1; end;";
    let folder = Folder::new().with("m.mod", model).with("d.csv", "y\n1\n1\n1\n");
    let ran = folder.run("estimate m.mod --data d.csv --chains 2").exits(0);
    assert!(ran.err.contains("100000 draws each, which is the cap") && ran.out.contains("NOT converged"));
}

#[test]
#[ignore = "slow"]
fn proposals_on_which_the_solver_gives_up_are_counted_and_warned_of() {
    // The price cannot be inverted once the noise passes 1.06, which is well within the prior.
    let model = "var x p; varexo e; idiosyncratic n; agent g observes x + n, p(-1);
        model(linear); x = 0.9*x(-1) + e; p = mean(E[g](x)); end;
        shocks; var e; stderr 1; var n; stderr 1; end;
        varobs x; estimated_params; stderr n, normal_pdf, 0.9, 0.15; end;";
    let folder = Folder::new().with("m.mod", model).with("d.csv", "x\n0.1\n-0.2\n0.3\n");
    let ran = folder.run("estimate m.mod --data d.csv --chains 1 --draws 40 --searches 0").exits(0);
    assert!(
        ran.out.contains("unsettled") && ran.err.contains("the posterior may be distorted"),
        "{}",
        ran.err
    );
}

#[test]
fn a_run_saved_in_format_1_is_still_read() {
    let record = include_str!("../cases/data/run-format-1.jsonl");
    let folder = folder(PRIORS).with("old/run.jsonl", record);
    let ran = folder.run(&format!("{COMMAND} --draws 10 --chains 1 --out old")).exits(0);
    assert!(ran.err.contains("resuming") && folder.read("old/run.jsonl") == record);
    let last: Value = serde_json::from_str(record.lines().last().unwrap()).unwrap();
    let first_kept = &last["chains"][0]["visits"][0]["point"];
    assert!(folder.read("old/draws.csv").contains(&format!("\n1,1,{},{},", first_kept[0], first_kept[1])));
}

#[test]
#[ignore = "runs long chains, so that there is time to kill them"]
fn a_killed_run_resumes_to_the_same_result() {
    let (folder, command) = (folder(PRIORS), format!("{COMMAND} --draws 20000"));
    let mut child = folder.command(&format!("{command} --out run")).stdout(Stdio::null()).spawn().unwrap();
    let is_under_way = || folder.path("run/run.jsonl").metadata().is_ok_and(|file| file.len() > 500_000);
    while !is_under_way() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let resumed = folder.run(&format!("{command} --out run")).exits(0);
    assert!(resumed.err.contains("resuming") && resumed.out == folder.run(&command).out);
}

#[test]
fn bad_settings_are_refused() {
    let folder = folder(PRIORS);
    for (flag, words) in [
        ("--draws 3", "`draws` must be 0, or from 8"),
        ("--draws 1e12", "`draws` must be 0, or from 8"),
        ("--draws -1", "whole number"),
        ("--chains 0", "whole number"),
        ("--chains 1e9", "`chains` must be from 1"),
    ] {
        folder.run(&format!("{COMMAND} {flag}")).refuses(2, words);
    }
}
