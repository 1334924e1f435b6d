//! The choices of how a scene is drawn. None of them is part of the scene.

use std::collections::HashSet;

use bevy::prelude::*;

use crate::geometry::surface::SectionPlane;
use crate::scene::description::ItemId;

#[derive(Resource, Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub shading: Shading,
    pub zebra: Zebra,
    pub overlays: HashSet<Overlay>,
    pub hidden: HashSet<ItemId>,
    pub section: Option<Cutaway>,
    /// The camera to ride, if not the scene's first.
    pub camera: Option<String>,
    /// A plain colour in place of the sky, the ground and the grid.
    pub background: Option<Srgba>,
    /// Pixels for each unit of line width.
    pub pixel_scale: f32,
}

impl Default for Look {
    fn default() -> Self {
        use Overlay::{Camera, Grid, GuideRails, Points, Sphere};
        Self {
            shading: Shading::Lit,
            zebra: Zebra { angle: 45.0, stripes: 10.0 },
            overlays: [Points, Camera, Sphere, Grid, GuideRails].into(),
            hidden: HashSet::new(),
            section: None,
            camera: None,
            background: None,
            pixel_scale: 1.0,
        }
    }
}

impl Look {
    pub(crate) fn toggle_hidden(&mut self, item: &ItemId) {
        if !self.hidden.remove(item) {
            self.hidden.insert(item.clone());
        }
    }

    pub(crate) fn shows(&self, overlay: Overlay) -> bool {
        self.overlays.contains(&overlay)
    }
}

/// A plane that cuts the surfaces open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cutaway {
    pub plane: SectionPlane,
    pub has_comb: bool,
}

/// The surface shader numbers these in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shading {
    Lit,
    Zebra,
    Gaussian,
    Mean,
    Normals,
    Wireframe,
    Isolines,
}

impl Shading {
    pub(crate) const ALL: [Self; 7] =
        [Self::Lit, Self::Zebra, Self::Gaussian, Self::Mean, Self::Normals, Self::Wireframe, Self::Isolines];

    /// What `--shading` calls it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lit => "lit",
            Self::Zebra => "zebra",
            Self::Gaussian => "gaussian",
            Self::Mean => "mean",
            Self::Normals => "normals",
            Self::Wireframe => "wireframe",
            Self::Isolines => "isolines",
        }
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Lit => "Lit",
            Self::Zebra => "Zebra stripes",
            Self::Gaussian => "Gaussian curvature",
            Self::Mean => "Mean curvature",
            Self::Normals => "Normals",
            Self::Wireframe => "Wireframe",
            Self::Isolines => "Isoparametric lines",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Zebra {
    /// Degrees from level.
    pub angle: f32,
    /// Dark stripes from one side of the reflected room to the other.
    pub stripes: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Overlay {
    Points,
    Polygon,
    BaseArcs,
    Comb,
    Frames,
    ArcFrame,
    Rails,
    PatchBorders,
    Generator,
    Camera,
    GuideRails,
    Sphere,
    Grid,
}

impl Overlay {
    pub(crate) const GROUPS: [(&str, &[Self]); 3] = [
        ("Curves", &[Self::Points, Self::Polygon, Self::BaseArcs, Self::Comb, Self::Frames, Self::ArcFrame]),
        ("Surfaces", &[Self::Rails, Self::PatchBorders, Self::Generator]),
        ("Scene", &[Self::Camera, Self::GuideRails, Self::Sphere, Self::Grid]),
    ];

    /// The label and the tooltip.
    pub(crate) fn text(self) -> [&'static str; 2] {
        match self {
            Self::Points => ["Points", "The points that define each curve"],
            Self::Polygon => ["Polygon", "Straight lines between those points"],
            Self::BaseArcs => ["Base arcs", "The two circular arcs that the segment at the playhead blends"],
            Self::Comb => {
                ["Curvature comb", "Teeth as long as the curvature; a step in their outline is a jump"]
            }
            Self::Frames => ["Frames", "Up (blue) and left (green) along the camera's path"],
            Self::ArcFrame => ["Arc-spline frame", "The polygon that an arc-spline's arcs touch"],
            Self::Rails => ["Rails", "The curves that guide each surface"],
            Self::PatchBorders => ["Patch borders", "Where the pieces of a surface meet"],
            Self::Generator => {
                ["Control polygon", "The swept Bézier curve's control polygon, at the playhead"]
            }
            Self::Camera => ["Camera", "The camera's frustum and its T, N and B axes"],
            Self::GuideRails => [
                "Guide rails",
                "A track under the camera, in the ride view of a scene with nothing else to see",
            ],
            Self::Sphere => ["Sphere", "The sphere on which a curve lies, with latitudes and longitudes"],
            Self::Grid => ["Ground grid", "A grid under the scene, in powers of ten"],
        }
    }
}
