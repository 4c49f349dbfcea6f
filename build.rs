//! Lists the files that the command carries, and takes the book's one math font out of `typst-assets`.

#[cfg(feature = "cli")]
#[path = "src/book/source_files.rs"]
mod source_files;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cli")]
    {
        use std::io::Error;
        use std::path::{Path, PathBuf};

        let out =
            PathBuf::from(std::env::var_os("OUT_DIR").ok_or_else(|| Error::other("OUT_DIR is not set"))?);
        const NAME: &[u8] = b"NewCMMath-Book";
        let font = typst_assets::fonts().find(|font| font.windows(NAME.len()).any(|bytes| bytes == NAME));
        std::fs::write(
            out.join("math.otf"),
            font.ok_or_else(|| Error::other("typst-assets lacks the math font"))?,
        )?;

        let mut files = vec!["book.toml".to_owned()];
        for folder in ["book", "examples", "reproductions"] {
            // Cargo watches all that a folder holds, so a new file is noticed too.
            println!("cargo::rerun-if-changed={folder}");
            files.extend(source_files::list(Path::new("."), folder)?);
        }
        let entry = |file: &String| {
            format!("({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),\n")
        };
        std::fs::write(
            out.join("sources.rs"),
            format!("&[\n{}]", files.iter().map(entry).collect::<String>()),
        )?;
    }
    Ok(())
}
