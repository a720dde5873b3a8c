//! `pramcc convert`

use std::path::PathBuf;

use pramcc::io::{Error, Incremental, Plan};

use crate::input::Input;
use crate::output::{Destination, GraphOutput, check_distinct, warn_of_formulas};
use crate::tell;

#[derive(clap::Args)]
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
    check_distinct(arguments.id_map.iter().chain([&arguments.graph.output]));
    let destination = arguments.graph.destination(arguments.escape_formulas)?;
    let id_map = arguments
        .id_map
        .as_ref()
        .map(|path| Destination::table(path, None, arguments.escape_formulas))
        .transpose()?;

    let graph = Incremental::with_plan(Plan::default().keep_edges(true));
    arguments.input.read(arguments.input.options().into(), &graph)?;
    let graph = graph.finish()?;
    graph.warnings().iter().for_each(|warning| tell("warning", warning));
    warn_of_formulas(id_map.iter().chain([&destination]), graph.ids());

    if let Some(Destination { output, writer }) = &id_map {
        output.write(|out| writer.vertices(graph.ids(), out))?;
    }
    destination
        .output
        .write(|out| destination.writer.graph(graph.ids(), graph.edges().unwrap_or_default(), out))
}
