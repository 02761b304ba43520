//! Encodings and line ends.

use crate::error::{Result, bail, error};
use std::io::{self, BufRead, Read};

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    /// UTF-8, or Latin-1 in a line that is not UTF-8.
    Narrow,
    LittleEndian,
    BigEndian,
}

impl Encoding {
    /// The first two bytes decide.
    fn of(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Encoding::LittleEndian,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Encoding::BigEndian,
            _ => Encoding::Narrow,
        }
    }

    fn decode(self, bytes: &[u8]) -> Result<String> {
        let narrow = |line: &[u8]| {
            String::from_utf8(line.to_vec())
                .unwrap_or_else(|_| line.iter().map(|&byte| char::from(byte)).collect())
        };
        let text = if self == Encoding::Narrow {
            bytes.split_inclusive(|byte| b"\r\n".contains(byte)).map(narrow).collect()
        } else {
            let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| self.unit(pair)).collect();
            (String::from_utf16(&units).ok().filter(|_| bytes.len().is_multiple_of(2))).ok_or_else(
                || error!(Syntax, "the file starts as UTF-16 but is not valid UTF-16"),
            )?
        };
        if text.contains('\0') {
            bail!(
                Syntax,
                "the file is binary, or in an encoding other than UTF-8 and UTF-16; save it as plain text or CSV"
            );
        }
        Ok(text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{1a}'], ""))
    }

    fn width(self) -> usize {
        if self == Encoding::Narrow { 1 } else { 2 }
    }

    fn unit(self, bytes: &[u8]) -> u16 {
        match self {
            Encoding::Narrow => bytes[0].into(),
            Encoding::LittleEndian => u16::from_le_bytes([bytes[0], bytes[1]]),
            Encoding::BigEndian => u16::from_be_bytes([bytes[0], bytes[1]]),
        }
    }
}

/// The text of a file in UTF-8, UTF-16 or Latin-1, without a byte-order mark and with `\n` ending
/// each line.
///
/// # Errors
/// If the file is binary, or its UTF-16 is broken.
pub fn decode(bytes: &[u8]) -> Result<String> {
    Encoding::of(bytes).decode(bytes)
}

/// The lines of what [`decode`] takes, each without its end and as soon as that is read. A line that
/// cannot be decoded spoils no other.
///
/// ```
/// let lines = seriatim::text::lines(&b"6 + x\r4 - x\r\n"[..])?;
/// assert_eq!(lines.flatten().flatten().collect::<Vec<_>>(), ["6 + x", "4 - x"]);
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// If the reader fails, now or for a line.
pub fn lines(
    mut reader: impl BufRead,
) -> io::Result<impl Iterator<Item = io::Result<Result<String>>>> {
    let mut start = Vec::new();
    reader.by_ref().take(2).read_to_end(&mut start)?;
    let encoding = Encoding::of(&start);
    let mut bytes = io::Cursor::new(start).chain(reader).bytes();
    let mut after_return = false;
    Ok(std::iter::from_fn(move || {
        let (mut line, width) = (Vec::new(), encoding.width());
        for byte in bytes.by_ref() {
            match byte {
                Ok(byte) => line.push(byte),
                Err(error) => return Some(Err(error)),
            }
            if !line.len().is_multiple_of(width) {
                continue;
            }
            let unit = encoding.unit(&line[line.len() - width..]);
            let (is_return, is_feed) = (unit == u16::from(b'\r'), unit == u16::from(b'\n'));
            let ends_earlier_line = std::mem::replace(&mut after_return, is_return) && is_feed;
            if is_return || is_feed {
                line.truncate(line.len() - width);
                if !ends_earlier_line {
                    return Some(Ok(encoding.decode(&line)));
                }
            }
        }
        (!line.is_empty()).then(|| Ok(encoding.decode(&line)))
    }))
}
