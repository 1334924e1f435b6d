//! The `arcrail` command.

fn main() -> std::process::ExitCode {
    arcrail::cli::main()
}
