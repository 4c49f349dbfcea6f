use super::*;
use crate::harness::{equal, falling, less, zero};

const CARDS: &str = r#"
title = "A source"

[[part]]
where = "Table 7"

[[part.claim]]
id = "a.b.law"
published = [["0.50", "0.00"], ["", "0.80"]]
rows = ["K_a", "θ"]
columns = ["K", "u"]
structural = ["[0][1]", "[1][1]"]

[[part.claim]]
id = "a.b.fit"
about = "Table 7: a regression"
published = { slopes = ["1.0", "2.0"], r_squared = "0.9" }
rows = ["capital", "price"]

[[part.claim]]
id = "a.b.stable"
statement = "It is stable."

[[part.claim]]
id = "a.b.pen"
statement = "A slip of the pen."
erratum = "The sign."
by_reading = true

[[part.claim]]
id = "a.b.sum"
statement = "A wrong sum."
erratum = "A term is lost."
"#;

fn run(record: &mut Record) -> crate::Result<()> {
    record.value("law[0]", [0.501, 0.0]);
    record.value("law[1][1]", 0.8);
    record.value("fit.slopes", [1.0, 2.0]);
    record.value("fit.r_squared", 0.9);
    let roots = zero("imaginary part", [4e-16, 0.0]).and(less("real part", [-1.0, -2.0], "", 0.0));
    let roots = roots.and(equal("by one method", -7e-14, "by another", 2e-16));
    record.check("stable", roots.and(falling("error", &[4.0, 2.0, 1.0])));
    record.erratum("pen", equal("printed", -1.0, "meant", 1.0), equal("mended", 1.0, "meant", 1.0));
    record.erratum("sum", equal("printed", 1.000_000_1, "true", 1.0), equal("mended", 1.0, "true", 1.0));
    Ok(())
}

fn page(directives: &str) -> String {
    let page = format!("{directives}\n\n{{{{#claims a.b}}}}\n\n{{{{#erratum a.b}}}}\n\n{{{{#code a.b}}}}");
    build_with(CARDS, run, &page, "\n").unwrap().chapter()
}

#[test]
fn a_card_names_its_table_and_labels_its_numbers() {
    let page = page("");
    let cards: Vec<&str> = page.split("<div class=\"claim\">").skip(1).collect();
    assert_has(
        cards[0],
        &[
            "of which 2 structural</span> <b>Table 7</b>",
            "<th></th><th>K</th><th>u</th>",
            "<td>K<sub>a</sub></td><td><b>0.50</b><br>0.501</td><td><b><span class=\"given\">0.00°",
            "<td>θ</td><td></td><td><b><span class=\"given\">0.80°",
        ],
    );
    assert_has(
        cards[1],
        &["<td>capital</td><td>1.0</td>", "<td>price</td><td>2.0</td>", "<td>r squared</td>"],
    );
    assert!(!cards[1].contains("structural") && cards[1].matches("Table 7").count() == 1);

    let (shown, folded) = cards[2].split_once("<details").unwrap();
    assert_has(
        shown,
        &[
            "<small>imaginary part</small><b>0</b></td><td>=</td><td><b>0</b></td><td>All 2 entries. Up to rounding.",
            "<small>by one method</small><b>0</b></td><td>=</td><td><small>by another</small><b>0</b>",
            "<b>−1</b></td><td>&lt;</td><td><b>0</b></td><td>The closest of 2 entries.",
            "<small>error, first</small><b>4</b></td><td>↘</td><td><small>last</small><b>1</b>",
        ],
    );
    assert!(folded.contains("worst of 2") && !shown.contains("worst of"));

    assert!(cards[3].contains("Checked by reading") && !cards[3].contains("by computation"));
    assert!(cards[4].contains("Checked by computation") && !cards[4].contains("by reading"));
    assert_has(cards[4], &["<b>1.0000001</b></td><td>≠</td>"]);
}

#[test]
fn the_totals_count_structural_claims_apart() {
    let page = page("{{#scorecard}}\n\n{{#coverage}}");
    let (totals, _) = page.split_once("<div class=\"claim\">").unwrap();
    assert_has(totals, &["<b>All</b></td><td>7</td><td>2</td><td>2</td><td>0</td>", "of which 2 structural"]);
}

#[test]
fn labels_must_be_given_and_fit_their_numbers() {
    for (fields, cause) in [
        (
            "published = [['1', '2']]\nrows = ['a']",
            "a 1 by 2 matrix, but `rows` has 1 labels and `columns` 0",
        ),
        ("published = ['1', '2']\ncolumns = ['a']", "a list of 2"),
        ("published = '1'\nrows = ['a']", "this claim has none"),
        ("published = ['1']\nrows = 'a'", "must be a list of labels"),
        (&format!("published = ['1']\nrows = ['{}']", "a".repeat(201)), "at most 200 characters"),
        ("published = [['1', '2']]", "`a.b.x` has no labels"),
        ("published = { y = ['1', '2'] }", "`a.b.x.y` has no labels"),
    ] {
        let claims = format!("[[claim]]\nid = 'a.b.x'\n{fields}").leak();
        let error = build_with(claims, run, "{{#claims a.b}}", "\n").err().unwrap_or_default();
        assert!(error.contains(cause), "{fields}: {error}");
    }
}

#[test]
fn a_failed_claim_is_shown_and_does_not_stop_the_build() {
    let stops: Run = |_| Err(crate::Error::NoSolution("no luck".into()));
    let claims = format!("[[claim]]\nid = 'lost.section.x'\npublished = '1'\n{CLAIMS}").leak();
    let page = format!("{PAGE}\n{{{{#value a.b.half}}}}\n\n{{{{#scorecard}}}}");
    let page = build_with(claims, stops, &page, "\n").unwrap().chapter();
    assert_has(&page, &["verdict failed", "no luck", "not computed", "failed lost.section.x"]);
}
