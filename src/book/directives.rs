//! Expands `{{#name argument}}` in a page. The manual's page on writing lists them.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use super::exhibits::{self, Placement};
use super::html::number;
use super::paths::section_path;
use super::results::Results;
use super::{cards, includes, overview};
use crate::harness::Verdict;

/// The directives that give a block, which no text can share a line with.
const BLOCKS: [&str; 5] = ["solution", "note", "end", "excerpt", "diagram"];

pub(super) struct Embedder<'a> {
    results: &'a Results,
    root: &'a Path,
    /// The way up from the current page to the book's root.
    up: String,
    /// The lines of the current page where folds began that have not ended.
    open_folds: Vec<usize>,
    /// The claims shown, the errata explained and the sections whose code is shown.
    shown: HashSet<&'a str>,
    explained: HashSet<&'a str>,
    listed: HashSet<String>,
    /// The files that the figures offer, by their paths among the pages.
    pub(super) files: BTreeMap<String, String>,
}

/// A directive's text and what follows it. Braces nest, as they do in a caption's TeX.
fn split_directive(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0usize;
    for (at, c) in text.char_indices() {
        match c {
            '{' => depth += 1,
            '}' if depth == 0 => return Some((&text[..at], text[at..].strip_prefix("}}")?)),
            '}' => depth -= 1,
            _ => {}
        }
    }
    None
}

impl<'a> Embedder<'a> {
    pub(super) fn new(results: &'a Results, root: &'a Path) -> Self {
        Self {
            results,
            root,
            up: String::new(),
            open_folds: Vec::new(),
            shown: HashSet::new(),
            explained: HashSet::new(),
            listed: HashSet::new(),
            files: BTreeMap::new(),
        }
    }

    /// The page with its directives expanded, or every fault among them.
    pub(super) fn expand(&mut self, page: &Path, text: &str) -> Result<String, Vec<String>> {
        self.up = "../".repeat(page.components().count() - 1);
        let mut faults = Vec::new();
        let out = self.expand_text(page, &includes::plain(text), 1, &mut faults);
        faults.extend(
            self.open_folds.drain(..).map(|line| format!("line {line}: this fold has no `{{{{#end}}}}`")),
        );
        if faults.is_empty() { Ok(out) } else { Err(faults) }
    }

