//! The entities that a drawing shows, in order, with each block inserted.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::f64::consts::{PI, TAU};

use dxf::entities::{Ellipse, Entity, EntityType, Insert, Polyline};
use dxf::{Block, Point, Vector};
use glam::{DAffine3, DMat2, DMat3, DVec2, DVec3};

use super::sift::too_many_entities;
use super::spline;
use crate::formats::read::drawing::{LineChain, arc_image};
use crate::formats::read::error::{Notice, ReadError, Result, counted, quoted};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::geometry::planar::{FlatArc, Piece};
use crate::limits::{MAX_DXF_ENTITIES, MAX_NESTING, MAX_POINTS};
use crate::number::Brief;

/// Kinds that explain a drawing, and are no part of its shape.
const ANNOTATIONS: [&str; 14] = [
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "TOLERANCE",
    "POINT",
    "XLINE",
    "RAY",
    "VIEWPORT",
    "ACAD_TABLE",
];

/// An arc this many radians from a whole turn is one. Angles are often written with six digits.
const WHOLE_TURN: f64 = 1e-5;

/// A drawing with less depth than this share of its size is flat.
const FLAT: f64 = 1e-6;

/// What an entity takes over from the insert that shows it.
#[derive(Clone, Copy)]
struct Inserted<'a> {
    to_scene: DAffine3,
    /// It stands in for layer 0.
    layer: &'a str,
    depth: usize,
}

pub(super) struct EntityWalk<'a> {
    pub chains: Vec<LineChain>,
    /// That of each chain.
    layers: Vec<&'a str>,
    blocks: HashMap<&'a str, &'a Block>,
    hidden_layers: &'a HashSet<String>,
    /// How many visible entities of each kind were not read.
    left_out: BTreeMap<&'a str, usize>,
    hidden: usize,
    /// The first block that is inserted, but has nothing in this file.
    missing: Option<&'a str>,
    /// How many splines have only points to pass through.
    fitted: usize,
    bounds: Option<Bounds>,
    /// What has been read so far, counting each insert anew.
    entities: usize,
    points: usize,
}

impl<'a> EntityWalk<'a> {
    pub(super) fn through(
        document: &'a dxf::Drawing,
        hidden_layers: &'a HashSet<String>,
        scale: f64,
    ) -> Result<Self> {
        let mut walk = Self {
            chains: Vec::new(),
            layers: Vec::new(),
            blocks: document.blocks().map(|block| (block.name.as_str(), block)).collect(),
            hidden_layers,
            left_out: BTreeMap::new(),
            hidden: 0,
            missing: None,
            fitted: 0,
            bounds: None,
            entities: 0,
            points: 0,
        };
        let model = Inserted { to_scene: DAffine3::from_scale(DVec3::splat(scale)), layer: "0", depth: 0 };
        let mut entities = document.entities().filter(|entity| !entity.common.is_in_paper_space);
        entities.try_for_each(|entity| walk.entity(entity, model))?;
        Ok(walk)
    }

