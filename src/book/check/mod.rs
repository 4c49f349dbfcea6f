//! Faults in the finished pages: links that lead nowhere, missing images, and HTML that is not closed.

mod html;
mod outline;

use std::collections::BTreeMap;
use std::path::Path;

use mdbook_preprocessor::book::Book;

use outline::Outline;

/// `sources` is the folder of the pages, whose other files mdBook copies into the book.
pub(super) fn faults(book: &Book, sources: &Path) -> Vec<String> {
    let pages: BTreeMap<String, Outline> = book
        .chapters()
        .filter_map(|chapter| {
            let path = chapter.path.as_ref()?.to_string_lossy().replace('\\', "/");
            Some((resolve("", &path)?, Outline::of(&chapter.content)))
        })
        .collect();
    let site = Site { pages: &pages, sources };
    let mut faults = Vec::new();
    for (page, outline) in &pages {
        let links = outline.links.iter().filter(|link| !site.has(page, link));
        let images = outline.images.iter().filter(|image| image.is_empty() || !site.has(page, image));
        let found = (outline.fault.iter().cloned())
            .chain(links.map(|link| format!("the link to `{link}` leads nowhere")))
            .chain(images.map(|image| format!("the image `{image}` is missing")));
        faults.extend(found.map(|fault| format!("{page}: {fault}")));
    }
    faults
}

struct Site<'a> {
    pages: &'a BTreeMap<String, Outline>,
    sources: &'a Path,
}

impl Site<'_> {
    /// Whether an address on `page` leads somewhere. One outside the book is taken on trust.
    fn has(&self, page: &str, address: &str) -> bool {
        if is_external(address) {
            return true;
        }
        let (file, anchor) = address.split_once('#').unwrap_or((address, ""));
        let (file, anchor) = (decoded(file.split('?').next().unwrap_or(file)), decoded(anchor));
        let Some(target) = (if file.is_empty() { Some(page.into()) } else { resolve(page, &file) }) else {
            return false;
        };
        let source = target.strip_suffix(".html").map_or(target.clone(), |stem| format!("{stem}.md"));
        match self.pages.get(&source) {
            Some(outline) => matches!(anchor.as_str(), "" | "top") || outline.anchors.contains(&anchor),
            // mdBook makes these two, and copies no Markdown.
            None if matches!(target.as_str(), "index.html" | "print.html") => true,
            None => !target.ends_with(".md") && self.sources.join(target).is_file(),
        }
    }
}

/// Whether it begins with a host, or with a scheme such as `https:` or `mailto:`.
fn is_external(address: &str) -> bool {
    let is_scheme = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "+.-".contains(c))
    };
    address.starts_with("//") || address.split_once(':').is_some_and(|(name, _)| is_scheme(name))
}

/// Reads `%20` and its kind.
fn decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or("").as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The path from the book's root, or none if the link leaves the book.
fn resolve(page: &str, link: &str) -> Option<String> {
    let mut parts: Vec<&str> = page.split('/').collect();
    parts.pop();
    for part in link.split('/') {
        match part {
            "" => return None,
            "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}
