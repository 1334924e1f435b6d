//! USD text: meshes, polylines and animated cameras, in the scene's own coordinates.
//!
//! Points are f32, so each item's are counted from a translation, which is f64.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::io::{self, Write};

use glam::DVec3;

use super::cameras::Footage;
use super::pose::focal_length_from_fov;
use crate::geometry::SurfaceMesh;

/// Lens sizes are in tenths of a unit, so with metres this is the 24 mm of a full-frame sensor.
const SENSOR_HEIGHT: f64 = 0.24;

/// A camera's near and far planes, and the width of a line, as multiples of the scene's size.
const NEAR_PLANE: f64 = 1e-3;
const FAR_PLANE: f64 = 1e3;
const LINE_WIDTH: f64 = 2e-3;

/// What holds for the whole file.
pub(crate) struct UsdStage {
    /// Otherwise Y is.
    pub is_z_up: bool,
    pub size: f64,
    pub fps: f64,
    /// The time code at which the longest shot ends, if there is a shot.
    pub last_frame: Option<usize>,
}

/// Writes prims one after another, under one root.
pub(crate) struct UsdWriter<'a> {
    out: &'a mut dyn Write,
    size: f64,
    names: HashSet<String>,
}

impl<'a> UsdWriter<'a> {
    pub(crate) fn begin(out: &'a mut dyn Write, stage: UsdStage) -> io::Result<Self> {
        let UsdStage { is_z_up, size, fps, last_frame } = stage;
        writeln!(out, "#usda 1.0\n(\n    defaultPrim = \"root\"\n    metersPerUnit = 1")?;
        writeln!(out, "    upAxis = \"{}\"", if is_z_up { "Z" } else { "Y" })?;
        if let Some(last) = last_frame {
            writeln!(out, "    framesPerSecond = {fps:?}\n    timeCodesPerSecond = {fps:?}")?;
            writeln!(out, "    startTimeCode = 0\n    endTimeCode = {last}")?;
        }
        writeln!(out, ")\n\ndef Xform \"root\"\n{{")?;
        Ok(Self { out, size, names: HashSet::new() })
    }

    pub(crate) fn end(self) -> io::Result<()> {
        writeln!(self.out, "}}")
    }

    /// Equal positions are one point, so that a solid arrives in one piece.
    pub(crate) fn mesh(&mut self, name: &str, mesh: &SurfaceMesh) -> io::Result<()> {
        let joined = mesh.joined();
        self.open("Mesh", name)?;
        self.points(Vec::from_iter(joined.positions(mesh)), mesh.origin)?;
        self.line("uniform token subdivisionScheme = \"none\"")?;
        self.line("uniform bool doubleSided = 1")?;
        self.list("int[] faceVertexCounts", std::iter::repeat_n(3, mesh.indices.len() / 3), "")?;
        self.list(
            "int[] faceVertexIndices",
            mesh.indices.iter().map(|&vertex| joined.index_of[vertex as usize]),
            "",
        )?;
        let on_corners = " (interpolation = \"faceVarying\")";
        self.list("normal3f[] primvars:normals", mesh.normals.iter().copied().map(Tuple), on_corners)?;
        self.list("int[] primvars:normals:indices", &mesh.indices, "")?;
        self.list("texCoord2f[] primvars:st", mesh.uvs.iter().copied().map(Tuple), on_corners)?;
        self.list("int[] primvars:st:indices", &mesh.indices, "")?;
        self.close()
    }

    /// A closed polyline repeats its first point at its end.
    pub(crate) fn polyline(&mut self, name: &str, mut points: Vec<DVec3>, closed: bool) -> io::Result<()> {
        /// A periodic curve has at least this many points.
        const LEAST_IN_LOOP: usize = 3;
        let is_periodic = closed && points.len() > LEAST_IN_LOOP;
        points.truncate(points.len() - usize::from(is_periodic));
        self.open("BasisCurves", name)?;
        self.line("uniform token type = \"linear\"")?;
        self.line(format_args!(
            "uniform token wrap = \"{}\"",
            if is_periodic { "periodic" } else { "nonperiodic" }
        ))?;
        self.list("int[] curveVertexCounts", [points.len()], "")?;
        self.list("float[] widths", [(LINE_WIDTH * self.size) as f32], " (interpolation = \"constant\")")?;
        let origin = points[0];
        self.points(points, origin)?;
        self.close()
    }

