//! Building any kind of surface.

use super::{Context, Entries, Entry, Item, Progress};
use crate::geometry::surface::SurfaceFlaw;
use crate::geometry::{Profile, Resolution, RoundedPrism, Surface, SurfaceError, Sweep, TwoRail};
use crate::limits::MAX_SCENE_TRIANGLES;
use crate::scene::description::surface::ProfileItem;
use crate::scene::description::{ItemKind, Items, SurfaceItem};
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene, Severity};

impl From<SurfaceError> for Diagnostic {
    fn from(error: SurfaceError) -> Self {
        let corner = match &error {
            SurfaceError::Field { field: "outline", source } => source.point(),
            _ => None,
        };
        Self::error(&error).at_field(error.field()).at_element("outline", corner)
    }
}

impl From<&SurfaceFlaw> for Diagnostic {
    fn from(flaw: &SurfaceFlaw) -> Self {
        Self::new(if flaw.is_warning() { Severity::Warning } else { Severity::Note }, flaw)
    }
}

impl Item for SurfaceItem {
    const KIND: ItemKind = ItemKind::Surface;
    type Built = Surface;

    fn described(source: &Source) -> &Items<Self> {
        &source.description.surfaces
    }

    fn entries(scene: &Scene) -> &Entries<Surface> {
        &scene.surfaces
    }

    fn build(&self, context: &mut Context) -> Result<Surface, Diagnostic> {
        let resolution = context.options().tolerance.map_or(Resolution::Automatic, Resolution::Tolerance);
        let world_up = context.up().vector();
        let surface = match self {
            Self::Sweep(item) => {
                let rail = context.curve("rail", &item.rail)?;
                let start = profile("profile", &item.profile, context)?;
                let end_profile =
                    item.end_profile.as_ref().map(|end| profile("end_profile", end, context)).transpose()?;
                Sweep { profile: start, end_profile, world_up, resolution, ..item.settings.clone() }
                    .build(&rail)?
            }
            Self::TwoRail(item) => {
                let [first, second] = item.rails.each_ref().map(|rail| context.curve("rails", rail));
                TwoRail { world_up, resolution, ..item.settings }.build([&first?, &second?])?
            }
            Self::RoundedPrism(item) => {
                let region = item.region.as_ref().map(|name| context.region("region", name)).transpose()?;
                RoundedPrism { region, resolution, ..item.settings.clone() }.build_explained()?
            }
        };
        for notice in surface.notices() {
            context.say(Diagnostic::new(
                if notice.is_warning() { Severity::Warning } else { Severity::Note },
                notice,
            ));
        }
        Ok(surface)
    }
}

impl Scene {
    /// Builds surfaces until together they pass the scene's limit, and refuses the rest.
    pub(super) fn surface_entries(&self, previous: Option<&Self>, progress: &Progress) -> Entries<Surface> {
        let mut triangles = 0;
        let entry = |(name, item): (&String, &SurfaceItem)| {
            let entry =
                (triangles <= MAX_SCENE_TRIANGLES).then(|| self.entry(name, item, previous, progress));
            triangles += entry.as_ref().and_then(|entry| entry.built.as_ref()).map_or(0, Surface::weight);
            let entry = entry.filter(|_| triangles <= MAX_SCENE_TRIANGLES).unwrap_or_else(|| {
                let message = format!(
                    "the scene's surfaces pass the limit of {MAX_SCENE_TRIANGLES} triangles; raise the tolerance, or split the scene"
                );
                Entry::failed(Diagnostic::error(message).about(ItemKind::Surface.named(name)))
            });
            (name.clone(), entry)
        };
        Entries(self.source.description.surfaces.iter().map(entry).collect())
    }
}

fn profile(field: &'static str, item: &ProfileItem, context: &mut Context) -> Result<Profile, Diagnostic> {
    Ok(match item {
        &ProfileItem::Circle(radius) => Profile::Circle(radius),
        &ProfileItem::Rectangle(width, height) => Profile::Rectangle(width, height),
        ProfileItem::Bezier(points) => Profile::Bezier(points.clone()),
        ProfileItem::Curve(name) => Profile::Curve(context.curve(field, name)?),
        ProfileItem::Region(name) => Profile::Region(context.region(field, name)?),
    })
}
