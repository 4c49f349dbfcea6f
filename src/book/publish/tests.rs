use std::collections::BTreeMap;

use tempfile::TempDir;

use super::steps::{Plan, Step};
use super::survey::{MANIFEST, listing};
use super::*;

const EARLIER: &[(&str, &str)] = &[
    ("index.html", "style-1.css"),
    ("style-1.css", ""),
    ("part/page.html", "style-1.css"),
    ("gone/page.txt", ""),
    ("was-a-file", ""),
    ("was-a-folder/inside.txt", ""),
];
const LATER: &[(&str, &str)] = &[
    ("index.html", "style-2.css"),
    ("style-2.css", ""),
    ("part/page.html", "style-2.css"),
    ("was-a-file/inside.txt", ""),
    ("was-a-folder", ""),
];

fn add(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
}

fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    add(folder.path(), files);
    folder
}

fn publish(files: &[(&str, &str)], out: &Path) -> Result<()> {
    Destination::new(out)?.receive(folder_of(files).path())
}

fn published(files: &[(&str, &str)]) -> TempDir {
    let out = folder_of(&[]);
    publish(files, out.path()).unwrap();
    out
}

fn contents(folder: &TempDir) -> BTreeMap<String, Option<String>> {
    let names = listing(folder.path(), &|_| true).unwrap().into_iter();
    names.map(|(name, _)| (name.clone(), fs::read_to_string(folder.path().join(name)).ok())).collect()
}

/// The plan for putting `LATER` in `out`, whose staging folder stays, as it does after a kill.
fn plan(out: &Path) -> Plan {
    let survey = Survey::of(out).unwrap();
    let staging = tempfile::Builder::new().prefix(STAGING).tempdir_in(out).unwrap().keep();
    Plan::new(folder_of(LATER).path(), &staging, out, &survey).unwrap()
}

#[test]
fn a_build_killed_after_any_step_leaves_whole_pages_and_is_mended_by_the_next() {
    let wanted = contents(&published(LATER));
    for earlier in [Some(EARLIER), None] {
        for done in 0.. {
            let out = earlier.map_or_else(|| folder_of(&[]), published);
            let plan = plan(out.path());
            let steps: Vec<&Step> = plan.arrival.iter().chain(&plan.tidying).collect();
            let Some(taken) = steps.get(..done) else { break };
            taken.iter().for_each(|step| step.take().unwrap());

            for page in ["index.html", "part/page.html"] {
                match fs::read_to_string(out.path().join(page)) {
                    Ok(style) => assert!(out.path().join(style).exists(), "{page} after {done} steps"),
                    Err(_) => assert!(earlier.is_none(), "{page} is lost after {done} steps"),
                }
            }
            publish(LATER, out.path()).unwrap();
            assert_eq!(contents(&out), wanted, "after {done} steps");
        }
    }
}

#[test]
fn a_step_that_fails_brings_back_the_earlier_build() {
    let out = published(EARLIER);
    let before = contents(&out);
    let mut plan = plan(out.path());
    plan.arrival.push(Step::MakeFolder(out.path().join("no/such/folder")));
    plan.carry_out().unwrap_err();
    let mut after = contents(&out);
    after.retain(|name, _| !name.starts_with(STAGING));
    assert_eq!(after, before);
}

#[test]
fn builds_by_version_0_1_are_accepted_even_if_interrupted() {
    let manifest = "townsend book, manifest 1\nindex.html\npart/page.html\npart\n";
    for home in [MANIFEST, ".townsend-staging-AbC123/old/.townsend-book"] {
        let out = folder_of(&[(home, manifest), ("index.html", ""), ("part/page.html", "")]);
        publish(LATER, out.path()).unwrap();
        assert_eq!(contents(&out), contents(&published(LATER)));
    }
}

#[test]
fn a_file_manager_s_litter_blocks_nothing() {
    let out = folder_of(&[(".DS_Store", "view")]);
    publish(EARLIER, out.path()).unwrap();
    add(
        out.path(),
        &[("part/Thumbs.db", ""), ("Desktop.ini", ""), ("._index.html", ""), ("gone/.DS_Store", "")],
    );
    publish(LATER, out.path()).unwrap();
    assert_eq!(contents(&out), contents(&published(LATER)));
    assert_eq!(fs::read_to_string(out.path().join(".DS_Store")).unwrap(), "view");
}

#[test]
fn what_only_looks_like_litter_or_staging_is_the_user_s() {
    for name in [".DS_Store/notes.txt", ".townsend-staging-mine/notes.txt", "gone/notes.txt"] {
        let out = published(EARLIER);
        add(out.path(), &[(name, "mine")]);
        let before = contents(&out);
        assert!(
            publish(LATER, out.path()).unwrap_err().to_string().contains("not part of the earlier build")
        );
        assert_eq!(contents(&out), before);
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link_inside_the_book() {
    let (out, elsewhere) = (published(EARLIER), folder_of(&[("page.html", "mine")]));
    fs::remove_dir_all(out.path().join("part")).unwrap();
    std::os::unix::fs::symlink(elsewhere.path(), out.path().join("part")).unwrap();
    assert!(publish(LATER, out.path()).unwrap_err().to_string().contains("holds `part`"));
    assert_eq!(fs::read_to_string(elsewhere.path().join("page.html")).unwrap(), "mine");
}

#[test]
fn only_abandoned_scratch_folders_are_cleared() {
    let parent = folder_of(&[
        ("townsend-scratch-killed/.in-use", "townsend book, scratch folder\n"),
        ("townsend-scratch-killed/book/index.md", ""),
        ("townsend-scratch-mine/notes.txt", ""),
    ]);
    let live = Scratch::new_in(parent.path()).unwrap();
    drop(Scratch::new_in(parent.path()).unwrap());
    assert!(live.path().exists());
    drop(live);
    assert!(contents(&parent).into_keys().eq(["townsend-scratch-mine", "townsend-scratch-mine/notes.txt"]));
}
