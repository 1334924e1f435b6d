//! Mends a camera in one step, and marks on its path where it meets the backdrop.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Shape, Stroke};

use super::Editor;
use super::picking::in_front;
use super::pointer::PointerSystems;
use crate::geometry::camera::clearance::EncounterKind;
use crate::scene::Diagnostic;
use crate::scene::description::ItemKind;
use crate::scene::edit::Remedy;
use crate::viewer::platform::FrameStep;
use crate::viewer::stage::{Look, Shown, View};
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::Action;
use crate::viewer::workspace::rebuild::Measurements;

/// Lines for each marked stretch, and the most stretches that are marked.
const STEPS: u32 = 24;
const MOST_MARKED: usize = 200;

pub(super) fn plugin(app: &mut App) {
    app.add_message::<Mend>().add_systems(Update, mend.in_set(FrameStep::Act)).add_systems(
        EguiPrimaryContextPass,
        mark_encounters.in_set(PanelOrder::OverView).after(PointerSystems),
    );
}

/// Asks for a remedy to be applied to a camera.
#[derive(Message, Clone, Debug)]
pub(crate) struct Mend {
    pub camera: String,
    pub remedy: Remedy,
}

fn mend(
    mut editor: Editor,
    (shown, look): (Res<Shown>, Res<Look>),
    (mut requests, mut actions): (MessageReader<Mend>, MessageReader<Action>),
) {
    for Mend { camera, remedy } in requests.read() {
        editor.edit("remedy", |scene| scene.apply_remedy(camera, remedy));
    }
    for _ in actions.read().filter(|action| **action == Action::Chase) {
        editor.edit("chase", |scene| {
            let (camera, flight) =
                shown.ridden(&look).ok_or(Diagnostic::error("there is no camera; add one first"))?;
            scene.apply_remedy(camera, &Remedy::chase_along(flight.path()))
        });
    }
}

fn mark_encounters(
    main: Res<MainView>,
    (shown, look): (Res<Shown>, Res<Look>),
    measurements: Res<Measurements>,
) {
    let Some(main) = main.0.as_ref().filter(|main| main.view == View::Orbit) else { return };
    let is_visible = |(name, _): &(&str, _)| !look.hidden.contains(&ItemKind::Camera.named(name));
    let Some((camera, flight)) = shown.ridden(&look).filter(is_visible) else { return };
    let painter = main.painter();
    // Hidden targets go first, so that what matters more lies over them.
    for encounter in measurements.encounters(camera).iter().take(MOST_MARKED).rev() {
        let at = |step: u32| {
            let time = encounter.start.lerp(encounter.end, f64::from(step) / f64::from(STEPS));
            in_front(&main.lens, flight.position(time))
        };
        let is_hidden = encounter.kind == EncounterKind::TargetHidden;
        let stroke =
            Stroke::new(if is_hidden { 2.0_f32 } else { 5.0 }, theme::encounter_color(encounter.kind));
        painter.extend(
            (0..STEPS).filter_map(|step| Some(Shape::line_segment([at(step)?, at(step + 1)?], stroke))),
        );
        if let Some(place) = in_front(&main.lens, encounter.place).filter(|_| !is_hidden) {
            painter.circle_stroke(place, 7.0, Stroke { width: 2.0, ..stroke });
        }
    }
}
