//! The program `pramcc`.

mod allocator;

fn main() -> std::process::ExitCode {
    pramcc_cli::run(std::env::args_os()).into()
}
