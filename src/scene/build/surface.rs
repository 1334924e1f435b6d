//! Building any kind of surface.

use glam::DVec2;

use super::{Context, Entries, Entry, Item, Progress};
use crate::geometry::{Profile, Resolution, RoundedPrism, Surface, SurfaceError, Sweep, TwoRail};
use crate::limits::MAX_SCENE_TRIANGLES;
use crate::scene::description::surface::{Along, ProfileItem, RoundedPrismItem, SweepItem, TwoRailItem};
use crate::scene::description::{ItemKind, Items, Point, SurfaceItem};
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
        let surface = match self {
            Self::Sweep(item) => sweep(item, resolution, context)?,
            Self::TwoRail(item) => two_rail(item, resolution, context)?,
            Self::RoundedPrism(item) => prism(item, resolution)?,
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

fn sweep(item: &SweepItem, resolution: Resolution, context: &mut Context) -> Result<Surface, Diagnostic> {
    let rail = context.curve("rail", &item.rail)?;
    let profile = match &item.profile {
        &ProfileItem::Circle(radius) => Profile::Circle(radius),
        &ProfileItem::Rectangle(width, height) => Profile::Rectangle(width, height),
        ProfileItem::Bezier(points) => Profile::Bezier(flat("profile", points)?),
        ProfileItem::Curve(name) => Profile::Curve(context.curve("profile", name)?),
    };
    let values = |along: &Option<Along>, start: f64| match along {
        None => Vec::new(),
        Some(Along::End(end)) => vec![start, *end],
        Some(Along::Values(values)) => values.clone(),
    };
    let sweep = Sweep::new(profile).frame(item.frame).world_up(context.up().vector()).carry(item.carry);
    let sweep = sweep.caps(item.caps).scale(values(&item.scale, 1.0)).twist(values(&item.twist, 0.0));
    Ok(sweep.thickness(item.thickness).resolution(resolution).build(&rail)?)
}

fn two_rail(
    item: &TwoRailItem,
    resolution: Resolution,
    context: &mut Context,
) -> Result<Surface, Diagnostic> {
    let rails = [context.curve("rails", &item.rails[0])?, context.curve("rails", &item.rails[1])?];
    let band = item.handles.iter().fold(TwoRail::new(), |band, handles| band.handles(handles.each_ref()));
    let band = band.frame(item.frame).world_up(context.up().vector()).carry(item.carry);
    Ok(band.resolution(resolution).build(rails.each_ref())?)
}

fn prism(item: &RoundedPrismItem, resolution: Resolution) -> Result<Surface, Diagnostic> {
    let prism = RoundedPrism::new(flat("outline", &item.outline)?, item.height, item.radius);
    Ok(prism.cavity(item.cavity).resolution(resolution).build()?)
}

/// Points that must lie in the XY plane.
fn flat(field: &'static str, points: &[Point]) -> Result<Vec<DVec2>, Diagnostic> {
    match points.iter().position(|point| point.0.z != 0.0) {
        Some(index) => {
            let message = format!("point {index} of `{field}` has a z, but it lies in a plane; write (x, y)");
            Err(Diagnostic::error(message).at_element(field, index))
        }
        None => Ok(points.iter().map(|point| point.0.truncate()).collect()),
    }
}
