use serde_json::Value;

use crate::Folder;

fn market() -> Folder {
    Folder::new().with("market.mod", include_str!("../../examples/models/market.mod"))
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn the_law_of_motion_gives_the_responses() {
    let json = market().run("solve market.mod --horizons 3 --format json").exits(0).json();
    let matrix = |key: &str| {
        let rows: Vec<Vec<f64>> = serde_json::from_value(json[key].clone()).unwrap();
        townsend::Matrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j])
    };
    let second = matrix("observation") * matrix("transition").pow(2) * matrix("shock_loading");
    approx::assert_relative_eq!(second[(1, 0)], numbers(&json["responses"]["p"]["u"])[2], epsilon = 1e-12);
    assert_eq!(json["states"], matrix("transition").nrows());
    assert!(json["residual"].as_f64().unwrap() < 1e-10 && json["others"] == Value::Array(Vec::new()));
}

#[test]
fn a_sweep_s_point_is_the_solution_at_that_setting() {
    let folder = market();
    let alone = folder.run("solve market.mod --set rho=0.5 --format json").exits(0).json();
    let sweep = folder.run("solve market.mod --sweep rho=0:0.5:2 --format csv").exits(0).out;
    let rows: Vec<Vec<&str>> = sweep.lines().map(|line| line.split(',').collect()).collect();
    let column = rows[0].iter().position(|id| *id == "variance.p").unwrap();
    assert_eq!(rows[2][column].parse::<f64>().ok(), alone["variance"]["p"].as_f64());
    assert_ne!(rows[1][column], rows[2][column]);
}

#[test]
fn the_plot_sets_full_information_beside_the_answer() {
    let folder = market();
    folder.run("solve market.mod --plot panel.svg").exits(0);
    let svg = folder.read("panel.svg");
    roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.contains("full information") && svg.contains("p after eps"));
}

#[test]
fn the_model_in_the_help_solves() {
    let help = crate::run("solve --help").exits(0).out;
    let (_, rest) = help.split_once("A whole model:").unwrap();
    let folder = Folder::new().with("m.mod", rest.split("Examples:").next().unwrap());
    assert!(folder.run("solve m.mod").exits(0).out.contains("trader"));
}

#[test]
fn bad_flags_are_named() {
    let folder = market();
    folder.run("solve market.mod --set rhoo=0.5").refuses(2, "rhoo");
    folder.run("solve market.mod --set rho=0.5 --sweep rho=0:1:3").refuses(2, "both set and swept");
    folder.run("solve market.mod --horizons 1e9").refuses(2, "past the limit");
    folder.run("solve market.mod --set rho=1.5").refuses(1, "no stable solution");
    folder.run("solve forecasts --information full").refuses(2, "is for model files");
}
