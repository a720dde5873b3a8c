//! What column names say. A name is cut into [`words`], and each list here is one meaning.

/// Words for the two ends of an edge.
const ENDS: &[(&str, &str)] = &[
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
    ("query", "subject"),
    ("query", "target"),
    ("caller", "callee"),
    ("payer", "payee"),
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

const VERTEX_WORDS: &[&str] = &["id", "iid", "node", "vertex", "uid", "nodeid", "identifier"];

/// Words that, beside all the above, make a row look like a header.
const HEADER_WORDS: [&str; 16] = [
    "name", "label", "key", "user", "item", "doc", "document", "record", "entity", "group",
    "bucket", "band", "hash", "email", "cluster", "friend",
];

const WEIGHT_WORDS: [&str; 5] = ["weight", "score", "similarity", "probability", "value"];

/// Weights of which less means closer.
const DISTANCE_WORDS: &[&str] = &[
    "distance",
    "distances",
    "dist",
    "evalue",
    "pvalue",
    "pval",
    "qvalue",
    "dissimilarity",
    "mismatch",
    "mismatches",
    "snps",
];

/// Last words of columns that describe an edge: when it was, how much, and of what sort.
const ATTRIBUTE_WORDS: &[&str] = &[
    "time",
    "timestamp",
    "ts",
    "date",
    "datetime",
    "year",
    "month",
    "day",
    "epoch",
    "created",
    "updated",
    "at",
    "amount",
    "count",
    "length",
    "len",
    "rating",
    "price",
    "duration",
    "relation",
    "relationship",
    "rel",
    "predicate",
    "interaction",
    "type",
    "kind",
    "sign",
    "strand",
    "flag",
];

/// Words for the collection within which an id is unique.
const QUALIFIER_WORDS: &[&str] = &[
    "dataset",
    "source",
    "table",
    "db",
    "database",
    "namespace",
    "system",
    "set",
    "fid",
    "family",
    "fam",
    "cohort",
    "tenant",
    "type",
    "kind",
];

/// What data frames call the row numbers that they write.
const INDEX_NAMES: [&str; 4] = ["", "unnamed: 0", "index", "__index_level_0__"];

/// `FromNodeId` and `from_node_id` are from, node, id; `id2` is id, 2.
fn words(name: &[u8]) -> Vec<String> {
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

/// The position of the one word in which two names differ, if that is a pair of [`ENDS`] or
/// [`SIDES`].
fn side_position(first: &[String], second: &[String]) -> Option<usize> {
    let mut differences = (0..first.len().min(second.len())).filter(|&at| first[at] != second[at]);
    let at = differences.next()?;
    let difference = (first[at].as_str(), second[at].as_str());
    let is_side = ENDS.contains(&difference) || SIDES.contains(&difference);
    (is_side && first.len() == second.len() && differences.next().is_none()).then_some(at)
}

fn pairing(first: &[String], second: &[String]) -> Option<Pairing> {
    let at = side_position(first, second)?;
    let are_ends = ENDS.contains(&(first[at].as_str(), second[at].as_str()));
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

/// Every two columns whose names pair up.
pub(super) fn pairs(names: &[Vec<u8>]) -> Vec<(Pairing, [usize; 2])> {
    /// Pairs are tried one by one.
    const MOST_COLUMNS: usize = 256;
    let words: Vec<Vec<String>> = names.iter().take(MOST_COLUMNS).map(|name| words(name)).collect();
    let all = (0..words.len()).flat_map(|a| (0..words.len()).map(move |b| [a, b]));
    all.filter_map(|[a, b]| Some((pairing(&words[a], &words[b])?, [a, b]))).collect()
}

/// Those of `pairs` with the surest [`Pairing`].
pub(super) fn surest(pairs: &[(Pairing, [usize; 2])]) -> Option<(Pairing, Vec<[usize; 2]>)> {
    let best = pairs.iter().map(|(pairing, _)| *pairing).max()?;
    let surest = pairs.iter().filter(|(pairing, _)| *pairing == best);
    Some((best, surest.map(|(_, pair)| *pair).collect()))
}

fn best_pairs(names: &[Vec<u8>]) -> Option<(Pairing, Vec<[usize; 2]>)> {
    surest(&pairs(names))
}

/// The columns that say within what each of the two `ends` is an id: `dataset_l` and `dataset_r`
/// beside `id_l` and `id_r`.
pub(super) fn qualifiers(names: &[Vec<u8>], ends: [usize; 2]) -> Option<[usize; 2]> {
    // The two words that differ, and the first name's other words.
    let split = |pair: [usize; 2]| {
        let (mut first, mut second) = (words(names.get(pair[0])?), words(names.get(pair[1])?));
        let at = side_position(&first, &second)?;
        Some(((first.remove(at), second.remove(at)), first))
    };
    let find = |ends: [usize; 2]| {
        let (sides, _) = split(ends)?;
        let qualifies = |pair: &[usize; 2]| {
            split(*pair).is_some_and(|(other, stem)| {
                other == sides && stem.iter().any(|word| QUALIFIER_WORDS.contains(&word.as_str()))
            })
        };
        pairs(names).into_iter().map(|(_, pair)| pair).find(|pair| *pair != ends && qualifies(pair))
    };
    find(ends).or_else(|| find([ends[1], ends[0]]).map(|[second, first]| [first, second]))
}

/// What the two ends call one part of an id: `unique_id` for `unique_id_l` and `unique_id_r`.
pub(super) fn without_side(first: &str, second: &str) -> String {
    let (ours, theirs) = (words(first.as_bytes()), words(second.as_bytes()));
    let is_filler = |char: char| !char.is_alphanumeric();
    let stem = match side_position(&ours, &theirs) {
        Some(0) => first.trim_start_matches(is_filler).get(ours[0].len()..),
        Some(at) if at + 1 == ours.len() => {
            let name = first.trim_end_matches(is_filler);
            name.get(..name.len().saturating_sub(ours[at].len()))
        }
        _ => None,
    };
    stem.map(|stem| stem.trim_matches(is_filler))
        .filter(|stem| !stem.is_empty())
        .unwrap_or(first)
        .into()
}

/// Whether two of the cells name an edge's ends in words that ids hardly ever are.
pub fn has_telling_pair(cells: &[Vec<u8>]) -> bool {
    let is_telling = |[a, _]: &[usize; 2]| {
        let words = words(&cells[*a]);
        words.iter().any(|word| ENDS.iter().any(|(first, _)| word == first))
            && !cells[*a].iter().any(u8::is_ascii_digit)
    };
    best_pairs(cells).is_some_and(|(_, pairs)| pairs.iter().any(is_telling))
}

/// Whether the cells are twins such as `protein1` and `protein2`, or all have a header's words.
pub fn look_like_names(cells: &[Vec<u8>]) -> bool {
    let has_stem = |&[a, _]: &[usize; 2]| {
        words(&cells[a]).iter().any(|word| word.len() > 1 && word.chars().all(char::is_alphabetic))
    };
    best_pairs(cells).is_some_and(|(_, pairs)| pairs.iter().any(has_stem))
        || cells.iter().take(2).all(|cell| names_an_id(cell))
}

pub fn names_a_vertex(name: &[u8]) -> bool {
    matches!(&words(name)[..], words @ [_, ..] if words.iter().all(|word| VERTEX_WORDS.contains(&word.as_str())))
}

pub(super) fn names_a_weight(name: &[u8]) -> bool {
    words(name).last().is_some_and(|word| WEIGHT_WORDS.contains(&word.as_str()))
}

pub(super) fn names_an_index(name: &[u8]) -> bool {
    INDEX_NAMES.iter().any(|index| name.eq_ignore_ascii_case(index.as_bytes()))
}

pub(super) fn names_a_distance(name: &[u8]) -> bool {
    let words = words(name);
    // Also `e-value` and `p_value`.
    DISTANCE_WORDS.contains(&words.concat().as_str())
        || words.iter().any(|word| DISTANCE_WORDS.contains(&word.as_str()))
}

/// Whether the column says something about an edge, and so is hardly one of its ends.
pub(super) fn names_an_attribute(name: &[u8]) -> bool {
    let is_attribute =
        |word: &String| ATTRIBUTE_WORDS.iter().chain(DISTANCE_WORDS).any(|known| word == known);
    let mut stem = words(name);
    // `time1` and `date_l` are a time and a date.
    stem.pop_if(|word| SIDES.iter().any(|(first, second)| word == first || word == second));
    stem.last().is_some_and(is_attribute) || names_a_weight(name) || names_an_index(name)
}

/// Whether the name ends as those of ids do: `userId`, `Post.id`, `email`.
pub(super) fn names_an_id(name: &[u8]) -> bool {
    let is_id = |word: &String| VERTEX_WORDS.iter().chain(&HEADER_WORDS).any(|known| word == known);
    words(name).last().is_some_and(is_id)
}

/// Whether a column of this name would be the end that `names` lack: `src` beside `dst`.
pub fn is_other_end(name: &[u8], names: &[Vec<u8>]) -> bool {
    let has_ends =
        |names: &[Vec<u8>]| best_pairs(names).is_some_and(|(pairing, _)| pairing >= Pairing::Ids);
    !has_ends(names) && has_ends(&[names, &[name.to_vec()]].concat())
}

pub fn names_an_end(name: &[u8]) -> bool {
    words(name)
        .iter()
        .any(|word| ENDS.iter().any(|(first, second)| word == first || word == second))
}

/// Whether the cells are words for two ends that a list of word pairs could hold too.
pub fn are_everyday_words(cells: &[Vec<u8>]) -> bool {
    let everyday = ["from", "parent", "head", "subject", "sender", "origin"];
    cells.iter().any(|cell| everyday.iter().any(|word| word.as_bytes() == cell))
}
