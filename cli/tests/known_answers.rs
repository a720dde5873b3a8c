//! Files with known answers: those in `cases/`, and the real graphs that `PRAMCC_GRAPHS` names.

mod common;

use std::io::Write;
use std::path::{Path, PathBuf};

use common::{Folder, counts};

const ALGORITHMS: [&str; 2] = ["auto", "log-diameter"];

fn graphs(test: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("PRAMCC_GRAPHS").filter(|folder| !folder.is_empty());
    if folder.is_none() {
        // Past the test harness, which hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped {test}: PRAMCC_GRAPHS is not set");
    }
    folder.map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder))
}

#[test]
fn every_row_of_every_expected_table() {
    let Some(graphs) = graphs("the known answers") else { return };
    let tables =
        std::fs::read_dir(graphs).unwrap().map(|entry| entry.unwrap().path().join("expected.tsv"));
    let checked: usize = tables.filter(|table| table.exists()).map(|table| check_all(&table)).sum();
    assert!(checked > 0);
}

#[test]
fn tables_as_other_tools_write_them() {
    assert!(check_all(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/expected.tsv")) > 0);
}

/// Returns the number of rows.
fn check_all(table: &Path) -> usize {
    let text = std::fs::read_to_string(table).unwrap();
    for row in text.lines().skip(1) {
        let row: Vec<&str> = row.split('\t').collect();
        let has_options = text.lines().next().is_some_and(|header| header.ends_with("options"));
        for algorithm in ALGORITHMS {
            let options = if has_options { row[5] } else { "" };
            check(&table.with_file_name(row[0]), options, algorithm, row[1], &row[2..5]);
        }
    }
    text.lines().skip(1).count()
}

fn check(file: &Path, options: &str, algorithm: &str, accept: &str, expected: &[&str]) {
    let output = Folder::new()
        .command()
        .current_dir(file.parent().unwrap())
        .args(["components", "--json", "--algorithm", algorithm])
        .arg(file)
        .args(options.split_whitespace())
        .output()
        .unwrap();
    let (name, message) = (file.display().to_string(), String::from_utf8_lossy(&output.stderr));
    if accept == "refusal" || accept == "answer-or-refusal" && !output.status.success() {
        assert_eq!(output.status.code(), Some(1), "{name}");
        let names_a_file =
            options.split_whitespace().take(1).chain([&*name]).any(|file| message.contains(file));
        assert!(names_a_file && (accept == "refusal" || message.contains("--")), "{message}");
    } else {
        assert_eq!(
            counts(&output).map(|count| count.to_string()),
            expected,
            "{name} under {algorithm}"
        );
    }
}

#[test]
fn ldbc_partitions_equal_the_official_ones() {
    let Some(graphs) = graphs("LDBC's partitions") else { return };
    let file = |name: String| graphs.join("formats").join(name).display().to_string();
    let examples = ["directed", "undirected"].map(|kind| {
        let [edges, vertices, official] =
            [".e", ".v", "-WCC"].map(|end| file(format!("ldbc-example-{kind}{end}")));
        ([edges, "--vertices".into(), vertices], official)
    });
    let lists = ["dir", "undir"].map(|kind| {
        let [input, official] =
            ["input", "output"].map(|end| file(format!("ldbc-wcc-{kind}-{end}")));
        ([input, "--format".into(), "adjacency".into()], official)
    });
    for (input, official) in examples.into_iter().chain(lists) {
        for algorithm in ALGORITHMS {
            let folder = Folder::new();
            counts(
                &folder
                    .command()
                    .args(["components", "--json", "-o", "out.csv", "--algorithm", algorithm])
                    .args(&input)
                    .output()
                    .unwrap(),
            );
            let official = std::fs::read_to_string(&official).unwrap().replace(' ', ",");
            assert!(folder.read("out.csv").lines().skip(1).eq(official.lines()), "{input:?}");
        }
    }
}
