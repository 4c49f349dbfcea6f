//! Hints, the page of HTML, and the size of reports.

use super::check_named;

const PAPER: &str = "term,a,b\nx,0.312,0.845\ny,1.507,2.250\n";

#[test]
fn a_failure_hints_at_its_cause() {
    for (result, hint) in [
        ("-0.3121", "the sign differs"),
        ("31.21", "larger by a factor of 100,"),
        ("0.0003121", "smaller by a factor of 1000"),
        ("0.3127", "last digit differs, by one, as if the paper cut it off"),
        ("0.3112", "last digit differs"),
        ("0.31", "fewer digits"),
        ("0.7777", ""),
    ] {
        let json =
            check_named(("p.csv", PAPER), ("r.csv", PAPER.replace("0.312", result)), "json").exits(1).json();
        let given = json["claims"][0]["hint"].as_str().unwrap_or("");
        assert!(given.contains(hint) && given.is_empty() == hint.is_empty(), "{result}: {given}");
    }
    let text = check_named(("p.csv", PAPER), ("r.csv", PAPER.replace("a,b", "b,a")), "text").exits(1).out;
    assert!(
        text.contains("the neighbouring cell `x.b` holds") && text.matches("\nfailed y.").count() == 2,
        "{text}"
    );
}

#[test]
fn the_page_shows_the_table_in_its_shape_and_users_text_stays_text() {
    let label = "<script>alert('x')</script><img src=//x>&amp;";
    let paper = PAPER.replace('y', label) + "z,0.1,0.2\n";
    let results = PAPER.replace('y', label).replace("2.250", "2.35") + "<b>,1,2\n";
    let page = check_named(("p.csv", paper), ("r.csv", results), "html").exits(1).out;
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(&page, options).unwrap();
    assert!(
        !document.descendants().any(|node| ["script", "img", "b", "link"].contains(&node.tag_name().name())
            || node.has_attribute("src"))
    );

    let table = document.descendants().find(|node| node.attribute("class") == Some("shape")).unwrap();
    let shown = |cell: roxmltree::Node<'_, '_>| {
        format!("{}:{}", cell.attribute("class").unwrap_or(cell.tag_name().name()), cell.text().unwrap())
    };
    let rows: Vec<String> = table
        .children()
        .filter(|row| row.is_element())
        .map(|row| row.children().map(shown).collect::<Vec<_>>().join(" "))
        .collect();
    let marked = format!("td:{label} good:1.507 bad:✗ 2.250");
    assert_eq!(
        rows,
        ["th:term th:a th:b", "td:x good:0.312 good:0.845", &marked, "td:z lost:? 0.1 lost:? 0.2"]
    );
}

#[test]
fn a_long_markdown_report_keeps_its_failures_and_stays_under_a_mebibyte() {
    let rows = |value: &dyn Fn(usize) -> f64| {
        (0..4000).map(|i| format!("{}{i},{}\n", "x".repeat(300), value(i))).collect::<String>()
    };
    let claims = format!("id,published\n{}", rows(&|_| 0.5));
    let report =
        check_named(("c.csv", claims), ("r.csv", rows(&|i| if i == 3999 { 9.0 } else { 0.5 })), "markdown")
            .exits(1)
            .out;
    assert!(report.len() < 1 << 20 && report.contains("x3999 | failed") && report.contains("cut short"));
}

#[test]
fn each_of_many_long_ids_gets_its_own_suggestion() {
    let id = |i: usize| {
        format!(
            "a_rather_long_name_for_one_of_the_numbers_{:x}",
            (i as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        )
    };
    let rows = |end: &str| (0..100).map(|i| format!("{}{end},1.5\n", id(i))).collect::<String>();
    let json = check_named(("c.csv", format!("id,published\n{}", rows(""))), ("r.csv", rows("_")), "json")
        .exits(1)
        .json();
    assert!(
        (0..100).all(|i| json["claims"][i]["failure"].as_str().unwrap().ends_with(&format!("`{}_`", id(i))))
    );
}
