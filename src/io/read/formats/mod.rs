//! One file per format, apart from edge lists.

mod adjacency;
mod declared;
pub(super) mod dimacs;
pub(super) mod gapbs;
pub(super) mod konect;
pub(super) mod ligra;
pub(super) mod matrix_market;
mod metis;
#[cfg(feature = "parquet")]
mod parquet;

use super::{Content, Input, Layout, text_table};
use crate::cluster::Error;
use crate::io::Format;

pub(super) fn read(format: Format, mut input: Input) -> Result<Layout, Error> {
    let input = &mut input;
    let warning = match format {
        Format::Edges | Format::Csv | Format::Tsv => return text_table::read(format, input),
        #[cfg(feature = "parquet")]
        Format::Parquet => return parquet::read(input),
        #[cfg(not(feature = "parquet"))]
        Format::Parquet => {
            return Err(
                Error::input("the file is Parquet").remedy("build with the feature parquet")
            );
        }
        _ if input.reader.content != Content::Edges || !input.reader.columns.is_empty() => {
            let cause = format!(
                "the format {} has no columns to choose, group by or list vertices in",
                format.name()
            );
            return Err(Error::input(cause).remedy("if it is a plain table, pass --format edges"));
        }
        Format::MatrixMarket => matrix_market::read(input).map(|()| None)?,
        Format::Metis => metis::read(input)?,
        Format::Dimacs => dimacs::read(input)?,
        Format::Konect => konect::read(input)?,
        Format::Ligra => ligra::read(input).map(|()| None)?,
        Format::Adjacency => adjacency::read(input).map(|()| None)?,
        Format::Gapbs => gapbs::read(input).map(|()| None)?,
    };
    Ok(Layout { warnings: warning.into_iter().collect(), ..Layout::new(format) })
}

/// A blank line, or one that starts with `%`.
fn is_blank_or_comment(trimmed: &[u8]) -> bool {
    matches!(trimmed, [] | [b'%', ..])
}

/// The error for a body of another length than its header declares.
fn wrong_count(what: &str, declared: u64, found: u64) -> Error {
    let doubt = if found < declared { ": it is cut short" } else { "" };
    Error::input(format!("the file declares {declared} {what} but holds {found}{doubt}"))
}
