use crate::{Folder, run};

#[test]
fn beliefs_reach_the_equilibrium_and_follow_the_seed() {
    let learn = |seed: u32| {
        run(&format!("learn --set var_w=0.1 --periods 2e5 --runs 4 --seed {seed} --format json")).exits(0)
    };
    let (first, equilibrium) = (learn(1), run("solve marcet-sargent --set var_w=0.1 --format json").json());
    for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
        assert!(
            (first.json()["beta"][i][j].as_f64().unwrap() - equilibrium["beta"][i][j].as_f64().unwrap())
                .abs()
                < 0.01
        );
    }
    assert!(first.err.is_empty() && first.json()["projections"].is_u64());
    assert_eq!(first.out, learn(1).out);
    assert_ne!(first.json()["beta"], learn(2).json()["beta"]);
}

#[test]
fn an_ordinary_run_gives_the_numbers_of_release_0_1() {
    let found = run("learn --periods 5000 --runs 2 --set lags=2 --format json").exits(0).json();
    assert!((found["beta"][0][0].as_f64().unwrap() - 0.399_836_407_292_700_4).abs() < 1e-11);
    assert_eq!(found["prior"], 200);
}

#[test]
fn a_stiff_economy_settles_unless_the_prior_is_held_too_light() {
    let learn = |prior: &str| run(&format!("learn --set f=15 --runs 2 --format json {prior}")).exits(0);
    let free = learn("");
    assert!(
        free.err.is_empty()
            && free.json()["settled"] == true
            && free.json()["largest_gap"].as_f64().unwrap() < 0.05
    );
    assert_eq!(learn(&format!("--prior {}", free.json()["prior"])).out, free.out);

    let held = learn("--prior 200");
    assert!(
        held.json()["settled"] == false
            && held.err.contains("have not settled")
            && held.err.contains("stuck")
    );
}

#[test]
fn a_run_that_is_too_short_says_so() {
    // In the second economy the gaps in the weights on capital are tiny, and yet matter.
    for arguments in ["--periods 20", "--periods 3000 --prior 1e9 --set A=1e4"] {
        let short = run(&format!("learn {arguments} --format json")).exits(0);
        assert!(short.json()["settled"] == false && short.err.contains("have not settled"), "{arguments}");
        assert!(short.err.contains("still far"), "{arguments}");
    }
}

#[test]
fn runs_that_average_to_the_equilibrium_by_luck_have_not_settled() {
    let lucky = run("learn --set N=100 --periods 1000 --format json").exits(0);
    let answer = lucky.json();
    assert!(answer["largest_gap"].as_f64().unwrap() < 0.01);
    assert!(answer["standard_error"][2][1].as_f64().unwrap() > 0.3 && answer["settled"] == false);
    assert!(lucky.err.contains("within sampling error") && lucky.err.contains("p_b(t+1) on u_a(t)"));
}

#[test]
fn firms_learn_the_arma_law_that_solve_finds() {
    let folder = Folder::new();
    let learned = folder.run("learn --set ma=1 --runs 2 --format json --plot p.svg").exits(0).json();
    let solved = run("solve marcet-sargent --set ma=1 --format json").exits(0).json();
    assert!(learned["settled"] == true && learned["equilibrium"] == solved["beta"]);
    assert!(solved["learnable"] == true && solved["parameters"]["ma"] == 1 && solved["beta"][0][2] == 0.0);
    assert_eq!(solved["eigenvalues"].as_array().unwrap().len(), 36);
    assert!(folder.read("p.svg").contains("the error in the other price"));
}

#[test]
fn the_text_names_every_row_and_column() {
    let line = |text: &str, first: &str| {
        let words = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        words.filter(|line| line.starts_with(first)).collect::<Vec<String>>()
    };
    let learned = run("learn --set lags=2 --set ma=1 --periods 100").exits(0).out;
    let columns = "K_a(t) u_a(t) p_b(t) K_a(t-1) u_a(t-1) p_b(t-1) err K_a(t) err u_a(t) err p_b(t)";
    assert_eq!(line(&learned, "K_a(t) "), [columns; 3]);
    assert_eq!(line(&learned, "p_b(t+1)").len(), 3);

    let solved = run("solve marcet-sargent").exits(0).out;
    assert_eq!(line(&solved, "K_a(t) "), ["K_a(t) u_a(t) p_b(t)", "K_a(t) u_a(t) K_b(t) u_b(t) theta(t)"]);
    assert_eq!(line(&solved, "theta(t+1)"), ["theta(t+1) 0 0 0 0 0.8"]);
}

#[test]
fn a_plot_changes_no_result() {
    let folder = Folder::new();
    for periods in [1, 500] {
        let arguments = format!("learn --periods {periods} --runs 1 --format csv");
        assert_eq!(folder.run(&format!("{arguments} --plot p.svg")).exits(0).out, folder.run(&arguments).out);
        assert!(roxmltree::Document::parse(&folder.read("p.svg")).is_ok());
    }
}

#[test]
fn bad_settings_exit_2() {
    for (arguments, words) in [
        ("--periods 0", "--periods"),
        ("--runs -1", "--runs"),
        ("--runs 1e9", "`runs`"),
        ("--periods 1e30", "`periods`"),
        ("--set lags=all", "`lags`"),
        ("--prior 0", "--prior"),
        ("--prior -3", "--prior"),
        ("--set ma=-1", "`ma`"),
        ("--set ma=0.5", "`ma`"),
        ("--set ma=11", "`ma`"),
    ] {
        run(&format!("learn {arguments}")).refuses(2, words);
    }
}
