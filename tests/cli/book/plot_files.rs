//! `--plot` changes a file's contents, and nothing else about it.

use std::fs;

use crate::Folder;

fn plot(folder: &Folder, name: &str) -> crate::Ran {
    folder.run(&format!("solve lucas-prescott --plot {name}"))
}

#[test]
fn a_read_only_file_is_refused_before_the_work() {
    let folder = Folder::new().with("kept.svg", "mine");
    let writable = fs::metadata(folder.path("kept.svg")).unwrap().permissions();
    let mut locked = writable.clone();
    locked.set_readonly(true);
    fs::set_permissions(folder.path("kept.svg"), locked).unwrap();
    plot(&folder, "kept.svg").refuses(2, "it is read-only");
    assert_eq!(folder.read("kept.svg"), "mine");
    fs::set_permissions(folder.path("kept.svg"), writable).unwrap();
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with("paper/figure.svg", "old").with("twin.svg", "old");
    fs::set_permissions(folder.path("paper/figure.svg"), fs::Permissions::from_mode(0o640)).unwrap();
    let links = [
        ("figure.svg", "paper/near.svg"),
        ("paper/near.svg", "far.svg"),
        ("paper/new.svg", "dangling.svg"),
        ("circle.svg", "circle.svg"),
        ("paper", "folder.svg"),
    ];
    for (target, link) in links {
        symlink(target, folder.path(link)).unwrap();
    }
    fs::hard_link(folder.path("twin.svg"), folder.path("paper/twin.svg")).unwrap();

    for (name, file) in [("far.svg", "figure.svg"), ("dangling.svg", "new.svg"), ("twin.svg", "twin.svg")] {
        plot(&folder, name).exits(0);
        assert!(folder.read(&format!("paper/{file}")).starts_with("<svg"), "{name}");
    }
    plot(&folder, "circle.svg").refuses(2, "go round in a circle");
    plot(&folder, "folder.svg").refuses(2, "it is a folder");
    assert!(links.iter().all(|(_, link)| folder.path(link).is_symlink()));
    assert_eq!(fs::metadata(folder.path("paper/figure.svg")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(folder.path("paper")).unwrap().count(), 4, "a draft was left");
}