    pub(super) fn layer_of(&self, chain: usize) -> Option<&'a str> {
        Some(self.layers[chain]).filter(|&layer| layer != "0")
    }

    /// What was left out, or guessed.
    pub(super) fn notices(&self) -> Vec<Notice> {
        const MOST_LISTED: usize = 8;
        let list = |are_annotations: bool| {
            let kinds =
                self.left_out.iter().filter(|(kind, _)| ANNOTATIONS.contains(kind) == are_annotations);
            let kinds: Vec<_> =
                kinds.take(MOST_LISTED).map(|(kind, count)| format!("{count} {kind}")).collect();
            (!kinds.is_empty()).then(|| kinds.join(", "))
        };
        let deep = self.bounds.filter(|bounds| bounds.max.z - bounds.min.z > FLAT * bounds.size());
        let notices = [
            list(true)
                .map(|kinds| Notice::note(format!("left out {kinds}; explode text into lines to keep it"))),
            list(false).map(|kinds| {
                Notice::warning(format!(
                    "left out {kinds}, which cannot be read; explode them into lines and arcs"
                ))
            }),
            (self.hidden > 0)
                .then(|| Notice::note(format!("left out {}", counted(self.hidden, "hidden shape")))),
            self.missing.map(|name| {
                Notice::warning(format!("left out the block {}, which is not in this file", quoted(name)))
            }),
            (self.fitted > 0).then(|| {
                Notice::warning(format!(
                    "guessed the shape of {} between its fit points; save splines with their control points",
                    counted(self.fitted, "spline")
                ))
            }),
            deep.map(|bounds| {
                let depth = Brief(bounds.max.z - bounds.min.z);
                Notice::warning(format!(
                    "it is {depth} deep in z, and is laid flat as seen from +Z; draw it in the XY plane"
                ))
            }),
        ];
        notices.into_iter().flatten().collect()
    }

    fn charge(&mut self) -> Result<()> {
        self.entities += 1;
        if self.entities > MAX_DXF_ENTITIES { Err(too_many_entities()) } else { Ok(()) }
    }

    fn entity(&mut self, entity: &'a Entity, outer: Inserted<'a>) -> Result<()> {
        self.charge()?;
        let layer = if entity.common.layer == "0" { outer.layer } else { &entity.common.layer };
        // An insert on layer 0 still shows what its block has on other layers.
        let is_shown_anyway = layer == "0" && matches!(entity.specific, EntityType::Insert(_));
        if !entity.common.is_visible || (self.hidden_layers.contains(layer) && !is_shown_anyway) {
            self.hidden += 1;
            return Ok(());
        }
        let in_plane = |normal: &Vector, height: f64| {
            outer.to_scene * object_axes(normal) * DAffine3::from_translation(DVec3::Z * height)
        };
        let round = |center: &Point, radius: f64, normal: &Vector| {
            in_plane(normal, 0.0)
                * DAffine3::from_translation(point(center))
                * DAffine3::from_scale(DVec3::splat(radius))
        };
        let pieces = match &entity.specific {
            EntityType::Line(line) => {
                self.polyline(&[&line.p1, &line.p2].map(|end| (point(end), 0.0)), false, outer.to_scene)
            }
            EntityType::Circle(circle) => {
                self.unit_arc([0.0, TAU], round(&circle.center, circle.radius, &circle.normal))
            }
            EntityType::Arc(arc) => {
                let angles = [arc.start_angle, arc.end_angle].map(f64::to_radians);
                self.unit_arc(angles, round(&arc.center, arc.radius, &arc.normal))
            }
            EntityType::Ellipse(ellipse) => self.unit_arc(
                [ellipse.start_parameter, ellipse.end_parameter],
                outer.to_scene * axes_of(ellipse),
            ),
            EntityType::LwPolyline(line) => {
                let corners =
                    line.vertices.iter().map(|corner| (DVec3::new(corner.x, corner.y, 0.0), corner.bulge));
                let to_scene = in_plane(&line.extrusion_direction, entity.common.elevation);
                self.polyline(&Vec::from_iter(corners), line.is_closed(), to_scene)
            }
            EntityType::Polyline(line) if line.is_3d_polygon_mesh() || line.is_polyface_mesh() => {
                return self.leave_out("POLYLINE mesh");
            }
            EntityType::Polyline(line) => {
                let to_scene = if line.is_3d_polyline() {
                    outer.to_scene
                } else {
                    in_plane(&line.normal, line.location.z)
                };
                self.polyline(&corners_of(line), line.is_closed(), to_scene)
            }
            EntityType::Spline(curve) => {
                let placed = |all: &[Point]| Vec::from_iter(all.iter().map(point));
                self.points += curve.control_points.len() + curve.fit_points.len();
                let [controls, fit_points] = [&curve.control_points, &curve.fit_points].map(|all| {
                    Vec::from_iter(placed(all).into_iter().map(|point| self.flat(point, outer.to_scene)))
                });
                if controls.is_empty() {
                    self.fitted += 1;
                    let tangents = [&curve.start_tangent, &curve.end_tangent].map(|tangent| {
                        outer.to_scene.transform_vector3(point(tangent)).truncate().try_normalize()
                    });
                    spline::through(fit_points, tangents, curve.is_closed())
                } else {
                    spline::of_controls(curve, &controls, MAX_POINTS.saturating_sub(self.points))?
                }
            }
            EntityType::Insert(insert) => {
                let to_scene = in_plane(&insert.extrusion_direction, 0.0);
                return self.insert(insert, Inserted { to_scene, layer, depth: outer.depth + 1 });
            }
            EntityType::Text(stand_in) => return self.leave_out(&stand_in.value),
            _ => return Ok(()),
        };
        self.points += pieces.len().max(1);
        if self.points > MAX_POINTS {
            return Err(ReadError::too_many_points());
        }
        let mut probes = pieces.iter().flat_map(|piece| [0.0, 0.4, 1.0].map(|u| piece.position(u)));
        if !probes.all(|probe| is_in_range(probe.extend(0.0))) {
            return Err(ReadError::damaged(format!("a shape on layer {} is too large", quoted(layer))));
        }
        if !pieces.is_empty() {
            self.chains.push(LineChain { pieces, source: self.layers.len() });
            self.layers.push(layer);
        }
        Ok(())
    }

    fn leave_out(&mut self, kind: &'a str) -> Result<()> {
        *self.left_out.entry(kind).or_default() += 1;
        Ok(())
    }

    fn insert(&mut self, insert: &'a Insert, inner: Inserted<'a>) -> Result<()> {
        /// The flag of a block that another file holds.
        const EXTERNAL: i32 = 4;
        let Some(&block) = self.blocks.get(insert.name.as_str()).filter(|block| block.flags & EXTERNAL == 0)
        else {
            self.missing.get_or_insert(&insert.name);
            return Ok(());
        };
        if inner.depth > MAX_NESTING {
            let cause =
                format!("its block {} is nested deeper than the limit of {MAX_NESTING}", quoted(&block.name));
            return Err(ReadError::new(cause, "explode it, or remove an insert of itself"));
        }
        let scale = DVec3::new(insert.x_scale_factor, insert.y_scale_factor, insert.z_scale_factor);
        let own = DAffine3::from_scale(scale) * DAffine3::from_translation(-point(&block.base_point));
        let grid = inner.to_scene
            * DAffine3::from_translation(point(&insert.location))
            * DAffine3::from_rotation_z(insert.rotation.to_radians());
        for row in 0..insert.row_count.max(1) {
            for column in 0..insert.column_count.max(1) {
                self.charge()?;
                let cell = DVec3::new(
                    f64::from(column) * insert.column_spacing,
                    f64::from(row) * insert.row_spacing,
                    0.0,
                );
                let to_scene = grid * DAffine3::from_translation(cell) * own;
                block
                    .entities
                    .iter()
                    .try_for_each(|entity| self.entity(entity, Inserted { to_scene, ..inner }))?;
            }
        }
        Ok(())
    }

    /// A point in the scene, without its z.
    fn flat(&mut self, point: DVec3, to_scene: DAffine3) -> DVec2 {
        let placed = to_scene.transform_point3(point);
        self.bounds = Some(self.bounds.unwrap_or(Bounds::at(placed)).union(Bounds::at(placed)));
        placed.truncate()
    }

    /// Each corner has the bulge of the arc that leaves it: the tangent of a quarter of its turn.
    fn polyline(&mut self, corners: &[(DVec3, f64)], closed: bool, to_scene: DAffine3) -> Vec<Piece> {
        let axes = DMat2::from_cols(to_scene.x_axis.truncate(), to_scene.y_axis.truncate());
        let nexts = corners.iter().skip(1).chain(corners.first().filter(|_| closed));
        let leg = |(&(start, bulge), &(end, _)): (&(DVec3, f64), &(DVec3, f64))| {
            let turn = if start.truncate() == end.truncate() { 0.0 } else { 4.0 * bulge.atan() };
            let arc = FlatArc { start: start.truncate(), end: end.truncate(), turn };
            arc_image(arc, axes, [start, end].map(|end| self.flat(end, to_scene)))
        };
        corners.iter().zip(nexts).flat_map(leg).collect()
    }

    /// An arc of the unit circle, anticlockwise between two angles.
    fn unit_arc(&mut self, [from, to]: [f64; 2], to_scene: DAffine3) -> Vec<Piece> {
        let corner = |angle: f64, turn: f64| (DVec2::from_angle(angle).extend(0.0), (0.25 * turn).tan());
        let turn = (to - from).rem_euclid(TAU);
        let is_whole = (to - from).abs() > PI && turn.min(TAU - turn) < WHOLE_TURN;
        if is_whole {
            self.polyline(&[corner(from, PI), corner(from + PI, PI)], true, to_scene)
        } else if turn > PI {
            let halves = [corner(from, 0.5 * turn), corner(from + 0.5 * turn, 0.5 * turn), corner(to, 0.0)];
            self.polyline(&halves, false, to_scene)
        } else {
            self.polyline(&[corner(from, turn), corner(to, 0.0)], false, to_scene)
        }
    }
}

