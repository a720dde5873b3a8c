//! The command line, as a user meets it.

mod common;

use std::io::{Read, Write};
use std::process::Stdio;

use common::{Folder, counts};

#[test]
fn the_summary_says_what_was_detected_and_found() {
    let folder = Folder::with(&[("a.csv", "when;to;from\n1;b;\u{1b}a\n2;c;b\n3;d;d\n")]);
    let (summary, _) = folder.succeed("components a.csv");
    let lines: Vec<String> =
        summary.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let layout = "a.csv: format edges, separator semicolon, header, columns from and to";
    for line in [
        layout,
        "ids text",
        "vertices 4",
        "edges 3",
        "components 2",
        "largest 3",
        "3 \\u{1b}a",
        "2 to 3 1",
    ] {
        assert!(lines.iter().any(|found| found == line), "{line} in {summary}");
    }
}

#[test]
fn the_sample_in_the_readme_has_its_answer() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/../datasets/sample.txt");
    let generated = Folder::new().succeed("generate road -n 2500").0;
    assert_eq!(std::fs::read_to_string(sample).unwrap(), generated);
    assert_eq!(
        counts(&Folder::new().command().args(["components", "--json", sample]).output().unwrap()),
        [2500, 93, 2312]
    );
}

#[test]
fn labels_are_the_same_for_every_algorithm_seed_and_thread_count() {
    let folder = Folder::new();
    folder.succeed("generate road -n 300000 --order shuffled -o road.txt");
    let labels = folder.succeed("components road.txt -o -").0;
    assert!(labels.starts_with("vertex,component\n0,0\n") && labels.lines().count() == 300_001);
    for options in ["--threads 1", "--threads 7 --algorithm log-diameter --seed 5"] {
        assert!(folder.succeed(&format!("components road.txt -o - {options}")).0 == labels);
    }
    let json: serde_json::Value = serde_json::from_str(
        &folder.succeed("components road.txt --json --algorithm log-diameter").0,
    )
    .unwrap();
    assert!(
        ["shrink_rounds", "iterations", "peak_edges"]
            .iter()
            .all(|key| json[key].as_u64() > Some(0)),
        "{json}"
    );
}

#[test]
fn a_labels_file_updates_with_new_edges() {
    let folder = Folder::with(&[("old.txt", "a b\nc d\ne e\n"), ("new.csv", "n,x,y\n1,d,b\n")]);
    for labels in ["labels.csv", "labels.tsv.gz", "labels.parquet", "labels.csv.zst", "labels.txt"]
    {
        folder.succeed(&format!("components old.txt -o {labels}"));
        folder.succeed(&format!("components {labels} new.csv --columns x,y -o {labels}"));
        assert_eq!(
            folder.succeed(&format!("components {labels} -o -")).0,
            "vertex,component\na,a\nb,a\nc,a\nd,a\ne,e\n"
        );
    }
}

