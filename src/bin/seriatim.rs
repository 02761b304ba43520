//! The `seriatim` command.

#[global_allocator]
static ALLOCATOR: seriatim::cli::ExitingAllocator = seriatim::cli::ExitingAllocator;

fn main() -> std::process::ExitCode {
    seriatim::cli::run(std::env::args_os()).into()
}
