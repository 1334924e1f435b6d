//! The flight of each camera that is animated, itself or through its parents.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DMat3, DMat4, DQuat, DVec4};

use super::buffers::Buffers;
use super::document::{ChannelTarget, GltfDocument, Interpolation, NodeParents, Sampler, item};
use crate::formats::pose::rotation_from_matrix;
use crate::formats::read::contents::{Part, check_part_count};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::track::{PointKind, Track};
use crate::limits::MAX_POINTS;

/// Keys further apart than this many seconds do not show the motion between them.
const LONGEST_GAP: f64 = 0.11;

/// Such gaps are sampled this many times a second, or in `MOST_STEPS` if that is fewer.
const SAMPLES_A_SECOND: f64 = 30.0;
const MOST_STEPS: f64 = 256.0;

/// Reading a key and posing a node each cost one. This allows the most points under a few parents.
const MOST_WORK: usize = 8 * MAX_POINTS;

/// What a channel animates, with the index of its node or camera.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Property {
    Translation(usize),
    Rotation(usize),
    Scale(usize),
    Fov(usize),
}

impl Property {
    fn node(self) -> Option<usize> {
        match self {
            Self::Translation(node) | Self::Rotation(node) | Self::Scale(node) => Some(node),
            Self::Fov(_) => None,
        }
    }

    fn of(target: &ChannelTarget) -> Option<Self> {
        let pointer = target.extensions.as_ref().and_then(|extensions| extensions.animation_pointer.as_ref());
        let (index, path) =
            match pointer.map(|pointer| pointer.pointer.splitn(4, '/').collect::<Vec<_>>()).as_deref() {
                Some(&["", "nodes" | "cameras", index, path]) => (index.parse().ok()?, path),
                _ => (target.node?, target.path.as_str()),
            };
        match path {
            "translation" => Some(Self::Translation(index)),
            "rotation" => Some(Self::Rotation(index)),
            "scale" => Some(Self::Scale(index)),
            "perspective/yfov" => Some(Self::Fov(index)),
            _ => None,
        }
    }
}

/// The keys of one channel. There is at least one.
struct Keys {
    times: Vec<f64>,
    /// For a cubic spline three a key: the tangent before it, the value, the tangent after it.
    values: Vec<DVec4>,
    interpolation: Interpolation,
}

impl Keys {
    fn read(sampler: &Sampler, buffers: &Buffers) -> Result<Self> {
        let times: Vec<f64> = buffers.values(sampler.input)?.iter().map(|time| time.x).collect();
        let (values, interpolation) = (buffers.values(sampler.output)?, sampler.interpolation);
        let values_a_key = if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        if times.is_empty() || !times.is_sorted() || values.len() != values_a_key * times.len() {
            let cause = format!(
                "the times in accessor {} are out of order or do not match their values",
                sampler.input
            );
            return Err(ReadError::damaged(cause));
        }
        Ok(Self { times, values, interpolation })
    }

    fn at(&self, time: f64, mix: impl Fn(DVec4, DVec4, f64) -> DVec4) -> DVec4 {
        let before = self.times.partition_point(|&key| key <= time).saturating_sub(1);
        let after = (before + 1).min(self.times.len() - 1);
        let span = self.times[after] - self.times[before];
        let u = if span > 0.0 { ((time - self.times[before]) / span).max(0.0) } else { 0.0 };
        match self.interpolation {
            Interpolation::Step => self.values[before],
            Interpolation::Linear => mix(self.values[before], self.values[after], u),
            Interpolation::CubicSpline => {
                let [start, leaving] = [1, 2].map(|offset| self.values[3 * before + offset]);
                let [arriving, end] = [0, 1].map(|offset| self.values[3 * after + offset]);
                start.lerp(end, u * u * (3.0 - 2.0 * u))
                    + (leaving * (1.0 - u) - arriving * u) * (span * u * (1.0 - u))
            }
        }
    }
}

fn slerp(from: DVec4, to: DVec4, u: f64) -> DVec4 {
    DQuat::from_vec4(from).normalize().slerp(DQuat::from_vec4(to).normalize(), u).into()
}

/// The channels that move one camera in one animation.
type TakeSamplers<'a> = BTreeMap<Property, &'a Sampler>;

/// One part for each animation of each camera, with the index of that camera.
pub(super) fn camera_flights(
    document: &GltfDocument,
    hierarchy: &NodeParents,
    buffers: &Buffers,
) -> Result<Vec<(usize, Part)>> {
    let mut samplers: BTreeMap<Property, Vec<(usize, &Sampler)>> = BTreeMap::new();
    for (index, animation) in document.animations.iter().enumerate().filter(|_| !document.cameras.is_empty())
    {
        for channel in &animation.channels {
            if let Some(property) = Property::of(&channel.target) {
                let sampler = item(&animation.samplers, channel.sampler, "sampler")?;
                samplers.entry(property).or_default().push((index, sampler));
            }
        }
    }
    let (mut parts, mut work) = (Vec::new(), Work(0));
    let has_several = document.nodes.iter().filter(|node| node.camera.is_some()).count() > 1;
    for (index, node) in document.nodes.iter().enumerate() {
        let Some(camera) = node.camera else { continue };
        let lineage: Vec<usize> = hierarchy.lineage(index).collect();
        work.add(lineage.len())?;
        let of_node =
            |&node: &usize| [Property::Translation(node), Property::Rotation(node), Property::Scale(node)];
        let mut takes: BTreeMap<usize, TakeSamplers> = BTreeMap::new();
        for property in lineage.iter().flat_map(of_node).chain([Property::Fov(camera)]) {
            for &(animation, sampler) in samplers.get(&property).into_iter().flatten() {
                work.add(1)?;
                takes.entry(animation).or_default().insert(property, sampler);
            }
        }
        join_actions(document, &mut takes);
        for (&animation, samplers) in &takes {
            let mut channels = BTreeMap::new();
            for (&property, sampler) in samplers {
                let keys = Keys::read(sampler, buffers)?;
                work.add(keys.values.len())?;
                channels.insert(property, keys);
            }
            let track = CameraTake { document, lineage: &lineage, camera, channels }.track(&mut work)?;
            let take_name = document.animations[animation].name.as_deref();
            let name = match (node.name.as_deref(), take_name.filter(|_| takes.len() > 1)) {
                (Some(camera), Some(take)) if has_several => Some(format!("{camera}, {take}")),
                (camera, take) => take.or(camera).or(take_name).map(str::to_owned),
            };
            parts.push((camera, Part::named(name.as_deref(), track)));
            check_part_count(parts.len())?;
        }
    }
    Ok(parts)
}

