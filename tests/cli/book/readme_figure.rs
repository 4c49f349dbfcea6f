//! The committed figures that the README shows must be the ones that the book draws.

use std::path::Path;

use super::{BOOK, files};

const COORDINATES: [&str; 7] = ["points", "x", "y", "x1", "y1", "x2", "y2"];

/// Whether two texts have the same words, and numbers that differ by no more than `allowed` says.
fn is_near(a: &str, b: &str, allowed: fn(f64) -> f64) -> bool {
    let [a, b] =
        [a, b].map(|text| text.split([' ', ',']).map(|word| word.trim_end_matches('.')).collect::<Vec<_>>());
    let agree = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(x), Ok(y)) => (x - y).abs() <= allowed(x),
        _ => a == b,
    };
    a.len() == b.len() && a.iter().zip(&b).all(agree)
}

/// On another platform a coordinate may round the other way, and so may the three digits of the description.
fn is_the_same_picture(a: &str, b: &str) -> bool {
    let documents = [a, b].map(|svg| roxmltree::Document::parse(svg).unwrap());
    let [a, b] = documents
        .each_ref()
        .map(|svg| svg.descendants().filter(|node| node.is_element()).collect::<Vec<_>>());
    a.len() == b.len()
        && a.iter().zip(&b).all(|(a, b)| {
            let [words, others] = [a, b].map(|node| node.text().unwrap_or("").trim());
            a.tag_name() == b.tag_name()
                && (words == others
                    || a.has_tag_name("desc") && is_near(words, others, |x| 0.011 * x.abs() + 1e-12))
                && a.attributes().len() == b.attributes().len()
                && a.attributes().all(|ours| {
                    b.attribute(ours.name()).is_some_and(|theirs| {
                        ours.value() == theirs
                            || COORDINATES.contains(&ours.name()) && is_near(ours.value(), theirs, |_| 1.0)
                    })
                })
        })
}

#[test]
fn it_is_the_one_that_the_book_draws() {
    let mut committed = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("book/readme"));
    committed.retain(|name, _| name.ends_with(".svg") && !name.starts_with('.'));
    assert!(!committed.is_empty());
    for (name, bytes) in committed {
        let built =
            BOOK.get(&format!("figure-data/{name}")).unwrap_or_else(|| panic!("no page shows {name}"));
        assert!(
            is_the_same_picture(&String::from_utf8_lossy(&bytes), &String::from_utf8_lossy(built)),
            "the figure has changed: run `townsend book`, and copy townsend-book/figure-data/{name} into book/readme"
        );
    }
}

#[test]
fn only_rounding_and_line_ends_may_differ() {
    let svg = "<svg>\n<desc>p: 0.125 at 1.</desc>\n<text x='5'>10</text>\n<polyline opacity='1' points='1,20 3,40'/></svg>";
    for (old, new, is_same) in [
        ("\n", "\r\n", true),
        ("3,40", "3,41", true),
        ("0.125", "0.126", true),
        ("3,40", "3,42", false),
        (" 3,40", "", false),
        ("0.125", "0.13", false),
        (">10<", ">11<", false),
        ("opacity='1'", "opacity='0'", false),
    ] {
        assert_eq!(is_the_same_picture(svg, &svg.replace(old, new)), is_same, "{old} to {new}");
    }
}
