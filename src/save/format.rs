//! The bytes of a saved file. `docs/format.md` describes them, and none of these types may change within a version.

use crate::error::{Error, Result, bail, error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt::Display;

/// The first byte is no text, and the last two show a change of line endings.
const MAGIC: &[u8; 12] = b"\x89seriatim\0\r\n";
const VERSION: u32 = 1;
/// The magic number, the version and the length of the body.
const HEADER: usize = MAGIC.len() + 4 + 8;
const CHECKSUM: usize = 4;

/// The name of each record of a snapshot, whose root is the job.
pub const TRACKED: &str = "tracked";

#[derive(Default, Serialize, Deserialize)]
pub struct Body {
    /// The names of constructors.
    pub names: Vec<String>,
    /// The magnitudes of the large integers, each once, from the least significant byte on.
    pub integers: Vec<Bytes>,
    pub rings: Vec<Bytes>,
    /// A record refers to earlier ones only.
    pub records: Vec<Record>,
    /// One item.
    pub root: Vec<Token>,
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub name: u32,
    /// Items, one after another.
    pub arguments: Vec<Token>,
    /// `None` unless the value is lazy, and its premises were seen to hold.
    pub memo: Option<Memo>,
}

/// An item, or the start of one. They lie in a row, so that no file can make the decoder recurse.
#[derive(Serialize, Deserialize)]
pub enum Token {
    Nothing,
    Bool(bool),
    Integer(Bytes),
    Text(String),
    Bytes(Bytes),
    /// So many items follow.
    List(u64),
    Ring(u32),
    /// There follow references to the lazy values that the elements contain.
    Elements {
        ring: u32,
        count: u64,
        bytes: Bytes,
        lazy: u64,
    },
    /// The value of a record.
    Reference(u32),
    /// The item that follows, as a function of the placeholders that this record stands for.
    Function(u32),
}

/// What had been computed.
#[derive(Serialize, Deserialize)]
pub struct Memo {
    /// The ring of the value, and its terms or digits.
    pub own: Option<(u32, Bytes)>,
    /// A hash of the nodes under the value. The inner memos serve only a release that builds the same.
    pub layout: u64,
    /// The places of some of those nodes, with their terms.
    pub inner: Vec<(u64, Bytes)>,
}

/// As a `Vec<u8>` in a file, but copied in one piece.
#[derive(Clone, Default)]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'a> Deserialize<'a> for Bytes {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Bytes, D::Error> {
        <&[u8]>::deserialize(deserializer).map(|bytes| Bytes(bytes.to_vec()))
    }
}

pub fn damaged(cause: impl Display) -> Error {
    error!(Syntax, "the saved file is damaged: {cause}")
}

/// An index into one of the lists of a file.
pub fn index(position: usize) -> Result<u32> {
    u32::try_from(position).map_err(|_| error!(Limit, "a saved file holds under 2^32 values"))
}

impl Body {
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let header = [&MAGIC[..], &VERSION.to_le_bytes(), &[0; 8]].concat();
        let mut bytes = postcard::to_extend(self, header)
            .map_err(|cause| error!(Limit, "the value cannot be written: {cause}"))?;
        let length = (bytes.len() - HEADER) as u64;
        bytes[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Body> {
        let found = bytes.len();
        if found == 0 {
            bail!(Syntax, "the saved file is empty");
        } else if !bytes.starts_with(&MAGIC[..found.min(MAGIC.len())]) {
            bail!(Syntax, "this is not a file that seriatim has saved");
        }
        let fields = bytes.get(MAGIC.len()..).and_then(<[u8]>::split_first_chunk);
        let Some((version, Some(length))) = fields.map(|(first, rest)| (first, rest.first_chunk()))
        else {
            bail!(Syntax, "the saved file is cut short, after {found} bytes");
        };
        let version = u32::from_le_bytes(*version);
        if version > VERSION {
            bail!(
                Syntax,
                "the saved file says that it has format version {version}, and this release of seriatim reads up to version {VERSION}; it needs a later release, or is damaged"
            );
        }
        let whole = u128::from(u64::from_le_bytes(*length)) + (HEADER + CHECKSUM) as u128;
        if (found as u128) < whole {
            bail!(Syntax, "the saved file is cut short: it has {found} of {whole} bytes");
        } else if found as u128 > whole {
            return Err(damaged(format_args!("it has {found} bytes, and should have {whole}")));
        }
        let (checked, checksum) = bytes.split_at(found - CHECKSUM);
        if crc32fast::hash(checked).to_le_bytes() != checksum || version == 0 {
            return Err(damaged("its checksum is wrong"));
        }
        match postcard::take_from_bytes(&checked[HEADER..]) {
            Ok((body, [])) => Ok(body),
            _ => Err(damaged("its contents do not follow the format")),
        }
    }
}
