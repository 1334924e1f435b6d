//! Everything that a menu or a shortcut can ask for.

use bevy::prelude::*;
use bevy_egui::egui::{self, Key, KeyboardShortcut, Modifiers};

use super::Step;

pub(super) fn plugin(app: &mut App) {
    app.add_message::<Action>().add_systems(Update, quit.in_set(Step::Act));
}

#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Open,
    Reload,
    Export,
    Quit,
    PlayPause,
    Rewind,
    StepBack,
    StepForward,
    SwapViews,
    Frame,
    FrameAll,
    TogglePlots,
}

impl Action {
    pub(crate) const ALL: &[Self] = &[
        Self::Open,
        Self::Reload,
        Self::Export,
        Self::Quit,
        Self::PlayPause,
        Self::Rewind,
        Self::StepBack,
        Self::StepForward,
        Self::SwapViews,
        Self::Frame,
        Self::FrameAll,
        Self::TogglePlots,
    ];

    fn binding(self) -> (&'static str, KeyboardShortcut) {
        let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let command = |key| KeyboardShortcut::new(Modifiers::COMMAND, key);
        match self {
            Self::Open => ("Open…", command(Key::O)),
            Self::Reload => ("Reload", plain(Key::F5)),
            Self::Export => ("Export…", command(Key::E)),
            Self::Quit => ("Quit", command(Key::Q)),
            Self::PlayPause => ("Play or pause", plain(Key::Space)),
            Self::Rewind => ("Go to the start", plain(Key::Home)),
            Self::StepBack => ("One frame back", plain(Key::ArrowLeft)),
            Self::StepForward => ("One frame on", plain(Key::ArrowRight)),
            Self::SwapViews => ("Swap orbit and ride views", plain(Key::V)),
            Self::Frame => ("Frame the selection", plain(Key::F)),
            Self::FrameAll => ("Frame everything", plain(Key::A)),
            Self::TogglePlots => ("Show or hide plots", plain(Key::P)),
        }
    }

    pub(crate) fn label(self) -> &'static str {
        self.binding().0
    }

    pub(crate) fn shortcut(self) -> KeyboardShortcut {
        self.binding().1
    }

    /// The label with the shortcut after it.
    pub(crate) fn tooltip(self, context: &egui::Context) -> String {
        format!("{} ({})", self.label(), context.format_shortcut(&self.shortcut()))
    }
}

/// Whether `action` has been asked for since the system last ran.
pub(crate) fn asked(actions: &mut MessageReader<Action>, action: Action) -> bool {
    actions.read().filter(|asked| **asked == action).count() > 0
}

fn quit(mut actions: MessageReader<Action>, mut exit: MessageWriter<AppExit>) {
    if asked(&mut actions, Action::Quit) {
        exit.write(AppExit::Success);
    }
}
