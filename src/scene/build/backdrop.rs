//! Loading the models and clouds that stand behind a scene.

use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};

use super::{Context, Entry};
use crate::formats::pose::RotationOrder;
use crate::formats::read::{Cloud, Contents, Purpose, ReadOptions};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::limits::{MAX_BACKDROPS, MAX_COORDINATE};
use crate::scene::description::{BackdropItem, Up};
use crate::scene::{Diagnostic, Scene};

#[derive(Clone, Debug)]
pub(crate) struct Backdrop {
    pub scenery: Scenery,
    /// From the file's coordinates to the scene's: a uniform scale, a rotation and a translation.
    pub transform: DAffine3,
    /// In the scene's coordinates, and without a cloud's outliers.
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(crate) enum Scenery {
    /// A glTF or GLB file that has passed its checks.
    Model(PathBuf),
    /// It stays the same allocation for as long as its file is unchanged.
    Cloud(Arc<Cloud>),
}

impl Scene {
    /// The entries of `backdrop` that could be loaded.
    pub(crate) fn backdrop(&self) -> impl Iterator<Item = &Backdrop> {
        self.backdrop.iter().filter_map(|entry| entry.built.as_ref())
    }

    pub(super) fn backdrop_entries(&self, previous: Option<&Self>) -> Vec<Entry<Backdrop>> {
        let items = &self.source.description.backdrop;
        if items.len() > MAX_BACKDROPS {
            let message = format!("there are more than the limit of {MAX_BACKDROPS} backdrops; merge them");
            return vec![Entry::failed(Diagnostic::error(message).at_field("backdrop"))];
        }
        let entry = |(index, item): (usize, &BackdropItem)| {
            let unchanged = previous.and_then(|previous| {
                let mut known = previous.source.description.backdrop.iter().zip(&previous.backdrop);
                known.find(|(known, entry)| *known == item && entry.is_current(self))
            });
            match unchanged {
                Some((_, entry)) => entry.clone(),
                None => {
                    Entry::of(self, |context| load(item, context), |said| said.at_element("backdrop", index))
                }
            }
        };
        items.iter().enumerate().map(entry).collect()
    }
}

pub(crate) fn read_options() -> ReadOptions {
    ReadOptions { purpose: Purpose::Backdrop, ..ReadOptions::default() }
}

/// Stands a glTF model, whose up is always Y, upright in the scene.
pub(crate) fn upright(up: Up) -> DAffine3 {
    DAffine3::from_quat(if up == Up::Z { DQuat::from_rotation_x(FRAC_PI_2) } else { DQuat::IDENTITY })
}

fn load(item: &BackdropItem, context: &mut Context) -> Result<Backdrop, Diagnostic> {
    let scale = item.scale.unwrap_or(1.0);
    if !(MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(&scale) {
        return Err(Diagnostic::error(format!("`scale` is {scale:?}; make it positive, from 1e-15 to 1e15")));
    }
    let rotation = RotationOrder::Xyz.rotation(item.rotate.into());
    let placement =
        DAffine3::from_scale_rotation_translation(DVec3::splat(scale), rotation, item.translate.0);
    let (scenery, transform, bounds) = match &*context.read(&item.path, &read_options())? {
        Contents::Model(model) => {
            (Scenery::Model(context.file(&item.path)), placement * upright(context.up()), model.bounds)
        }
        Contents::Cloud(cloud) => {
            cloud.notices.iter().for_each(|notice| context.say(notice.into()));
            (Scenery::Cloud(cloud.clone()), placement, cloud.core())
        }
        Contents::Paths(_) => {
            return Err(Diagnostic::error(format!(
                "{} is a path, not a glTF model or a point cloud; make it a `File` curve",
                item.path.display()
            )));
        }
    };
    let bounds = bounds.transformed(transform);
    if !(transform.is_finite() && is_in_range(bounds.min) && is_in_range(bounds.max)) {
        let message = format!("the backdrop is not placed within ±{MAX_COORDINATE:e}; correct its transform");
        return Err(Diagnostic::error(message));
    }
    Ok(Backdrop { scenery, transform, bounds })
}
