//! The example scenes that are built into the binary.

use std::fs;
use std::path::Path;

use crate::formats::atomic::write_atomically;
use crate::scene::source::Source;
use crate::scene::{Diagnostic, SceneError};
use crate::viewer::stage::{Look, Overlay, Shading};

#[derive(Debug, PartialEq)]
pub(crate) struct Example {
    /// The file in `scenes/`.
    pub file: &'static str,
    /// It opens with a comment: the title on one line, then a description.
    text: &'static str,
    shading: Shading,
    /// Overlays that make its point, beyond the usual ones.
    overlays: &'static [Overlay],
    /// The name and the bytes of the model or splat that it names.
    backdrop: Option<(&'static str, &'static [u8])>,
}

macro_rules! example {
    ($file:literal, $shading:ident $(, $overlay:ident)*) => {
        Example {
            file: $file,
            text: include_str!(concat!("../../../scenes/", $file)),
            shading: Shading::$shading,
            overlays: &[$(Overlay::$overlay),*],
            backdrop: None,
        }
    };
    ($file:literal with $backdrop:literal) => {
        Example { backdrop: Some(($backdrop, include_bytes!(concat!("../../../scenes/", $backdrop)))), ..example!($file, Lit) }
    };
}

/// The window opens on the first.
pub(crate) static GALLERY: &[Example] = &[
    example!("knot.ron", Lit),
    example!("garden.ron" with "garden.spz"),
    example!("rooms.ron" with "rooms.obj"),
    example!("directed-shot.ron", Lit),
    example!("dolly-zoom.ron", Lit),
    example!("chase.ron", Lit),
    example!("globe.ron", Lit),
    example!("canal.ron", Lit, Generator),
    example!("hairpin.ron", Lit, Polygon, Comb),
    example!("rounded-polyline.ron", Lit, Polygon, Comb),
    example!("rounded-canal.ron", Lit, PatchBorders, Generator),
    example!("two-rail-band.ron", Lit, PatchBorders, Generator),
    example!("convex-corner.ron", Lit, PatchBorders),
    example!("concave-corner.ron", Lit, PatchBorders),
    example!("g1-and-g2.ron", Zebra),
    example!("smooth-corner.ron", Zebra),
    example!("nameplate.ron", Lit),
    example!("signature.ron", Lit),
    example!("offsets.ron", Lit),
    example!("thick-channel.ron", Lit),
    example!("ducts.ron", Lit),
];

impl Example {
    fn comment(&self) -> impl Iterator<Item = &'static str> {
        self.text.lines().map_while(|line| line.strip_prefix("//")).map(str::trim)
    }

    pub(crate) fn title(&self) -> &'static str {
        self.comment().next().unwrap_or(self.file).trim_end_matches('.')
    }

    /// The first paragraph after the title.
    pub(crate) fn description(&self) -> String {
        let paragraph =
            self.comment().skip(1).skip_while(|line| line.is_empty()).take_while(|line| !line.is_empty());
        paragraph.collect::<Vec<_>>().join(" ").replace('`', "")
    }

    pub(crate) fn source(&self) -> Result<Source, SceneError> {
        let lasting = dirs::data_local_dir().map(|folder| folder.join("arcrail").join("gallery"));
        self.source_in(&lasting.unwrap_or_else(|| "arcrail-gallery".into()))
    }

    /// Its backdrop is unpacked into `folder`, so that a scene saved from it can name that file.
    fn source_in(&self, folder: &Path) -> Result<Source, SceneError> {
        let Some((name, bytes)) = self.backdrop else {
            return Source::from_text(self.file, Path::new(""), self.text);
        };
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|found| found == bytes) {
            let written =
                fs::create_dir_all(folder).and_then(|()| write_atomically(&path, |out| out.write_all(bytes)));
            written.map_err(|error| Diagnostic::write_failed(&path, &error))?;
        }
        Source::from_text(self.file, folder, self.text)
    }

    /// Sets the shading and the overlays with which the example is best seen.
    pub(crate) fn dress(&self, look: &mut Look) {
        look.shading = self.shading;
        look.overlays = Look::default().overlays;
        look.overlays.extend(self.overlays);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::scene::build::BuildOptions;

    #[test]
    fn every_scene_file_is_in_the_gallery_and_builds() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenes");
        let backdrops = GALLERY.iter().filter(|example| example.backdrop.is_some()).count();
        assert_eq!(folder.read_dir().unwrap().count() - backdrops, GALLERY.len());
        let unpacked = tempfile::tempdir().unwrap();
        for example in GALLERY {
            Scene::build_whole(example.source_in(unpacked.path()).unwrap(), BuildOptions::default()).unwrap();
            assert!(example.title().len() <= 21 && !example.description().is_empty(), "{}", example.file);
        }
    }
}
