use super::*;

const BLOCKS: &str = "\
1. An exercise.

   {{#solution}}
   It is *half*.
   {{#note Why $x^{a_{1}}$ is {{#value a.b.half}}}}
   {{#excerpt reproductions/a/b.rs rule}}
   {{#end}}
   {{#end}}
2. Another.

{{#diagram book/a/loop.svg From *beliefs* to outcomes.}}
After it.
";

#[test]
fn embeds_values_and_keeps_text_as_text() {
    let page = build("It is {{#value a.b.half}} exactly.\n\n{{#table a.b.law}}").unwrap().chapter();
    assert_has(
        &page,
        &[
            "It is 0.5 exactly.",
            "&lt;script&gt;alert(1)&lt;/script&gt; *not* $x$",
            "// the program",
            "// what is shared",
            "<th></th><th>k<sub>t</sub></th><th>var_w</th>",
            "<td>k<sub>t+1</sub></td><td>1</td><td>2</td></tr><tr><td>&lt;θ&gt;</td><td>3</td><td>4</td>",
        ],
    );
    assert!(page.to_lowercase().contains("viewbox=") && !page.contains("<b>line"));
}

#[test]
fn math_survives_markdown() {
    let text = r"So $\bar{a}_{n} = b_{n}c'$ and $\max\{x,y\}$, with $a*b*c_1 [d](e)$ and `$code$`.";
    let page = build(text).unwrap().chapter();
    assert_eq!(page.matches("<math").count(), 3);
    assert_eq!(page.matches("<msub>").count(), 3);
    assert_has(
        &page,
        &[">{<", ">}<", "</math>,</span> with", "<mo class=\"prime\">′", "<code>$code$</code>"],
    );
    assert!(!page.contains("<em>"));
}

#[test]
fn folds_excerpts_and_diagrams_are_the_same_with_either_line_end() {
    let [page, windows] = ["\n", "\r\n"]
        .map(|end| build_with(CLAIMS, right, &format!("{PAGE}\n{BLOCKS}"), end).unwrap().chapter());
    assert_has(
        &page,
        &[
            "<details class=\"fold solution\"><summary><p>Solution</p></summary><p>It is <em>half</em>.</p>",
            "</math> is 0.5</p></summary>",
            ">if a &lt; b {\n    step();\n\n}",
            "</div></details></details></li><li><p>Another.",
            "<marker id=\"book-a-loop-svg-tip\"",
            "url(#book-a-loop-svg-tip)",
            "<p>From <em>beliefs</em> to outcomes.</p></figcaption></figure><p>After it.</p>",
        ],
    );
    assert!(!page.contains("ANCHOR") && !page.contains("?xml"));
    assert_eq!(page, windows);
}

#[test]
fn a_slider_shows_one_frame_and_each_figure_offers_its_data() {
    let built = build("{{#figure a.b.slope}}").unwrap();
    assert_has(
        &built.chapter(),
        &[
            "data-setting=\"0.5\" hidden",
            "data-setting=\"2\"><svg",
            "σ<sub>e</sub> = <b class=\"setting\">2</b>",
            "max=\"1\" value=\"1\"",
            "href=\"../figure-data/a.b.line.csv\"",
        ],
    );
    assert_eq!(
        built.read("figure-data/a.b.line.csv"),
        "\"series\",\"'=x\",\"y, \"\"net\"\"\"\n\"one & only\",0.0,1.0\n\"one & only\",1.0,\n\
         \"'@band, lower edge\",0.0,-1e-7\n\"'@band, upper edge\",0.0,2.0\n"
    );
    assert_eq!(
        built.read("figure-data/a.b.slope.csv"),
        "\"σ_e\",\"series\",\"x\",\"y\"\n0.5,\"p\",0.0,0.0\n0.5,\"p\",1.0,1.0\n2.0,\"p\",0.0,0.0\n2.0,\"p\",1.0,4.0\n"
    );
    assert_has(&built.read("figure-data/a.b.slope.svg"), &["Here σ_e = 2.", "prefers-color-scheme:dark"]);
}

#[test]
fn every_sound_link_is_accepted_and_its_anchor_exists() {
    let text = "## Named {#chosen}\n\n## Twice\n\n## Twice\n\n## It's $x$ -- so\n\n<a id=\"spot\"></a><a name=old></a>\n\n\
        [a](mailto:a@example.org) <a@example.org> [b](https://example.org/#x) [c](my%20data.csv) [d](<my data.csv?v=1>)\n\
        [e](#chosen) [f](./b.md#spot) [g](../a/b.html#old) [h](#twice-1) [i](#its-x--so) [j](../print.html)\n\
        ![k](loop.svg) <img src='loop.svg' alt='a > b'><br> `<T>` 1 < 2 <!-- <b> -->";
    assert_has(&build(text).unwrap().chapter(), &["id=\"chosen\"", "id=\"twice-1\"", "id=\"its-x--so\""]);
}

#[test]
fn a_fault_in_a_page_fails_the_build() {
    for (extra, cause) in [
        (
            "{{#value a.b.halv}}",
            "line 9: no section recorded a finite value `a.b.halv`; the nearest is `a.b.half`",
        ),
        ("{{#figure a.b.none}}", "no section recorded a figure"),
        ("{{#figure a.b.lonely}}", "two frames or more"),
        ("{{#figure a.b.late}}", "starts at frame 2"),
        ("{{#table a.b.misfit}}", "is 2 by 2, but has labels for 1 by 2"),
        ("{{#claims a.c}}", "no such claim"),
        ("{{#include nowhere.txt}}", "cannot include"),
        ("{{#excerpt reproductions/a/b.rs rul}}", "ANCHOR_END: rul`"),
        ("{{#diagram reproductions/a/b.rs A caption}}", "must be an SVG"),
        ("{{#solution}}\nText.", "line 9: this fold has no"),
        ("{{#end}}", "no fold to end"),
        ("{{#solution}} Text.\n{{#end}}", "a line of its own"),
        ("{{#valeu a.b.half}}", "not a known directive"),
        ("{{#value a.b.half", "not closed"),
        (r"$\nonsense$", "bad TeX"),
        (r"$\frac{1}{2$", "bad TeX"),
        ("[x](missing.md)", "leads nowhere"),
        ("[x](unlisted.md)", "leads nowhere"),
        ("[x](missing.csv)", "leads nowhere"),
        ("[x](../../book.toml)", "leads nowhere"),
        ("[x](b.md#missing)", "leads nowhere"),
        ("<a href=\"missing.html\">x</a>", "leads nowhere"),
        ("![x](missing.png)", "the image `missing.png` is missing"),
        ("<img src=\"missing.png\">", "the image `missing.png` is missing"),
        ("<div>\n\nText.", "`<div>` is not closed"),
        ("Run it on <file>.", "`<file>` is not closed"),
        ("<b>One\n\nparagraph</b>", "`<b>` is not closed"),
        ("<div><b></div></b>", "`<b>` is not closed before `</div>`"),
        ("Text.</span>", "closes nothing"),
        ("<div class=\"x>\nText.</div>", "is not finished"),
        ("<!-- a comment\n\nText.", "is not finished"),
        ("<script>\nlet a = 1;", "`<script>` is not closed"),
    ] {
        let error = build(extra).err().unwrap_or_default();
        assert!(error.contains(cause) && error.contains("b.md"), "{extra}: {error}");
    }
    let error = build_with(CLAIMS, right, "{{#code a.b}}", "\n").err().unwrap();
    assert!(error.contains("no page shows the claim `a.b.half`"));
}
