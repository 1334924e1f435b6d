//! MP4 through ffmpeg, which gets the pictures on its standard input.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use image::RgbImage;

use crate::formats::atomic::PendingFile;
use crate::formats::picture::PictureSize;
use crate::scene::Diagnostic;

/// What every player shows, with the colours that it assumes for HD.
const ENCODING: &str = "-vf scale=out_color_matrix=bt709,format=yuv420p -colorspace bt709 -color_primaries bt709 \
                        -color_trc bt709 -movflags +faststart -f mp4 -y";

/// Encoders that need no particular hardware, best first, each with options for a picture without
/// visible loss. Builds of ffmpeg without the GPL lack the first.
const ENCODERS: [[&str; 2]; 3] = [["libx264", "-crf 18"], ["libopenh264", "-b:v 20M"], ["mpeg4", "-q:v 2"]];

/// How much of ffmpeg's complaint is passed on.
const COMPLAINT_BYTES: u64 = 600;

/// A video in the making. Unless it is finished, any old file stays as it was.
pub(crate) struct Video {
    // Declared first, so that it has ended before its draft is removed.
    ffmpeg: ChildProcess,
    draft: PendingFile,
    complaints: File,
    path: PathBuf,
    /// If the encoder is not the best.
    pub note: Option<Diagnostic>,
}

impl Video {
    /// Starts ffmpeg. Both sides of `size` must be even.
    pub(crate) fn start(path: &Path, size: PictureSize, fps: f64) -> Result<Self, Diagnostic> {
        let failed = |error: io::Error| Diagnostic::write_failed(path, &error);
        let [encoder, quality] = choose_encoder()?;
        let draft = PendingFile::beside(path).map_err(failed)?;
        // A file, since a pipe that nobody reads would fill up and stall ffmpeg.
        let complaints = tempfile::tempfile().map_err(failed)?;
        // The prefix keeps a name that starts with a dash or has a colon from being an option or a URL.
        let mut output = OsString::from("file:");
        output.push(draft.path());
        let ffmpeg = Command::new("ffmpeg")
            .args(["-loglevel", "error", "-f", "rawvideo", "-pixel_format", "rgb24"])
            .args(["-video_size", &size.to_string(), "-framerate", &fps.to_string(), "-i", "pipe:0"])
            .args(["-codec:v", encoder])
            .args(quality.split_whitespace())
            .args(ENCODING.split_whitespace())
            .arg(output)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(complaints.try_clone().map_err(failed)?)
            .spawn()
            .map_err(cannot_start)?;
        let note = (encoder != ENCODERS[0][0]).then(|| {
            Diagnostic::note(format!(
                "this ffmpeg has no x264, so the video is encoded with {encoder}, which makes a larger file"
            ))
        });
        Ok(Self { ffmpeg: ChildProcess(ffmpeg), draft, complaints, path: path.to_owned(), note })
    }

    pub(crate) fn keep(&mut self, picture: &RgbImage) -> Result<(), Diagnostic> {
        let input = self.ffmpeg.0.stdin.as_mut();
        if input.is_some_and(|input| input.write_all(picture).is_ok()) { Ok(()) } else { Err(self.failure()) }
    }

    pub(crate) fn finish(mut self) -> Result<(), Diagnostic> {
        // Waiting closes its input first.
        if !self.ffmpeg.0.wait().is_ok_and(|status| status.success()) {
            return Err(self.failure());
        }
        self.draft.commit().map_err(|error| Diagnostic::write_failed(&self.path, &error))
    }

    fn failure(&mut self) -> Diagnostic {
        let ending = self.ffmpeg.0.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let mut bytes = Vec::new();
        // The ending alone is still a message.
        let _ = self
            .complaints
            .rewind()
            .and_then(|()| (&self.complaints).take(COMPLAINT_BYTES).read_to_end(&mut bytes));
        let text = String::from_utf8_lossy(&bytes);
        let cause = text.lines().chain([ending.as_str()]).collect::<Vec<_>>().join("; ");
        Diagnostic::error(format!("ffmpeg failed ({cause}); any old file is unchanged, and naming a folder gives numbered frames without it"))
            .in_file(&self.path.display().to_string())
    }
}

fn cannot_start(error: io::Error) -> Diagnostic {
    let cause = if error.kind() == ErrorKind::NotFound {
        "is not on the PATH".to_owned()
    } else {
        format!("cannot be started ({error})")
    };
    Diagnostic::error(format!(
        "MP4 needs ffmpeg, which {cause}; install it (Debian and Ubuntu: `apt install ffmpeg`), \
                     or name a folder to get numbered frames"
    ))
}

fn choose_encoder() -> Result<[&'static str; 2], Diagnostic> {
    let listing =
        Command::new("ffmpeg").arg("-encoders").stdin(Stdio::null()).output().map_err(cannot_start)?;
    let listing = String::from_utf8_lossy(&listing.stdout);
    let is_listed =
        |[name, _]: &[&str; 2]| listing.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
    ENCODERS.into_iter().find(is_listed).ok_or_else(|| {
        Diagnostic::error(format!(
            "this ffmpeg has none of the encoders {}; install a fuller build, or name a folder to get numbered frames",
            ENCODERS.map(|[name, _]| name).join(", ")
        ))
    })
}

/// A process that does not outlive its owner.
struct ChildProcess(Child);

impl Drop for ChildProcess {
    fn drop(&mut self) {
        // If it cannot be ended, it has ended already.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
