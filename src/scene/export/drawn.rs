//! What goes into a drawing or a tool path, and in which order.

use std::collections::HashSet;

use super::Export;
use crate::formats::drawing::StrokeRole;
use crate::geometry::planar::Plane;
use crate::geometry::region::signed_area;
use crate::geometry::{Bounds, Curve, Offset, Region};
use crate::number::Brief;
use crate::scene::Diagnostic;
use crate::scene::build::DEFAULT_TOLERANCE;
use crate::scene::description::{CurveItem, ItemKind, RegionItem};

/// The share of the tolerance that the `offset` option takes.
pub(super) const OFFSET_SHARE: f64 = 0.1;

/// By default a tool path keeps within this share of its `offset`, however large the sheet.
const KERF_SHARE: f64 = 0.01;

/// But it need not be finer than this share of its size.
const FINEST_SHARE: f64 = 1e-8;

/// A curve or a region, ready to be drawn.
pub(super) struct DrawnItem<'a> {
    pub kind: ItemKind,
    pub name: &'a str,
    pub plane: Plane,
    /// In the order in which to cut them.
    pub curves: Vec<(StrokeRole, Curve)>,
}

#[derive(Clone, Copy)]
enum FlatItem<'a> {
    Curve(&'a Curve),
    Region(&'a Region),
}

impl<'a> Export<'a> {
    /// At least one item. Curves come first, to be engraved while the parts are still held.
    pub(super) fn drawn(&mut self) -> Result<Vec<DrawnItem<'a>>, Diagnostic> {
        let chosen = self.drawables()?;
        if let Some(distance) = self.options.offset {
            return self.grown(&chosen, distance);
        }
        let (mut items, mut unfit) = (Vec::new(), Vec::new());
        for (name, drawable) in chosen {
            let (kind, outcome) = match drawable {
                FlatItem::Curve(curve) => (ItemKind::Curve, DrawnItem::curve(name, curve)),
                FlatItem::Region(region) if region.is_empty() => {
                    (ItemKind::Region, Err("it is empty".to_owned()))
                }
                FlatItem::Region(region) => {
                    (ItemKind::Region, Ok(DrawnItem::region(ItemKind::Region, name, region)))
                }
            };
            match outcome {
                Ok(item) => items.push(item),
                Err(reason) => unfit.push((kind.named(name), reason)),
            }
        }
        for (item, reason) in unfit {
            if items.is_empty() {
                return Err(Diagnostic::error(format!("it cannot be drawn, as {reason}")).about(item));
            }
            self.said.push(Diagnostic::warning(format!("it is left out, as {reason}")).about(item));
        }
        Ok(items)
    }

    /// The items that the options ask for, without any line twice.
    fn drawables(&self) -> Result<Vec<(&'a str, FlatItem<'a>)>, Diagnostic> {
        let description = &self.scene.source.description;
        let is_whole = self.options.only.is_none();
        let loops: HashSet<_> =
            description.regions.values().flat_map(RegionItem::curves).map(String::as_str).collect();
        let curves = self.scene.curves().filter(|(name, _)| !(is_whole && loops.contains(name)));
        // An opened drawing is all there as curves, and its region is the same lines again.
        let is_repeat = is_whole && self.options.offset.is_none() && self.is_opened_drawing();
        let regions = self.scene.regions().filter(|_| !is_repeat);
        let curves = curves.map(|(name, curve)| (name, FlatItem::Curve(curve)));
        let regions = regions.map(|(name, region)| (name, FlatItem::Region(region)));
        let what = if description.regions.is_empty() { "curve" } else { "curve or region" };
        self.chosen(what, curves.chain(regions))
    }

    /// Whether the scene is a drawing's one region, with curves that are each a part of that drawing.
    fn is_opened_drawing(&self) -> bool {
        let description = &self.scene.source.description;
        let [RegionItem::File(drawing)] = description.regions.values().collect::<Vec<_>>()[..] else {
            return false;
        };
        let is_part = |curve: &CurveItem| matches!(curve, CurveItem::File(file) if file.path == drawing.path);
        !description.curves.is_empty() && description.curves.values().all(is_part)
    }

    /// The regions among the `chosen`, grown by `distance`. Without any, the closed curves make one.
    fn grown(
        &mut self,
        chosen: &[(&'a str, FlatItem<'a>)],
        distance: f64,
    ) -> Result<Vec<DrawnItem<'a>>, Diagnostic> {
        let (mut regions, mut curves) = (Vec::new(), Vec::new());
        for &(name, drawable) in chosen {
            match drawable {
                FlatItem::Region(region) => regions.push((ItemKind::Region, name, region.clone())),
                FlatItem::Curve(curve) => curves.push((name, curve)),
            }
        }
        if regions.is_empty() {
            let (name, region) = self.region_of(&curves)?;
            regions.push((ItemKind::Curve, name, region));
        }
        let grow = |(kind, name, region): (ItemKind, &'a str, Region)| {
            let about = |said: Diagnostic| said.about(kind.named(name));
            let tolerance =
                self.options.tolerance.or(region.bounds().map(|bounds| self.default_tolerance(bounds)));
            let offset = Offset { distance, tolerance: tolerance.map(|tolerance| OFFSET_SHARE * tolerance) };
            let grown = region.offset(offset).map_err(|error| about(Diagnostic::error(error)))?;
            if grown.is_empty() {
                let message = format!(
                    "an offset of {} leaves nothing of it; use less, or change the sign",
                    Brief(distance)
                );
                return Err(about(Diagnostic::error(message)));
            }
            self.said.extend(change_of_shape(&region, &grown, distance).map(about));
            Ok(DrawnItem::region(kind, name, &grown))
        };
        regions.into_iter().map(grow).collect()
    }

    /// The region that the closed ones of `curves` bound, with the name of the first.
    fn region_of(&mut self, curves: &[(&'a str, &'a Curve)]) -> Result<(&'a str, Region), Diagnostic> {
        let (closed, open): (Vec<_>, Vec<_>) =
            curves.iter().copied().partition(|(_, curve)| curve.is_closed());
        let Some(&(first, _)) = closed.first() else {
            return Err(Diagnostic::error(
                "an offset needs an area, and no curve is closed; close the outline, or make an `Offset` curve in a scene",
            ));
        };
        for (name, _) in open {
            let warning = Diagnostic::warning("it is left out, as it is open and bounds no area");
            self.said.push(warning.about(ItemKind::Curve.named(name)));
        }
        let region = Region::from_loops(closed.iter().map(|&(_, curve)| curve.clone()));
        let named = |index: usize| format!("\"{}\"", closed[index].0);
        Ok((first, region.map_err(|error| Diagnostic::error(error.naming(named)))?))
    }

    /// The tolerance of a drawing's item with these `bounds`, where none is given.
    pub(super) fn default_tolerance(&self, bounds: Bounds) -> f64 {
        let of_kerf = self
            .options
            .offset
            .filter(|&offset| offset != 0.0)
            .map_or(f64::INFINITY, |offset| KERF_SHARE * offset.abs());
        of_kerf.clamp(FINEST_SHARE * bounds.size(), DEFAULT_TOLERANCE * bounds.size())
    }
}

