//! Bytes to text and back, in the encodings that editors save.

use encoding_rs::WINDOWS_1252;
use ga_model::LineIndex;

const MARK: char = '\u{feff}';

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Encoding {
    pub charset: Charset,
    marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Charset {
    Utf8,
    Utf16 { big_endian: bool },
    Windows1252,
}

impl Encoding {
    /// Gives the text without its byte-order mark, or says why the bytes are not text.
    /// If they are only the start of a file, their last character may be cut in two.
    pub(crate) fn decode(bytes: &[u8], whole: bool) -> Result<(String, Encoding), String> {
        let charset = detect(bytes)?;
        let (mut text, sound) = match charset {
            Charset::Utf8 => utf8(bytes),
            Charset::Utf16 { big_endian } => utf16(bytes, big_endian),
            Charset::Windows1252 => {
                (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), true)
            }
        };
        if looks_binary(&text) {
            return Err(BINARY.into());
        }
        if !sound && whole {
            let name = if charset == Charset::Utf8 { "UTF-8" } else { "UTF-16" };
            let line = LineIndex::new(&text).line(text.len());
            return Err(format!("line {line} is not valid {name}; save the file again as UTF-8"));
        }
        let marked = text.starts_with(MARK);
        if marked {
            text.remove(0);
        }
        Ok((text, Encoding { charset, marked }))
    }

    /// Fails with the first character that the encoding does not have.
    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let text: String = self.marked.then_some(MARK).into_iter().chain(text.chars()).collect();
        match self.charset {
            Charset::Utf8 => Ok(text.into_bytes()),
            Charset::Utf16 { big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Ok(text.encode_utf16().flat_map(bytes).collect())
            }
            Charset::Windows1252 => {
                let lacks = |c: &char| WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).2;
                let lacking = text.chars().filter(|c| !c.is_ascii()).find(lacks);
                lacking.map_or_else(|| Ok(WINDOWS_1252.encode(&text).0.into_owned()), Err)
            }
        }
    }
}

const BINARY: &str = "it is a binary file, not the text of a protocol";

fn detect(bytes: &[u8]) -> Result<Charset, String> {
    match bytes {
        [0xef, 0xbb, 0xbf, ..] => return Ok(Charset::Utf8),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("it is in UTF-32; save it as UTF-8".into());
        }
        [0xff, 0xfe, ..] => return Ok(Charset::Utf16 { big_endian: false }),
        [0xfe, 0xff, ..] => return Ok(Charset::Utf16 { big_endian: true }),
        _ => {}
    }
    let start = &bytes[..bytes.len().min(SAMPLE)];
    for big_endian in [false, true] {
        // Much of any protocol is ASCII, which UTF-16 pairs with a zero byte.
        let ascii = units(start, big_endian).filter(|unit| matches!(unit, 9..=13 | 32..=126));
        if ascii.count() * 8 > start.len() {
            return Ok(Charset::Utf16 { big_endian });
        }
    }
    if looks_binary(&String::from_utf8_lossy(start)) {
        return Err(BINARY.into());
    }
    // Windows-1252 is valid UTF-8 only here and there, by chance. Where most accented letters
    // are valid, the file is damaged UTF-8, and reading it as anything else would garble them.
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    Ok(if invalid == 0 || valid > invalid { Charset::Utf8 } else { Charset::Windows1252 })
}

const SAMPLE: usize = 4096;

/// A stray control character is a slip, which the parser points at. Many of them are not text.
fn looks_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    controls > 2 && controls * 50 > start.len()
}

/// The text up to the first fault, and whether there is none.
fn utf8(bytes: &[u8]) -> (String, bool) {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    (valid.to_string(), valid.len() == bytes.len())
}

/// The text up to the first fault, and whether there is none.
fn utf16(bytes: &[u8], big_endian: bool) -> (String, bool) {
    let text: String = char::decode_utf16(units(bytes, big_endian)).map_while(Result::ok).collect();
    let sound = text.encode_utf16().count() * 2 == bytes.len();
    (text, sound)
}

fn units(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = u16> {
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    bytes.as_chunks().0.iter().copied().map(unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_1252_keeps_every_byte_and_refuses_what_it_lacks() {
        let bytes: Vec<u8> = (32..=255).flat_map(|byte| [byte, b' ']).collect();
        let (text, encoding) = Encoding::decode(&bytes, true).unwrap();
        assert_eq!(encoding.encode(&text), Ok(bytes));
        assert_eq!(encoding.encode("é ≥ 0"), Err('≥'));
    }
}
