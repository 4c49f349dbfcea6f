//! What a paper prints, as tables of claims.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::harness::claims::{Claim, Claims, Kind, MAX_CLAIMS, too_many_claims};
use crate::harness::report::Picture;
use crate::input::grid::Grid;
use crate::input::sheet::{self, Address, Content};
use crate::input::{Document, Syntax, cell::Style, quoted, tables};
use crate::{Error, Result};

/// One table's claims, or a whole list's.
#[derive(Default)]
pub(super) struct Block {
    /// What its ids begin with in a folder: its file's name.
    pub(super) file: String,
    /// Its file, from the folder if it is in one.
    pub(super) path: PathBuf,
    /// What follows that in its ids, if its file has several tables.
    pub(super) name: String,
    /// Other names for it, such as its label and the file that it was input from.
    pub(super) aliases: Vec<String>,
    pub(super) claims: Vec<Claim>,
    /// One for each claim, or none for a list.
    pub(super) addresses: Vec<Address>,
    pub(super) picture: Option<Picture>,
    /// The file of a list, for the places of its warnings.
    pub(super) source: String,
}

impl Block {
    pub(super) fn has_labels(&self) -> bool {
        !self.addresses.is_empty()
    }

    /// The id without the table's name.
    pub(super) fn short_id<'a>(&self, id: &'a str) -> &'a str {
        id.strip_prefix(&self.name)
            .and_then(|rest| rest.strip_prefix('.'))
            .filter(|_| !self.name.is_empty())
            .unwrap_or(id)
    }

    pub(super) fn title(&self) -> String {
        [&self.file, &self.name]
            .into_iter()
            .filter(|part| !part.is_empty())
            .cloned()
            .collect::<Vec<_>>()
            .join(".")
    }

    pub(super) fn retain(&mut self, keep: &[bool]) {
        fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
            let mut keep = keep.iter();
            items.retain(|_| keep.next() == Some(&true));
        }
        retain(&mut self.claims, keep);
        retain(&mut self.addresses, keep);
        self.picture.iter_mut().for_each(|picture| retain(&mut picture.cells, keep));
    }
}

#[derive(Default)]
pub(super) struct Published {
    pub(super) blocks: Vec<Block>,
    pub(super) warnings: Vec<String>,
    /// The files that it inputs.
    pub(super) inputs: Vec<String>,
}

pub(super) fn stem(path: &Path) -> String {
    path.file_stem().map_or(String::new(), |stem| stem.to_string_lossy().into())
}

impl Published {
    /// No blocks mean that the file has no numbers. With `any_object`, plain values in JSON or TOML count as a list.
    pub(super) fn read(document: &Document, any_object: bool) -> Result<Self> {
        let is_output = any_object
            && document.syntax() == Syntax::Toml
            && !document.text.to_lowercase().contains("claim");
        let list = if is_output { None } else { Claims::parse_if_listed(document)? };
        let mut published = match list {
            Some(list) => Self::from_list(list, document),
            None => Self::from_tables(document, any_object)?,
        };
        published.warnings.extend(document.warning());
        Ok(published)
    }

    pub(super) fn require_claims(self, document: &Document) -> Result<Self> {
        let problem = match document.syntax() {
            _ if !self.blocks.is_empty() => return Ok(self),
            Syntax::Json => {
                "is no list of records, and so no table; the file of what was published comes before the results"
            }
            Syntax::Latex => "has no table with numbers, and defines no number",
            _ => "has no table with numbers, and no header row with the columns `id` and `published`",
        };
        Err(document
            .error(None, self.warnings.iter().fold(problem.to_owned(), |all, warning| all + "\n" + warning)))
    }

    fn from_list(list: Claims, document: &Document) -> Self {
        let source = document.place(None);
        let mut blocks: Vec<Block> = Vec::new();
        if list.addresses.is_empty() {
            blocks.push(Block { claims: list.claims, source, ..Block::default() });
            return Self { blocks, warnings: list.warnings, inputs: Vec::new() };
        }
        let mut positions = HashMap::new();
        for (claim, (name, address)) in list.claims.into_iter().zip(list.addresses) {
            let has_labels = !address.row.is_empty() || !address.column.is_empty() || !name.is_empty();
            let position = *positions.entry((name.clone(), has_labels)).or_insert_with(|| {
                let file = claim
                    .notes
                    .place
                    .rsplit_once(", line ")
                    .map_or(claim.notes.place.as_str(), |(file, _)| file);
                blocks.push(Block {
                    name,
                    aliases: vec![stem(Path::new(file))],
                    source: source.clone(),
                    ..Block::default()
                });
                blocks.len() - 1
            });
            blocks[position].claims.push(claim);
            blocks[position].addresses.extend(has_labels.then_some(address));
        }
        Self { blocks, warnings: list.warnings, inputs: Vec::new() }
    }

    fn from_tables(document: &Document, any_object: bool) -> Result<Self> {
        let file = tables::read(document, any_object)?;
        let (style, names) = (tables::style(&file.grids), tables::names(&file.grids));
        let mut published =
            Self { blocks: Vec::new(), warnings: file.warnings, inputs: file.files[1..].into() };
        let mut seen: HashMap<String, usize> = HashMap::new();
        for (grid, name) in file.grids.into_iter().zip(names) {
            let block = published.table(grid, name, style, &mut seen)?;
            published.blocks.extend((!block.claims.is_empty()).then_some(block));
        }
        Ok(published)
    }

    fn table(
        &mut self,
        grid: Grid,
        name: String,
        style: Style,
        seen: &mut HashMap<String, usize>,
    ) -> Result<Block> {
        let aliases =
            [grid.input_stem(), grid.name.clone()].into_iter().filter(|alias| !alias.is_empty()).collect();
        let (mut block, mut cells) = (Block { name, aliases, ..Block::default() }, Vec::new());
        let reading = sheet::read(&grid, style, &mut |found| {
            let mut id =
                if block.name.is_empty() { found.id } else { format!("{}.{}", block.name, found.id) };
            let kind = match found.content {
                Content::Number(text, printed) => Kind::Number(text, printed),
                Content::Unreadable(cause) => {
                    self.warnings.push(format!(
                        "{}: {} {cause}, so {} is compared as text",
                        grid.place(found.cell),
                        quoted(&found.cell.text),
                        quoted(&id)
                    ));
                    Kind::Statement(found.cell.text.clone())
                }
                Content::Absent => return Ok(()),
            };
            if seen.len() >= MAX_CLAIMS {
                return Err(Error::file(&grid.files[0], too_many_claims()));
            }
            // Different labels may still join into the same id.
            if let count @ 2.. =
                *seen.entry(super::key(&id).into()).and_modify(|count| *count += 1).or_insert(1)
            {
                id += &format!("~{count}");
                seen.insert(id.clone(), 1);
            }
            block.claims.push(Claim::at(grid.place(found.cell), id, kind));
            block.addresses.push(found.address);
            cells.push((found.row as u32, found.cell.column));
            Ok(())
        })?;
        self.warnings.extend(reading.warnings);
        block.picture = Some(Picture { grid: Arc::new(grid), heading_rows: reading.heading_rows, cells });
        Ok(block)
    }
}
