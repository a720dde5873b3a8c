//! Asking why ids are together, from the command line.

mod common;

use common::Folder;

/// Two triangles, one doubtful match between them, and a pair apart.
fn folder() -> Folder {
    let pairs =
        "l,r,score\na,b,0.9\nb,c,0.9\nc,a,0.8\nd,c,0.6\nd,e,0.9\ne,f,0.9\nf,d,0.95\nx,y,0.1\n";
    Folder::with(&[("a.csv", pairs), ("sets.csv", "s1,id1,s2,id2\np,-1,q,-1\n")])
}

#[test]
fn explain_marks_the_weakest_link_or_says_why_not() {
    let folder = folder();
    let shown = "row  from  to  weight\n1    b     c   0.9\n3    c     d   0.6     <- weakest\n6    d     f   0.95\n";
    assert_eq!(folder.succeed("explain a.csv b f").0, shown);
    assert_eq!(
        folder.succeed("explain a.csv a c --distance score -o -").0,
        "row,from,to,weight,weakest\n2,a,c,0.8,true\n"
    );
    assert_eq!(
        folder.succeed("explain a.csv b f --threshold 0.7").0,
        "b and f are not connected\n"
    );
    assert!(folder.fail(1, "explain a.csv a z").contains("\"z\" does not occur"));
    assert!(
        folder
            .succeed("explain sets.csv q,-1 p,-1 --source s1,id1 --target s2,id2")
            .0
            .contains("(q, -1)  (p, -1)")
    );
    folder.fail(2, "explain a.csv a");
}

#[test]
fn bridges_are_listed_and_cut() {
    let folder = folder();
    assert_eq!(
        folder.succeed("components a.csv --bridges -").0,
        "row,source,target\n3,d,c\n7,x,y\n"
    );
    assert_eq!(
        folder.succeed("components a.csv --bridges - --threshold 0.85").0,
        "row,source,target,weight\n0,a,b,0.9\n1,b,c,0.9\n"
    );
    let labels = folder.succeed("components a.csv --cut-bridges -o -").0;
    assert_eq!(labels, "vertex,component\na,a\nb,a\nc,a\nd,d\ne,d\nf,d\nx,x\ny,y\n");
}

#[test]
fn the_strongest_forest_follows_weights_or_distances() {
    let rows = |options: &str| -> String {
        let table = folder().succeed(&format!("components a.csv --strongest-forest - {options}")).0;
        table.lines().skip(1).map(|line| &line[..1]).collect()
    };
    assert_eq!([rows("--weight score"), rows("--distance score")], ["013467", "023457"]);
}

#[test]
fn describe_sweep_and_linkage_write_tables() {
    let folder = folder();
    assert_eq!(
        folder.succeed("describe a.csv --threshold 0.7").0,
        "component,size,edges,density,bridges,weakest_row,weakest_source,weakest_target,weakest_weight\n\
         a,3,3,1,0,1,b,c,0.9\nd,3,3,1,0,4,d,e,0.9\nx,1,0,0,0,,,,\ny,1,0,0,0,,,,\n"
    );
    folder.succeed("describe a.csv -o clusters.parquet");
    assert!(
        folder
            .succeed("components clusters.parquet --columns weakest_source,weakest_target -o -")
            .0
            .ends_with("d,c\nx,x\ny,x\n")
    );
    assert_eq!(
        folder.succeed("sweep a.csv -o - --plot sweep.svg").0,
        "threshold,components,largest\n0.95,7,2\n0.9,4,3\n0.6,3,6\n0.1,2,6\n"
    );
    assert!(folder.read("sweep.svg").contains("largest cluster"));
    assert_eq!(folder.succeed("sweep a.csv").0.lines().count(), 5);
    let merges = folder.succeed("linkage a.csv --distance score --id-map ids.csv").0;
    assert!(
        merges.starts_with("left,right,distance,size\n6,7,0.1,2\n") && merges.ends_with(",inf,8\n"),
        "{merges}"
    );
}
