//! Cutting a table into records and fields.

use std::borrow::Cow;

use memchr::{memchr, memrchr};

use crate::cluster::Error;
use crate::io::read::decode::BYTE_ORDER_MARK;
use crate::io::read::stream::after_last_line;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// A space stands for any run of spaces and tabs. Without one, a line is one field.
    pub separator: Option<u8>,
    pub quotes: bool,
    pub marked: Marked,
}

/// What a line that starts with `#` or `%` is. "Glued" is `#rust,#cargo`, but not `# a, b`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marked {
    Comment,
    Data,
    DataIfGlued,
    /// Glued lines are split like data, and refused if they could be that.
    Doubtful,
}

/// A field's text, with any quotes inside still doubled.
#[derive(Clone, Copy, Default)]
pub(super) struct Field<'a> {
    pub raw: &'a [u8],
    is_quoted: bool,
}

impl<'a> Field<'a> {
    #[inline]
    pub fn text(self) -> Cow<'a, [u8]> {
        if !self.is_quoted || !self.raw.contains(&b'"') {
            return Cow::Borrowed(self.raw);
        }
        Cow::Owned(self.raw.split(|&byte| byte == b'"').step_by(2).collect::<Vec<_>>().join(&b'"'))
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum BadQuote {
    NeverClosed,
    FollowedByText,
}

impl From<BadQuote> for Error {
    fn from(fault: BadQuote) -> Self {
        let cause = match fault {
            BadQuote::NeverClosed => "a quote opens here and is never closed",
            BadQuote::FollowedByText => "a quoted field is followed by more text",
        };
        Error::input(cause).remedy("if quotes are part of the ids, pass --no-quotes")
    }
}

/// `bytes` from the start of its second line.
pub(super) fn skip_line(bytes: &[u8]) -> &[u8] {
    memchr(b'\n', bytes).map_or(&[], |end| &bytes[end + 1..])
}

impl Dialect {
    #[inline]
    fn is_whitespace(self) -> bool {
        self.separator == Some(b' ')
    }

    /// Ctrl-Z ends old DOS files.
    #[inline]
    fn is_padding(self, byte: u8) -> bool {
        byte <= b' '
            && (matches!(byte, b' ' | b'\r' | 0x1a)
                || byte == b'\t' && self.separator != Some(b'\t'))
    }

    #[inline]
    fn skip_padding(self, bytes: &[u8]) -> &[u8] {
        &bytes[bytes.iter().position(|&byte| !self.is_padding(byte)).unwrap_or(bytes.len())..]
    }

    /// What follows the `#` or `%`, if the line at the start of `bytes` has one.
    #[inline]
    pub fn after_mark(self, bytes: &[u8]) -> Option<&[u8]> {
        match self.skip_padding(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes)) {
            [b'#' | b'%', rest @ ..] => Some(rest),
            _ => None,
        }
    }

    /// Whether the line at the start of `bytes` is a comment.
    #[inline]
    pub fn is_comment(self, bytes: &[u8]) -> bool {
        self.after_mark(bytes).is_some_and(|rest| {
            let line = rest[..rest.len() - skip_line(rest).len()].trim_ascii_end();
            let is_glued = line
                .first()
                .is_some_and(|&byte| !byte.is_ascii_whitespace() && !matches!(byte, b'#' | b'%'));
            let has_fields =
                self.separator.is_none() || line.iter().any(|&byte| self.separates(byte));
            self.marked == Marked::Comment
                || self.marked != Marked::Data && !(is_glued && has_fields)
        })
    }

    #[inline]
    pub fn separates(self, byte: u8) -> bool {
        Some(byte) == self.separator || self.is_whitespace() && byte == b'\t'
    }

