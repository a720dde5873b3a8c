//! `pramcc components`

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use pramcc::io::{Clustering, Error, Format, Incremental, Output, Plan, Reader};
use pramcc::{Algorithm, Options};

use crate::input::{Input, format_parser};
use crate::output::{Destination, check_distinct, is_table, warn_of_formulas};
use crate::summary::Summary;
use crate::{bad_usage, tell};

#[derive(clap::Args)]
pub struct Arguments {
    /// log-diameter is the paper's algorithm alone; it holds all edges in memory
    #[arg(long, default_value = "auto")]
    algorithm: Choice,
    /// Seeds the random choices, which never change the answer
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Keep the edges of weight at least T; several values give one result each
    #[arg(
        long,
        alias = "thresholds",
        value_name = "T,...",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    threshold: Vec<f64>,
    /// The column of the weights, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN", requires = "threshold")]
    weight: Option<String>,
    /// Rows are (vertex, key), and vertices that share a key are connected
    #[arg(long, conflicts_with_all = ["threshold", "largest", "forest"])]
    groups: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    results: Results,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct Results {
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    /// Write each vertex's component; with `-`, the summary goes to standard error
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write the edges of the largest component
    #[arg(long, value_name = "FILE")]
    largest: Option<PathBuf>,
    /// Write a spanning forest: edges of the input that prove the answer
    #[arg(long, value_name = "FILE")]
    forest: Option<PathBuf>,
    /// The format of those files [default: by their names, else csv]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(is_table))]
    output_format: Option<Format>,
    /// Put ' before ids that a spreadsheet would run as formulas
    #[arg(long)]
    escape_formulas: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    Auto,
    LogDiameter,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let graph = Incremental::with_plan(arguments.plan());
    let destinations = arguments.results.destinations()?;
    let mut options = arguments.input.options();
    options.weight = arguments.weight.clone();
    let mut reader = Reader::from(options);
    if arguments.groups {
        reader = reader.groups();
    }

    let started = Instant::now();
    let files = arguments.input.read(reader, &graph)?;
    let read = Instant::now();
    let clustering = graph.finish()?;
    clustering.warnings().iter().for_each(|warning| tell("warning", warning));
    let mut summary = Summary::new(files, &clustering);
    let solved = Instant::now();
    write_results(&destinations, &clustering)?;
    summary.phases =
        vec![("read", read - started), ("components", solved - read), ("write", solved.elapsed())];

    let text = if arguments.results.json { summary.json() } else { summary.to_string() };
    if destinations.iter().any(|(_, destination)| destination.output.is_stdout()) {
        return Ok(std::io::stderr().write_all(text.as_bytes())?);
    }
    Output::new("-")?.write(|out| Ok(out.write_all(text.as_bytes())?))
}

impl Arguments {
    fn plan(&self) -> Plan {
        let algorithm = match self.algorithm {
            Choice::Auto => Algorithm::Auto,
            Choice::LogDiameter => Algorithm::LogDiameter,
        };
        let needs_edges = self.results.largest.is_some() || self.results.forest.is_some();
        if needs_edges && self.threshold.len() > 1 {
            bad_usage("--largest and --forest go with one threshold at most");
        }
        let options = Options::default().algorithm(algorithm).seed(self.seed).trace(true);
        let plan = Plan::default().options(options).keep_edges(needs_edges);
        if self.threshold.is_empty() {
            plan
        } else {
            plan.thresholds(&self.threshold).unwrap_or_else(|error| bad_usage(error))
        }
    }
}

/// What a result file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Table {
    Labels,
    Largest,
    Forest,
}

impl Results {
    fn destinations(&self) -> Result<Vec<(Table, Destination)>, Error> {
        let asked = [
            (Table::Labels, &self.output),
            (Table::Largest, &self.largest),
            (Table::Forest, &self.forest),
        ];
        check_distinct(asked.iter().flat_map(|(_, path)| *path));
        let mut destinations = Vec::new();
        for (table, path) in
            asked.into_iter().filter_map(|(table, path)| Some((table, path.as_ref()?)))
        {
            // Labels always have their header, which a bare edge list would not.
            let is_bare = table == Table::Labels && Format::from_path(path) == Some(Format::Edges);
            let format = self.output_format.or(is_bare.then_some(Format::Csv));
            destinations.push((table, Destination::table(path, format, self.escape_formulas)?));
        }
        // Standard output last, since its reader may leave early.
        destinations.sort_by_key(|(_, destination)| destination.output.is_stdout());
        Ok(destinations)
    }
}

fn write_results(
    destinations: &[(Table, Destination)],
    clustering: &Clustering,
) -> Result<(), Error> {
    let ids = clustering.ids();
    warn_of_formulas(destinations.iter().map(|(_, destination)| destination), ids);
    destinations.iter().try_for_each(|(table, Destination { output, writer })| {
        output.write(|out| match table {
            Table::Labels => writer.labels(clustering, out),
            Table::Largest => {
                writer.edges(ids, &clustering.edges_of_largest().unwrap_or_default(), out)
            }
            Table::Forest => {
                writer.edges(ids, &clustering.spanning_forest().unwrap_or_default(), out)
            }
        })
    })
}
