//! Keeps the order of input when frames are slow.
//!
//! egui is given the pointer's place and the modifier keys as they are at the end of a frame. When
//! a frame is long, as on a huge scene or a software driver, a quick Ctrl+S would arrive as S, and
//! a drag would start where it ended. So what follows such an event waits for the next frame.

use std::collections::VecDeque;

use bevy::input::InputSystems;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::input::mouse::MouseButtonInput;
use bevy::prelude::*;
use bevy::window::WindowEvent;
use bevy_egui::EguiPreUpdateSet;

use super::pacing::Redraws;

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, pass_on_input.before(InputSystems).before(EguiPreUpdateSet::InitContexts));
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum InputKind {
    Move,
    Button,
    Modifier,
    Key,
}

impl InputKind {
    fn of(event: &WindowEvent) -> Option<Self> {
        let is_modifier =
            |key: &Key| matches!(key, Key::Shift | Key::Control | Key::Alt | Key::Super | Key::Meta);
        match event {
            WindowEvent::CursorMoved(_) => Some(Self::Move),
            WindowEvent::MouseButtonInput(_) => Some(Self::Button),
            WindowEvent::KeyboardInput(input) if is_modifier(&input.logical_key) => {
                (!input.repeat).then_some(Self::Modifier)
            }
            WindowEvent::KeyboardInput(_) => Some(Self::Key),
            _ => None,
        }
    }

    fn can_share_frame_with(self, earlier: Self) -> bool {
        match (earlier, self) {
            (Self::Modifier, _) | (Self::Button, Self::Button) => true,
            (Self::Button, _) | (_, Self::Button) | (Self::Key, Self::Modifier) => false,
            _ => true,
        }
    }
}

/// How many of the waiting events belong in one frame.
fn frame_length(waiting: impl Iterator<Item = InputKind>) -> usize {
    let mut seen = Vec::new();
    let fits = |kind: &InputKind| {
        let fits = seen.iter().all(|&earlier| kind.can_share_frame_with(earlier));
        seen.extend((!seen.contains(kind)).then_some(*kind));
        fits
    };
    waiting.take_while(fits).count()
}

fn pass_on_input(
    mut events: MessageReader<WindowEvent>,
    mut moves: ResMut<Messages<CursorMoved>>,
    (mut buttons, mut keys): (ResMut<Messages<MouseButtonInput>>, ResMut<Messages<KeyboardInput>>),
    mut redraws: ResMut<Redraws>,
    mut waiting: Local<VecDeque<(InputKind, WindowEvent)>>,
) {
    waiting.extend(events.read().filter_map(|event| Some((InputKind::of(event)?, event.clone()))));
    moves.clear();
    buttons.clear();
    keys.clear();
    let length = frame_length(waiting.iter().map(|&(kind, _)| kind));
    for (_, event) in waiting.drain(..length) {
        redraws.stay_awake();
        match event {
            WindowEvent::CursorMoved(event) => _ = moves.write(event),
            WindowEvent::MouseButtonInput(event) => _ = buttons.write(event),
            WindowEvent::KeyboardInput(event) => _ = keys.write(event),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::InputKind::{Button, Key, Modifier, Move};
    use super::frame_length;

    #[test]
    fn a_frame_ends_before_a_modifier_or_the_pointer_would_change_under_an_event() {
        assert_eq!(frame_length([Modifier, Key, Key, Modifier].into_iter()), 3);
        assert_eq!(frame_length([Move, Key, Move, Button].into_iter()), 3);
        assert_eq!(frame_length([Modifier, Button, Button, Move].into_iter()), 3);
    }
}
