//! Builds regions from their components, and hands them to what is made of them.

use bevy::prelude::*;

use super::ArcrailSystems;
use super::builds::{Builder, PendingBuilds, build, conclude, no_curve};
use super::jobs::Outcome;
use crate::geometry::{Curve, Offset, Profile, Region, RoundedPrism, Sweep};
use crate::limits::MAX_REFERENCE_DEPTH;

/// A region of more segments than this takes over a millisecond to build or to offset.
const MANY_SEGMENTS: usize = 32;

pub(super) fn plugin(app: &mut App) {
    app.register_type::<(Loops, OfRegion)>();
    let systems = (
        gather_loops,
        build::<LoopCurves, 0, With<Loops>>,
        gather_sources,
        build::<RegionOffset, 0, With<OfRegion>>,
        hand_over,
    );
    app.add_systems(
        PostUpdate,
        systems.chain().after(build::<Offset, 1, ()>).in_set(ArcrailSystems::BuildCurves),
    );
}

/// Makes its entity the [`Region`] that the closed curves of these entities bound. All are taken to be in
/// the same coordinates.
#[derive(Component, Reflect, Clone, Debug, PartialEq, Eq)]
#[reflect(Component)]
pub struct Loops(#[entities] pub Vec<Entity>);

/// The entity whose [`Region`] an [`Offset`] grows, a [`Sweep`] has as its profile, or a [`RoundedPrism`]
/// stands on. It follows that region's changes.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Component)]
pub struct OfRegion(#[entities] pub Entity);

/// Copies of the curves of [`Loops`], so that one component holds all that the build needs; or why there
/// are none.
#[derive(Component, Clone)]
struct LoopCurves(Outcome<Vec<Curve>>);

impl Builder<0> for LoopCurves {
    type Built = Region;

    fn is_heavy(&self, _: &[Curve; 0]) -> bool {
        self.0.iter().flatten().map(|curve| curve.segments().len()).sum::<usize>() > MANY_SEGMENTS
    }

    fn make(&self, _: &[Curve; 0], _: Option<Region>) -> Outcome<Region> {
        Region::from_loops(self.0.clone()?).map_err(|error| error.to_string())
    }
}

fn gather_loops(
    mut commands: Commands,
    regions: Query<(Entity, Ref<Loops>, Option<&LoopCurves>)>,
    curves: Query<&Curve>,
    mut pending: ResMut<PendingBuilds>,
) {
    for (entity, loops, known) in &regions {
        if loops.0.iter().any(|&path| pending.contains(path) && !curves.contains(path)) {
            pending.0.insert(entity);
            continue;
        }
        let found: Outcome<Vec<Curve>> =
            loops.0.iter().map(|&path| curves.get(path).cloned().map_err(|_| no_curve(path))).collect();
        let is_known = known.is_some_and(|known| match (&known.0, &found) {
            (Ok(old), Ok(new)) => old.len() == new.len() && old.iter().zip(new).all(|(a, b)| a.is_same(b)),
            (Err(old), Err(new)) => old == new,
            _ => false,
        });
        if !is_known || loops.is_changed() {
            commands.entity(entity).try_insert(LoopCurves(found));
        }
    }
}

/// Likewise for an [`Offset`] that is [`OfRegion`].
#[derive(Component, Clone)]
struct RegionOffset {
    offset: Offset,
    source: Outcome<Region>,
}

impl Builder<0> for RegionOffset {
    type Built = Region;

    fn is_heavy(&self, _: &[Curve; 0]) -> bool {
        self.source.as_ref().is_ok_and(|source| source.segment_count() > MANY_SEGMENTS)
    }

    fn make(&self, _: &[Curve; 0], _: Option<Region>) -> Outcome<Region> {
        self.source.clone()?.offset(self.offset).map_err(|error| error.to_string())
    }
}

fn gather_sources(
    mut commands: Commands,
    offsets: Query<(Entity, Ref<Offset>, &OfRegion, Option<&RegionOffset>)>,
    regions: Query<&Region>,
    mut pending: ResMut<PendingBuilds>,
) {
    let source_of = |&entity: &Entity| offsets.get(entity).ok().map(|(_, _, link, _)| link.0);
    for (entity, offset, &OfRegion(link), known) in &offsets {
        let mut chain = std::iter::successors(Some(link), source_of).take(MAX_REFERENCE_DEPTH);
        let source = match regions.get(link) {
            _ if chain.any(|other| other == entity) => {
                Err("it would be an offset of itself; link it to another region".to_owned())
            }
            Ok(region) => Ok(region.clone()),
            // An offset of an offset is built a frame after it.
            Err(_)
                if pending.contains(link) || offsets.get(link).is_ok_and(|(.., known)| known.is_none()) =>
            {
                pending.0.insert(entity);
                continue;
            }
            Err(_) => Err(no_region(link)),
        };
        let is_known = known.is_some_and(|known| match (&known.source, &source) {
            (Ok(old), Ok(new)) => old.is_same(new),
            (Err(old), Err(new)) => old == new,
            _ => false,
        });
        if !is_known || offset.is_changed() {
            commands.entity(entity).try_insert(RegionOffset { offset: *offset, source });
        }
    }
}

type Solid<'a> = (Entity, Ref<'a, OfRegion>, Option<&'a mut Sweep>, Option<&'a mut RoundedPrism>);

fn hand_over(
    mut commands: Commands,
    mut solids: Query<Solid, Without<Offset>>,
    regions: Query<&Region>,
    pending: Res<PendingBuilds>,
) {
    for (entity, link, sweep, prism) in &mut solids {
        let Ok(region) = regions.get(link.0) else {
            if link.is_changed() && !pending.contains(link.0) {
                conclude(&mut commands, entity, Err::<(), _>(no_region(link.0)), false);
            }
            continue;
        };
        let profile = Profile::Region(region.clone());
        if let Some(mut sweep) = sweep.filter(|sweep| sweep.profile != profile) {
            sweep.profile = profile;
        }
        if let Some(mut prism) =
            prism.filter(|prism| !prism.region.as_ref().is_some_and(|own| own.is_same(region)))
        {
            prism.region = Some(region.clone());
        }
    }
}

fn no_region(link: Entity) -> String {
    format!("{link} has no region: it was despawned, or has not been built; link it to a region")
}
