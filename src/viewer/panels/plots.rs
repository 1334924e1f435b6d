//! Plots of the inspected curve's shape and of the camera's motion, tied to the playhead.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, RichText, Ui};
use egui_plot::{GridInput, GridMark, Line, Plot, PlotPoints, VLine};

use super::series::Series;
use super::timeline;
use crate::geometry::Curve;
use crate::number::{Brief, round_step};
use crate::viewer::platform::FrameStep;
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::platform::worker::Worker;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::playhead::{Followed, Playhead};

/// Plots that would be narrower than this many points go in several rows.
const LEAST_WIDTH: f32 = 190.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Plots>().add_systems(Update, sample_series.in_set(FrameStep::Play)).add_systems(
        EguiPrimaryContextPass,
        show_plots.in_set(PanelOrder::Bottom).after(timeline::show_timeline),
    );
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Topic {
    /// Curvature and torsion over arc length.
    #[default]
    Shape,
    /// How the camera moves and turns, over time.
    Motion,
}

#[derive(Resource, Default)]
pub(crate) struct Plots {
    pub is_open: bool,
    topic: Topic,
    is_current: bool,
    sampled: Option<PlotData>,
    worker: Worker<Option<PlotData>>,
}

struct PlotData {
    series: Vec<Series>,
    /// The curve along whose length they run; without one they run over time.
    along: Option<Curve>,
}

fn sample_series(
    mut plots: ResMut<Plots>,
    followed: Followed,
    mut actions: MessageReader<Action>,
    mut redraws: ResMut<Redraws>,
) {
    plots.is_open ^= asked(&mut actions, Action::TogglePlots);
    plots.is_current &=
        !(followed.shown.is_changed() || followed.selection.is_changed() || followed.look.is_changed());
    if plots.is_open && !plots.is_current && plots.worker.is_available() {
        plots.is_current = true;
        let flight = followed.flight().filter(|_| plots.topic == Topic::Motion).cloned();
        let (curve, scene) = (followed.curve().cloned(), followed.shown.scene.clone());
        plots.worker.start(move || match flight {
            Some(flight) => {
                Some(PlotData { series: Series::of_motion(&flight, scene.obstacles()), along: None })
            }
            None => Some(PlotData { series: Series::of_shape(curve.as_ref()?), along: curve }),
        });
    }
    if plots.worker.busy_for().is_some() {
        redraws.stay_awake();
    }
    if let Some(sampled) = plots.worker.poll() {
        plots.sampled = sampled;
    }
}

fn show_plots(
    mut screen: Screen,
    mut plots: ResMut<Plots>,
    followed: Followed,
    mut playhead: ResMut<Playhead>,
) {
    if !plots.is_open {
        return;
    }
    let least_height = if plots.topic == Topic::Motion { 230.0 } else { 130.0 };
    let contents = |ui: &mut Ui| {
        ui.horizontal(|ui| choose_topic(ui, &mut plots, &followed));
        let Some(PlotData { series, along }) = &plots.sampled else {
            ui.allocate_space(ui.available_size());
            return;
        };
        let (now, end) = match along {
            Some(curve) => (followed.distance(curve, playhead.time), curve.length()),
            None => (playhead.time, followed.seconds()),
        };
        let across = series
            .len()
            .div_ceil(series.len().div_ceil((ui.available_width() / LEAST_WIDTH).max(1.0) as usize));
        let rows = series.len().div_ceil(across) as f32;
        let size = egui::vec2(
            ui.available_width(),
            (ui.available_height() + ui.spacing().item_spacing.y) / rows - ui.spacing().item_spacing.y,
        );
        for row in series.chunks(across) {
            ui.allocate_ui(size, |ui| {
                ui.columns(across, |columns| {
                    for (ui, series) in columns.iter_mut().zip(row) {
                        if let Some(picked) = show_plot(ui, series, now, end) {
                            playhead.scrub_to(
                                along.as_ref().map_or(picked, |curve| followed.time(curve, picked)),
                            );
                        }
                    }
                });
            });
        }
    };
    screen.lay_out("plots", |ui| {
        let panel = egui::Panel::bottom("plots panel").frame(theme::panel()).resizable(true);
        panel.default_size(170.0).size_range(least_height..=400.0).show_inside(ui, contents);
    });
}

