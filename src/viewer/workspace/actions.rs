//! Everything that a menu, a button or a shortcut can ask for.

use bevy::prelude::*;
use bevy_egui::egui::{self, Key, KeyboardShortcut, Modifiers};

use crate::scene::edit::{CurveKind, SurfaceKind};

pub(super) fn plugin(app: &mut App) {
    app.add_message::<Action>();
}

#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    New,
    Open,
    OpenFolder,
    Reload,
    Save,
    SaveAs,
    Export,
    Quit,

    Undo,
    Redo,
    InsertPoint,
    ToggleClosed,
    Rename,
    Duplicate,
    Hide,
    /// The selected key or point, or else the item.
    Delete,
    DeleteItem,
    Deselect,
    ToggleSnap,
    Convert(CurveKind),
    FixRoute,

    AddCurve(CurveKind),
    AddSurface(SurfaceKind),
    AddRegion,
    AddCamera,
    AddBackdrop,
    LevelByCameras,
    LevelByPoints,

    AddKey,
    NewShot,
    Chase,
    SetKey,
    LookThroughKey,
    GoToKey,
    PreviousKey,
    NextKey,

    PlayPause,
    Rewind,
    StepBack,
    StepForward,

    SwapViews,
    Frame,
    FrameAll,
    LookFrom(Side),
    ToggleSection,
    Measure,
    TogglePlots,
    ToggleCompare,
    ToggleInspector,
    Shortcuts,
}

/// A side of the stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Right,
    Top,
    Front,
    Left,
    Bottom,
    Back,
}

impl Side {
    /// Those along the stage's X, Y and Z, and then their opposites.
    pub(crate) const ALL: [Self; 6] =
        [Self::Right, Self::Top, Self::Front, Self::Left, Self::Bottom, Self::Back];

    pub(crate) fn direction(self) -> Vec3 {
        Vec3::AXES[self as usize % 3] * if (self as usize) < 3 { 1.0 } else { -1.0 }
    }

    pub(crate) fn opposite(self) -> Self {
        Self::ALL[(self as usize + 3) % 6]
    }
}

impl Action {
    /// Those that have a shortcut, as the sheet groups them.
    pub(crate) const GROUPS: [(&str, &[Self]); 6] = {
        use Action::*;
        [
            ("File", &[New, Open, OpenFolder, Reload, Save, SaveAs, Export, Quit]),
            (
                "Edit",
                &[
                    Undo,
                    Redo,
                    InsertPoint,
                    ToggleClosed,
                    Rename,
                    Duplicate,
                    Hide,
                    Delete,
                    Deselect,
                    ToggleSnap,
                ],
            ),
            ("Camera", &[AddKey, NewShot, SetKey, LookThroughKey, PreviousKey, NextKey]),
            ("View", &[Frame, FrameAll, SwapViews, TogglePlots, ToggleCompare, ToggleInspector, Shortcuts]),
            (
                "Inspect",
                &[LookFrom(Side::Top), LookFrom(Side::Front), LookFrom(Side::Right), ToggleSection, Measure],
            ),
            ("Playing", &[PlayPause, Rewind, StepBack, StepForward]),
        ]
    };

