//! Moving, adding and removing points, and opening and closing curves.
//!
//! Sharp points, corner rules and the keys of cameras refer to points by index, so they are
//! renumbered with them.

use std::mem;
use std::ops::Range;

use glam::DVec3;

use super::chain;
use super::{Constraint, Edited, Handles, Layout};
use crate::geometry::curve::points::is_in_range;
use crate::limits::{MAX_COORDINATE, MAX_POINTS};
use crate::number::round_to_step;
use crate::scene::Diagnostic;
use crate::scene::description::curve::LatLon;
use crate::scene::description::surface::ProfileItem;
use crate::scene::description::{CurveItem, Description, ItemId, ItemKind, SurfaceItem};

/// Degrees to which a dragged place is rounded: a tenth of a metre on the Earth.
const PLACE_STEP: f64 = 1e-6;

impl Description {
    /// Moves a point to the allowed place that is nearest to `target`.
    pub(crate) fn move_point(&mut self, item: &ItemId, index: usize, target: DVec3) -> Edited {
        let handles = self.handles_with(item, index)?;
        let (from, to) = (handles.positions[index], allowed(&handles, target)?);
        if handles.is_chain() {
            for other in chain::companions(index, handles.positions.len(), handles.closed) {
                let at = handles.positions[other];
                let moved = if at == from { to } else { allowed(&handles, shifted(at, from, to))? };
                self.write(item, other..other + 1, &[moved]);
            }
        }
        self.write(item, index..index + 1, &[to]);
        Ok(())
    }

    /// Adds a point before `index`, or at the end if that is their number, and returns its index.
    /// Without a `place` it halves a leg, or lengthens an open curve by one.
    pub(crate) fn insert_point(
        &mut self,
        item: &ItemId,
        index: usize,
        place: Option<DVec3>,
    ) -> Edited<usize> {
        let handles = self.handles_with(item, index.saturating_sub(1))?;
        let (points, count) = (&handles.positions, handles.positions.len());
        if handles.layout == Layout::Fixed || count + 3 > MAX_POINTS {
            return Err(Diagnostic::error(format!("{item} cannot take another point; select a curve")));
        }
        let is_inner = handles.closed || (1..count).contains(&index);
        if handles.is_chain() && is_inner {
            let (first, new) = chain::split(points, index.clamp(1, count - 1), place);
            let new = new.iter().map(|&point| allowed(&handles, point)).collect::<Edited<Vec<_>>>()?;
            self.write(item, first + 1..first + 3, &[new[0], new[4]]);
            self.replace(item, first + 2..first + 2, &new[1..4]);
            return Ok(first + 3);
        }
        let reach = if handles.is_chain() { 3 } else { 1 }.min(count - 1);
        let (end, inward) = if index == 0 { (0, reach) } else { (count - 1, count - 1 - reach) };
        let usual = if is_inner {
            points[(index + count - 1) % count].midpoint(points[index % count])
        } else {
            shifted(points[end], points[inward], points[end])
        };
        let place = allowed(&handles, place.unwrap_or(usual))?;
        if !handles.is_chain() {
            self.replace(item, index..index, &[place]);
            return Ok(index);
        }
        let mut cubic = chain::continuation(points[end], points[if index == 0 { 1 } else { end - 1 }], place);
        if index == 0 {
            cubic.reverse();
        }
        let cubic = cubic.iter().map(|&point| allowed(&handles, point)).collect::<Edited<Vec<_>>>()?;
        self.replace(item, index..index, &cubic);
        Ok(if index == 0 { 0 } else { count + 2 })
    }

    /// Removes a point with its keys, and returns the index of a neighbour.
    pub(crate) fn delete_point(&mut self, item: &ItemId, index: usize) -> Edited<usize> {
        let handles = self.handles_with(item, index)?;
        let (count, last) = (handles.positions.len(), handles.positions.len() - 1);
        let gone = match chain::joint_of(index) {
            _ if !handles.is_chain() => index..index + 1,
            0 => 0..3,
            joint if joint == last => last - 2..count,
            joint => joint - 1..joint + 2,
        };
        let needed = if handles.is_chain() { 4 } else { 2 + usize::from(handles.closed) };
        if handles.layout == Layout::Fixed || count - gone.len() < needed {
            return Err(Diagnostic::error(format!(
                "{item} needs the points it has; delete the whole item instead"
            )));
        }
        self.replace(item, gone.clone(), &[]);
        let (left, points) = (count - gone.len(), &handles.positions);
        if handles.is_chain() && handles.closed {
            // The seam moves to the next joint, whose outer handle goes round to the other end.
            match gone.start {
                0 => self.write(item, left - 2..left, &points[2..4]),
                _ if gone.end == count => self.write(item, 0..2, &points[last - 3..last - 1]),
                _ => {}
            }
        }
        let neighbour = gone.start.saturating_sub(1);
        Ok(if handles.is_chain() { neighbour / 3 * 3 } else { neighbour })
    }

