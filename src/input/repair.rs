//! Numbers that JSON and TOML do not allow bare, such as `.25`, `−1.5` and `NaN`, put in quotes.
//!
//! As strings they are read like any printed number, or blamed on their own keys. No line moves.

use super::number::looks_like_a_value;

fn ends_token(c: char) -> bool {
    c.is_whitespace() || "{}[],:=#\"'".contains(c)
}

/// Quotes every such number that stands outside a string.
pub(super) fn json(text: &str) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    let (mut in_string, mut escaped) = (false, false);
    while let Some(c) = rest.chars().next() {
        let length = if in_string || ends_token(c) {
            c.len_utf8()
        } else {
            rest.find(ends_token).unwrap_or(rest.len())
        };
        let token;
        (token, rest) = rest.split_at(length);
        if !in_string
            && looks_like_a_value(token)
            && serde_json::from_str::<serde_json::Value>(token).is_err()
        {
            out.extend(["\"", token, "\""]);
        } else {
            out.push_str(token);
        }
        in_string ^= c == '"' && !escaped;
        escaped = in_string && c == '\\' && !escaped;
    }
    out
}

/// Quotes the token at which the TOML parser stopped, if it is such a number.
pub(super) fn toml(text: &str, at: usize) -> Option<String> {
    let before = text.get(..at)?.trim_end_matches(|c| !ends_token(c));
    let rest = &text[before.len()..];
    let (token, after) = rest.split_at(rest.find(ends_token).unwrap_or(rest.len()));
    (looks_like_a_value(token) && !before.ends_with(['"', '\'']))
        .then(|| format!("{before}\"{token}\"{after}"))
}
