//! The library inside other people's programs: their pools, their threads, their sources.
#![cfg(feature = "io")]

use std::io::{Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Barrier, mpsc};

use pramcc::io::{Incremental, Plan, Reader};
use rayon::{ThreadPool, ThreadPoolBuilder};

fn pool(threads: usize) -> Arc<ThreadPool> {
    Arc::new(ThreadPoolBuilder::new().num_threads(threads).build().unwrap())
}

fn path(edges: std::ops::Range<u32>) -> String {
    edges.map(|v| format!("{v} {}\n", v + 1)).collect()
}

/// Each read waits for a job in the pool.
struct NeedsThePool {
    pool: Arc<ThreadPool>,
    bytes: Cursor<String>,
}

impl Read for NeedsThePool {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        assert_eq!(rayon::current_thread_index(), None, "a blocking read ran in the pool");
        self.pool.install(|| self.bytes.read(buffer))
    }
}

#[test]
fn a_source_may_use_the_pool_that_parses_it() {
    for pool in [pool(1), pool(3)] {
        for (first_line, is_good) in [("", true), ("0 1\n7\n", false)] {
            let bytes = Cursor::new(first_line.to_owned() + &path(0..300_000));
            let (source, graph) = (NeedsThePool { pool: pool.clone(), bytes }, Incremental::new());
            let read = pool.install(|| Reader::default().read_from("-", source, &graph));
            assert_eq!(read.is_ok(), is_good);
            assert_eq!(graph.connected(0, 300_000).unwrap(), is_good);
        }
    }
}

#[test]
fn a_job_of_the_same_pool_may_write_the_source() {
    let ((source, mut sink), graph) = (std::io::pipe().unwrap(), Incremental::new());
    let (read, written) = pool(1).join(
        || Reader::default().read_from("-", source, &graph),
        move || std::io::Write::write_all(&mut sink, path(0..300_000).as_bytes()),
    );
    assert!(read.is_ok() && written.is_ok() && graph.connected(0, 300_000).unwrap());
}

#[test]
#[should_panic(expected = "the source's own")]
fn a_panic_of_the_source_reaches_the_caller() {
    struct Panics;
    impl Read for Panics {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("the source's own")
        }
    }
    let _ = Reader::default().read_from("-", Panics, &Incremental::new());
}

#[test]
fn many_files_give_one_result_and_one_error_at_any_thread_count() {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<_> = (0..8).map(|part| folder.path().join(format!("{part}.txt"))).collect();
    for (part, file) in (0..).zip(&paths) {
        std::fs::write(file, path(part * 50_000..(part + 1) * 50_000)).unwrap();
    }
    let read = |threads: usize| {
        let graph = Incremental::with_plan(Plan::default().keep_edges(true));
        pool(threads).install(|| Reader::default().read_all(&paths, &graph))?;
        graph.finish()
    };
    for threads in [1, 2, 7] {
        let clustering = read(threads).unwrap();
        assert!(clustering.edges().unwrap().iter().copied().eq((0..400_000).map(|v| (v, v + 1))));
    }
    std::fs::write(&paths[2], path(0..90_000) + "5\n").unwrap();
    std::fs::write(&paths[4], "1 2\n5\n").unwrap();
    for threads in [1, 2, 7] {
        let error = read(threads).unwrap_err();
        assert_eq!((error.file(), error.line()), (paths[2].to_str(), Some(90_001)));
    }
}

#[test]
fn a_snapshot_needs_no_free_thread() {
    let (graph, busy, has_waited) = (Incremental::new(), pool(2), AtomicBool::new(false));
    graph.extend_edges((0..400_000u32).map(|v| (v, v / 2))).unwrap();
    let (done, wait) = mpsc::channel::<()>();
    let both_running = Barrier::new(2);
    busy.scope(|scope| {
        let (both_running, has_waited) = (&both_running, &has_waited);
        scope.spawn(move |_| {
            both_running.wait();
            has_waited.store(wait.recv().is_ok(), Relaxed);
        });
        both_running.wait();
        assert_eq!(graph.snapshot().unwrap().components().count(), 1);
        done.send(()).unwrap();
    });
    assert!(has_waited.into_inner());
}