/// Animations are separate takes, with one exception. Blender writes each object's motion in a
/// single shot as an animation of its own, which it calls `CameraAction`, `EmptyAction` and so on.
fn join_actions(document: &GltfDocument, takes: &mut BTreeMap<usize, TakeSamplers>) {
    let is_action = |&animation: &usize| {
        let name = document.animations[animation].name.as_deref().unwrap_or_default();
        name.trim_end_matches(|c: char| c == '.' || c.is_ascii_digit()).ends_with("Action")
    };
    let nodes =
        |channels: &TakeSamplers| BTreeSet::from_iter(channels.keys().map(|property| property.node()));
    let animated: Vec<_> = takes.values().flat_map(nodes).collect();
    if let Some(&first) = takes.keys().next()
        && takes.keys().all(is_action)
        && BTreeSet::from_iter(&animated).len() == animated.len()
    {
        *takes = [(first, std::mem::take(takes).into_values().flatten().collect())].into();
    }
}

/// Cameras can share keys and parents, so a small file could ask for any amount of work.
struct Work(usize);

impl Work {
    fn add(&mut self, amount: usize) -> Result<()> {
        self.0 = self.0.saturating_add(amount);
        if self.0 > MOST_WORK { Err(ReadError::too_many_points()) } else { Ok(()) }
    }
}

struct CameraTake<'a> {
    document: &'a GltfDocument,
    lineage: &'a [usize],
    camera: usize,
    channels: BTreeMap<Property, Keys>,
}

impl CameraTake<'_> {
    fn track(&self, work: &mut Work) -> Result<Track> {
        /// Keeping a pose costs about as much as posing this many nodes.
        const POSE_COST: usize = 4;
        let times = self.sample_times()?;
        work.add(times.len() * (self.lineage.len() + POSE_COST))?;
        let lens = item(&self.document.cameras, self.camera, "camera")?.perspective;
        let fov = |&time: &f64| {
            Some(self.value(Property::Fov(self.camera), time).map_or(lens?.yfov, |fov| fov.x).to_degrees())
        };
        let pose = |&time: &f64| {
            let transform = self.transform(time);
            (transform.w_axis.truncate(), camera_rotation(DMat3::from_mat4(transform)))
        };
        let (points, rotations): (Vec<_>, Vec<_>) = times.iter().map(pose).unzip();
        let (rotations, fovs) = (rotations.into_iter().collect(), times.iter().map(fov).collect());
        Ok(Track { points, rotations, fovs, times: Some(times), closed: None, kind: PointKind::Designed })
    }

    fn sample_times(&self) -> Result<Vec<f64>> {
        let mut keys: Vec<f64> = self.channels.values().flat_map(|keys| keys.times.iter().copied()).collect();
        keys.sort_by(f64::total_cmp);
        keys.dedup();
        let mut times = vec![keys[0]];
        for pair in keys.windows(2) {
            let gap = pair[1] - pair[0];
            let steps =
                if gap > LONGEST_GAP { (gap * SAMPLES_A_SECOND).round().min(MOST_STEPS) } else { 1.0 };
            times.extend((1..steps as u32).map(|step| pair[0] + gap * f64::from(step) / steps));
            times.push(pair[1]);
            if times.len() > MAX_POINTS {
                return Err(ReadError::too_many_points());
            }
        }
        Ok(times)
    }

    fn value(&self, property: Property, time: f64) -> Option<DVec4> {
        let mix = if matches!(property, Property::Rotation(_)) { slerp } else { DVec4::lerp };
        Some(self.channels.get(&property)?.at(time, mix))
    }

    fn transform(&self, time: f64) -> DMat4 {
        self.lineage.iter().fold(DMat4::IDENTITY, |below, &node| {
            let translation = self.value(Property::Translation(node), time).map(DVec4::truncate);
            let rotation = self.value(Property::Rotation(node), time).map(DQuat::from_vec4);
            let scale = self.value(Property::Scale(node), time).map(DVec4::truncate);
            self.document.nodes[node].transform(translation, rotation, scale) * below
        })
    }
}

/// Keeps the line of sight and the up of a camera whose parents stretch or mirror it.
fn camera_rotation(matrix: DMat3) -> Option<DQuat> {
    let right = matrix.y_axis.cross(matrix.z_axis);
    rotation_from_matrix(DMat3::from_cols(right, matrix.z_axis.cross(right), matrix.z_axis))
}
