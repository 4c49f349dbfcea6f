//! Records into pages: embedding, math, checks and the mdBook build.

mod cards;
mod check;
mod directives;
mod exhibits;
mod html;
mod includes;
mod math;
mod overview;
mod paths;
mod publish;
mod results;
// The build script uses it.
#[cfg(test)]
mod source_files;

use std::fs;
use std::path::Path;

use mdbook_driver::MDBook;
use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::config::Config;
use mdbook_preprocessor::errors::{Error, Result};
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};

use directives::Embedder;
pub(crate) use publish::{Destination, Scratch};
pub(crate) use results::Results;

/// New Computer Modern Math Book. Without a math font, browsers set MathML badly.
const FONT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/math.otf"));
const FONT_PATH: &str = "math-font/NewCMMath-Book.otf";

/// Fills the pages from one run of the suite.
pub(crate) struct Pages(pub(crate) Results);

impl Pages {
    /// Builds the book whose `book.toml` is in `root` into `folder`, which mdBook empties first.
    pub(crate) fn build(self, root: &Path, folder: &Path) -> Result<()> {
        let mut config = Config::from_disk(root.join("book.toml"))?;
        config.build.build_dir = folder.into();
        // This replaces the command of the same name in `book.toml`.
        MDBook::load_with_config(root, config)?.with_preprocessor(self).build()
    }
}

impl Preprocessor for Pages {
    fn name(&self) -> &str {
        "townsend"
    }

    fn run(&self, context: &PreprocessorContext, mut book: Book) -> Result<Book> {
        let sources = context.root.join(&context.config.book.src);
        let mut embedder = Embedder::new(&self.0, &context.root);
        let mut faults = Vec::new();
        book.for_each_chapter_mut(|chapter| {
            let Some(path) = &chapter.path else { return };
            let expanded = embedder.expand(path, &chapter.content);
            match expanded.and_then(|text| math::render(&text).map_err(|fault| vec![fault])) {
                Ok(content) => chapter.content = content,
                Err(found) => faults.extend(found.iter().map(|fault| format!("{}: {fault}", path.display()))),
            }
        });
        if faults.is_empty() {
            supply(&sources.join(FONT_PATH), FONT)?;
            embedder
                .files
                .iter()
                .try_for_each(|(path, text)| supply(&sources.join(path), text.as_bytes()))?;
            faults.extend(embedder.omissions());
            faults.extend(check::faults(&book, &sources));
        }
        if faults.is_empty() { Ok(book) } else { Err(Error::msg(faults.join("\n"))) }
    }
}

/// mdBook copies whatever is among the sources. An unchanged file must not wake `mdbook serve`.
fn supply(file: &Path, contents: &[u8]) -> std::io::Result<()> {
    if fs::read(file).ok().as_deref() != Some(contents) {
        file.parent().map(fs::create_dir_all).transpose()?;
        fs::write(file, contents)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests;
