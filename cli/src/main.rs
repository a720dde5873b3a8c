//! The `pramcc` command line: arguments in, results out.

mod allocator;
mod components;
mod convert;
mod generate;
mod input;
mod output;
mod summary;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use pramcc::io::{Error, ErrorKind};

/// Connected components of large graphs, in parallel.
#[derive(Parser)]
#[command(
    name = "pramcc",
    version,
    after_help = "Exit status: 0 done, 1 bad input or I/O, 2 bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Worker threads [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Find the connected components of the graph in one or more files
    Components(components::Arguments),
    /// Write a graph in another format
    Convert(convert::Arguments),
    /// Write a generated graph
    Generate(generate::Arguments),
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    #[cfg(feature = "parquet")]
    silence_decoder_panics();
    match run(arguments) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader of our output has all it wants.
        Err(error) if error.kind() == ErrorKind::Io(std::io::ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            tell("error", error);
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<(), Error> {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from));
    pool.build_global()
        .map_err(|error| std::io::Error::other(format!("cannot start the threads: {error}")))?;
    match arguments.command {
        Command::Components(arguments) => components::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
    }
}

/// The Parquet decoder panics on some damaged files, and the library turns that into an error.
#[cfg(feature = "parquet")]
fn silence_decoder_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !pramcc::io::arrow::is_decoding() {
            report(panic);
        }
    }));
}

/// A line on standard error, which may be closed.
fn tell(kind: &str, message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Ends with exit status 2.
fn bad_usage(message: impl std::fmt::Display) -> ! {
    Arguments::command().error(clap::error::ErrorKind::ArgumentConflict, message).exit()
}