    fn expand_text(
        &mut self,
        page: &Path,
        text: &str,
        first_line: usize,
        faults: &mut Vec<String>,
    ) -> String {
        let (mut out, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once("{{#") {
            if let Some(before) = before.strip_suffix('\\') {
                out.extend([before, "{{#"]);
                rest = after;
                continue;
            }
            let so_far = &text[..text.len() - rest.len() + before.len()];
            let line = first_line + so_far.matches('\n').count();
            let Some((directive, after)) = split_directive(after) else {
                faults.push(format!("line {line}: a directive is not closed"));
                break;
            };
            // A title or a caption may quote a value.
            let directive = self.expand_text(page, directive, line, faults);
            let words: Vec<&str> = directive.split_whitespace().collect();
            let indent = so_far.rsplit('\n').next().unwrap_or("");
            let is_alone = indent.trim().is_empty() && after.lines().next().unwrap_or("").trim().is_empty();
            let expansion = match words.first().filter(|name| BLOCKS.contains(name)) {
                Some(name) if !is_alone => Err(format!("`{{{{#{name}}}}}` must stand on a line of its own")),
                _ => self.directive(page, line, &words),
            };
            match expansion {
                // In an item of a list, every line needs the item's indent.
                Ok(html) if is_alone => out.extend([before, &html.replace('\n', &format!("\n{indent}"))]),
                Ok(html) => out.extend([before, &html]),
                Err(fault) => faults.push(format!("line {line}: {fault}")),
            }
            rest = after;
        }
        out + rest
    }

    fn directive(&mut self, page: &Path, line: usize, words: &[&str]) -> Result<String, String> {
        let results = self.results;
        match *words {
            ["value", id] => self.value(id, "4"),
            ["value", id, digits] => self.value(id, digits),
            ["table", id] => match results.recorded(id, |record| &record.tables) {
                Some(table) => exhibits::table(table).map_err(|fault| format!("the table `{id}` {fault}")),
                None => results.missing("table", id),
            },
            ["figure", id] => self.figure(id),
            ["claims", id] => {
                let outcomes = results.outcomes(id, |_| true)?;
                self.shown.extend(outcomes.iter().map(|outcome| outcome.id.as_str()));
                Ok(cards::render(results, &outcomes))
            }
            ["erratum", id] => {
                let outcomes = results.outcomes(id, |outcome| !outcome.notes.erratum.is_empty())?;
                self.explained.extend(outcomes.iter().map(|outcome| outcome.id.as_str()));
                Ok(cards::render_erratum(results, &outcomes, &self.up))
            }
            ["code", section] if section_path(section, "md") == page.to_string_lossy().replace('\\', "/") => {
                self.listed.insert(section.into());
                includes::program(self.root, section)
            }
            ["code", section] => {
                Err(format!("the code of `{section}` belongs on the page {}", section_path(section, "md")))
            }
            ["include", path] => includes::whole(self.root, path),
            ["excerpt", path, name] => includes::excerpt(self.root, path, name),
            ["diagram", path, _, ..] => includes::diagram(self.root, path, &words[2..].join(" ")),
            ["solution"] => Ok(self.fold(line, "solution", "Solution")),
            ["note", _, ..] => Ok(self.fold(line, "aside", &words[1..].join(" "))),
            ["end"] => match self.open_folds.pop() {
                Some(_) => Ok("\n</details>\n".into()),
                None => Err("`{{#end}}` has no fold to end".into()),
            },
            ["scorecard"] => Ok(overview::scorecard(results, &self.up)),
            ["coverage"] => Ok(overview::coverage(results, &self.up)),
            ["parameters", model] => overview::parameters(model),
            _ => Err(format!("`{{{{#{}}}}}` is not a known directive", words.join(" "))),
        }
    }

    fn value(&self, id: &str, digits: &str) -> Result<String, String> {
        let digits = digits.parse().ok().filter(|digits| (1..=17).contains(digits));
        let digits = digits.ok_or("the digits must be from 1 to 17")?;
        self.results
            .value(id)
            .map_or_else(|| self.results.missing("finite value", id), |x| Ok(number(x, digits)))
    }

    fn figure(&mut self, id: &str) -> Result<String, String> {
        let (results, placement) = (self.results, Placement { id, up: &self.up });
        let drawing = match (
            results.recorded(id, |record| &record.figures),
            results.recorded(id, |record| &record.sliders),
        ) {
            (Some(figure), None) => placement.figure(figure)?,
            (None, Some(slider)) => placement.slider(slider)?,
            (Some(_), Some(_)) => return Err(format!("`{id}` is both a figure and a slider")),
            (None, None) => return results.missing("figure", id),
        };
        self.files.extend(drawing.files);
        Ok(drawing.html)
    }

    /// The blank lines let the title and the contents be Markdown.
    fn fold(&mut self, line: usize, class: &str, title: &str) -> String {
        self.open_folds.push(line);
        format!("<details class=\"fold {class}\"><summary>\n\n{title}\n\n</summary>\n")
    }

    /// What the book has left out.
    pub(super) fn omissions(&self) -> Vec<String> {
        let Results { suite, run } = self.results;
        let mut faults = Vec::new();
        for outcome in run.report.outcomes() {
            // The scorecard shows every failure, even one that belongs to no page.
            if !self.shown.contains(outcome.id.as_str()) && outcome.verdict != Verdict::Failed {
                faults.push(format!("no page shows the claim `{}`", outcome.id));
            }
            if !outcome.notes.erratum.is_empty() && !self.explained.contains(outcome.id.as_str()) {
                faults.push(format!("the erratum `{}` is not on the errata page", outcome.id));
            }
        }
        let entries = run.report.outcomes().iter().filter(|outcome| outcome.published.is_some());
        let unlabelled: BTreeSet<&str> = (entries.filter(|outcome| outcome.notes.labels.is_empty()))
            .filter_map(|outcome| Some(outcome.id.split_once('[')?.0))
            .collect();
        faults.extend(unlabelled.iter().map(|id| {
            format!(
                "`{id}` has no labels: in claims.toml, give a list `rows`, and a matrix `rows` and `columns`"
            )
        }));
        let unlisted = suite.sections.iter().filter(|section| !self.listed.contains(section.id()));
        faults.extend(unlisted.map(|section| format!("no page shows the code of `{}`", section.id())));
        faults
    }
}
