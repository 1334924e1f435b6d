//! An imported scene as text for people to edit.

use std::path::{Component, Path, PathBuf};

use crate::scene::description::Description;
use crate::scene::diagnostic::printable;
use crate::scene::text::print::print;
use crate::scene::{Diagnostic, Scene};

/// The text of a scene that is to be saved in `folder`, under comments on how it was read.
pub(crate) fn write(scene: &Scene, folder: &Path) -> Result<String, Diagnostic> {
    let source = &scene.source;
    let mut description = Description::clone(&source.description);
    for path in description.paths_mut() {
        *path = relative_path(&source.folder.join(&path), folder);
    }
    let name = source.path.as_deref().and_then(Path::file_name).unwrap_or_default();
    let mut text = format!("// Imported from {}.\n", printable(&name.to_string_lossy()));
    for said in &source.diagnostics {
        text += &format!("// - {}\n", printable(said.message()));
    }
    Ok(text + &print(&description)?)
}

/// The way to `target` from `folder`, with `/` between the names. Between two drives there is
/// none, and the path is absolute.
pub(crate) fn relative_path(target: &Path, folder: &Path) -> PathBuf {
    let resolved = |folder: &Path| {
        let folder = Path::new(".").join(folder);
        folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
    };
    let (Some(parent), Some(name)) = (target.parent(), target.file_name()) else { return target.to_owned() };
    let (target, folder) = (resolved(parent).join(name), resolved(folder));
    let shared = target.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let steps: Vec<_> = up.chain(target.components().skip(shared)).map(Component::as_os_str).collect();
    if shared == 0 { target.clone() } else { steps.join("/".as_ref()).into() }
}
