//! Large files fit in memory, and a file past a limit is told which.

use super::check_named;

/// A million claims, or 40 MB of results, must fit in 2 GB. This is a fortieth of each.
#[cfg(target_os = "linux")]
#[test]
fn memory_grows_slowly_enough_for_the_stated_limits() {
    let rows = |count: usize, row: fn(usize) -> String| (0..count).map(row).collect::<String>();
    let folder = crate::Folder::new()
        .with("one.csv", "id,published\nx5,5.5\n")
        .with("many.csv", "id,published\n".to_owned() + &rows(25_000, |i| format!("x{i},{i}.5\n")))
        .with("r.csv", "id,value\n".to_owned() + &rows(70_000, |i| format!("x{i},{i}.5\n")))
        .with("r.json", format!("{{{}\"end\": 0}}", rows(25_000, |i| format!("\"x{i}\": {i}.5,\n"))));
    for files in ["one.csv r.csv", "many.csv r.json"] {
        let ran = std::process::Command::new("sh")
            .args(["-c", &format!("ulimit -d 50000 && exec \"$0\" check {files} --format json")])
            .arg(env!("CARGO_BIN_EXE_townsend"))
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(ran.status.success(), "{files}: {}", String::from_utf8_lossy(&ran.stderr));
    }
}

#[test]
fn a_refusal_names_its_limit_and_every_long_row() {
    let wide = format!("{0}\n{0}\n", "1.5,".repeat(20_001));
    let deep = format!("{}1{}", "{\"a\":".repeat(70), "}".repeat(70));
    for (name, text, words) in [
        ("r.csv", wide, "limit of 20000 columns"),
        ("r.json", deep, "64"),
        ("r.csv", "A title\n".repeat(100) + "v,a,b\nx,1.5,2.5\ny,1.5,2.5\n", "limit of 99 title rows"),
        (
            "r.csv",
            "v,a,b\nx,1.5,2,5\ny,1.5,2.5\nz,1,5,2.5\n".into(),
            "line 2: has 4 cells under a header of 3 (also at line 4)",
        ),
    ] {
        check_named(("p.csv", "v,a,b\nx,1.5,2.5\n"), (name, text), "text").refuses(2, words);
    }
}
