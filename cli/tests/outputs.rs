//! Output files: nothing is lost, and a file holds what its name says.

mod common;

use common::Folder;

const LABELS: &str = "vertex,component\n1,1\n2,1\n";

fn folder() -> Folder {
    Folder::with(&[("a.txt", "1 2\n")])
}

#[test]
fn a_name_decides_the_format_in_any_case_or_is_refused() {
    let folder = folder();
    folder.succeed("components a.txt -o A.TSV.GZ");
    assert!(folder.succeed("components A.TSV.GZ").0.contains("gzip, separator tab"));
    folder.succeed("components a.txt -o a.labels");
    assert_eq!(folder.read("a.labels"), LABELS);
    assert!(folder.fail(2, "components a.txt -o b.xlsx").contains(".xlsx"));
    assert!(folder.fail(2, "convert a.txt -o b.WSG").contains(".wsg"));
    assert!(folder.fail(1, "components a.txt -o b.csv.xz").contains(".xz"));
    assert_eq!(folder.names(), ["A.TSV.GZ", "a.labels", "a.txt"]);
}

#[test]
fn quiet_leaves_errors_and_json() {
    let folder = Folder::with(&[("a.csv", "ann,bo\n")]);
    assert_eq!(folder.succeed("components a.csv --quiet"), (String::new(), String::new()));
    assert!(folder.succeed("components a.csv -q --json").0.starts_with('{'));
    assert!(folder.fail(1, "components absent -q").starts_with("error: absent"));
    assert!(folder.succeed("completions bash").0.contains("--bipartite"));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    use super::*;

    #[test]
    fn standard_output_by_its_name_holds_the_labels_alone() {
        let folder = folder();
        assert!(folder.shell("$0 components a.txt -o /dev/stdout > out").status.success());
        assert_eq!(folder.read("out"), LABELS);
        assert_eq!(folder.succeed("components a.txt -o /dev/stdout").0, LABELS);
    }

    #[test]
    fn a_closed_pipe_does_not_skip_the_other_outputs() {
        let folder = Folder::new();
        folder.succeed("generate path -n 200000 -o a.txt");
        let script =
            "mkfifo pipe; timeout 60 head -c 1 pipe & $0 components a.txt -o pipe --forest f";
        assert!(folder.shell(script).status.success());
        assert_eq!(folder.read("f").lines().count(), 200_000);
    }

    #[test]
    fn one_file_by_two_names_is_refused() {
        let folder = folder();
        assert!(folder.shell("mkdir d; ln -s new link; echo > old; ln old hard").status.success());
        for (first, second) in
            [("new", "d/../new"), ("new", "link"), ("old", "hard"), ("-", "/dev/stdout")]
        {
            assert!(
                folder
                    .fail(2, &format!("components a.txt -o {first} --forest {second}"))
                    .contains("both go to")
            );
        }
        folder.succeed("components a.txt -o /dev/null --forest /dev/null");
    }

    #[test]
    fn parquet_is_not_written_to_a_terminal() {
        // Opening this gives a new terminal.
        let message = folder().fail(2, "components a.txt -o /dev/ptmx --output-format parquet");
        assert!(message.contains("not for a terminal"));
    }

    #[test]
    fn links_stay_links() {
        let folder = folder();
        let script = "ln -s new link; echo > old; ln old hard; $0 components a.txt -o link && $0 components a.txt -o hard";
        assert!(folder.shell(script).status.success());
        assert!(folder.0.path().join("link").is_symlink());
        assert_eq!([folder.read("new"), folder.read("old")], [LABELS; 2]);
    }

    #[test]
    fn permissions_and_owners_count_as_for_the_shell() {
        let folder = Folder::with(&[("a.txt", "1 2\n"), ("locked", "older"), ("shared", "older")]);
        let path = |name: &str| folder.0.path().join(name);
        std::fs::copy(env!("CARGO_BIN_EXE_pramcc"), path("pramcc")).unwrap();
        for (name, mode) in [("", 0o777), ("a.txt", 0o644), ("locked", 0o444), ("shared", 0o666)] {
            std::fs::set_permissions(path(name), PermissionsExt::from_mode(mode)).unwrap();
        }
        let owner = path("shared").metadata().unwrap().uid();
        let write_to = |name: &str| {
            // The shell tries again if another test's child still has the copy open.
            let script = format!(
                "until ./pramcc --version; do [ $((n += 1)) -lt 999 ] || break; done; ./pramcc components a.txt -o {name}"
            );
            let mut command = std::process::Command::new("sh");
            // Root may write anything, so it runs this as nobody.
            if owner == 0 {
                command.uid(65534).gid(65534);
            }
            command.current_dir(path("")).args(["-c", &script]).output().unwrap().status.code()
        };
        assert_eq!((write_to("locked"), folder.read("locked")), (Some(1), "older".into()));
        assert_eq!((write_to("shared"), folder.read("shared")), (Some(0), LABELS.into()));
        assert_eq!(path("shared").metadata().unwrap().uid(), owner);
    }
}
