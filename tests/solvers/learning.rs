use townsend::beliefs::{self, Learning};
use townsend::models::marcet_sargent::Parameters;

#[test]
fn restarts_free_stiff_economies_of_every_kind() {
    let usual = Parameters::default();
    for parameters in [
        usual.f(15.0),
        usual.n(200.0).var_w(1e-4),
        usual.a(300.0).var_w(1e-4).rho(0.5),
        usual.d(0.004).var_w(1e-4).b(0.9),
        usual.f(8.0).lags(3),
    ] {
        let economy = parameters.economy().unwrap();
        let (start, learning) = (economy.neutral_beliefs(), || Learning::new(40_000).runs(2));
        let stuck = learning().run(&economy, &start);
        assert!(stuck.map_or(true, |learned| learned.runs.iter().any(|run| run.stuck)), "{parameters:?}");

        let freed = learning().restarting_if_stuck().run(&economy, &start).unwrap();
        assert!(freed.runs.iter().all(|run| !run.stuck && run.projections <= 50), "{parameters:?}");
        let var_k = beliefs::project(&economy, &freed.mean).unwrap().covariance[0];
        let ratio = var_k / parameters.equilibrium().unwrap().covariance[0];
        assert!((ratio - 1.0).abs() < 0.2, "{ratio} in {parameters:?}");
        assert_eq!(
            freed,
            learning().prior_observations(freed.prior_observations).run(&economy, &start).unwrap()
        );
    }
}

#[test]
fn a_run_that_meets_the_edge_and_recovers_is_not_restarted() {
    let economy = Parameters::default().n(40.0).economy().unwrap();
    let (start, learning) = (economy.neutral_beliefs(), || Learning::new(20_000).runs(4));
    let plain = learning().run(&economy, &start).unwrap();
    assert!(plain.runs.iter().any(|run| run.projections > 0));
    assert_eq!(learning().restarting_if_stuck().run(&economy, &start).unwrap(), plain);
}

#[test]
fn restarts_do_not_depend_on_the_threads() {
    let economy = Parameters::default().n(100.0).economy().unwrap();
    let learn = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let learning = Learning::new(3000).runs(5).restarting_if_stuck();
        pool.install(|| learning.run(&economy, &economy.neutral_beliefs()).unwrap())
    };
    let one = learn(1);
    assert!(one.prior_observations > 200.0);
    assert_eq!(one, learn(3));
}

#[test]
fn if_no_weight_helps_the_first_runs_are_kept() {
    let economy = Parameters::default().economy().unwrap();
    let start = economy.neutral_beliefs();
    let frozen = Learning::new(100).restricted_to(|beliefs| beliefs == start).restarting_if_stuck();
    let learned = frozen.run(&economy, &start).unwrap();
    assert!(learned.runs[0].stuck && learned.prior_observations == 200.0);
}
