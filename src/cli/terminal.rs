//! Messages and exit statuses. Nothing here panics when a stream is closed, as `println!` does.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::scene::{Diagnostic, SceneError};

/// Why a command ended early.
pub(super) enum Failure {
    /// Bad input or a failed write.
    Input(SceneError),
    Usage(String),
    /// Whoever read our output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub(super) fn report(self) -> ExitCode {
        match self {
            Self::Input(error) => {
                say(error.diagnostics());
                ExitCode::from(1)
            }
            Self::Usage(message) => {
                say(&[Diagnostic::error(message)]);
                ExitCode::from(2)
            }
            Self::ClosedPipe => ExitCode::SUCCESS,
        }
    }
}

impl<E: Into<SceneError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Input(error.into())
    }
}

/// Writes to standard error.
pub(super) fn say(diagnostics: &[Diagnostic]) {
    let mut stream = io::stderr().lock();
    let coloured = stream.is_terminal() && std::env::var_os("NO_COLOR").is_none();
    for diagnostic in diagnostics {
        // If standard error is gone there is nowhere left to say so.
        let _ = writeln!(stream, "{}", diagnostic.render(coloured));
    }
}

/// Writes to standard output.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Diagnostic::error(format!("cannot write to standard output: {error}")).into(),
    })
}
