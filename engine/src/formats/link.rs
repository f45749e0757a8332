//! A model inside the fragment of a URL, so that a link needs no server and never goes stale.
//!
//! A fragment is `vVERSION.LENGTH.DATA`. The length tells a link that was cut short from one that was damaged, and
//! lets whatever follows the link be ignored. `docs/formats.md` has the details.

use crate::base::limits::MAX_LINK_BYTES;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The version that [`encode`] writes. [`decode`] reads every version up to it.
pub const VERSION: usize = 1;

/// What a link holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    /// The model's text.
    pub model: String,
    /// Names with their values, in order. Their meaning is the page's affair.
    pub parameters: Vec<(String, String)>,
}

impl Link {
    /// A link to a model, with no parameters.
    pub fn new(model: impl Into<String>) -> Link {
        Link { model: model.into(), parameters: Vec::new() }
    }

    /// Adds a parameter after the others.
    pub fn with(mut self, name: impl Into<String>, value: impl Into<String>) -> Link {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// The value of the first parameter of this name.
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|(candidate, _)| candidate == name).map(|(_, value)| value.as_str())
    }
}

/// Why a link cannot be read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkError {
    /// The fragment is empty, or is some other kind of fragment.
    NotALink,
    /// `missing` counts characters, and is unknown if the cut fell inside the header.
    CutShort {
        /// How many characters are missing, if that is known.
        missing: Option<usize>,
    },
    /// The link was changed on its way.
    Damaged,
    /// The link was made by a later release.
    Newer {
        /// The version of its format.
        version: usize,
    },
    /// The contents are past [`MAX_LINK_BYTES`].
    TooLarge,
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            LinkError::NotALink => write!(f, "this link holds no model"),
            LinkError::CutShort { missing } => {
                write!(f, "this link was cut short")?;
                if let Some(missing) = missing {
                    write!(f, " by {missing} character{}", if *missing == 1 { "" } else { "s" })?;
                }
                write!(f, ", as mail programs do to long lines; copy all of it into the address bar")
            }
            LinkError::Damaged => {
                write!(f, "this link is damaged: some of its characters were changed; ask for it again")
            }
            LinkError::Newer { version } => write!(
                f,
                "this link was made by a newer Lockstep (link version {version}; this one reads up to {VERSION}); \
                 reload the page, or update"
            ),
            LinkError::TooLarge => write!(f, "a link may hold at most {} MiB of text", MAX_LINK_BYTES >> 20),
        }
    }
}

impl std::error::Error for LinkError {}

/// The fragment for `link`, without its `#`. It fails only with [`LinkError::TooLarge`].
pub fn encode(link: &Link) -> Result<String, LinkError> {
    const BEST_COMPRESSION: u8 = 9;
    let parameters = link.parameters.iter().flat_map(|(name, value)| [name, value]);
    let fields: String =
        [&link.model].into_iter().chain(parameters).map(|text| format!("{}:{text}", text.len())).collect();
    if fields.len() > MAX_LINK_BYTES {
        return Err(LinkError::TooLarge);
    }
    let mut data = URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(fields.as_bytes(), BEST_COMPRESSION));
    // Programs that find links in prose drop a final `-` or `_`, so a zero byte goes after it.
    if data.ends_with(['-', '_']) {
        data.push_str("AA");
    }
    Ok(format!("v{VERSION}.{}.{data}", data.len()))
}

/// The address that opens `link` in the playground at `base`, whose own fragment is dropped.
pub fn url(base: &str, link: &Link) -> Result<String, LinkError> {
    Ok(format!("{}#{}", base.split('#').next().unwrap_or(base).trim(), encode(link)?))
}

/// Reads a fragment, with or without its `#`, or a whole URL.
pub fn decode(text: &str) -> Result<Link, LinkError> {
    let cleaned = undo_mail(text);
    let fragment = cleaned.split_once('#').map_or(&cleaned[..], |(_, fragment)| fragment);
    let rest = fragment.strip_prefix('v').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let (version, rest) = header_number(rest.ok_or(LinkError::NotALink)?)?;
    match version {
        0 => Err(LinkError::Damaged),
        VERSION => decode_version_1(rest),
        _ => Err(LinkError::Newer { version }),
    }
}

fn decode_version_1(text: &str) -> Result<Link, LinkError> {
    let (length, rest) = header_number(text)?;
    if rest.len() < length || rest.trim_end_matches(|c: char| !is_data(c)).len() < length {
        return Err(LinkError::CutShort { missing: Some(length - rest.chars().filter(|c| is_data(*c)).count()) });
    }
    let compressed = URL_SAFE_NO_PAD.decode(&rest.as_bytes()[..length]).map_err(|_| LinkError::Damaged)?;
    let bytes = decompress_to_vec_zlib_with_limit(&compressed, MAX_LINK_BYTES).map_err(|error| {
        if error.status == TINFLStatus::HasMoreOutput { LinkError::TooLarge } else { LinkError::Damaged }
    })?;
    str::from_utf8(&bytes).ok().and_then(fields).ok_or(LinkError::Damaged)
}

fn is_data(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '_')
}

/// Splits off a number and the dot after it.
fn header_number(text: &str) -> Result<(usize, &str), LinkError> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    match (digits.parse(), rest.strip_prefix('.')) {
        (Ok(number), Some(rest)) => Ok((number, rest)),
        _ if !rest.contains(is_data) => Err(LinkError::CutShort { missing: None }),
        _ => Err(LinkError::Damaged),
    }
}

fn fields(mut rest: &str) -> Option<Link> {
    let mut link = Link::new(field(&mut rest)?);
    while !rest.is_empty() {
        link = link.with(field(&mut rest)?, field(&mut rest)?);
    }
    Some(link)
}

fn field<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let (length, after) = rest.split_once(':')?;
    let (text, after) = after.split_at_checked(length.parse().ok()?)?;
    *rest = after;
    Some(text)
}

/// Removes what is added to a link in transit: percent-encoding, even twice over, line breaks, the `>` of a quoted
/// reply, the `=` of a soft line break, and invisible characters. A dash that was made of `--` is put back.
fn undo_mail(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    for byte in text.bytes() {
        bytes.push(byte);
        if let [.., b'%', high, low] = bytes[..]
            && let (Some(high), Some(low)) = (char::from(high).to_digit(16), char::from(low).to_digit(16))
        {
            bytes.truncate(bytes.len() - "%00".len());
            bytes.push((high * 16 + low) as u8);
        }
    }
    let is_added = |c: char| c.is_whitespace() || crate::syntax::spelling::is_invisible(c) || matches!(c, '>' | '=');
    String::from_utf8_lossy(&bytes).replace(is_added, "").replace(['–', '—'], "--")
}
