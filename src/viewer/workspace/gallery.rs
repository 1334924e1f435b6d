//! The example scenes that are built into the binary.

use std::path::Path;

use crate::scene::SceneError;
use crate::scene::source::Source;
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
}

macro_rules! example {
    ($file:literal, $shading:ident $(, $overlay:ident)*) => {
        Example {
            file: $file,
            text: include_str!(concat!("../../../scenes/", $file)),
            shading: Shading::$shading,
            overlays: &[$(Overlay::$overlay),*],
        }
    };
}

/// The window opens on the first.
pub(crate) static GALLERY: &[Example] = &[
    example!("knot.ron", Lit),
    example!("directed-shot.ron", Lit),
    example!("globe.ron", Lit),
    example!("canal.ron", Lit, Generator),
    example!("hairpin.ron", Lit, Polygon, Comb),
    example!("rounded-polyline.ron", Lit, Polygon, Comb),
    example!("rounded-canal.ron", Lit, PatchBorders, Generator),
    example!("two-rail-band.ron", Lit, PatchBorders, Generator),
    example!("convex-corner.ron", Lit, PatchBorders),
    example!("concave-corner.ron", Lit, PatchBorders),
    example!("g1-and-g2.ron", Zebra),
    example!("signature.ron", Lit),
    example!("offsets.ron", Lit),
    example!("thick-channel.ron", Lit),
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
        Source::from_text(self.file, Path::new(""), self.text)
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
        assert_eq!(folder.read_dir().unwrap().count(), GALLERY.len());
        for example in GALLERY {
            Scene::build_whole(example.source().unwrap(), BuildOptions::default()).unwrap();
            assert!(example.title().len() <= 21 && !example.description().is_empty(), "{}", example.file);
        }
    }
}
