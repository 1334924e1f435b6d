//! The cards that explain a surface: the shading's legend, and the values under the pointer.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, RichText, Sense, Stroke, Ui, vec2};

use crate::number::Brief;
use crate::viewer::stage::{Drawn, Look, Shading, Shown, palette};
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::viewport::probe::{Hit, Probe};
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;

/// The height that the line of hints takes at the foot of the view.
const HINT_ROOM: f32 = 30.0;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (show_legend, show_probe).in_set(PanelOrder::OverView));
}

fn show_legend(
    mut screen: Screen,
    (main, shown, drawn): (Res<MainView>, Res<Shown>, Res<Drawn>),
    mut look: ResMut<Look>,
) {
    let has_legend = matches!(look.shading, Shading::Zebra | Shading::Gaussian | Shading::Mean);
    let Some(main) = main.0.as_ref().filter(|_| has_legend && shown.scene.surfaces().next().is_some()) else {
        return;
    };
    let above_hints = main.room.with_max_y(main.room.bottom() - HINT_ROOM);
    theme::float(&screen.context(), "legend", above_hints, Align2::LEFT_BOTTOM, |ui| {
        ui.label(theme::caption(look.shading.label()));
        if let Some(end) = drawn.ramp_end(look.shading) {
            let words =
                if look.shading == Shading::Gaussian { ["saddle", "dome"] } else { ["hollow", "bulge"] };
            return show_ramp(ui, end, words);
        }
        let mut zebra = look.zebra;
        ui.add(egui::Slider::new(&mut zebra.angle, 0.0..=180.0).integer().suffix("°").text("Direction"));
        ui.add(egui::Slider::new(&mut zebra.stripes, 4.0..=80.0).integer().text("Density"));
        if zebra != look.zebra {
            look.zebra = zebra;
        }
    });
}

fn show_ramp(ui: &mut Ui, end: f32, [negative, positive]: [&str; 2]) {
    const STEPS: u16 = 40;
    let (rect, _) = ui.allocate_exact_size(vec2(200.0, 42.0), Sense::hover());
    let [low, zero, high] = palette::CURVATURE_RAMP;
    for step in 0..STEPS {
        let [from, to] = [step, step + 1].map(|step| f32::from(step) / f32::from(STEPS));
        let share = from + to - 1.0;
        let color = zero.mix(if share < 0.0 { &low } else { &high }, share.abs());
        let cell = egui::Rect::from_x_y_ranges(
            rect.lerp_inside([from, 0.0]).x..=rect.lerp_inside([to, 0.0]).x + 0.5,
            rect.top()..=rect.top() + 10.0,
        );
        ui.painter().rect_filled(cell, 0, theme::color(color));
    }
    let end = Brief(format!("{end:.2e}").parse().unwrap_or_default());
    for (x, anchor, number, word) in [
        (rect.left(), Align2::LEFT_TOP, format!("-{end}"), negative),
        (rect.center().x, Align2::CENTER_TOP, "0".to_owned(), ""),
        (rect.right(), Align2::RIGHT_TOP, format!("+{end}"), positive),
    ] {
        let font = egui::FontId::proportional(11.5);
        ui.painter().text(egui::pos2(x, rect.top() + 14.0), anchor, number, font.clone(), theme::TEXT);
        ui.painter().text(egui::pos2(x, rect.top() + 28.0), anchor, word, font, theme::FAINT);
    }
}

fn show_probe(mut screen: Screen, main: Res<MainView>, probe: Res<Probe>) {
    let (Some(main), Some(Hit { item, point })) = (&main.0, &probe.hit) else { return };
    let tip = point.position + point.normal * (28.0 * main.lens.length_per_point(point.position));
    if let (Some(root), Some(tip)) = (main.lens.project(point.position), main.lens.project(tip)) {
        main.painter().line_segment([root, tip], Stroke::new(1.5_f32, theme::ACCENT));
        main.painter().circle(root, 3.0, theme::ACCENT, Stroke::new(1.0_f32, theme::SUNKEN));
    }

    let [least, greatest] = point.curvatures.principal();
    // What is a millionth of its like is rounding noise.
    let tidy = |value: f64, like: f64| Brief(if value.abs() > 1e-6 * like { value } else { 0.0 });
    let sharpest = least.abs().max(greatest.abs());
    let triple =
        |DVec3 { x, y, z }: DVec3, decimals: usize| format!("{x:.decimals$}  {y:.decimals$}  {z:.decimals$}");
    let decimals = (1.0 - main.lens.length_per_point(point.position).log10()).clamp(0.0, 15.0) as usize;
    let rows = [
        ("Position", triple(point.position, decimals)),
        ("Normal", triple(point.normal, 3)),
        ("Gaussian", tidy(point.curvatures.gaussian, sharpest * sharpest).to_string()),
        ("Mean", tidy(point.curvatures.mean, sharpest).to_string()),
        ("Principal", format!("{}  {}", tidy(least, sharpest), tidy(greatest, sharpest))),
    ];
    // The card must not take the pointer from the surface that it describes.
    let area = egui::Area::new(egui::Id::new("probe"))
        .interactable(false)
        .fade_in(false)
        .pivot(Align2::CENTER_BOTTOM);
    area.fixed_pos(main.room.shrink(12.0).center_bottom()).show(&screen.context(), |ui| {
        theme::card().show(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            ui.label(RichText::new(item.name.chars().take(40).collect::<String>()).size(12.5));
            egui::Grid::new("probe rows").spacing([10.0, 0.0]).min_row_height(15.0).show(ui, |ui| {
                for (label, value) in rows {
                    ui.label(RichText::new(label).size(12.0).weak());
                    ui.label(RichText::new(value).size(12.0));
                    ui.end_row();
                }
            });
        });
    });
}