    /// A camera with a sample on each frame, whose number is its time code.
    pub(crate) fn camera(&mut self, name: &str, footage: Footage) -> io::Result<()> {
        let focal_length = |fov| focal_length_from_fov(fov, SENSOR_HEIGHT) as f32;
        self.open("Camera", name)?;
        let planes = Tuple([NEAR_PLANE, FAR_PLANE].map(|share| (share * self.size) as f32));
        self.line(format_args!("float2 clippingRange = {planes}"))?;
        self.line(format_args!(
            "float horizontalAperture = {}",
            (SENSOR_HEIGHT * footage.flight.aspect()) as f32
        ))?;
        self.line(format_args!("float verticalAperture = {SENSOR_HEIGHT}"))?;
        match footage.flight.constant_fov() {
            Some(fov) => self.line(format_args!("float focalLength = {}", focal_length(fov)))?,
            None => self.samples("float focalLength", footage.poses().map(|pose| focal_length(pose.fov)))?,
        }
        self.samples(
            "double3 xformOp:translate",
            footage.poses().map(|pose| Tuple(pose.position.to_array())),
        )?;
        let rotations = footage.poses().map(|pose| pose.rotation).map(|q| Tuple([q.w, q.x, q.y, q.z]));
        self.samples("quatd xformOp:orient", rotations)?;
        self.line("uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:orient\"]")?;
        self.close()
    }

    /// A prim's name is letters, digits and `_`, starts with no digit, and is its alone.
    fn open(&mut self, kind: &str, name: &str) -> io::Result<()> {
        let mut word = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !word.starts_with(|c: char| !c.is_ascii_digit()) {
            word.insert(0, '_');
        }
        let mut unique = word.clone();
        for number in self.names.len().. {
            if self.names.insert(unique.clone()) {
                break;
            }
            unique = format!("{word}_{number}");
        }
        writeln!(self.out, "    def {kind} \"{unique}\"\n    {{")
    }

    fn close(&mut self) -> io::Result<()> {
        writeln!(self.out, "    }}")
    }

    fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "        {text}")
    }

    fn points(&mut self, points: Vec<DVec3>, origin: DVec3) -> io::Result<()> {
        let local = || points.iter().map(|&point| (point - origin).as_vec3());
        let extent = [local().reduce(glam::Vec3::min), local().reduce(glam::Vec3::max)];
        self.list("float3[] extent", extent.map(|corner| Tuple(corner.unwrap_or_default().to_array())), "")?;
        self.list("point3f[] points", local().map(|point| Tuple(point.to_array())), "")?;
        self.line(format_args!("double3 xformOp:translate = {}", Tuple(origin.to_array())))?;
        self.line("uniform token[] xformOpOrder = [\"xformOp:translate\"]")
    }

    fn list(
        &mut self,
        attribute: &str,
        values: impl IntoIterator<Item = impl Display>,
        metadata: &str,
    ) -> io::Result<()> {
        write!(self.out, "        {attribute} = [")?;
        for (index, value) in values.into_iter().enumerate() {
            write!(self.out, "{}{value}", if index == 0 { "" } else { ", " })?;
        }
        writeln!(self.out, "]{metadata}")
    }

    fn samples(&mut self, attribute: &str, values: impl Iterator<Item = impl Display>) -> io::Result<()> {
        self.line(format_args!("{attribute}.timeSamples = {{"))?;
        for (frame, value) in values.enumerate() {
            self.line(format_args!("    {frame}: {value},"))?;
        }
        self.line("}")
    }
}

/// Shows as `(1.0, 2.0)`, with digits that read back to the same numbers.
struct Tuple<T, const N: usize>([T; N]);

impl<T: Debug, const N: usize> Display for Tuple<T, N> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut tuple = f.debug_tuple("");
        self.0.iter().fold(&mut tuple, |tuple, value| tuple.field(value)).finish()
    }
}