#[test]
fn convert_keeps_the_graph_in_every_format_and_through_a_pipe() {
    let folder = Folder::with(&[("a.txt", "10 30\n30 40\n"), ("a.v", "20\n")]);
    for name in ["b.el", "b.csv", "b.mtx.gz", "b.adj", "b.sg", "b.parquet", "b.parquet.gz"] {
        folder.succeed(&format!("convert a.txt --vertices a.v -o {name} --id-map ids.csv"));
        let mut child = folder
            .command()
            .args(["components", "-", "--json"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(&std::fs::read(folder.0.path().join(name)).unwrap())
            .unwrap();
        assert_eq!(counts(&child.wait_with_output().unwrap()), [4, 2, 3], "{name}");
    }
    assert_eq!(folder.read("ids.csv"), "vertex\n10\n20\n30\n40\n");
    assert_eq!(folder.read("b.adj"), "AdjacencyGraph\n4\n4\n0\n1\n1\n3\n2\n0\n3\n2\n");
}

#[test]
fn thresholds_groups_forests_and_the_largest_component() {
    let folder = Folder::with(&[("a.csv", "l,r,score\n1,2,0.9\n2,3,0.6\n3,1,0.7\n8,9,0.1\n")]);
    let (labels, summary) = folder.succeed("components a.csv --threshold 0.8,0.5 -o -");
    assert_eq!(labels, "vertex,component_0.8,component_0.5\n1,1,1\n2,1,1\n3,3,1\n8,8,8\n9,9,9\n");
    assert!(
        summary.lines().any(|line| line.split_whitespace().eq(["0.5", "3", "3", "2"])),
        "{summary}"
    );
    folder.succeed("components a.csv --forest forest.csv --largest largest.txt");
    assert_eq!(folder.read("forest.csv"), "source,target\n1,2\n2,3\n8,9\n");
    assert_eq!(folder.read("largest.txt"), "1 2\n2 3\n3 1\n");
    assert_eq!(
        folder.succeed("components a.csv --threshold 0.65 --forest -").0,
        "source,target\n1,2\n3,1\n"
    );
    let folder = Folder::with(&[("a.csv", "doc,bucket\n1,2\n2,7\n3,2\n")]);
    assert_eq!(
        folder.succeed("components a.csv --groups -o -").0,
        "vertex,component\n1,1\n2,2\n3,1\n"
    );
}

#[test]
fn formulas_are_kept_with_a_warning_or_escaped() {
    let folder = Folder::with(&[("a.csv", "source,target\n=1+1,-5\n")]);
    let (labels, errors) = folder.succeed("components a.csv -o -");
    assert!(labels.ends_with("\n=1+1,-5\n") && errors.contains("--escape-formulas"));
    let (labels, errors) = folder.succeed("components a.csv -o - --escape-formulas");
    assert!(labels.ends_with("\n-5,-5\n\"'=1+1\",-5\n") && !errors.contains("warning"));
}

#[test]
fn exit_statuses_tell_bad_input_from_bad_usage() {
    let folder =
        Folder::with(&[("good.txt", "1 2\n"), ("bad.txt", "1 2\n3\n"), ("out.csv", "older")]);
    let bad_input = [
        "bad.txt -o out.csv",
        "absent.txt",
        ".",
        "good.txt -o absent/out.csv",
        "good.txt --columns a,b",
        "good.txt --threshold 1",
    ];
    let bad_usage = [
        "--json",
        "good.txt --threads 0",
        "good.txt -o out.mtx",
        "good.txt --threshold nan",
        "- -",
        "good.txt -o a --forest a",
    ];
    for (status, cases) in [(1, bad_input), (2, bad_usage)] {
        for case in cases {
            let output = folder.run(&format!("components {case}"));
            assert!(
                output.status.code() == Some(status)
                    && output.stdout.is_empty()
                    && output.stderr.starts_with(b"error: "),
                "{case}: {output:?}"
            );
        }
    }
    assert_eq!((folder.read("out.csv"), folder.names().len()), ("older".into(), 3));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = Folder::new()
        .command()
        .current_dir("/")
        .args(["generate", "path", "-n", "1000000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(unix)]
#[test]
fn a_failed_or_killed_write_leaves_the_older_file() {
    let folder = Folder::with(&[("out.txt", "older")]);
    // Past the size limit a write fails if the signal is ignored, and kills if it is not.
    let failed = folder.shell("trap '' XFSZ; ulimit -f 8; exec $0 generate path -o out.txt");
    assert_eq!((failed.status.code(), folder.names().len()), (Some(1), 1));
    assert_eq!(
        folder.shell("ulimit -c 0; ulimit -f 8; exec $0 generate path -o out.txt").status.code(),
        None
    );
    assert_eq!(folder.read("out.txt"), "older");
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_a_message() {
    let folder = Folder::with(&[("huge.gr", "p sp 4000000000 0\n")]);
    for (command, message) in [
        ("components huge.gr", "huge.gr: line 1: 4000000000 vertices need"),
        ("generate urand -n 100000000", "out of memory"),
    ] {
        let output = folder.shell(&format!("ulimit -v 1000000; exec $0 {command} --threads 2"));
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stderr).contains(message),
            "{output:?}"
        );
    }
}
