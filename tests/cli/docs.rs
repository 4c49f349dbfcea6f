use std::path::Path;

use crate::Folder;

#[test]
fn every_townsend_command_in_the_readme_and_the_manual_runs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let examples = ["paper/claims.csv", "paper/results.json", "parameters.toml", "riccati.json"]
        .map(|name| format!("examples/{name}"));
    let folder = examples
        .iter()
        .fold(Folder::new(), |folder, name| folder.with(name, std::fs::read(root.join(name)).unwrap()));

    let pages = std::fs::read_dir(root.join("book/manual"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let text: String = pages.map(|page| std::fs::read_to_string(page).unwrap()).collect();
    let blocks = text.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let commands: Vec<&str> = blocks
        .flat_map(str::lines)
        .filter_map(|line| line.strip_prefix("townsend ")?.split(['#', '>']).next())
        .collect();
    assert!(commands.len() > 10);
    commands.into_iter().for_each(|command| drop(folder.run(command).exits(0)));
}

#[test]
fn the_readme_s_scorecard_is_the_current_one() {
    let printed = crate::run("book").exits(0).out;
    let (scorecard, _) = printed.split_once("The book is at").unwrap();
    assert!(
        include_str!("../../README.md").replace("\r\n", "\n").contains(scorecard),
        "the README should show:\n{scorecard}"
    );
}