fn point(point: &Point) -> DVec3 {
    DVec3::new(point.x, point.y, point.z)
}

fn vector(vector: &Vector) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

/// The coordinates of a flat entity, by the format's "arbitrary axis algorithm". A mirrored arc faces -Z.
fn object_axes(normal: &Vector) -> DAffine3 {
    let z = vector(normal).normalize_or(DVec3::Z);
    let pole = if z.truncate().abs().max_element() < 1.0 / 64.0 { DVec3::Y } else { DVec3::Z };
    let x = pole.cross(z).normalize();
    DAffine3::from_mat3(DMat3::from_cols(x, z.cross(x), z))
}

/// What takes the unit circle to the ellipse.
fn axes_of(ellipse: &Ellipse) -> DAffine3 {
    let (major, normal) = (vector(&ellipse.major_axis), vector(&ellipse.normal).normalize_or(DVec3::Z));
    DAffine3::from_cols(major, normal.cross(major) * ellipse.minor_axis_ratio, normal, point(&ellipse.center))
}

/// A smoothed polyline also lists the frame that it was made from, which is not drawn.
fn corners_of(line: &Polyline) -> Vec<(DVec3, f64)> {
    let drawn = line.vertices().filter(|corner| !corner.is_spline_frame_control_point());
    let height = |z: f64| if line.is_3d_polyline() { z } else { 0.0 };
    drawn.map(|corner| (point(&corner.location).with_z(height(corner.location.z)), corner.bulge)).collect()
}
