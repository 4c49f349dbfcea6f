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
    ] {
        run(&format!("learn {arguments}")).refuses(2, words);
    }
}
