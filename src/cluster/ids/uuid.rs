//! UUIDs, which Parquet stores as 16 bytes and every text file as 36 characters.

const DASHES: [usize; 4] = [8, 13, 18, 23];

/// The usual spelling, in lower case.
pub(crate) fn spell_uuid(bytes: &[u8; 16]) -> [u8; 36] {
    let mut text = [b'-'; 36];
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    for (place, digit) in (0..36).filter(|place| !DASHES.contains(place)).zip(digits) {
        text[place] = b"0123456789abcdef"[usize::from(digit)];
    }
    text
}

/// The usual spelling of `text`, if that could be a UUID in another form: 16 bytes, or upper case.
pub(crate) fn respell_uuid(text: &[u8]) -> Option<[u8; 36]> {
    if let Ok(bytes) = text.try_into() {
        return Some(spell_uuid(bytes));
    }
    let mut spelled: [u8; 36] = text.try_into().ok()?;
    let fits = |(place, byte): (usize, &u8)| {
        if DASHES.contains(&place) { *byte == b'-' } else { byte.is_ascii_hexdigit() }
    };
    let is_respelled = text.iter().any(u8::is_ascii_uppercase) && text.iter().enumerate().all(fits);
    spelled.make_ascii_lowercase();
    is_respelled.then_some(spelled)
}
