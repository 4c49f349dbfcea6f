//! Links between pages that lead nowhere.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use mdbook_preprocessor::book::Book;
use pulldown_cmark::{Event, Tag, TagEnd};

use super::math::parser;

pub(super) fn broken(book: &Book) -> Vec<String> {
    let pages: Vec<(&Path, &str)> = book
        .chapters()
        .filter_map(|chapter| Some((chapter.path.as_deref()?, chapter.content.as_str())))
        .collect();
    let anchors: HashMap<&Path, Vec<String>> =
        pages.iter().map(|(path, content)| (*path, anchors(content))).collect();
    let mut faults = Vec::new();
    for (path, content) in pages {
        for event in parser(content) {
            let Event::Start(Tag::Link { dest_url, .. }) = event else { continue };
            let (file, anchor) = dest_url.split_once('#').unwrap_or((&dest_url, ""));
            let target = if file.is_empty() { path.to_owned() } else { resolve(path, file) };
            let exists = anchors
                .get(target.as_path())
                .is_some_and(|known| anchor.is_empty() || known.iter().any(|known| known == anchor));
            if !exists && !file.contains("://") {
                faults.push(format!("{}: the link to `{dest_url}` leads nowhere", path.display()));
            }
        }
    }
    faults
}

fn resolve(page: &Path, link: &str) -> PathBuf {
    let mut target = page.with_file_name("");
    for component in Path::new(link).components() {
        if component != Component::ParentDir || !target.pop() {
            target.push(component);
        }
    }
    target
}

/// The ids that mdBook gives a page's headings.
fn anchors(markdown: &str) -> Vec<String> {
    let (mut anchors, mut heading) = (Vec::new(), None);
    for event in parser(markdown) {
        match event {
            Event::Start(Tag::Heading { .. }) => heading = Some(String::new()),
            Event::Text(text) | Event::Code(text) => {
                heading.iter_mut().for_each(|heading| heading.push_str(&text))
            }
            Event::End(TagEnd::Heading(_)) => anchors.extend(heading.take()),
            _ => {}
        }
    }
    let slug = |heading: &String| {
        heading
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    anchors.iter().map(slug).collect()
}