    /// Closes or opens a curve or a profile. A chain gains or loses its last cubic.
    pub(crate) fn set_closed(&mut self, item: &ItemId, closed: bool) -> Edited {
        let handles = self.handles_with(item, 0)?;
        let (points, count) = (&handles.positions, handles.positions.len());
        if handles.closed == closed {
            return Ok(());
        }
        if item.kind == ItemKind::Curve && !closed {
            self.drop_returns(&item.name, count);
        }
        if handles.is_chain() && closed {
            let [leaving, ..] = chain::continuation(points[count - 1], points[count - 2], points[0]);
            let [arriving, ..] = chain::continuation(points[0], points[1], points[count - 1]);
            self.replace(
                item,
                count..count,
                &[allowed(&handles, leaving)?, allowed(&handles, arriving)?, points[0]],
            );
        } else if handles.is_chain() && count > 4 {
            self.replace(item, count - 3..count, &[]);
        } else {
            let curve = self.curves.get_mut(&item.name).filter(|_| item.kind == ItemKind::Curve);
            let flag = curve.and_then(CurveItem::closed_mut).ok_or_else(|| {
                Diagnostic::error(format!("{item} cannot be opened or closed; select a curve"))
            })?;
            if closed && count < 3 {
                return Err(Diagnostic::error("a loop needs three points; add one first"));
            }
            *flag = closed;
        }
        Ok(())
    }

    fn handles_with(&self, item: &ItemId, index: usize) -> Edited<Handles> {
        let handles = self.handles(item).filter(|handles| index < handles.positions.len());
        handles.ok_or_else(|| {
            Diagnostic::error(format!("{item} has no such point; select a curve that lists its points"))
        })
    }

    /// Removes the keys for the return to the start of a loop of `count` points.
    fn drop_returns(&mut self, curve: &str, count: usize) {
        for camera in self.cameras.values_mut().filter(|camera| camera.path == curve) {
            let last_away = camera.keys.iter().rposition(|key| key.point > 0).unwrap_or(usize::MAX);
            let mut index = 0;
            camera.keys.retain(|key| {
                let is_return =
                    key.point == count || key.point == 0 && index > last_away && key.time != Some(0.0);
                index += 1;
                !is_return
            });
        }
    }

    /// Puts `new` in the place of the points `old`, and renumbers what refers to later ones.
    fn replace(&mut self, item: &ItemId, old: Range<usize>, new: &[DVec3]) {
        self.write(item, old.clone(), new);
        let Some(curve) = self.curves.get_mut(&item.name).filter(|_| item.kind == ItemKind::Curve) else {
            return;
        };
        let renumber = |index: &mut usize| {
            let stays = !old.contains(index);
            if *index >= old.end {
                *index = (*index - old.len()).saturating_add(new.len());
            }
            stays
        };
        if let Some(sharp) = curve.sharp_mut() {
            sharp.retain_mut(renumber);
        }
        if let CurveItem::Rounded(curve) = curve {
            let corners = mem::take(&mut curve.corners).into_iter();
            curve.corners =
                corners.filter_map(|(mut at, rule)| renumber(&mut at).then_some((at, rule))).collect();
        }
        for camera in self.cameras.values_mut().filter(|camera| camera.path == item.name) {
            camera.keys.retain_mut(|key| renumber(&mut key.point));
        }
    }

    /// Changes the points alone. The item has handles, and `old` is among them.
    fn write(&mut self, item: &ItemId, old: Range<usize>, new: &[DVec3]) {
        let (pole, name) = (self.up.vector(), &item.name);
        let flat = new.iter().map(|point| point.truncate());
        match item.kind {
            ItemKind::Curve => match &mut self.curves[name] {
                CurveItem::OnSphere(curve) if curve.points.is_empty() => {
                    let sphere = curve.sphere();
                    let angles =
                        |&point| sphere.lat_lon(point, pole).map(|angle| round_to_step(angle, PLACE_STEP));
                    curve
                        .lat_lon
                        .get_or_insert_default()
                        .splice(old, new.iter().map(angles).map(LatLon::from));
                }
                curve => drop(curve.points_mut().map(|points| points.splice(old, new.iter().copied()))),
            },
            ItemKind::Region => {}
            ItemKind::Surface => match &mut self.surfaces[name] {
                SurfaceItem::RoundedPrism(prism) => drop(prism.outline.splice(old, flat)),
                SurfaceItem::TwoRail(band) => {
                    band.handles.iter_mut().for_each(|handles| handles[old.start] = new[0])
                }
                SurfaceItem::Sweep(sweep) => {
                    if let ProfileItem::Bezier(points) = &mut sweep.profile {
                        points.splice(old, flat);
                    }
                }
            },
            ItemKind::Camera => self.move_target(name, old.start, new[0]),
        }
    }
}

fn allowed(handles: &Handles, target: DVec3) -> Edited<DVec3> {
    let advice = match handles.constraint {
        Constraint::Sphere(_) => "choose one off the sphere's centre".to_owned(),
        _ => format!("keep its coordinates within {MAX_COORDINATE:e}"),
    };
    let place = handles.constraint.nearest(target).filter(|&place| is_in_range(place));
    place.ok_or_else(|| Diagnostic::error(format!("that is no place for a point; {advice}")))
}

/// `point`, moved as from `from` to `to`, without the last digits that only rounding would give it.
fn shifted(point: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    const NOISE: f64 = 1e-13;
    let reach = point.abs().max(from.abs()).max(to.abs());
    let moved = point + (to - from);
    DVec3::from_array([0, 1, 2].map(|axis| {
        if from[axis] == to[axis] { point[axis] } else { round_to_step(moved[axis], NOISE * reach[axis]) }
    }))
}
