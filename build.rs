//! Takes the book's one math font out of `typst-assets`, so that the binary does not carry the rest.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cli")]
    {
        use std::io::Error;
        const NAME: &[u8] = b"NewCMMath-Book";
        let font = typst_assets::fonts().find(|font| font.windows(NAME.len()).any(|bytes| bytes == NAME));
        let folder = std::env::var_os("OUT_DIR").ok_or_else(|| Error::other("OUT_DIR is not set"))?;
        std::fs::write(
            std::path::Path::new(&folder).join("math.otf"),
            font.ok_or_else(|| Error::other("typst-assets lacks the math font"))?,
        )?;
    }
    Ok(())
}
