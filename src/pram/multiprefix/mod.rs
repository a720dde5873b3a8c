//! The multiprefix, an independent exclusive scan per key, and grouping by key as its use.
//!
//! With all values 1, an item's prefix is its rank within its key, and a scan of the totals tells
//! where each key's group starts. That is the crate's one way of grouping: symmetrize, contract,
//! remove_duplicates and the sorts all go through [`Partition`].
//!
//! | file | holds |
//! |---|---|
//! | `tables.rs` | the multiprefix for few keys |
//! | `partition.rs` | grouping into few buckets, by that multiprefix over each block's counts |
//! | `dense.rs` | the multiprefix for any number of keys: partitions them first, if they are many |

mod dense;
pub(crate) mod partition;
mod tables;

pub use dense::multiprefix;
pub(crate) use partition::Partition;
