//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::cluster::Error;

/// A destination that is written whole or not at all.
///
/// Bytes go to a hidden file beside the target, which replaces the target in one step at the end,
/// so a failure or a kill leaves an older file intact. A name that ends in `.gz` or `.zst` is
/// compressed. `-` is standard output; it, pipes and devices are written directly.
///
/// ```
/// use std::io::Write;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("edges.txt");
/// pramcc::io::Output::new(&path)?.write(|out| Ok(writeln!(out, "0 1")?))?;
/// assert_eq!(std::fs::read(&path)?, b"0 1\n");
/// # Ok::<(), pramcc::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
}

impl Output {
    /// Checks that `path` can be written, so that a long job does not fail at its end.
    ///
    /// # Errors
    /// If it is a folder, or no file can be made beside it.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let output = Self { path: path.into() };
        let checked = output
            .file_to_replace()
            .and_then(|target| target.map(|target| create_beside(&target)).transpose());
        checked.map(|_| output.clone()).map_err(|error| output.named(error.into()))
    }

    /// Whether this is standard output.
    pub fn is_stdout(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// Writes what `content` produces, and puts it in place if all went well.
    ///
    /// # Errors
    /// Those of `content`, and of the file system.
    pub fn write(
        &self,
        content: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let write = || match self.file_to_replace()? {
            Some(target) => {
                let (mut file, temporary) = create_beside(&target)?;
                self.encode(&mut file, content)?;
                file.sync_all()?;
                Ok(temporary.persist(target).map_err(io::Error::from)?)
            }
            None if self.is_stdout() => self.encode(&mut io::stdout(), content),
            None => self.encode(&mut File::options().append(true).open(&self.path)?, content),
        };
        write().map_err(|error| self.named(error))
    }

    fn named(&self, error: Error) -> Error {
        if self.is_stdout() {
            error.in_file("standard output")
        } else {
            error.in_file(self.path.display())
        }
    }

    /// The regular file behind any links, which need not exist yet; `None` for a stream.
    fn file_to_replace(&self) -> io::Result<Option<PathBuf>> {
        // These may lead to a regular file that the shell has open.
        if self.is_stdout()
            || ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
                .iter()
                .any(|stream| self.path.starts_with(stream))
        {
            return Ok(None);
        }
        match fs::metadata(&self.path) {
            Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(found) => found.is_file().then(|| fs::canonicalize(&self.path)).transpose(),
            Err(_) => Ok(Some(self.path.clone())),
        }
    }

    fn encode(
        &self,
        out: &mut (dyn Write + Send),
        content: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self.path.extension().and_then(|extension| extension.to_str()) {
            Some("gz") => {
                let mut encoder =
                    flate2::write::GzEncoder::new(&mut *out, flate2::Compression::new(3));
                content(&mut encoder)?;
                encoder.finish()?;
            }
            #[cfg(feature = "zstd")]
            Some("zst") => {
                let mut encoder = zstd::Encoder::new(&mut *out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                content(&mut encoder)?;
                encoder.finish()?;
            }
            #[cfg(not(feature = "zstd"))]
            Some("zst") => return Err(Error::input("writing zstd needs the feature zstd")),
            _ => content(out)?,
        }
        Ok(out.flush()?)
    }
}

/// A new hidden file with the permissions of `target`, or the usual ones. It goes when dropped.
fn create_beside(target: &Path) -> io::Result<(File, TempPath)> {
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let created = tempfile::Builder::new()
        .prefix(".pramcc-")
        .suffix(".part")
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(older) = fs::metadata(target) {
        created.as_file().set_permissions(older.permissions())?;
    }
    Ok(created.into_parts())
}