    fn binding(self) -> (&'static str, Option<KeyboardShortcut>) {
        let with = |modifiers| move |key| Some(KeyboardShortcut::new(modifiers, key));
        let [plain, shift, command] = [Modifiers::NONE, Modifiers::SHIFT, Modifiers::COMMAND].map(with);
        let command_shift = with(Modifiers::COMMAND | Modifiers::SHIFT);
        match self {
            Self::New => ("New", command(Key::N)),
            Self::Open => ("Open…", command(Key::O)),
            Self::OpenFolder => ("Open a capture folder…", command_shift(Key::O)),
            Self::Reload => ("Reload", plain(Key::F5)),
            Self::Save => ("Save", command(Key::S)),
            Self::SaveAs => ("Save as…", command_shift(Key::S)),
            Self::Export => ("Export…", command(Key::E)),
            Self::Quit => ("Quit", command(Key::Q)),
            Self::Undo => ("Undo", command(Key::Z)),
            Self::Redo => ("Redo", command_shift(Key::Z)),
            Self::InsertPoint => ("Insert a point", plain(Key::I)),
            Self::ToggleClosed => ("Close or open the curve", plain(Key::O)),
            Self::Rename => ("Rename", plain(Key::F2)),
            Self::Duplicate => ("Duplicate", command(Key::D)),
            Self::Hide => ("Hide or show", plain(Key::H)),
            Self::Delete => ("Delete", plain(Key::Delete)),
            Self::DeleteItem => ("Delete the item", None),
            Self::Deselect => ("Deselect", plain(Key::Escape)),
            Self::ToggleSnap => ("Snap to a grid", plain(Key::G)),
            Self::FixRoute => ("Turn the route into points", None),
            Self::Convert(_) => ("Change the kind of curve", None),
            Self::AddCurve(kind) => (kind.text().label, None),
            Self::AddSurface(SurfaceKind::Sweep) => ("Sweep", None),
            Self::AddSurface(SurfaceKind::TwoRail) => ("Two-rail band", None),
            Self::AddSurface(SurfaceKind::RoundedPrism) => ("Rounded prism", None),
            Self::AddRegion => ("Region", None),
            Self::AddCamera => ("Camera on a curve", None),
            Self::AddBackdrop => ("Model, cloud or splat…", None),
            Self::LevelByCameras => ("Level by the cameras", None),
            Self::LevelByPoints => ("Level by three points", None),
            Self::AddKey => ("Add key from this view", plain(Key::K)),
            Self::NewShot => ("New shot from this view", shift(Key::K)),
            Self::Chase => ("Chase along the path", None),
            Self::SetKey => ("Set key to this view", plain(Key::U)),
            Self::LookThroughKey => ("Look through this key", plain(Key::L)),
            Self::GoToKey => ("Go to this key", None),
            Self::PreviousKey => ("Previous key", plain(Key::Comma)),
            Self::NextKey => ("Next key", plain(Key::Period)),
            Self::PlayPause => ("Play or pause", plain(Key::Space)),
            Self::Rewind => ("Go to the start", plain(Key::Home)),
            Self::StepBack => ("One frame back", plain(Key::ArrowLeft)),
            Self::StepForward => ("One frame on", plain(Key::ArrowRight)),
            Self::SwapViews => ("Swap orbit and ride views", plain(Key::V)),
            Self::Frame => ("Frame the selection", plain(Key::F)),
            Self::FrameAll => ("Frame everything", plain(Key::A)),
            Self::LookFrom(Side::Top) => ("Top view", plain(Key::Num7)),
            Self::LookFrom(Side::Front) => ("Front view", plain(Key::Num1)),
            Self::LookFrom(Side::Right) => ("Side view", plain(Key::Num3)),
            Self::LookFrom(_) => ("View from this side", None),
            Self::ToggleSection => ("Section plane", plain(Key::X)),
            Self::Measure => ("Measure a distance", plain(Key::M)),
            Self::TogglePlots => ("Show or hide plots", plain(Key::P)),
            Self::ToggleCompare => ("Compare splines", plain(Key::C)),
            Self::ToggleInspector => ("Show or hide the inspector", plain(Key::N)),
            Self::Shortcuts => ("Shortcuts", plain(Key::F1)),
        }
    }

    pub(crate) fn label(self) -> &'static str {
        self.binding().0
    }

    pub(crate) fn shortcut(self) -> Option<KeyboardShortcut> {
        self.binding().1
    }

    /// What the label leaves unsaid, if anything.
    pub(crate) fn explanation(self) -> &'static str {
        match self {
            Self::AddCurve(kind) => kind.text().explanation,
            Self::AddSurface(SurfaceKind::Sweep) => "A profile carried along the selected curve",
            Self::AddSurface(SurfaceKind::TwoRail) => "A surface between the selected curve and a second one",
            Self::AddSurface(SurfaceKind::RoundedPrism) => "A box or a pocket whose edges are rounded",
            Self::AddRegion => {
                "The area inside the selected closed curve, or an offset of the selected region"
            }
            Self::AddCamera => "Follows the selected curve",
            Self::AddBackdrop => "A scene of your own to fly through",
            Self::FixRoute => "Lists the points that routing added, for you to move, and routes no more",
            Self::OpenFolder => "A COLMAP project, or the output of 3DGS or nerfstudio",
            Self::LevelByCameras => "Takes up from how the photographs were held",
            Self::LevelByPoints => "Takes up from three points that you click on the floor",
            Self::AddKey => "Records the view's position, rotation and field of view",
            Self::Chase => "Follows whoever travels the path, from a distance that suits it",
            Self::NewShot => "Starts another camera, with a path of its own",
            Self::LookFrom(_) => "Orthographic, until you turn the view. Once more shows the opposite side",
            Self::ToggleSection => "Cuts the surfaces open, and shows how the cut bends",
            Self::Measure => "Between two points that you click",
            Self::ToggleCompare => "Draws other kinds of spline through the same points",
            _ => "",
        }
    }

    /// The label with the shortcut after it, and any explanation below.
    pub(crate) fn tooltip(self, context: &egui::Context) -> String {
        let keys = self.shortcut().map(|shortcut| format!(" ({})", context.format_shortcut(&shortcut)));
        format!("{}{}\n{}", self.label(), keys.unwrap_or_default(), self.explanation()).trim_end().to_owned()
    }
}

/// Whether `action` has been asked for since the system last ran.
pub(crate) fn asked(actions: &mut MessageReader<Action>, action: Action) -> bool {
    actions.read().filter(|asked| **asked == action).count() > 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_action_has_a_shortcut_of_its_own() {
        let listed = Action::GROUPS.iter().flat_map(|(_, group)| *group);
        let shortcuts: std::collections::HashSet<_> =
            listed.clone().filter_map(|action| action.shortcut()).collect();
        assert_eq!(shortcuts.len(), listed.count());
    }
}
