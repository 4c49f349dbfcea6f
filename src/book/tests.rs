use std::fs;

use super::*;
use crate::harness::{Figure, Record, Section};

const CLAIMS: &str = r#"
[[claim]]
id = "a.b.half"
about = "<script>alert(1)</script> *not* $x$"
published = "0.50"
"#;
const PAGE: &str = "{{#claims a.b}}\n\n{{#figure a.b.line}}\n\n{{#code a.b}}\n";

fn right(record: &mut Record) -> crate::Result<()> {
    record.value("half", 0.5);
    record.figure("line", Figure::new("A <b>line</b>.", "x", "y").path("one & only", [1.0, 2.0]));
    Ok(())
}

/// Builds a one-chapter book whose page ends with `extra`, and returns that page.
fn build(run: fn(&mut Record) -> crate::Result<()>, page: &str, extra: &str) -> Result<String, String> {
    let root = tempfile::tempdir().unwrap();
    for (path, text) in [
        ("book.toml", include_str!("../../book.toml")),
        ("book/style.css", ""),
        ("book/SUMMARY.md", "- [B](a/b.md)\n"),
        ("book/a/b.md", &format!("# B\n\n{page}\n{extra}\n")),
        ("reproductions/a/b.rs", "// the program"),
    ] {
        let path = root.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let out = root.path().join("out");
    let pages = Pages::compute(Suite::new(&[Section::new("a.b", CLAIMS, run)]).unwrap());
    pages.build(root.path(), &out).map_err(|error| format!("{error:#}"))?;
    Ok(fs::read_to_string(out.join("a/b.html")).unwrap())
}

#[test]
fn embeds_values_and_keeps_text_as_text() {
    let page = build(right, PAGE, "It is {{#value a.b.half}} exactly.").unwrap();
    assert!(page.contains("It is 0.5 exactly."));
    assert!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt; *not* $x$"));
    assert!(page.contains("// the program") && page.contains("viewBox=") && !page.contains("<b>line"));
}

#[test]
fn math_survives_markdown() {
    let page = build(
        right,
        PAGE,
        r"So $\bar{a}_{n} = b_{n}$ and $\max\{x,y\}$, with $a*b*c_1 [d](e)$ and `$code$`.",
    )
    .unwrap();
    assert_eq!(page.matches("<math").count(), 3);
    assert_eq!(page.matches("<msub>").count(), 3);
    assert!(
        page.contains(">{<")
            && page.contains(">}<")
            && page.contains("<code>$code$</code>")
            && !page.contains("<em>")
    );
}

#[test]
fn a_fault_in_a_page_fails_the_build() {
    for (extra, cause) in [
        ("{{#value a.b.halv}}", "the nearest is `a.b.half`"),
        ("{{#figure a.b.none}}", "no section recorded a figure"),
        ("{{#claims a.c}}", "no such claim"),
        ("{{#include nowhere.txt}}", "cannot include"),
        ("{{#valeu a.b.half}}", "not a known directive"),
        ("{{#value a.b.half", "not closed"),
        (r"$\nonsense$", "bad TeX"),
        (r"$\frac{1}{2$", "bad TeX"),
        ("[x](missing.md)", "leads nowhere"),
        ("[x](b.md#missing)", "leads nowhere"),
    ] {
        let error = build(right, PAGE, extra).unwrap_err();
        assert!(error.contains(cause) && error.contains("b.md"), "{extra}: {error}");
    }
    assert!(build(right, "{{#code a.b}}", "").unwrap_err().contains("no page shows the claim `a.b.half`"));
}

#[test]
fn a_failed_claim_is_shown_and_does_not_stop_the_build() {
    let page =
        build(|_| Err(crate::Error::NoSolution("no luck".into())), PAGE, "{{#value a.b.half}}").unwrap();
    assert!(page.contains("verdict failed") && page.contains("no luck") && page.contains("not computed"));
}

#[test]
fn any_data_can_be_plotted() {
    let odd = [
        vec![],
        vec![0.0],
        vec![3.0, 3.0],
        vec![f64::NAN, 1.0, f64::INFINITY],
        vec![-1e305, 1e305],
        vec![1e-320, 2e-320],
        vec![-1.0, 0.0],
    ];
    for values in odd {
        let figure = Figure::new("c", "x", "y").path("p", values);
        let svg = plot::render(&[figure.clone(), figure.log_x().log_y()]).unwrap();
        assert!(roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN"), "{svg}");
    }
}
