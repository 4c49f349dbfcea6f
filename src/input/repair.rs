//! Numbers that JSON and TOML do not allow bare, such as `.25`, `−1.5` and `NaN`, put in quotes.
//!
//! As strings they are read like any printed number, or blamed on their own keys. No line moves.

use super::number::looks_like_a_value;

fn ends_token(c: char) -> bool {
    c.is_whitespace() || "{}[],:=#\"'".contains(c)
}

/// Quotes every such number that stands outside a string, or every number at all, to keep its digits.
pub(super) fn json(text: &str, every_number: bool) -> String {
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
            && token != "null"
            && (every_number || serde_json::from_str::<serde_json::Value>(token).is_err())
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

/// Quotes every value that looks like a number, in one pass. TOML's own numbers are read as text anyway.
pub(super) fn toml(text: &str) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    // Whether each open bracket is a list's, and whether a value comes next.
    let (mut lists, mut is_value) = (Vec::new(), false);
    while let Some(c) = rest.chars().next() {
        let length = match c {
            '"' | '\'' => toml_string_length(rest),
            '#' => rest.find('\n').unwrap_or(rest.len()),
            _ if c != ':' && ends_token(c) => c.len_utf8(),
            _ => rest.find(|c| c != ':' && ends_token(c)).unwrap_or(rest.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        match c {
            '=' => is_value = true,
            '[' | '{' => {
                is_value &= c == '[';
                lists.push(is_value);
            }
            ']' | '}' => drop(lists.pop()),
            ',' | '\n' => is_value = lists.last() == Some(&true),
            _ if is_value && !ends_token(c) && looks_like_a_value(token) => {
                out.extend(["\"", token, "\""]);
                continue;
            }
            _ => {}
        }
        out.push_str(token);
    }
    out
}

/// The length of the string that starts the text, with its quotes.
fn toml_string_length(text: &str) -> usize {
    let quote = if text.starts_with("\"\"\"") || text.starts_with("'''") { &text[..3] } else { &text[..1] };
    let (bytes, mut at) = (text.as_bytes(), quote.len());
    while at < bytes.len() && !bytes[at..].starts_with(quote.as_bytes()) {
        at += if bytes[at] == b'\\' && bytes[0] == b'"' { 2 } else { 1 };
    }
    // A string in three quotes may end with one or two of its own.
    let closing = bytes
        .iter()
        .skip(at)
        .take(if quote.len() == 3 { 5 } else { 1 })
        .take_while(|&&byte| byte == bytes[0]);
    (at + closing.count()).min(bytes.len())
}
