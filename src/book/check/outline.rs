//! What a finished page links to, what can be linked to in it, and whether its HTML is closed.

use std::collections::HashSet;

use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd};

use super::html::{self, Kind, beginning};

#[derive(Default)]
pub(super) struct Outline {
    pub(super) anchors: HashSet<String>,
    pub(super) links: Vec<String>,
    pub(super) images: Vec<String>,
    /// The first fault in its HTML. Later ones would only echo it.
    pub(super) fault: Option<String>,
    /// The elements now open: an HTML tag with the text there, or `None` for one of Markdown's.
    open: Vec<Option<(String, String)>>,
}

/// The Markdown that mdBook reads.
const DIALECT: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_SMART_PUNCTUATION)
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_GFM);

impl Outline {
    pub(super) fn of(markdown: &str) -> Self {
        let mut outline = Self::default();
        let (mut block, mut heading, mut slugs) = (String::new(), None, HashSet::new());
        for event in Parser::new_ext(markdown, DIALECT) {
            match event {
                Event::Start(Tag::HtmlBlock) => {}
                Event::Html(line) => block.push_str(&line),
                Event::End(TagEnd::HtmlBlock) => outline.read_html(&std::mem::take(&mut block)),
                Event::InlineHtml(tag) => outline.read_html(&tag),
                Event::Start(tag) => {
                    outline.open.push(None);
                    match tag {
                        Tag::Heading { id: Some(id), .. } => outline.anchors.extend([id.into_string()]),
                        Tag::Heading { .. } | Tag::DefinitionListTitle => heading = Some(String::new()),
                        Tag::Link { link_type: LinkType::Email, .. } => {}
                        Tag::Link { dest_url, .. } => outline.links.push(dest_url.into_string()),
                        Tag::Image { dest_url, .. } => outline.images.push(dest_url.into_string()),
                        _ => {}
                    }
                }
                Event::End(tag) => {
                    outline.close_markdown();
                    if matches!(tag, TagEnd::Heading(_) | TagEnd::DefinitionListTitle) {
                        let id = heading.take().map(|heading| unique_slug(&heading, &slugs));
                        slugs.extend(id);
                    }
                }
                Event::Text(text) | Event::Code(text) => {
                    heading.iter_mut().for_each(|heading| heading.push_str(&text));
                }
                _ => {}
            }
        }
        outline.close_markdown();
        outline.anchors.extend(slugs);
        outline
    }

    /// HTML that was opened inside an element of Markdown, or inside the page, must end with it.
    fn close_markdown(&mut self) {
        while let Some(Some((name, near))) = self.open.pop() {
            self.fault.get_or_insert(format!("bad HTML: `<{name}>` is not closed, near `{near}`"));
        }
    }

    fn read_html(&mut self, text: &str) {
        let tags = html::tags(text).unwrap_or_else(|fault| {
            self.fault.get_or_insert(fault);
            Vec::new()
        });
        for tag in tags {
            for (key, value) in &tag.attributes {
                match (tag.name.as_str(), key.to_ascii_lowercase().as_str()) {
                    (_, "id") | ("a", "name") => self.anchors.extend([value.to_string()]),
                    ("a", "href") => self.links.push(value.replace("&amp;", "&")),
                    (_, "src") => self.images.push(value.replace("&amp;", "&")),
                    _ => {}
                }
            }
            match (tag.kind, self.open.last()) {
                (Kind::Alone, _) => {}
                (Kind::Opens, _) => self.open.push(Some((tag.name, beginning(tag.onward)))),
                (Kind::Closes, Some(Some((name, _)))) if *name == tag.name => drop(self.open.pop()),
                (Kind::Closes, Some(Some((name, near)))) => {
                    let fault =
                        format!("bad HTML: `<{name}>` is not closed before `</{}>`, near `{near}`", tag.name);
                    self.fault.get_or_insert(fault);
                }
                (Kind::Closes, _) => {
                    self.fault.get_or_insert(format!("bad HTML: `</{}>` closes nothing", tag.name));
                }
            }
        }
    }
}

/// The id that mdBook gives a heading, after those that it has given.
fn unique_slug(heading: &str, taken: &HashSet<String>) -> String {
    let slug = (heading.trim().to_lowercase().replace(char::is_whitespace, "-"))
        .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "");
    let mut candidates =
        std::iter::once(slug.clone()).chain((1..=taken.len()).map(|count| format!("{slug}-{count}")));
    candidates.find(|id| !taken.contains(id)).unwrap_or_default()
}
