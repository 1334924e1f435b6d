//! The scene for a file of paths: each part a curve, a camera on the first, and a drawing's region.

use std::borrow::Cow;

use glam::DVec3;

use super::{CAMERA, Draft, ImportOptions, PATH, REGION, flight, steady};
use crate::formats::read::{Notice, Part, Recording, Shape, Track, has_extension};
use crate::geometry::{Sphere, Spline};
use crate::number::round_to_step;
use crate::scene::Diagnostic;
use crate::scene::build::fit::{Fit, Keep};
use crate::scene::description::curve::{LatLon, OnSphereItem};
use crate::scene::description::region::DrawingItem;
use crate::scene::description::{CurveItem, FileItem, RegionItem, Up};

/// `file` is the item that would read part 0, with the user's choices.
pub(super) fn describe(
    recording: &Recording,
    file: &FileItem,
    options: &ImportOptions,
) -> Result<Draft, Diagnostic> {
    let mut draft = Draft::new(options.up.unwrap_or(Up::along(recording.up)));
    let up = draft.description.up;
    draft.diagnostics.extend(recording.notices.iter().map(Diagnostic::from));
    let main = FileItem { part: options.part.unwrap_or(0), ..file.clone() };
    let (curve, mut camera) = match &main.part_of(recording)?.shape {
        Shape::Curve(curve) => {
            draft.diagnostics.extend(main.unused_by(curve));
            let mut camera = flight::along_drawing(curve, up, options);
            if options.chase || options.smooth.is_some() {
                steady::aim(&mut camera, curve, false, up, options, &mut draft.diagnostics);
            }
            (CurveItem::File(main), camera)
        }
        Shape::Track(track) => {
            let track = flight::timed(track, options, &mut draft.diagnostics);
            let mut fit = Fit::new(
                &steady::recording(track, options, &mut draft.diagnostics),
                recording.sphere,
                file,
                Keep::Motion,
            )?;
            draft.diagnostics.append(&mut fit.notes);
            let mut camera = flight::along_track(&fit, up, options, &mut draft.diagnostics);
            // A fault in the path is reported when the scene is built.
            if (options.chase || fit.track.rotations.is_none())
                && let Ok(path) = fit.spline().build()
            {
                steady::aim(&mut camera, &path, fit.is_noisy, up, options, &mut draft.diagnostics);
            }
            (curve_item(&fit, up), camera)
        }
    };
    camera.aspect = recording.aspect;
    draft.description.curves.insert(PATH.to_owned(), curve);
    draft.description.cameras.insert(CAMERA.to_owned(), camera);
    if options.part.is_none() && recording.parts.len() > 1 {
        add_further_parts(&mut draft, recording, file)?;
    }
    if options.part.is_none() {
        add_region(&mut draft, recording, file);
    }
    Ok(draft)
}

/// An SVG is often opened for its paths alone, so what is amiss with its region is only a note.
fn add_region(draft: &mut Draft, recording: &Recording, file: &FileItem) {
    let Some(drawing) = &recording.drawing else { return };
    match drawing.region() {
        Ok((_, notices)) => {
            let is_for_cutting = has_extension(&file.path, &["dxf"]);
            let said =
                |notice: &Notice| if is_for_cutting { notice.into() } else { Diagnostic::note(&notice.text) };
            draft.diagnostics.extend(notices.iter().map(said));
            let region = RegionItem::File(DrawingItem { path: file.path.clone() });
            draft.description.regions.insert(REGION.to_owned(), region);
        }
        Err(error) => {
            draft.diagnostics.push(Diagnostic::note(format!("it has no region, as {}", error.cause)))
        }
    }
}

fn add_further_parts(draft: &mut Draft, recording: &Recording, file: &FileItem) -> Result<(), Diagnostic> {
    let mut changed = 0;
    for (index, part) in recording.parts.iter().enumerate().skip(1) {
        let curve = match &part.shape {
            Shape::Curve(_) => CurveItem::File(FileItem { part: index, ..file.clone() }),
            Shape::Track(track) => {
                let fit = Fit::new(&without_repeats(track), recording.sphere, file, Keep::Shape)?;
                changed += usize::from(fit.corridor.is_some());
                curve_item(&fit, draft.description.up)
            }
        };
        draft.description.curves.insert(format!("{PATH}_{index}"), curve);
    }
    let count = recording.parts.len();
    let fitted = if changed > 0 {
        format!("; {changed} of the others are simplified or kept in a corridor")
    } else {
        String::new()
    };
    draft.diagnostics.push(Diagnostic::note(format!(
        "it has {count} parts{}, and the camera follows the first (`--part N` takes another){fitted}",
        list_names(&recording.parts)
    )));
    Ok(())
}

fn list_names(parts: &[Part]) -> String {
    const MOST_LISTED: usize = 6;
    let named = parts
        .iter()
        .enumerate()
        .filter_map(|(index, part)| Some(format!("{index}: {}", part.name.as_ref()?)));
    let mut names: Vec<String> = named.take(MOST_LISTED + 1).collect();
    if let Some(extra) = names.get_mut(MOST_LISTED) {
        *extra = "…".to_owned();
    }
    if names.is_empty() { String::new() } else { format!(" ({})", names.join(", ")) }
}

/// Where no camera pauses, a repeated point only earns a note.
fn without_repeats(track: &Track) -> Cow<'_, Track> {
    let differs = |&index: &usize| index == 0 || track.points[index] != track.points[index - 1];
    let kept: Vec<usize> = (0..track.points.len()).filter(differs).collect();
    if (2..track.points.len()).contains(&kept.len()) {
        Cow::Owned(track.select(&kept))
    } else {
        Cow::Borrowed(track)
    }
}

fn curve_item(fit: &Fit, up: Up) -> CurveItem {
    let spline = Spline { sphere: None, ..fit.spline() };
    let Some(Sphere { radius, .. }) = fit.sphere else { return CurveItem::Spline(spline) };
    let mut item = OnSphereItem { radius: Some(radius), ..OnSphereItem::new(spline) };
    if up == Up::Z {
        item.lat_lon = Some(std::mem::take(&mut item.points).into_iter().map(lat_lon).collect());
    }
    CurveItem::OnSphere(item)
}

fn lat_lon(point: DVec3) -> LatLon {
    /// A tenth of a millimetre, which gives back the digits that the file had.
    const DEGREES: f64 = 1e-9;
    let globe = Sphere { center: DVec3::ZERO, radius: 1.0 };
    globe.lat_lon(point, DVec3::Z).map(|angle| round_to_step(angle, DEGREES)).into()
}
