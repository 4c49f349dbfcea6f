//! Files in pages: whole programs, the marked lines of one, and diagrams.

use std::path::Path;

use super::paths::{binary, section_path};
use crate::exhibit::notation::escape_markup;
use crate::harness::id::prefix;

/// The folders that travel inside the command.
const FOLDERS: [&str; 3] = ["book/", "examples/", "reproductions/"];

/// The same text, whichever system saved it.
pub(super) fn plain(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n")
}

fn read(root: &Path, path: &str) -> Result<String, String> {
    let text = std::fs::read_to_string(root.join(path));
    let text = text.map_err(|error| match FOLDERS.iter().any(|folder| path.starts_with(folder)) {
        true => format!("cannot include `{path}`: {error}"),
        false => format!("cannot include `{path}`: it is not under {}", FOLDERS.join(", ")),
    })?;
    Ok(plain(&text).trim_end().into())
}

/// The name on a line such as `// ANCHOR: name`.
fn anchor<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let comment = line.trim_start().strip_prefix("//").or_else(|| line.trim_start().strip_prefix('#'))?;
    Some(comment.trim_start().strip_prefix(keyword)?.strip_prefix(':')?.trim())
}

fn is_unmarked(line: &&str) -> bool {
    anchor(line, "ANCHOR").or_else(|| anchor(line, "ANCHOR_END")).is_none()
}

/// A file without the lines that mark its excerpts.
pub(super) fn whole(root: &Path, path: &str) -> Result<String, String> {
    Ok(read(root, path)?.lines().filter(is_unmarked).collect::<Vec<_>>().join("\n"))
}

fn fenced(path: &str, code: &str) -> String {
    let language = match path.rsplit_once('.') {
        Some((_, "rs")) => "rust,noplayground",
        Some((_, "toml")) => "toml",
        _ => "text",
    };
    format!("\n\n````{language}\n{code}\n````\n\n")
}

pub(super) fn excerpt(root: &Path, path: &str, name: &str) -> Result<String, String> {
    let text = read(root, path)?;
    let lines: Vec<&str> = text.lines().collect();
    let marks = |keyword: &str| -> Vec<usize> {
        (0..lines.len()).filter(|&at| anchor(lines[at], keyword) == Some(name)).collect()
    };
    let lines: Vec<&str> = match (&marks("ANCHOR")[..], &marks("ANCHOR_END")[..]) {
        (&[first], &[last]) if first + 1 < last => {
            lines[first..last].iter().copied().filter(is_unmarked).collect()
        }
        _ => {
            return Err(format!(
                "`{path}` must have some lines between one `// ANCHOR: {name}` and one `// ANCHOR_END: {name}`"
            ));
        }
    };
    let written = lines.iter().filter(|line| !line.trim().is_empty());
    let indent =
        written.map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).min().unwrap_or(0);
    let code: Vec<&str> = lines.iter().map(|line| line.get(indent..).unwrap_or("")).collect();
    Ok(format!(
        "<div class=\"excerpt\">{}<p class=\"origin\">From <code>{}</code></p></div>\n",
        fenced(path, &code.join("\n")),
        escape_markup(path)
    ))
}

/// The command that reruns a section, its program, and the modules that the program declares.
pub(super) fn program(root: &Path, section: &str) -> Result<String, String> {
    let mut paths = vec![format!("reproductions/{}", section_path(section, "rs"))];
    let mut elsewhere = None;
    for line in read(root, &paths[0])?.lines() {
        if let Some(module) = line.strip_prefix("mod ").and_then(|rest| rest.strip_suffix(';')) {
            let file = elsewhere.map_or_else(|| format!("{module}.rs"), String::from);
            paths.push(match file.strip_prefix("../") {
                Some(file) => format!("reproductions/{file}"),
                None => format!("reproductions/{}/{file}", prefix(section, 1)),
            });
        }
        elsewhere = line.strip_prefix("#[path = \"").and_then(|rest| rest.strip_suffix("\"]"));
    }
    let mut out = format!(
        "<div class=\"program\">\n\n## Code\n\nRerun this section with either command. The second needs a checkout.\n\n\
         ```sh\ntownsend verify {section}.\ncargo run --features sections --bin {}\n```\n\n",
        binary(section),
    );
    for path in &paths {
        let code = fenced(path, &whole(root, path)?);
        out += &format!("<details><summary><code>{path}</code></summary>{code}</details>\n");
    }
    Ok(out + "</div>\n")
}

/// The drawing goes into the page itself, so that `currentColor` follows the theme. The caption is Markdown.
pub(super) fn diagram(root: &Path, path: &str, caption: &str) -> Result<String, String> {
    let text = read(root, path)?;
    let svg = text.find("<svg").map(|start| &text[start..]);
    let Some(svg) = svg.filter(|svg| svg.contains("viewBox") && svg.contains("<title")) else {
        return Err(format!("`{path}` must be an SVG with a `viewBox` and a `<title>`"));
    };
    // A blank line would end the HTML.
    let mut svg = svg.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    // The print page holds every diagram, so no two may share an id.
    let owner = path.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let ids: Vec<String> =
        svg.split(" id=\"").skip(1).filter_map(|rest| Some(rest.split_once('"')?.0.into())).collect();
    for id in ids {
        for (before, after) in [(" id=\"", "\""), ("url(#", ")"), ("href=\"#", "\""), ("labelledby=\"", "\"")]
        {
            svg = svg.replace(&format!("{before}{id}{after}"), &format!("{before}{owner}-{id}{after}"));
        }
    }
    Ok(format!("<figure class=\"diagram\">{svg}<figcaption>\n\n{caption}\n\n</figcaption></figure>\n"))
}
