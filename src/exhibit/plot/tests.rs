use super::*;

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| Some(node.text()?.to_owned())).collect()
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
        let figure = Figure::new("c <&", "x\u{1}", "y").path("p </svg>", values);
        let figures = [figure.clone(), figure.log_x().log_y()];
        for svg in [render(&figures), render_panel(&figures, 0), render_panel(&[], 3)].map(Result::unwrap) {
            assert!(roxmltree::Document::parse(&standalone(&svg)).is_ok() && !svg.contains("NaN"), "{svg}");
        }
    }
}

#[test]
fn frames_share_their_axes() {
    let frames = [1.0, 100.0].map(|top| Figure::new("c", "x", "y").path("p", [0.0, top]));
    let drawn = render_frames(&frames).unwrap();
    assert_eq!(texts(&drawn[0]), texts(&drawn[1]));
    assert!(texts(&drawn[0]).contains(&"100".into()) && drawn[0] != drawn[1]);
    assert!(render_frames(&[frames[0].clone(), frames[1].clone().log_y()]).is_err());
}

#[test]
fn panels_have_titles_and_share_one_legend() {
    let panel = |title: &str| Figure::new(title, "period", "");
    let figures = [
        panel("capital").path("demand", [0.0, 1.0]).path("noise", [1.0, 0.0]),
        panel("price").path("noise", [2.0, 0.0]),
        panel("output").path("demand", [0.0, 3.0]),
    ];
    let svg = render_panel(&figures, 2).unwrap();
    for word in ["capital", "price", "output", "demand", "noise"] {
        assert_eq!(texts(&svg).iter().filter(|text| *text == word).count(), 1, "{word}");
    }
    // Each is in two panels and the legend, though `noise` comes first in one of them.
    assert_eq!(["#0072B2", "#D55E00"].map(|colour| svg.matches(colour).count()), [3, 3]);
    assert!(svg.contains("width=\"600\" height=\"459\""), "{svg}");
}
