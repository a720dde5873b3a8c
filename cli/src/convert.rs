//! `pramcc convert`

use std::path::PathBuf;

use pramcc::io::{Error, Incremental, Plan};

use crate::input::Input;
use crate::output::{Destination, GraphOutput, check_distinct, warn_of_formulas};
use crate::{ignore_closed_pipe, warn};

const EXAMPLES: &str = "\
Examples:
  pramcc convert edges.csv -o graph.sg --id-map ids.csv
  pramcc convert graph.mtx.gz -o edges.parquet";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    graph: GraphOutput,
    /// Write the ids in the order in which mtx, ligra and sg number them
    #[arg(long, value_name = "FILE")]
    id_map: Option<PathBuf>,
    /// Put ' before ids that a spreadsheet would run as formulas
    #[arg(long)]
    escape_formulas: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let destination = arguments.graph.destination(arguments.escape_formulas)?;
    let id_map = arguments
        .id_map
        .as_ref()
        .map(|path| Destination::table(path, None, arguments.escape_formulas))
        .transpose()?;
    check_distinct(id_map.iter().chain([&destination]).map(|destination| &destination.output));

    let graph = Incremental::with_plan(Plan::default().keep_edges(true));
    arguments.input.read(arguments.input.options(false).into(), &graph)?;
    let graph = graph.finish()?;
    graph.warnings().iter().for_each(warn);
    warn_of_formulas(id_map.iter().chain([&destination]), graph.ids());

    if let Some(Destination { output, writer }) = &id_map {
        ignore_closed_pipe(output.write(|out| writer.vertices(graph.ids(), out)))?;
    }
    destination
        .output
        .write(|out| destination.writer.graph(graph.ids(), graph.edges().unwrap_or_default(), out))
}
