//! Small pieces of HTML that several directives use.

/// A table that scrolls sideways on a narrow screen. Cells are HTML.
pub(super) fn html_table(
    class: &str,
    header: &[String],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let row = |tag: &str, cells: &[String]| {
        format!("<tr>{}</tr>", cells.iter().map(|cell| format!("<{tag}>{cell}</{tag}>")).collect::<String>())
    };
    let head =
        if header.is_empty() { String::new() } else { format!("<thead>{}</thead>", row("th", header)) };
    let body: String = rows.into_iter().map(|cells| row("td", &cells)).collect();
    format!("<div class=\"scroll\"><table class=\"{class}\">{head}<tbody>{body}</tbody></table></div>")
}
