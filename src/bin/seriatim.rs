//! The `seriatim` command.

fn main() -> std::process::ExitCode {
    seriatim::cli::run(std::env::args_os()).into()
}