fn choose_topic(ui: &mut Ui, plots: &mut Plots, followed: &Followed) {
    let has_camera = followed.flight().is_some();
    let mut topic = if has_camera { plots.topic } else { Topic::Shape };
    ui.selectable_value(&mut topic, Topic::Shape, "Shape");
    ui.add_enabled_ui(has_camera, |ui| ui.selectable_value(&mut topic, Topic::Motion, "Motion"));
    plots.is_current &= std::mem::replace(&mut plots.topic, topic) == topic;

    let is_inspected =
        |(_, curve): &(&str, &Curve)| followed.curve().is_some_and(|inspected| inspected.is_same(curve));
    let subject = match topic {
        Topic::Shape => {
            followed
                .shown
                .scene
                .curves()
                .find(is_inspected)
                .map_or("the rail".to_owned(), |(name, _)| format!("“{name}”"))
                + ", by arc length"
        }
        Topic::Motion => followed
            .shown
            .ridden(&followed.look)
            .map_or(String::new(), |(name, _)| format!("“{name}”, by time")),
    };
    ui.add(egui::Label::new(RichText::new(subject).weak()).truncate());
}

/// Returns the place that the user clicked or dragged to.
fn show_plot(ui: &mut Ui, series: &Series, now: f64, end: f64) -> Option<f64> {
    let color = theme::color(series.color);
    ui.horizontal(|ui| {
        ui.label(RichText::new(series.title).size(12.5).color(color));
        ui.add(
            egui::Label::new(
                RichText::new(format!("{} {}", Brief(series.value(now)), series.unit)).size(12.5),
            )
            .truncate(),
        );
    });
    let margin = 0.08 * (series.high - series.low);
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, egui::FontId::proportional(10.5));
    ui.visuals_mut().override_text_color = Some(theme::FAINT);
    let plot = Plot::new(series.title)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .show_x(false)
        .show_y(false)
        .show_grid([false, true])
        .grid_spacing(4.0..=160.0)
        .x_grid_spacer(round_marks)
        .y_grid_spacer(round_marks)
        .y_axis_min_width(30.0)
        .custom_y_axes(vec![
            egui_plot::AxisHints::new_y()
                .label_spacing(4.0..=5.0)
                .formatter(|mark, _| Brief(mark.value).to_string()),
        ])
        .custom_x_axes(vec![
            egui_plot::AxisHints::new_x()
                .label_spacing(20.0..=24.0)
                .formatter(|mark, _| Brief(mark.value).to_string()),
        ]);
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds_x(0.0..=end.max(f64::MIN_POSITIVE));
        plot.set_plot_bounds_y(series.low - margin..=series.high + margin);
        plot.line(
            Line::new("", PlotPoints::Borrowed(&series.points))
                .color(color)
                .width(1.5_f32)
                .allow_hover(false),
        );
        plot.vline(VLine::new("", now).color(theme::TEXT).width(1.0_f32).allow_hover(false));
    });
    let pointer = shown.response.interact_pointer_pos()?;
    Some(shown.transform.value_from_position(pointer).x.clamp(0.0, end))
}

/// Two to four marks at round values, however small the plot is.
fn round_marks(GridInput { bounds: (low, high), .. }: GridInput) -> Vec<GridMark> {
    let step_size = round_step((high - low) / 4.0);
    let values = (0..5).map(|k| ((low / step_size).ceil() + f64::from(k)) * step_size);
    values.filter(|&value| value <= high).map(|value| GridMark { value, step_size }).collect()
}
