//! The `arcrail` command.

use std::env;

fn main() -> std::process::ExitCode {
    // Graphics drivers look there for a Wayland desktop, and print an error if it is not set, as on a server.
    if cfg!(target_os = "linux") && env::var_os("XDG_RUNTIME_DIR").is_none_or(|path| path.is_empty()) {
        #[expect(unsafe_code)]
        // SAFETY: no other thread has started.
        unsafe {
            env::set_var("XDG_RUNTIME_DIR", "/nonexistent");
        }
    }
    arcrail::cli::main()
}
