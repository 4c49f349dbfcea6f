//! Records into pages: embedding, math, plots and the mdBook build.

mod claims;
mod directives;
mod html;
mod links;
mod math;
mod overview;
mod paths;
mod publish;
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

use crate::harness::Suite;
use crate::harness::suite::Run;
use directives::Embedder;
pub(crate) use publish::Destination;

/// New Computer Modern Math Book. Without a math font, browsers set MathML badly.
const FONT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/math.otf"));
const FONT_PATH: &str = "math-font/NewCMMath-Book.otf";

/// Fills the pages from one run of the suite.
pub(crate) struct Pages {
    pub(crate) suite: Suite,
    pub(crate) run: Run,
}

impl Pages {
    pub(crate) fn compute(suite: Suite) -> Self {
        let run = suite.run(|_| true);
        Self { suite, run }
    }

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
        let mut embedder = Embedder::new(self, &context.root);
        let mut faults = Vec::new();
        book.for_each_chapter_mut(|chapter| {
            let Some(path) = &chapter.path else { return };
            match embedder.expand(path, &chapter.content).and_then(|text| math::render(&text)) {
                Ok(content) => chapter.content = content,
                Err(fault) => faults.push(format!("{}: {fault}", path.display())),
            }
        });
        if faults.is_empty() {
            faults.extend(embedder.omissions());
            faults.extend(links::broken(&book));
        }
        if !faults.is_empty() {
            return Err(Error::msg(faults.join("\n")));
        }
        // mdBook copies whatever is among the sources. An unchanged file must not wake `mdbook serve`.
        let font = context.root.join(&context.config.book.src).join(FONT_PATH);
        if fs::read(&font).ok().as_deref() != Some(FONT) {
            font.parent().map(fs::create_dir_all).transpose()?;
            fs::write(font, FONT)?;
        }
        Ok(book)
    }
}

#[cfg(test)]
mod tests;
