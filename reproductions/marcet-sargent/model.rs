//! Townsend's model as a pair of maps T and V: equations (10) to (20).

mod extremes;
mod programme;
mod shared;

use programme::investment;
use shared::{random_beliefs, setting, stacked};
use townsend::beliefs::{self, Economy};
use townsend::harness::{Check, Record, Table, equal, less, zero};
use townsend::models::marcet_sargent::Parameters;
use townsend::nalgebra::{dmatrix, dvector};
use townsend::state_space::StateSpace;
use townsend::{Error, Matrix, Normals, Result, spectrum};

townsend::section!("marcet-sargent.model", run);

/// The tables set most parameters to 1, where a misplaced factor or square root would not show.
fn generic() -> Parameters {
    Parameters::default().b(0.9).d(2.3).f(1.2).a(0.7).n(3.0).rho(0.7).var_w(0.6).var_eps(1.7).var_theta(2.9)
}

/// Arbitrary beliefs, which differ between the industries and fade with the lag.
fn arbitrary(lags: usize) -> [Matrix; 2] {
    let of_a = dmatrix![0.45, 0.2, 0.05; 0.1, 0.3, 0.1; 0.05, 0.1, 0.2];
    let of_b = dmatrix![0.35, 0.15, -0.1; -0.05, 0.4, 0.05; 0.1, 0.2, 0.1];
    [of_a, of_b].map(|beta| Matrix::from_fn(3, 3 * lags, |i, j| beta[(i, j % 3)] * 0.2f64.powi(j as i32 / 3)))
}

/// The derivation's slips, each against the firm's dynamic programme.
fn slips(record: &mut Record) -> Result<()> {
    let (parameters, [beta, _]) = (generic(), arbitrary(1));
    let Parameters { a, b, d, f, .. } = parameters;
    let optimal = investment(&parameters, &beta, true)?;
    let best = optimal.columns(1, 3).into_owned();

    let no_sum = Error::NoSolution("the forecasts have no sum".into());
    // ANCHOR: rule
    let c = dmatrix![-a * f, 1.0, 0.0];
    let inverse = (Matrix::identity(3, 3) - b * &beta).try_inverse().ok_or(no_sum)?;
    let sum = b * &beta * inverse;
    let rule = f / d * &c * &sum;
    // ANCHOR_END: rule

    // Σ bⁱ E p[t+i+1] from i = 0, term by term, as in (16).
    let forecasts = (0..400).fold(Matrix::zeros(1, 3), |later, _| (&c + later * b) * &beta);
    record.erratum(
        "discount_factor",
        equal("weights in (16)", &forecasts * (f / d), "the firm's best weights", &best),
        equal("weights in (17)", &rule, "the firm's best weights", &best),
    );

    let seen = dvector![0.4, -1.0, 0.7];
    let invested = (&best * &seen)[0];
    record.erratum(
        "price_selector",
        equal("the three numbers without c", &sum * &seen * (f / d), "the firm's investment", invested),
        equal("the one number with c", (rule * &seen)[0], "the firm's investment", invested),
    );

    let polynomial =
        |sign: f64| [1.0, 1.0 / b].map(|root| 1.0 + sign * (1.0 + 1.0 / b) / root + 1.0 / (b * root * root));
    record.erratum(
        "polynomial_sign",
        zero("the printed polynomial at L = 1/root", polynomial(1.0)),
        zero("the same with a minus sign", polynomial(-1.0)),
    );

    let on_rent = investment(&parameters, &beta, false)?[4];
    record.erratum(
        "rental_timing",
        equal("response to the rent under (10)", on_rent, "−1/d", -1.0 / d),
        equal("response with rent on next period's capital", optimal[4], "−1/d", -1.0 / d),
    );
    Ok(())
}

/// The library's T, V and selectors, beside those built from the firms' programmes.
fn same_law(lags: usize) -> Result<Check> {
    let (parameters, held) = (generic().lags(lags), arbitrary(lags));
    let economy = parameters.economy()?;
    let (law, (t, v)) = (beliefs::project(&economy, &held)?, programme::law(&parameters, &held)?);
    let selectors = economy.agents().iter().map(|agent| agent.observes().clone()).collect::<Vec<_>>();
    let by_hand = [0, 1].map(|industry| programme::sees(&parameters, industry));
    Ok(equal("T from (18)", law.t, "T from the firms' programmes", t)
        .and(equal("V from (18)", law.v, "V from the firms' programmes", v))
        .and(equal("what firms see", stacked(&selectors), "what (11) implies", stacked(&by_hand))))
}

/// Whether the solver's beliefs are least squares in the economy that the firms' programmes make of them.
fn is_equilibrium(parameters: Parameters) -> Result<Check> {
    let found = parameters.equilibrium()?;
    let (t, v) = programme::law(&parameters, &found.beliefs)?;
    let covariance = StateSpace::new(t.clone(), v)?.autocovariances(1)?.remove(0);
    let with_regressors = [0, 1].map(|industry| {
        let sees = programme::sees(&parameters, industry);
        (sees.rows(0, 3) * &t - &found.beliefs[industry] * &sees) * &covariance * sees.transpose()
    });
    Ok(zero("covariance of forecast errors with regressors", stacked(&with_regressors)).and(equal(
        "the solver's covariance of the state",
        found.covariance,
        "that from the firms' programmes",
        covariance,
    )))
}