impl<'a> DrawnItem<'a> {
    /// Or the reason why it cannot be drawn.
    fn curve(name: &'a str, curve: &Curve) -> Result<Self, String> {
        let plane = Plane::of(curve).map_err(|error| error.to_string())?;
        if curve.length() == 0.0 {
            return Err("it has no length".to_owned());
        }
        Ok(Self { kind: ItemKind::Curve, name, plane, curves: vec![(StrokeRole::Curve, curve.clone())] })
    }

    /// What a cut frees can move, so all that lies inside a loop is cut before it.
    fn region(kind: ItemKind, name: &'a str, region: &Region) -> Self {
        let plane = region.plane();
        // Only an island with holes can hold another, which is then smaller. The rest keep their order.
        let room =
            |outline, holes: &[Curve]| if holes.is_empty() { 0.0 } else { signed_area(outline, &plane) };
        let mut islands: Vec<_> =
            region.islands().iter().map(|island| (room(&island.outline, &island.holes), island)).collect();
        islands.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut curves = Vec::new();
        for (_, island) in islands {
            curves.extend(island.holes.iter().map(|hole| (StrokeRole::Hole, hole.clone())));
            curves.push((StrokeRole::Outline, island.outline.clone()));
        }
        Self { kind, name, plane, curves }
    }
}

/// A warning if parts merge or vanish, where a cutter would not make what was drawn.
fn change_of_shape(before: &Region, after: &Region, distance: f64) -> Option<Diagnostic> {
    let counts = |region: &Region| [region.islands().len(), region.loops().count() - region.islands().len()];
    let changes: Vec<_> = ["outlines", "holes"]
        .into_iter()
        .zip(counts(before).into_iter().zip(counts(after)))
        .filter(|(_, (before, after))| before != after)
        .map(|(kind, (before, after))| format!("of {kind} from {before} to {after}"))
        .collect();
    (!changes.is_empty()).then(|| {
        Diagnostic::warning(format!(
            "a cutter {} wide does not fit everywhere, which changes the number {}; use a smaller offset to keep them all",
            Brief(2.0 * distance.abs()),
            changes.join(" and ")
        ))
    })
}
