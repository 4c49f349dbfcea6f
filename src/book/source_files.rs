//! Which files are sources of the book. The build script embeds these, and no others.

use std::path::Path;

/// What editors, file browsers, merges and builds leave beside the sources.
fn is_stray(name: &str) -> bool {
    const NAMES: [&str; 6] =
        ["figure-data", "math-font", "target", "__pycache__", "Thumbs.db", "desktop.ini"];
    const ENDINGS: [&str; 7] = ["~", ".swp", ".swo", ".bak", ".tmp", ".orig", ".rej"];
    name.starts_with(['.', '#', '~'])
        || NAMES.contains(&name)
        || ENDINGS.iter().any(|end| name.ends_with(end))
}

/// The sources under `folder`, in order, as paths from `root` with forward slashes.
pub(crate) fn list(root: &Path, folder: &str) -> std::io::Result<Vec<String>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(root.join(folder))? {
        let entry = entry?;
        let Some(name) = entry.file_name().into_string().ok().filter(|name| !is_stray(name)) else {
            continue;
        };
        let path = format!("{folder}/{name}");
        // A link to a folder is not followed, since it could lead in a circle.
        if entry.file_type()?.is_dir() {
            files.extend(list(root, &path)?);
        } else if entry.path().is_file() {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

#[cfg(test)]
mod tests {
    #[test]
    fn new_files_are_listed_and_stray_ones_are_not() {
        let root = tempfile::tempdir().unwrap();
        for name in
            ["b.md", "part/a.svg", ".#b.md", "#b.md#", "b.md~", ".b.md.swp", ".DS_Store", "math-font/f.otf"]
        {
            let path = root.path().join("book").join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        #[cfg(unix)]
        for (target, link) in [("nowhere", "book/dangling.md"), ("..", "book/part/up")] {
            std::os::unix::fs::symlink(target, root.path().join(link)).unwrap();
        }
        assert_eq!(super::list(root.path(), "book").unwrap(), ["book/b.md", "book/part/a.svg"]);
    }
}
