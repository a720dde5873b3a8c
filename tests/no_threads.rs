//! In a program of its own, since thread ids are handed out to the whole process.
#![cfg(feature = "io")]

/// Ids count up, so the next one tells how many threads have been started.
fn next_thread_number() -> u64 {
    let id = format!("{:?}", std::thread::spawn(|| std::thread::current().id()).join().unwrap());
    id.trim_matches(|char: char| !char.is_ascii_digit()).parse().unwrap()
}

#[test]
fn growing_and_answering_start_no_threads() {
    rayon::broadcast(|_| ());
    let before = next_thread_number();
    let graph = pramcc::cluster::Incremental::new();
    graph.extend_edges((0..400_000u64).map(|v| (v << 20, (v / 2) << 20))).unwrap();
    assert_eq!(graph.snapshot().unwrap().components().count(), 1);
    assert_eq!(next_thread_number(), before + 1);
}