    /// Splits the record at the start of `bytes` into `fields`, and returns what follows it.
    #[inline]
    pub fn split<'a>(
        self,
        bytes: &'a [u8],
        fields: &mut Vec<Field<'a>>,
    ) -> Result<&'a [u8], BadQuote> {
        fields.clear();
        // Files that were joined bring their marks along.
        let mut rest = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        loop {
            rest = self.skip_padding(rest);
            let field;
            (field, rest) = match rest {
                [] | [b'\n', ..] if self.is_whitespace() => {
                    return Ok(rest.get(1..).unwrap_or(rest));
                }
                // After the two ids: a comment, or NetworkX's dictionary of attributes.
                [b'#', b' ', ..] | [b'{', ..] if self.is_whitespace() && fields.len() >= 2 => {
                    fields.extend(
                        (rest[0] == b'{').then(|| Field { raw: &rest[..1], is_quoted: false }),
                    );
                    return Ok(skip_line(rest));
                }
                [b'"', inside @ ..] if self.quotes => self.quoted_field(inside)?,
                _ => self.plain_field(rest),
            };
            fields.push(field);
            match rest {
                [] => return Ok(rest),
                [b'\n', next @ ..] => return Ok(next),
                [_, next @ ..] => rest = next,
            }
        }
    }

    /// The field, and the rest from the separator or line break after it.
    #[inline]
    fn plain_field(self, bytes: &[u8]) -> (Field<'_>, &[u8]) {
        let separator = self.separator.unwrap_or(b'\n');
        let stops = if self.is_whitespace() { [b' ', b'\t', b'\r'] } else { [separator; 3] };
        let (mut raw, rest) = bytes.split_at(find_stop(bytes, stops));
        while let [inner @ .., last] = raw
            && self.is_padding(*last)
        {
            raw = inner;
        }
        (Field { raw, is_quoted: false }, rest)
    }

    fn quoted_field(self, inside: &[u8]) -> Result<(Field<'_>, &[u8]), BadQuote> {
        let mut end = 0;
        loop {
            end += memchr(b'"', &inside[end..]).ok_or(BadQuote::NeverClosed)?;
            if inside.get(end + 1) != Some(&b'"') {
                break;
            }
            end += 2;
        }
        let after = &inside[end + 1..];
        let rest = if self.is_whitespace() { after } else { self.skip_padding(after) };
        match rest.first() {
            Some(&byte) if byte != b'\n' && !self.separates(byte) && !self.is_padding(byte) => {
                Err(BadQuote::FollowedByText)
            }
            _ => Ok((Field { raw: &inside[..end], is_quoted: true }, rest)),
        }
    }

    /// The length of the whole records at the start of `bytes`. Only lines with a quote are split.
    pub fn whole_records(self, bytes: &[u8]) -> usize {
        let whole = after_last_line(bytes);
        let (mut rest, mut fields) = (&bytes[..whole], Vec::new());
        while let Some(quote) = memchr(b'"', rest).filter(|_| self.quotes) {
            let record = &rest[memrchr(b'\n', &rest[..quote]).map_or(0, |end| end + 1)..];
            rest = match if self.is_comment(record) {
                Ok(skip_line(record))
            } else {
                self.split(record, &mut fields)
            } {
                Ok(next) => next,
                Err(BadQuote::NeverClosed) => return whole - record.len(),
                // The parser will report it.
                Err(BadQuote::FollowedByText) => break,
            };
        }
        whole
    }
}

/// The position of the first line break or byte of `stops`, or the length. Fields are too short
/// for `memchr` to pay, so this compares eight bytes at a time in a register.
#[inline(always)]
fn find_stop(bytes: &[u8], stops: [u8; 3]) -> usize {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let (words, tail) = bytes.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        let zero_bytes = |stop: u8| {
            let differences = u64::from_le_bytes(word) ^ (EACH * u64::from(stop));
            differences.wrapping_sub(EACH) & !differences & (EACH * 0x80)
        };
        let found =
            zero_bytes(b'\n') | zero_bytes(stops[0]) | zero_bytes(stops[1]) | zero_bytes(stops[2]);
        if found != 0 {
            return 8 * index + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len()
        + tail.iter().position(|byte| *byte == b'\n' || stops.contains(byte)).unwrap_or(tail.len())
}
