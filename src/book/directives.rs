//! Expands `{{#name argument}}` in a page. The manual's page on extending the project lists them.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::html::html_table;
use super::paths::{binary, section_path};
use super::{Pages, claims, overview};
use crate::exhibit::notation::{escape_markup, significant, typeset};
use crate::exhibit::plot;
use crate::harness::id::prefix;
use crate::harness::record::Evidence;
use crate::harness::{Outcome, Record, Verdict};
use crate::input::nearest;

pub(super) struct Embedder<'a> {
    pages: &'a Pages,
    root: &'a Path,
    /// The way up from the current page to the book's root.
    up: String,
    /// The claims shown, the errata explained and the sections whose code is shown.
    shown: HashSet<&'a str>,
    explained: HashSet<&'a str>,
    listed: HashSet<String>,
}

impl<'a> Embedder<'a> {
    pub(super) fn new(pages: &'a Pages, root: &'a Path) -> Self {
        Self {
            pages,
            root,
            up: String::new(),
            shown: HashSet::new(),
            explained: HashSet::new(),
            listed: HashSet::new(),
        }
    }

    pub(super) fn expand(&mut self, page: &Path, text: &str) -> Result<String, String> {
        self.up = "../".repeat(page.components().count() - 1);
        let (mut out, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once("{{#") {
            let line = text[..text.len() - after.len()].lines().count();
            if let Some(before) = before.strip_suffix('\\') {
                out.extend([before, "{{#"]);
                rest = after;
                continue;
            }
            let (directive, after) =
                after.split_once("}}").ok_or_else(|| format!("line {line}: a directive is not closed"))?;
            let expansion =
                self.directive(page, directive).map_err(|fault| format!("line {line}: {fault}"))?;
            out.extend([before, &expansion]);
            rest = after;
        }
        Ok(out + rest)
    }

    fn directive(&mut self, page: &Path, directive: &str) -> Result<String, String> {
        let Pages { suite, run } = self.pages;
        match directive.split_whitespace().collect::<Vec<_>>()[..] {
            ["value", id] => self.value(id, 4),
            ["value", id, digits] => self.value(
                id,
                digits
                    .parse()
                    .ok()
                    .filter(|digits| (1..=17).contains(digits))
                    .ok_or("the digits must be from 1 to 17")?,
            ),
            ["table", id] => self.table(id),
            ["figure", id] => self.figure(id),
            ["claims", id] => {
                let outcomes = self.outcomes(id, |_| true)?;
                self.shown.extend(outcomes.iter().map(|outcome| outcome.id.as_str()));
                Ok(claims::render(&outcomes))
            }
            ["erratum", id] => {
                let outcomes = self.outcomes(id, |outcome| !outcome.notes.erratum.is_empty())?;
                self.explained.extend(outcomes.iter().map(|outcome| outcome.id.as_str()));
                Ok(claims::render_erratum(&outcomes, &self.up))
            }
            ["code", section] if section_path(section, "md") == page.to_string_lossy().replace('\\', "/") => {
                self.code(section)
            }
            ["code", section] => {
                Err(format!("the code of `{section}` belongs on the page {}", section_path(section, "md")))
            }
            ["include", path] => self.read(path),
            ["scorecard"] => Ok(overview::scorecard(suite, &run.report, &self.up)),
            ["coverage"] => Ok(overview::coverage(suite, &run.report, &self.up)),
            ["parameters", model] => overview::parameters(model),
            _ => Err(format!("`{{{{#{directive}}}}}` is not a known directive")),
        }
    }

    /// What the book has left out.
    pub(super) fn omissions(&self) -> Vec<String> {
        let Pages { suite, run } = self.pages;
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
        let unlisted = suite.sections.iter().filter(|section| !self.listed.contains(section.id()));
        faults.extend(unlisted.map(|section| format!("no page shows the code of `{}`", section.id())));
        faults
    }

    fn outcomes(&self, id: &str, wanted: impl Fn(&Outcome) -> bool) -> Result<Vec<&'a Outcome>, String> {
        let under = |outcome: &Outcome| {
            outcome.id.strip_prefix(id).is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        let outcomes: Vec<_> = self
            .pages
            .run
            .report
            .outcomes()
            .iter()
            .filter(|outcome| under(outcome) && wanted(outcome))
            .collect();
        if outcomes.is_empty() { Err(format!("there is no such claim as `{id}`")) } else { Ok(outcomes) }
    }

    fn recorded<T>(
        &self,
        id: &str,
        of_kind: impl Fn(&'a Record) -> &'a BTreeMap<String, T>,
    ) -> Option<&'a T> {
        self.pages.run.records.iter().find_map(|record| of_kind(record).get(id))
    }

    /// A section that failed may have recorded nothing, and the book must still show the failure.
    fn missing(&self, kind: &str, id: &str) -> Result<String, String> {
        if self.outcomes(prefix(id, 2), |outcome| outcome.verdict == Verdict::Failed).is_ok() {
            return Ok("<span class=\"verdict failed\">not computed</span>".into());
        }
        let records = self.pages.run.records.iter();
        let known = records.flat_map(|record| {
            record
                .shown
                .keys()
                .chain(record.findings.stated.keys())
                .chain(record.tables.keys())
                .chain(record.figures.keys())
        });
        let guess = nearest(id, known.map(String::as_str))
            .map_or(String::new(), |near| format!("; the nearest is `{near}`"));
        Err(format!("no section recorded a {kind} `{id}`{guess}"))
    }

    fn value(&self, id: &str, digits: usize) -> Result<String, String> {
        match (self.recorded(id, |record| &record.shown), self.recorded(id, |record| &record.findings.stated))
        {
            (Some(x), _) | (_, Some(Evidence::Number(x))) if x.is_finite() => {
                Ok(typeset(&significant(*x, digits)))
            }
            _ => self.missing("finite value", id),
        }
    }

    fn table(&self, id: &str) -> Result<String, String> {
        let Some(table) = self.recorded(id, |record| &record.tables) else {
            return self.missing("table", id);
        };
        let header: Vec<String> = table.header.iter().map(|heading| escape_markup(heading)).collect();
        let cell = |x: &f64| typeset(&significant(*x, if x.abs() < 1e-4 { 2 } else { 6 }));
        let rows = table.rows.iter().map(|(label, values)| {
            std::iter::once(escape_markup(label)).chain(values.iter().map(cell)).collect()
        });
        Ok(html_table("numbers", &header, rows))
    }

    fn figure(&self, id: &str) -> Result<String, String> {
        let Some(figure) = self.recorded(id, |record| &record.figures) else {
            return self.missing("figure", id);
        };
        let (svg, caption) = (plot::render(std::slice::from_ref(figure))?, escape_markup(&figure.caption));
        Ok(format!(
            "<figure>{svg}<figcaption>{caption} <a href=\"{}{}#code\">Code</a></figcaption></figure>",
            self.up,
            section_path(id, "html")
        ))
    }

    /// The command that reruns a section, its program, and the modules that the program declares.
    fn code(&mut self, section: &str) -> Result<String, String> {
        let path = format!("reproductions/{}", section_path(section, "rs"));
        let program = self.read(&path)?;
        let listing = |path: &str, code: &str| {
            format!(
                "<details><summary><code>{path}</code></summary>\n\n````rust,noplayground\n{code}\n````\n\n</details>\n"
            )
        };
        let mut out = format!(
            "## Code\n\nRerun this section with either command. The second needs a checkout.\n\n\
             ```sh\ntownsend verify {section}.\ncargo run --release --features sections --bin {}\n```\n\n{}",
            binary(section),
            listing(&path, &program)
        );
        for module in program.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')) {
            let path = format!("reproductions/{}/{module}.rs", prefix(section, 1));
            out += &listing(&path, &self.read(&path)?);
        }
        self.listed.insert(section.into());
        Ok(out)
    }

    fn read(&self, path: &str) -> Result<String, String> {
        let text = std::fs::read_to_string(self.root.join(path))
            .map_err(|error| format!("cannot include `{path}`: {error}"))?;
        Ok(text.trim_end().into())
    }
}
