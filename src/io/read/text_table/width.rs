//! How long a table's rows may be.

use super::header::Header;
use super::sample::Row;
use crate::cluster::Error;
use crate::cluster::ids::parse_integer;
use crate::io::read::Reader;

/// How many fields a row may have. Another number means a separator inside an id, a cut line or
/// adjacency lists, each of which would be misread.
#[derive(Clone, Copy)]
pub(super) enum Width {
    Exactly(usize),
    /// Spreadsheets drop empty cells at the end.
    AtMost(usize),
    Any,
}

impl Width {
    pub fn expected(reader: &Reader, header: &Header, data: &[Row], ids_are_numbers: bool) -> Self {
        let is_attribute = |cell: &Vec<u8>| !cell.is_empty() && parse_integer(cell).is_none();
        let has_attributes =
            ids_are_numbers && data.iter().any(|row| row.cells.iter().skip(2).any(is_attribute));
        match data.first() {
            _ if reader.named_columns().any(|column| column.parse::<usize>().is_ok()) => Self::Any,
            _ if header.row.is_some() && !header.names.is_empty() => {
                Self::AtMost(header.names.len())
            }
            _ if reader.names_columns() || has_attributes => Self::Any,
            Some(first) => Self::Exactly(first.cells.len()),
            None => Self::Any,
        }
    }

    /// `filled` leaves out the empty fields at the end.
    #[inline]
    pub fn allows(self, fields: usize, filled: usize) -> bool {
        match self {
            Self::Exactly(width) => (filled..=fields).contains(&width),
            Self::AtMost(width) => filled <= width,
            Self::Any => true,
        }
    }

    #[cold]
    pub fn error(self, fields: usize) -> Error {
        match self {
            Self::AtMost(width) => {
                let cause = format!("this line has {fields} fields, but the header has {width}");
                Error::input(cause).remedy(
                    "quote ids that contain the separator, or pass --separator, or --columns by number",
                )
            }
            Self::Exactly(width) => {
                let cause = format!("this line has {fields} fields, but the first row has {width}");
                Error::input(cause).remedy(
                    "pass --columns 1,2 to ignore the others, --header if the first row is no edge, \
                     or --format adjacency or --format metis",
                )
            }
            Self::Any => too_few_fields(1, fields),
        }
    }
}

#[cold]
pub(super) fn too_few_fields(column: usize, fields: usize) -> Error {
    Error::input(format!("column {} is needed, but this line has {fields}", column + 1)).remedy(
        "if the separator is unusual, pass --separator; if lines are adjacency lists, --format adjacency",
    )
}
