//! Reading from a source that may block, such as a pipe or the user's own `Read`.
//!
//! Such a source may wait for work in the very pool that parses it. So it gets a thread of its own,
//! and a task that waits for its bytes runs the pool's other jobs meanwhile.

use std::io::{self, Cursor, Read};
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, TryRecvError, bounded};

const PIECE_LEN: usize = 256 << 10;

/// How long a thread of the pool sleeps before it looks for other jobs again.
const NAP: Duration = Duration::from_millis(1);

/// The bytes of one read, which are none at the end.
type Piece = io::Result<Vec<u8>>;

/// Calls `consume` with the bytes of `source`, which another thread reads.
pub(super) fn with_reading_thread<R>(
    source: impl Read + Send,
    consume: impl FnOnce(Pieces) -> R,
) -> io::Result<R> {
    std::thread::scope(|threads| {
        let (sender, receiver) = bounded(4);
        let (alive, ended) = bounded::<()>(0);
        let thread = std::thread::Builder::new().spawn_scoped(threads, move || {
            let _alive = alive;
            send_pieces(source, &sender);
        })?;
        let result = consume(Pieces { receiver, current: Cursor::default() });
        // After an error the thread may be in a last read, which may need the pool too.
        receive(&ended);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok(result)
    })
}

/// Goes on until the end, an error, or until nobody listens.
fn send_pieces(mut source: impl Read, sender: &Sender<Piece>) {
    let mut buffer = vec![0; PIECE_LEN];
    loop {
        let piece = match source.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            read => read.map(|len| buffer[..len].to_vec()),
        };
        let is_last = !piece.as_ref().is_ok_and(|bytes| !bytes.is_empty());
        if sender.send(piece).is_err() || is_last {
            return;
        }
    }
}

/// The next message, or `None` if the sender is gone.
fn receive<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        match receiver.try_recv() {
            Ok(message) => return Some(message),
            Err(TryRecvError::Disconnected) => return None,
            Err(TryRecvError::Empty) => {}
        }
        match rayon::yield_now() {
            // This thread belongs to no pool.
            None => return receiver.recv().ok(),
            Some(rayon::Yield::Executed) => {}
            Some(rayon::Yield::Idle) => match receiver.recv_timeout(NAP) {
                Err(RecvTimeoutError::Timeout) => {}
                received => return received.ok(),
            },
        }
    }
}

/// What the reading thread has read. If that panics, this ends early, and the panic is passed on.
pub(super) struct Pieces {
    receiver: Receiver<Piece>,
    current: Cursor<Vec<u8>>,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            self.current = Cursor::new(receive(&self.receiver).transpose()?.unwrap_or_default());
        }
        self.current.read(buffer)
    }
}
