//! The other blends, and the fair, quintic and Catmull-Rom splines through a curve's points, drawn over it.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, Color32, RichText, Shape, Stroke};

use super::Tools;
use super::picking::in_front;
use super::pointer::PointerSystems;
use crate::geometry::catmull_rom::catmull_rom;
use crate::geometry::{Blend, Curve, Spline, quintic_spline};
use crate::number::Brief;
use crate::scene::description::{CurveItem, Description};
use crate::scene::report::jump_above_noise;
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::curves::polyline;
use crate::viewer::stage::{View, palette};
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::widgets::layout::PanelOrder;
use crate::viewer::widgets::theme;
use crate::viewer::workspace::playhead::Followed;

/// A rival is drawn in every frame, so a long one is thinned to this many corners.
const MOST_CORNERS: usize = 6000;

/// Our own splines, by their blend. The fair one has none.
const STYLES: [(Option<Blend>, &str, Color32); 4] = [
    (None, "Fair", Color32::from_rgb(0xFF, 0xD8, 0x5C)),
    (Some(Blend::Angle), "Angle", Color32::from_rgb(0x9B, 0xE0, 0x7A)),
    (Some(Blend::Position), "Position", Color32::from_rgb(0xFF, 0x7F, 0xA8)),
    (Some(Blend::Linear), "Linear", Color32::from_rgb(0x5C, 0xD1, 0xF2)),
];

const QUINTIC_COLOR: Color32 = Color32::from_rgb(0xC0, 0x9B, 0xFF);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, compare.in_set(PanelOrder::OverView).before(PointerSystems));
}

struct Rival {
    name: &'static str,
    color: Color32,
    /// Empty for the curve itself, which the stage draws.
    corners: Vec<DVec3>,
    peak_curvature: f64,
    curvature_jump: f64,
}

#[derive(Default)]
struct Comparison {
    subject: Option<Curve>,
    rivals: Vec<Rival>,
    worker: Worker<Vec<Rival>>,
}

fn rivals(description: &Description, name: &str, curve: &Curve) -> Vec<Rival> {
    let points = curve.route().map_or(curve.control_points(), |route| route.spline.points.as_slice());
    let spline = match description.curves.get(name) {
        Some(CurveItem::Spline(item)) => Some(curve.route().map_or(item, |route| &route.spline).clone()),
        Some(CurveItem::OnSphere(item)) => item.spline(description.up).ok(),
        _ => None,
    };
    let own = spline.as_ref().map(|spline| (!spline.fair).then_some(spline.blend));
    let spline = spline.unwrap_or_else(|| Spline::new(points.iter().copied()).closed(curve.is_closed()));
    let rival = |name, color, curve: &Curve, is_drawn: bool| {
        let corners = if is_drawn { polyline(curve) } else { Vec::new() };
        let thinned =
            corners.iter().step_by(corners.len().div_ceil(MOST_CORNERS).max(1)).chain(corners.last());
        let peak_curvature = curve.max_curvature();
        let curvature_jump = jump_above_noise(curve.max_curvature_jump(), peak_curvature);
        Rival { name, color, corners: thinned.copied().collect(), peak_curvature, curvature_jump }
    };
    let own_name =
        STYLES.iter().find(|(blend, ..)| Some(*blend) == own).map_or("This curve", |(_, name, _)| name);
    let styled = |blend: Option<Blend>| spline.clone().fair(blend.is_none()).blend(blend.unwrap_or_default());
    let styles = STYLES.into_iter().filter(|(blend, ..)| Some(*blend) != own);
    let others = styles.map(|(blend, name, color)| (name, color, styled(blend).build())).chain([
        ("Quintic", QUINTIC_COLOR, quintic_spline(points, curve.is_closed())),
        ("Catmull-Rom", theme::TEXT, catmull_rom(points, curve.is_closed()).build()),
    ]);
    let index = description.curves.get_index_of(name).unwrap_or(0);
    let itself = rival(own_name, theme::color(palette::curve(index)), curve, false);
    [itself]
        .into_iter()
        .chain(others.filter_map(|(name, color, built)| Some(rival(name, color, &built.ok()?, true))))
        .collect()
}

fn compare(
    main: Res<MainView>,
    followed: Followed,
    mut tools: ResMut<Tools>,
    mut redraws: ResMut<Redraws>,
    mut state: Local<Comparison>,
) {
    let scene = &followed.shown.scene;
    let subject =
        followed.curve().and_then(|followed| scene.curves().find(|(_, curve)| curve.is_same(followed)));
    let (Some(main), Some((name, curve)), true) = (&main.0, subject, tools.compares) else {
        (state.subject, state.rivals) = (None, Vec::new());
        return;
    };
    if !state.subject.as_ref().is_some_and(|subject| subject.is_same(curve)) && state.worker.is_available() {
        let (description, name, curve) = (scene.source.description.clone(), name.to_owned(), curve.clone());
        state.subject = Some(curve.clone());
        state.worker.start(move || rivals(&description, &name, &curve));
    }
    if state.worker.busy_for().is_some() {
        redraws.stay_awake();
    }
    if let Some(rivals) = state.worker.poll() {
        state.rivals = rivals;
    }
    if main.view != View::Orbit {
        return;
    }
    for rival in &state.rivals {
        let places: Vec<_> = rival.corners.iter().map(|&corner| in_front(&main.lens, corner)).collect();
        for run in places.split(Option::is_none) {
            main.painter()
                .add(Shape::line(run.iter().flatten().copied().collect(), Stroke::new(1.4_f32, rival.color)));
        }
    }
    let context = &main.response.ctx;
    tools.compares = !theme::float(context, "comparison", main.room, Align2::RIGHT_TOP, |ui| {
        show_legend(ui, name, &state.rivals)
    });
}

/// Returns whether it was closed.
fn show_legend(ui: &mut egui::Ui, name: &str, rivals: &[Rival]) -> bool {
    let least = rivals.iter().map(|rival| rival.peak_curvature).fold(f64::INFINITY, f64::min);
    let table = egui::Grid::new("rivals").spacing([14.0, 3.0]).show(ui, |ui| {
        ui.label(theme::caption(&name.chars().take(18).collect::<String>()));
        ui.label(theme::caption("Peak curvature"))
            .on_hover_text("One over the tightest radius; lower is gentler");
        ui.label(theme::caption("Jump")).on_hover_text("The greatest jump of curvature at a point; 0 is G2");
        let is_closed = ui.add(egui::Button::new("🗙").frame(false)).on_hover_text("Stop comparing").clicked();
        ui.end_row();
        for rival in rivals {
            ui.add(egui::Label::new(RichText::new(format!("⏺ {}", rival.name)).color(rival.color)).extend());
            let peak = RichText::new(Brief(rival.peak_curvature).to_string());
            ui.label(if rival.peak_curvature == least { peak.strong() } else { peak.weak() });
            ui.weak(Brief(rival.curvature_jump).to_string());
            ui.end_row();
        }
        is_closed
    });
    table.inner
}
