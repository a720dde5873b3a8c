//! What column names say.

/// Words for the two ends of an edge.
const ENDS: [(&str, &str); 14] = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("from", "to"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("parent", "child"),
    ("head", "tail"),
    ("subject", "object"),
    ("vertex", "component"),
];

/// Words that tell two columns of one kind apart, whatever they hold.
const SIDES: [(&str, &str); 9] = [
    ("l", "r"),
    ("left", "right"),
    ("1", "2"),
    ("0", "1"),
    ("a", "b"),
    ("x", "y"),
    ("i", "j"),
    ("u", "v"),
    ("start", "end"),
];

const VERTEX_WORDS: [&str; 6] = ["id", "node", "vertex", "uid", "nodeid", "identifier"];

/// Words that, beside all the above, make a row look like a header.
const HEADER_WORDS: [&str; 16] = [
    "name", "label", "key", "user", "item", "doc", "document", "record", "entity", "group",
    "bucket", "band", "hash", "email", "cluster", "friend",
];

const WEIGHT_WORDS: [&str; 5] = ["weight", "score", "similarity", "probability", "value"];

/// What data frames call the row numbers that they write.
const INDEX_NAMES: [&str; 4] = ["", "unnamed: 0", "index", "__index_level_0__"];

/// `FromNodeId` and `from_node_id` are from, node, id; `id2` is id, 2.
pub(super) fn words(name: &[u8]) -> Vec<String> {
    let name: Vec<char> = String::from_utf8_lossy(name).chars().collect();
    let same_word = |a: &char, b: &char| {
        a.is_alphanumeric()
            && b.is_alphanumeric()
            && a.is_numeric() == b.is_numeric()
            && !(a.is_lowercase() && b.is_uppercase())
    };
    let words = name.chunk_by(same_word).filter(|word| word[0].is_alphanumeric());
    words.map(|word| word.iter().collect::<String>().to_lowercase()).collect()
}

/// How sure it is that two columns are an edge's ends, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pairing {
    /// `score_1`, `score_2`
    Twins,
    /// `source_name`, `target_name`
    QualifiedEnds,
    /// `unique_id_l`, `unique_id_r`; `source_id`, `target_id`
    Ids,
    /// `source`, `target`
    Ends,
}

/// Two names pair up if they differ in one word, and there as a pair of [`ENDS`] or [`SIDES`].
fn pairing(first: &[String], second: &[String]) -> Option<Pairing> {
    let mut differences = first.iter().zip(second).filter(|(a, b)| a != b);
    let difference = differences.next().map(|(a, b)| (a.as_str(), b.as_str()))?;
    let (are_ends, are_sides) = (ENDS.contains(&difference), SIDES.contains(&difference));
    if first.len() != second.len() || differences.next().is_some() || !(are_ends || are_sides) {
        return None;
    }
    Some(if are_ends && first.len() == 1 {
        Pairing::Ends
    } else if first.iter().any(|word| VERTEX_WORDS.contains(&word.as_str())) || first == ["u"] {
        Pairing::Ids
    } else if are_ends {
        Pairing::QualifiedEnds
    } else {
        Pairing::Twins
    })
}

/// The pairs of columns with the surest [`Pairing`].
pub(super) fn best_pairs(names: &[Vec<u8>]) -> Option<(Pairing, Vec<[usize; 2]>)> {
    /// Pairs are tried one by one.
    const MOST_COLUMNS: usize = 256;
    let words: Vec<Vec<String>> = names.iter().take(MOST_COLUMNS).map(|name| words(name)).collect();
    let all = (0..words.len()).flat_map(|a| (0..words.len()).map(move |b| [a, b]));
    let pairs: Vec<_> =
        all.filter_map(|[a, b]| Some((pairing(&words[a], &words[b])?, [a, b]))).collect();
    let best = pairs.iter().map(|(pairing, _)| *pairing).max()?;
    Some((
        best,
        pairs.into_iter().filter(|(pairing, _)| *pairing == best).map(|(_, pair)| pair).collect(),
    ))
}

/// Whether two of the cells name an edge's ends in words that ids hardly ever are.
pub(super) fn has_telling_pair(cells: &[Vec<u8>]) -> bool {
    let is_telling = |[a, _]: &[usize; 2]| {
        let words = words(&cells[*a]);
        words.iter().any(|word| ENDS.iter().any(|(first, _)| word == first))
            && !cells[*a].iter().any(u8::is_ascii_digit)
    };
    best_pairs(cells).is_some_and(|(_, pairs)| pairs.iter().any(is_telling))
}

/// Whether the cells are twins such as `protein1` and `protein2`, or all have a header's words.
pub(super) fn look_like_names(cells: &[Vec<u8>]) -> bool {
    let has_stem = |&[a, _]: &[usize; 2]| {
        words(&cells[a]).iter().any(|word| word.len() > 1 && word.chars().all(char::is_alphabetic))
    };
    let is_header_word =
        |word: &String| VERTEX_WORDS.iter().chain(&HEADER_WORDS).any(|known| word == known);
    best_pairs(cells).is_some_and(|(_, pairs)| pairs.iter().any(has_stem))
        || cells.iter().take(2).all(|cell| words(cell).last().is_some_and(is_header_word))
}

pub(super) fn names_a_vertex(name: &[u8]) -> bool {
    matches!(&words(name)[..], words @ [_, ..] if words.iter().all(|word| VERTEX_WORDS.contains(&word.as_str())))
}

pub(super) fn names_a_weight(name: &[u8]) -> bool {
    words(name).last().is_some_and(|word| WEIGHT_WORDS.contains(&word.as_str()))
}

pub(super) fn names_an_index(name: &[u8]) -> bool {
    INDEX_NAMES.iter().any(|index| name.eq_ignore_ascii_case(index.as_bytes()))
}
