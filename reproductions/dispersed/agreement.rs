//! The book's economies as model files, against the solvers written for each of them.

use townsend::Result;
use townsend::dispersed::Model;
use townsend::harness::{Record, equal};
use townsend::models::{consumption, forecasts, marcet_sargent};

townsend::section!("dispersed.agreement", run);

const CONSUMERS: &str = include_str!("../../examples/models/consumers.mod");
const HORIZONS: usize = 30;

fn run(record: &mut Record) -> Result<()> {
    consumers(record)?;
    newspaper(record)?;
    pooling(record)?;
    whole_history(record)
}

fn consumers(record: &mut Record) -> Result<()> {
    let (beta, sigma) = (0.93, 1.5);
    let model = Model::parse(CONSUMERS)?;
    let general = model.set("beta", beta).set("sigma", sigma).solve()?;
    let special = consumption::Parameters::default().beta(beta).sigma(sigma).solve()?;

    // The uninformed consumer's own shock is a[t] = β a[t−1] + Δy[t], here after one ε.
    let mut surprises = vec![sigma, sigma * (beta - 1.0 / beta)];
    (2..=HORIZONS).for_each(|t| surprises.push(beta * surprises[t - 1]));
    for (name, suffix, consumer, shocks) in [
        ("informed", "news", &special.news, &[sigma][..]),
        ("uninformed", "income", &special.innovations, &surprises),
    ] {
        let terms = consumer.system.impulse_responses(HORIZONS + 1)?;
        let path = |row: usize, lead: usize| -> Vec<f64> {
            let at = |t: usize| {
                shocks
                    .iter()
                    .zip(terms[..=t].iter().rev())
                    .map(|(shock, term)| shock * term[row])
                    .sum::<f64>()
            };
            (0..HORIZONS).map(|t| at(t + lead) / consumer.shock_deviation).collect()
        };
        let from_file = |variable: &str| general.responses(&format!("{variable}_{suffix}"), "eps", HORIZONS);
        record.check(
            name,
            equal("consumption, from the file", from_file("c")?, "by LQ control", path(1, 0)).and(equal(
                "debt, from the file",
                from_file("debt")?,
                "by LQ control",
                path(2, 1),
            )),
        );
    }
    Ok(())
}

fn newspaper(record: &mut Record) -> Result<()> {
    let with_report = CONSUMERS
        .replace("varexo eps;", "varexo eps eta;")
        .replace("observes income;", "observes income, eps + eta;")
        .replace("stderr sigma;", "stderr sigma; var eta; stderr 1;");
    let beta = 0.8;
    let spent = |text: &str| -> Result<f64> {
        Ok(Model::parse(text)?.set("beta", beta).solve()?.responses("c_income", "eps", 1)?[0])
    };
    let (spent, unknown) = ([spent(&with_report)?, spent(CONSUMERS)?], 1.0 - beta * beta);
    record.check(
        "newspaper",
        equal("share spent, with the newspaper", spent[0], "by pencil", unknown / 2.0).and(equal(
            "without it",
            spent[1],
            "by pencil",
            unknown,
        )),
    );
    record.show("spent", spent);
    Ok(())
}

fn pooling(record: &mut Record) -> Result<()> {
    let model = Model::parse(include_str!("../../examples/models/pooling.mod"))?;
    let general = model.set("rho", 0.7).set("b", 1.2).set("sigma_e", 0.8).solve()?;
    let special = forecasts::Parameters::default().rho(0.7).b(1.2).sigma_e(0.8).solve()?;
    let (to_demand, to_noise): (Vec<f64>, Vec<f64>) =
        special.capital_responses(HORIZONS)?.into_iter().unzip();
    let capital = |shock: &str| general.responses("k_a", shock, HORIZONS);
    record.check(
        "pooling",
        equal("capital after v, from the file", capital("v")?, "by pooling", to_demand)
            .and(equal("after its own noise", capital("e_a")?, "by pooling", &to_noise))
            .and(equal("after the other's noise", capital("e_b")?, "by pooling", &to_noise))
            .and(equal(
                "its variance",
                general.variance("k_a")?.unwrap_or(f64::NAN),
                "by pooling",
                special.var_k,
            )),
    );
    record.show("pooling_states", general.states() as f64);
    Ok(())
}

fn whole_history(record: &mut Record) -> Result<()> {
    // No parameter is 1, so that a misplaced one shows.
    let settings = [
        ("rho", 0.7),
        ("b", 0.9),
        ("d", 1.6),
        ("A", 0.8),
        ("f", 1.3),
        ("N", 1.2),
        ("var_w", 0.6),
        ("var_eps", 1.4),
        ("var_theta", 2.5),
    ];
    let [rho, b, d, a, f, n, var_w, var_eps, var_theta] = settings.map(|(_, value)| value);
    let parameters = marcet_sargent::Parameters::default().rho(rho).b(b).d(d).a(a).f(f).n(n);
    let special = parameters.var_w(var_w).var_eps(var_eps).var_theta(var_theta).whole_history()?;
    let model = Model::parse(include_str!("../../examples/models/whole-history.mod"))?;
    let general = settings.iter().fold(model, |model, &(name, value)| model.set(name, value)).solve()?;

    let from_file: Vec<f64> = general
        .impulse_responses(HORIZONS)?
        .iter()
        .flat_map(|term| term.row(1).iter().copied().collect::<Vec<_>>())
        .collect();
    // The file dates capital when it is chosen, which is a period before it is in use.
    let by_filtering: Vec<f64> = special.capital.impulse_responses(HORIZONS + 1)?[1..]
        .iter()
        .flat_map(|term| term.as_slice().to_vec())
        .collect();
    record.check(
        "whole_history",
        equal("capital after each shock, from the file", from_file, "by the special solver", by_filtering)
            .and(equal(
                "its variance",
                general.variance("k_a")?.unwrap_or(f64::NAN),
                "by the special solver",
                special.var_k,
            )),
    );
    Ok(())
}