/// The model's quick test of stability, beside the eigenvalues of T.
fn stable_set(normals: &mut Normals) -> Result<Check> {
    let (mut disagreements, mut rarer) = (vec![], vec![]);
    for lags in 1..=4 {
        let economy = generic().lags(lags).economy()?;
        let (mut t, mut v) = programme::law(&generic().lags(lags), &arbitrary(lags))?;
        let mut counts = [[0.0; 2]; 2];
        for _ in 0..150 {
            let noise = random_beliefs(normals, 0.25 / lags as f64, lags);
            let held: Vec<Matrix> = arbitrary(lags).iter().zip(noise).map(|(beta, x)| beta + x).collect();
            economy.law(&held, &mut t, &mut v);
            let stable = spectrum::spectral_radius(&t)? < 1.0;
            counts[usize::from(stable)][usize::from(economy.is_stable(&t))] += 1.0;
        }
        disagreements.push(counts[0][1] + counts[1][0]);
        rarer.push(f64::min(counts[0][0], counts[1][1]));
    }
    Ok(zero("beliefs on which the tests disagree", disagreements).and(less(
        "",
        0.0,
        "beliefs of the rarer kind, stable or not",
        rarer,
    )))
}

/// One industry expects its demand to grow by a factor just below, and just above, 1/b.
fn finite_sum(lags: usize) -> Result<Check> {
    let economy = generic().lags(lags).economy()?;
    let law = programme::law(&generic().lags(lags), &arbitrary(lags))?;
    let is_defined = |growth: f64, industry: usize| {
        let mut held = arbitrary(lags);
        held[industry] = Matrix::from_diagonal(&dvector![0.3, growth / generic().b, 0.2])
            .resize_horizontally(3 * lags, 0.0);
        f64::from(economy.law(&held, &mut law.0.clone(), &mut law.1.clone()))
    };
    Ok(equal("T is defined just below 1/b", [0, 1].map(|j| is_defined(0.99, j)), "yes", 1.0).and(equal(
        "T is defined just above it",
        [0, 1].map(|j| is_defined(1.01, j)),
        "no",
        0.0,
    )))
}

/// Firms that start with an ARMA law should be right about their own capital and their own demand.
fn arma_start(order: usize) -> Result<Check> {
    let economy = generic().lags(order).ma(order).economy()?;
    let (start, agent) = (economy.neutral_beliefs(), &economy.agents()[0]);
    let law = beliefs::project(&economy, &start)?;
    let missed = agent.forecasts() * &law.t - &start[0] * agent.observes();
    let with_demand = (&missed * &law.covariance)[(1, 1)];
    Ok(zero("actual less believed weights in the law of capital", missed.row(0).transpose())
        .and(zero("covariance of the error in demand with the last demand", with_demand)))
}

fn run(record: &mut Record) -> Result<()> {
    slips(record)?;
    record.check("law_of_motion", same_law(1)?);
    record.check("longer_rules", same_law(3)?);
    record.check("generic_equilibrium", is_equilibrium(generic())?);
    record.check("generic_lags", is_equilibrium(generic().lags(3))?);
    record.check("no_rental_shocks", is_equilibrium(generic().var_w(0.0).lags(3))?);
    record.check("stable_set", stable_set(&mut Normals::new(record.seed(0)))?);

    let economy = generic().economy()?;
    let law = beliefs::project(&economy, &arbitrary(1))?;
    let next = &law.t * &law.covariance * law.t.transpose() + &law.v * law.v.transpose();
    record.check("lyapunov", equal("M", &law.covariance, "T M T′ + V V′", next));

    record.check("finite_sum", finite_sum(1)?.and(finite_sum(2)?));

    let start = economy.neutral_beliefs();
    let (t, v) = programme::law(&generic(), &start)?;
    let moments = StateSpace::new(t.clone(), v)?.autocovariances(2)?;
    let confirmed = dmatrix![
        t[(0, 0)], t[(0, 1)], t[(0, 3)];
        0.0, moments[1][(1, 1)] / moments[0][(1, 1)], 0.0;
        0.0, 0.0, 0.0
    ];
    record
        .check("starting_beliefs", equal("starting beliefs", &start[0], "what they bring about", confirmed));

    record.check("starting_arma_beliefs", arma_start(1)?.and(arma_start(2)?));
    record.check("hard_economies", extremes::hard_economies()?);
    let guesses = [0.5, 1.0, 1.5, 1.8].map(|scale| arbitrary(1).map(|beta| beta * scale));
    record.check("longest_law", extremes::longest_law(&generic(), &guesses)?);

    let beliefs_at = |b: f64| setting(1).b(b).equilibrium().map(|found| stacked(&found.beliefs));
    let at_one = beliefs_at(1.0)?;
    let gaps =
        [1e-2, 1e-4, 1e-6].into_iter().map(|below| Ok((beliefs_at(1.0 - below)? - &at_one).amax() / below));
    record.check(
        "no_discounting",
        less("gap from the beliefs at b = 1, over 1 − b", gaps.collect::<Result<Vec<f64>>>()?, "", 1.0),
    );

    // The chapter's trip round the loop: the tables' first economy, under a guess.
    let guess = Matrix::from_diagonal(&dvector![0.4, 0.5, 0.0]);
    let trip = beliefs::project(&setting(1).economy()?, &[guess.clone(), guess])?;
    record.check(
        "worked_example",
        equal("capital's row of T", trip.t.row(0).transpose(), "by hand", [1.0 / 3.0, 1.0, 0.0, 0.0, 0.0]),
    );
    record.show("guess_taught", &trip.beliefs[0]);
    record.table("guess_law", Table::of_matrix(&trip.t, &shared::NEXT_STATE, &shared::STATE));
    record.table("guess_taught", shared::belief_table(&trip.beliefs[0]));
    Ok(())
}
