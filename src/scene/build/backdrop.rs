//! Loading the models, clouds, splats and photographs that stand behind a scene.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::{Context, Entry};
use crate::formats::pose::Pose;
use crate::formats::read::{Cloud, Contents, Model, Notice, Photo, Photos, Purpose, ReadOptions, Splats};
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
    /// In the scene's coordinates, and without outliers.
    pub bounds: Bounds,
}

/// In its file's coordinates. Each stays the same allocation for as long as its file is unchanged.
#[derive(Clone, Debug)]
pub(crate) enum Scenery {
    Model(Arc<Model>),
    Cloud(Arc<Cloud>),
    Splats(Arc<Splats>),
    /// Where the photographs of a capture were taken. They are in nothing's way.
    Photos(Arc<Photos>),
}

impl Scenery {
    /// What a file holds, unless that is paths.
    pub(crate) fn of(contents: &Contents) -> Option<Self> {
        match contents {
            Contents::Paths(_) => None,
            Contents::Model(model) => Some(Self::Model(model.clone())),
            Contents::Cloud(cloud) => Some(Self::Cloud(cloud.clone())),
            Contents::Splats(splats) => Some(Self::Splats(splats.clone())),
            Contents::Photos(photos) => Some(Self::Photos(photos.clone())),
        }
    }

    /// Without outliers.
    pub(crate) fn bounds(&self) -> Bounds {
        match self {
            Self::Model(model) => model.bounds,
            Self::Cloud(cloud) => cloud.core(),
            Self::Splats(splats) => splats.bounds,
            Self::Photos(photos) => photos.bounds,
        }
    }

    pub(crate) fn is_gltf(&self) -> bool {
        match self {
            Self::Model(model) => model.is_gltf(),
            Self::Splats(splats) => splats.is_gltf,
            Self::Cloud(_) | Self::Photos(_) => false,
        }
    }

    /// Only glTF says for certain which way is up, so nothing else is turned.
    pub(crate) fn stood_upright(&self, up: Up) -> DAffine3 {
        if self.is_gltf() { upright(up) } else { DAffine3::IDENTITY }
    }

    fn notices(&self) -> &[Notice] {
        match self {
            Self::Model(model) => &model.notices,
            Self::Cloud(cloud) => &cloud.notices,
            Self::Splats(splats) => &splats.notices,
            // Theirs are about flying along them.
            Self::Photos(_) => &[],
        }
    }
}

impl Scene {
    /// The entries of `backdrop` that could be loaded.
    pub(crate) fn backdrop(&self) -> impl Iterator<Item = &Backdrop> {
        self.backdrop.iter().filter_map(|entry| entry.built.as_ref())
    }

    /// The photographs of the backdrop, in the scene's coordinates.
    pub(crate) fn photos(&self) -> impl Iterator<Item = Photo> {
        self.backdrop().flat_map(|Backdrop { scenery, transform, .. }| {
            let photos = if let Scenery::Photos(photos) = scenery { &photos.photos[..] } else { &[] };
            let (_, turn, _) = transform.to_scale_rotation_translation();
            photos.iter().map(move |photo| {
                let position = transform.transform_point3(photo.pose.position);
                Photo { pose: Pose { position, rotation: turn * photo.pose.rotation }, ..photo.clone() }
            })
        })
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

/// Stands a glTF model, whose up is always Y, upright in the scene. A scene that was levelled has
/// the model's own coordinates.
pub(crate) fn upright(up: Up) -> DAffine3 {
    let [x, y, z] = DVec3::AXES;
    DAffine3::from_mat3(match up {
        Up::Y | Up::Toward(_) => DMat3::IDENTITY,
        Up::Z => DMat3::from_cols(x, z, -y),
        Up::MinusY => DMat3::from_cols(-x, -y, z),
        Up::MinusZ => DMat3::from_cols(x, -z, y),
    })
}

fn load(item: &BackdropItem, context: &mut Context) -> Result<Backdrop, Diagnostic> {
    let scale = item.scale.unwrap_or(1.0);
    if !(MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(&scale) {
        return Err(Diagnostic::error(format!("`scale` is {scale:?}; make it positive, from 1e-15 to 1e15")));
    }
    let scenery = Scenery::of(&*context.read(&item.path, &read_options())?).ok_or_else(|| {
        Diagnostic::error(format!(
            "{} is a path, not a model, a point cloud or splats; make it a `File` curve",
            item.path.display()
        ))
    })?;
    scenery.notices().iter().for_each(|notice| context.say(notice.into()));
    let transform = item.placement() * scenery.stood_upright(context.up());
    let bounds = scenery.bounds().transformed(transform);
    if !(transform.is_finite() && is_in_range(bounds.min) && is_in_range(bounds.max)) {
        let message = format!("the backdrop is not placed within ±{MAX_COORDINATE:e}; correct its transform");
        return Err(Diagnostic::error(message));
    }
    Ok(Backdrop { scenery, transform, bounds })
}
