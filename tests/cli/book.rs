use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Folder;

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                BTreeMap::from([(path.clone(), std::fs::read(path).unwrap())])
            }
        })
        .collect()
}

#[test]
fn it_builds_the_same_bytes_twice_and_needs_no_network() {
    let folder = Folder::new();
    let out = folder.run("book").exits(0).out;
    assert!(out.contains("0 failed") && out.trim_end().ends_with("index.html"), "{out}");
    let first = files(&folder.path("townsend-book"));
    folder.run("book").exits(0);
    assert!(first == files(&folder.path("townsend-book")));

    assert!(first.keys().any(|path| path.ends_with("NewCMMath-Book.otf")));
    for (path, bytes) in
        first.iter().filter(|(path, _)| path.extension().is_some_and(|extension| extension == "html"))
    {
        let page = String::from_utf8_lossy(bytes);
        assert!(
            !page.contains("src=\"http")
                && !page.contains("stylesheet\" href=\"http")
                && !page.contains("verdict failed\">not computed"),
            "{path:?}"
        );
    }

    // A file of the user's inside an earlier build is never deleted.
    let folder = folder.with("townsend-book/forecasts/notes.txt", "mine");
    folder.run("book").refuses(2, "forecasts/notes.txt");
    assert_eq!(folder.read("townsend-book/forecasts/notes.txt"), "mine");
    std::fs::remove_file(folder.path("townsend-book/forecasts/notes.txt")).unwrap();

    // Nor is an earlier build harmed by one that breaks, here for want of a temporary folder.
    let missing = folder.path("missing");
    assert_eq!(
        folder.command("book").env("TMPDIR", &missing).env("TMP", &missing).output().unwrap().status.code(),
        Some(2)
    );
    assert!(first == files(&folder.path("townsend-book")));
}

#[test]
fn it_refuses_a_folder_that_is_not_its_own() {
    let folder = Folder::new().with("site/index.html", "mine");
    folder.run("book --out site").refuses(2, "not an earlier build");
    folder.run("book --out site/index.html").refuses(2, "cannot hold the book");
    assert_eq!(folder.read("site/index.html"), "mine");
}
