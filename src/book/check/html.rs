//! The tags in a stretch of HTML.

pub(super) struct Tag<'a> {
    /// In lower case.
    pub(super) name: String,
    pub(super) kind: Kind,
    pub(super) attributes: Vec<(&'a str, &'a str)>,
    /// The text from the tag on.
    pub(super) onward: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Opens,
    Closes,
    Alone,
}

const VOID: [&str; 13] =
    ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"];

/// Enough of a text to find it by.
pub(super) fn beginning(text: &str) -> String {
    text.chars().take_while(|&c| c != '\n').take(60).collect()
}

pub(super) fn tags(html: &str) -> Result<Vec<Tag<'_>>, String> {
    let (mut tags, mut rest) = (Vec::new(), html);
    while let Some(at) = rest.find('<') {
        let onward = &rest[at..];
        let unfinished = || format!("bad HTML: `{}` is not finished", beginning(onward));
        if let Some(comment) = onward.strip_prefix("<!--") {
            rest = comment.split_once("-->").ok_or_else(unfinished)?.1;
        } else if onward[1..].trim_start_matches('/').starts_with(|c: char| c.is_ascii_alphabetic()) {
            let tag;
            (tag, rest) = read_tag(onward).ok_or_else(unfinished)?;
            if tag.kind == Kind::Opens && matches!(tag.name.as_str(), "script" | "style") {
                rest =
                    &rest[rest.to_ascii_lowercase().find(&format!("</{}", tag.name)).unwrap_or(rest.len())..];
            }
            tags.push(tag);
        } else {
            rest = &onward[1..];
        }
    }
    Ok(tags)
}

/// The tag that a text begins with, and the text after it.
fn read_tag(onward: &str) -> Option<(Tag<'_>, &str)> {
    fn word(text: &str) -> Option<(&str, &str)> {
        text.find(|c: char| c.is_whitespace() || "/>=<".contains(c))
            .filter(|&end| end > 0)
            .map(|end| text.split_at(end))
    }
    let closing = onward.strip_prefix("</");
    let (name, mut rest) = word(closing.unwrap_or(&onward[1..]))?;
    let (name, mut attributes) = (name.to_ascii_lowercase(), Vec::new());
    loop {
        rest = rest.trim_start();
        if let Some(after) = rest.strip_prefix('>').or_else(|| rest.strip_prefix("/>")) {
            let kind = match closing {
                Some(_) => Kind::Closes,
                None if rest.starts_with('/') || VOID.contains(&name.as_str()) => Kind::Alone,
                None => Kind::Opens,
            };
            return Some((Tag { name, kind, attributes, onward }, after));
        }
        let key;
        (key, rest) = word(rest)?;
        if let Some(assigned) = rest.trim_start().strip_prefix('=').map(str::trim_start) {
            let value;
            (value, rest) = match assigned.chars().next()? {
                quote @ ('"' | '\'') => assigned[1..].split_once(quote)?,
                _ => assigned.split_at(assigned.find(|c: char| c.is_whitespace() || c == '>')?),
            };
            attributes.push((key, value));
        }
    }
}
