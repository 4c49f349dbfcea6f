//! Bytes into text, however the file was saved.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

const MAX_BYTES: u64 = 256 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Json,
    Toml,
    Csv,
}

/// A file's text, with `\n` for every line end.
#[derive(Debug)]
pub(crate) struct Document {
    name: String,
    pub(crate) text: String,
    line_starts: Vec<usize>,
    /// Whether some bytes were not Unicode, so that their code page had to be assumed.
    assumed_code_page: bool,
}

impl Document {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let fail = |problem: String| Error::file(&name, problem);
        let too_large = || fail(format!("is larger than the limit of {} MiB", MAX_BYTES >> 20));
        let unreadable = |error: std::io::Error| fail(format!("cannot be read: {error}")).caused_by(error);
        let file = File::open(path).map_err(unreadable)?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_BYTES) {
            return Err(too_large());
        }
        // A pipe or a device reports no length.
        let mut bytes = Vec::new();
        if file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > MAX_BYTES {
            return Err(too_large());
        }
        Self::decode(&name, &bytes)
    }

    pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        let fail = |problem: &str| Error::file(name, problem);
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(fail("is a spreadsheet or an archive, not text; save it as CSV"));
        }
        // Text in Latin letters has a zero in every other byte of UTF-16.
        let zeros =
            |parity: usize| bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let enough = bytes.len().min(400) / 4;
        let encoding = match Encoding::for_bom(bytes) {
            Some((encoding, _)) => encoding,
            None if zeros(1) > enough => UTF_16LE,
            None if zeros(0) > enough => UTF_16BE,
            None => UTF_8,
        };
        let (text, damaged) = if encoding == UTF_8 {
            // Byte by byte, so that one pasted character does not garble the rest of a UTF-8 file.
            let pieces = bytes.utf8_chunks().flat_map(|chunk| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            });
            (pieces.collect::<String>(), false)
        } else {
            let (text, _, damaged) = encoding.decode(bytes);
            (text.into_owned(), damaged)
        };
        let text = text.trim_end_matches(['\0', '\u{1a}']);
        if text.contains('\0') {
            return Err(fail("is not text in UTF-8, UTF-16 or Windows-1252"));
        }
        if damaged {
            return Err(fail(&format!("starts as {} but is damaged or cut short", encoding.name())));
        }
        let assumed_code_page = encoding == UTF_8 && str::from_utf8(bytes).is_err();
        Ok(Self { assumed_code_page, ..Self::new(name, text) })
    }

    pub(crate) fn new(name: &str, text: &str) -> Self {
        let text = text
            .trim_start_matches('\u{feff}')
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { name: name.into(), text, line_starts, assumed_code_page: false }
    }

    pub(super) fn with_text(&self, text: &str) -> Self {
        Self::new(&self.name, text)
    }

    pub(crate) fn warning(&self) -> Option<String> {
        self.assumed_code_page.then(|| format!("{}: is not all UTF-8, and was read as Windows-1252; if its letters look wrong, save it as UTF-8", self.name))
    }

    /// The syntax that the extension names, or else the one that the text looks like.
    pub(crate) fn syntax(&self) -> Syntax {
        let extension =
            Path::new(&self.name).extension().map(|extension| extension.to_string_lossy().to_lowercase());
        let first = self
            .text
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with('#'))
            .unwrap_or("");
        let assigns = first.split_once('=').is_some_and(|(key, _)| {
            key != "sep" && !key.contains([',', ';', '\t']) && !key.trim().contains(' ')
        });
        match extension.as_deref() {
            Some("json") => Syntax::Json,
            Some("toml") => Syntax::Toml,
            Some("csv" | "tsv") => Syntax::Csv,
            _ if first.starts_with('{') => Syntax::Json,
            _ if first.starts_with('[') || assigns => Syntax::Toml,
            _ => Syntax::Csv,
        }
    }

    /// The line, from 1, of a byte offset.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub(crate) fn place(&self, line: Option<usize>) -> String {
        line.map_or_else(|| self.name.clone(), |line| format!("{}, line {line}", self.name))
    }

    pub(crate) fn error(&self, line: Option<usize>, problem: impl Display) -> Error {
        Error::file(self.place(line), problem)
    }
}
