//! Renaming, duplicating and deleting items.

use super::Edited;
use crate::limits::{MAX_ITEMS, MAX_NAME_BYTES};
use crate::scene::Diagnostic;
use crate::scene::description::camera::LookAtItem;
use crate::scene::description::surface::{ProfileItem, SweepItem};
use crate::scene::description::{
    CurveItem, Description, ItemId, ItemKind, RegionItem, SurfaceItem, check_name,
};

/// Runs `$body` with `$items` as the items of a kind, whose types differ.
macro_rules! with_items {
    ($description:expr, $kind:expr, |$items:pat_param| $body:expr) => {
        match ($kind, $description) {
            (ItemKind::Curve, Description { curves: $items, .. }) => $body,
            (ItemKind::Region, Description { regions: $items, .. }) => $body,
            (ItemKind::Surface, Description { surfaces: $items, .. }) => $body,
            (ItemKind::Camera, Description { cameras: $items, .. }) => $body,
        }
    };
}

pub(super) fn missing(item: &ItemId) -> Diagnostic {
    Diagnostic::error(format!("there is no {item}; select another item"))
}

impl Description {
    pub(crate) fn contains(&self, item: &ItemId) -> bool {
        with_items!(self, item.kind, |items| items.contains_key(&item.name))
    }

    /// A name for a new item: `wanted`, or that with the next free number.
    pub(super) fn vacancy(&self, kind: ItemKind, wanted: &str) -> Edited<ItemId> {
        if with_items!(self, kind, |items| items.len()) >= MAX_ITEMS {
            return Err(Diagnostic::error(format!(
                "the scene has the limit of {MAX_ITEMS} items; delete one"
            )));
        }
        let stem = wanted
            .rsplit_once(' ')
            .filter(|(_, end)| end.parse::<u32>().is_ok())
            .map_or(wanted, |(stem, _)| stem);
        let (mut item, mut number) = (kind.named(wanted), 1);
        while self.contains(&item) {
            number += 1;
            let suffix = format!(" {number}");
            item.name =
                format!("{}{suffix}", &stem[..stem.floor_char_boundary(MAX_NAME_BYTES - suffix.len())]);
        }
        Ok(item)
    }

    /// The copy follows the original.
    pub(crate) fn duplicate(&mut self, item: &ItemId) -> Edited<ItemId> {
        let copy = self.vacancy(item.kind, &item.name)?;
        with_items!(self, item.kind, |items| {
            let (index, _, original) = items.get_full(&item.name).ok_or_else(|| missing(item))?;
            let original = original.clone();
            items.shift_insert(index + 1, copy.name.clone(), original);
        });
        Ok(copy)
    }

    /// What was made from a deleted item stays, and says what it lacks.
    pub(crate) fn delete(&mut self, item: &ItemId) -> Edited {
        with_items!(self, item.kind, |items| items.shift_remove(&item.name).map(drop))
            .ok_or_else(|| missing(item))
    }

    pub(super) fn rename(&mut self, item: &ItemId, name: &str) -> Edited {
        if name.trim().is_empty() {
            return Err(Diagnostic::error("a name cannot be empty; type one"));
        }
        check_name(name).map_err(Diagnostic::error)?;
        with_items!(&mut *self, item.kind, |items| {
            let index = items.get_index_of(&item.name).ok_or_else(|| missing(item))?;
            let taken = |_| {
                Diagnostic::error(format!(
                    "there is a {} already; choose another name",
                    item.kind.named(name)
                ))
            };
            items.replace_index(index, name.to_owned()).map_err(taken)?;
        });
        let references = match item.kind {
            ItemKind::Curve => self.curve_references(),
            ItemKind::Region => self.region_references(),
            ItemKind::Surface | ItemKind::Camera => Vec::new(),
        };
        references.into_iter().filter(|old| **old == item.name).for_each(|old| name.clone_into(old));
        Ok(())
    }

    /// Every field that names a region.
    fn region_references(&mut self) -> Vec<&mut String> {
        let mut names: Vec<_> = self.regions.values_mut().filter_map(RegionItem::made_from_mut).collect();
        for surface in self.surfaces.values_mut() {
            match surface {
                SurfaceItem::Sweep(SweepItem { profile, end_profile, .. }) => {
                    for profile in std::iter::once(profile).chain(end_profile) {
                        if let ProfileItem::Region(name) = profile {
                            names.push(name);
                        }
                    }
                }
                SurfaceItem::RoundedPrism(prism) => names.extend(&mut prism.region),
                SurfaceItem::TwoRail(_) => {}
            }
        }
        names
    }

    /// Every field that names a curve.
    fn curve_references(&mut self) -> Vec<&mut String> {
        let mut names = Vec::new();
        for curve in self.curves.values_mut() {
            if let CurveItem::Offset(offset) = curve {
                names.push(&mut offset.curve);
            }
        }
        for region in self.regions.values_mut() {
            if let RegionItem::Loops(loops) = region {
                names.extend(&mut loops.curves);
            }
        }
        for surface in self.surfaces.values_mut() {
            match surface {
                SurfaceItem::Sweep(SweepItem { rail, profile, end_profile, .. }) => {
                    names.push(rail);
                    for profile in std::iter::once(profile).chain(end_profile) {
                        if let ProfileItem::Curve(name) = profile {
                            names.push(name);
                        }
                    }
                }
                SurfaceItem::TwoRail(band) => names.extend(&mut band.rails),
                SurfaceItem::RoundedPrism(_) => {}
            }
        }
        for camera in self.cameras.values_mut() {
            names.push(&mut camera.path);
            if let Some(LookAtItem::Curve(target)) = &mut camera.look_at {
                names.push(target);
            }
        }
        names
    }
}
