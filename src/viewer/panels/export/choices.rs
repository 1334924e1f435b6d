//! What is to be exported, and the rows that choose it. Only those that the format uses are shown.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use bevy_egui::egui;

use crate::formats::picture::PictureSize;
use crate::geometry::Shot;
use crate::limits::{MAX_FRAMES, MAX_PICTURE_SIDE, MAX_POINTS};
use crate::scene::Scene;
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::export::{ExportOptions, Format, Machining, RotationOrder, Sampling, Units};
use crate::viewer::offscreen::DEFAULT_SIDE;
use crate::viewer::stage::Shading;
use crate::viewer::widgets::form::{self, Form, Unit};

/// The shorter side of the pictures that a camera's file describes, unless a size is given.
const DESCRIBED_SIDE: u32 = 1080;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Product {
    Video,
    Frames,
    File(Format),
}

impl Product {
    fn holds(self) -> &'static [ItemKind] {
        if let Self::File(format) = self { format.holds() } else { &[ItemKind::Camera] }
    }

    /// A name for it, from that of its scene.
    pub(super) fn file_name(self, stem: &str) -> String {
        match Format::ALL.iter().find(|info| self == Self::File(info.format)) {
            Some(info) => match info.extensions.first() {
                Some(extension) => format!("{stem}-export.{extension}"),
                None => format!("{stem}-{}", info.name),
            },
            None if self == Self::Video => format!("{stem}.mp4"),
            None => format!("{stem}-frames"),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct ExportChoices {
    pub product: Product,
    pub only: Option<ItemId>,
    pub options: ExportOptions,
    pub shading: Shading,
    pub background: Option<[u8; 3]>,
    /// The first and the last frame to render.
    pub frames: Option<[usize; 2]>,
    pub overwrite: bool,
}

impl Default for ExportChoices {
    fn default() -> Self {
        let (product, options) = (Product::File(Format::Glb), ExportOptions::default());
        Self {
            product,
            only: None,
            options,
            shading: Shading::Lit,
            background: None,
            frames: None,
            overwrite: false,
        }
    }
}

impl ExportChoices {
    fn writes(&self, kind: ItemKind) -> bool {
        self.only.as_ref().map_or(self.product.holds().contains(&kind), |item| item.kind == kind)
    }

    fn is_drawing(&self) -> bool {
        matches!(self.product, Product::File(Format::Svg | Format::Dxf | Format::Gcode))
    }

    fn samples_curves(&self) -> bool {
        self.writes(ItemKind::Curve) && !self.is_drawing()
    }

    /// The options, without those whose rows are hidden and would still count.
    pub(super) fn file_options(&self) -> ExportOptions {
        let mut options = self.options.clone();
        options.only = self.only.as_ref().map(|item| item.name.clone());
        options.fps =
            self.writes(ItemKind::Camera).then(|| options.fps.unwrap_or(ExportOptions::DEFAULT_FPS));
        options.sampling.take_if(|_| !self.samples_curves());
        options.offset.take_if(|_| !self.is_drawing());
        options.tolerance.take_if(|_| self.product.holds() == [ItemKind::Camera]);
        options.dataparser.take_if(|_| self.product != Product::File(Format::Nerfstudio));
        options
    }

    /// `ridden` is the camera to offer first.
    pub(super) fn show(&mut self, form: &mut Form, scene: &Scene, ridden: Option<&str>) {
        self.choose_product(form, scene, ridden);
        if self.writes(ItemKind::Camera) {
            let rate = Unit::new(" fps", 0.1, 0.01, 1000.0);
            form.defaulted(
                "Frame rate",
                "Frames a second",
                &mut self.options.fps,
                ExportOptions::DEFAULT_FPS,
                rate,
            );
        }
        if self.samples_curves() {
            sampling(form, &mut self.options.sampling);
        }
        if self.product.holds() != [ItemKind::Camera] {
            let texts =
                ["Tolerance", "1e-4 of each item's size", "The greatest distance from the true shape"];
            form.optional_length(texts, &mut self.options.tolerance, 1e-4);
        }
        let flight = self.only.as_ref().and_then(|item| scene.camera(&item.name));
        let aspect = flight.map_or(Shot::DEFAULT_ASPECT, |flight| flight.aspect());
        let ExportOptions { size, rotation_order, dataparser, units, machining, offset, fps, .. } =
            &mut self.options;
        match self.product {
            Product::Video | Product::Frames => {
                picture_size(form, size, PictureSize::with_aspect(aspect, DEFAULT_SIDE));
                let count = flight
                    .and_then(|flight| flight.frame_count(fps.unwrap_or(ExportOptions::DEFAULT_FPS)).ok());
                self.choose_rendering(form, count.unwrap_or(1), scene.surfaces().next().is_some());
            }
            Product::File(format @ (Format::Nerfstudio | Format::Colmap)) => {
                picture_size(form, size, PictureSize::with_aspect(aspect, DESCRIBED_SIDE));
                let mut path = dataparser.clone().unwrap_or_default().to_string_lossy().into_owned();
                let tooltip =
                    "nerfstudio's dataparser_transforms.json, which puts the path in training space";
                if format == Format::Nerfstudio
                    && form.text("Dataparser", tooltip, &mut path, "beside the input")
                {
                    *dataparser = (!path.trim().is_empty()).then(|| PathBuf::from(path));
                }
            }
            Product::File(Format::Chan) => {
                use RotationOrder::*;
                let orders = [
                    (Xyz, "XYZ, for Blender"),
                    (Zxy, "ZXY, for Nuke"),
                    (Xzy, "XZY"),
                    (Yxz, "YXZ"),
                    (Yzx, "YZX"),
                    (Zyx, "ZYX"),
                ];
                form.choice(
                    "Angles",
                    "The order of the rotations",
                    rotation_order,
                    &orders.map(|(order, name)| (order, name, "")),
                );
            }
            Product::File(format @ (Format::Svg | Format::Dxf | Format::Gcode)) => {
                let unstated = if format == Format::Gcode { "Millimetres, by default" } else { "Unstated" };
                let choices = [
                    (None, unstated, ""),
                    (Some(Units::Millimetres), "Millimetres", ""),
                    (Some(Units::Inches), "Inches", ""),
                ];
                form.choice("Units", "What one unit of the scene is", units, &choices);
                let millimetre = if *units == Some(Units::Inches) { 0.04 } else { 1.0 };
                form.optional(
                    ["Offset", "none", "Grows the regions by this much, such as the cutter's radius"],
                    offset,
                    1.5 * millimetre,
                    Unit::new("", 0.01 * millimetre, -1e9, 1e9),
                );
                if format == Format::Gcode {
                    cutting(form, machining, millimetre);
                }
            }
            Product::File(_) => {}
        }
    }

    fn choose_product(&mut self, form: &mut Form, scene: &Scene, ridden: Option<&str>) {
        let rendered = [
            (Product::Video, "MP4: a video of the shot", ""),
            (Product::Frames, "PNG: numbered frames, in a folder", ""),
        ];
        let files = Format::ALL.iter().map(|info| (Product::File(info.format), info.summary, ""));
        let is_held =
            |(product, ..): &(Product, _, _)| scene.items().any(|item| product.holds().contains(&item.kind));
        let products: Vec<_> = rendered
            .into_iter()
            .chain(files)
            .filter(|choice| is_held(choice) || choice.0 == self.product)
            .collect();
        form.choice("Format", "What to write", &mut self.product, &products);

        let items: Vec<_> = scene.items().filter(|item| self.product.holds().contains(&item.kind)).collect();
        let holds_many = matches!(self.product, Product::File(format) if format.holds_many());
        self.only.take_if(|only| !items.contains(only));
        if self.only.is_none() && !holds_many {
            self.only = ridden.map(|name| ItemKind::Camera.named(name)).or(items.last().cloned());
        }
        let describe = |only: &Option<ItemId>| {
            only.as_ref().map_or("Everything that it can hold".to_owned(), ItemId::to_string)
        };
        form.row("Item", "What of the scene to write", |ui| {
            form::combo(ui.available_width()).selected_text(describe(&self.only)).show_ui(ui, |ui| {
                for only in holds_many.then_some(None).into_iter().chain(items.into_iter().map(Some)) {
                    let text = describe(&only);
                    ui.selectable_value(&mut self.only, only, text);
                }
            });
            false
        });
    }

    fn choose_rendering(&mut self, form: &mut Form, count: usize, has_surfaces: bool) {
        form.switched(
            ["Frames", "the whole shot", "The first and the last frame, counted from 0"],
            &mut self.frames,
            [0, count - 1],
            |ui, [first, last]| {
                *last = (*last).max(*first);
                whole_numbers(ui, [first, last], 0..=MAX_FRAMES, "to")
            },
        );
        form.switched(
            ["Background", "sky and ground", "A plain colour, with no sky, ground or grid"],
            &mut self.background,
            [0; 3],
            |ui, color| ui.color_edit_button_srgb(color).changed(),
        );
        if has_surfaces {
            let shadings = Shading::ALL.map(|shading| (shading, shading.label(), ""));
            form.choice("Shading", "How surfaces are shaded", &mut self.shading, &shadings);
        }
        if self.product == Product::Frames {
            form.flag(
                "Overwrite",
                "Removes the folder's frames if they are of another shot or size",
                &mut self.overwrite,
            );
        }
    }
}

fn whole_numbers<N: egui::emath::Numeric>(
    ui: &mut egui::Ui,
    [first, second]: [&mut N; 2],
    range: RangeInclusive<N>,
    between: &str,
) -> bool {
    let first = ui.add_sized([70.0, form::ROW_HEIGHT], egui::DragValue::new(first).range(range.clone()));
    ui.weak(between);
    (first | ui.add_sized([70.0, form::ROW_HEIGHT], egui::DragValue::new(second).range(range))).changed()
}

fn picture_size(form: &mut Form, size: &mut Option<PictureSize>, usual: PictureSize) {
    let absent = format!("{} × {}", usual.width, usual.height);
    form.switched(
        ["Size", &absent, "Width and height in pixels"],
        size,
        usual,
        |ui, PictureSize { width, height }| whole_numbers(ui, [width, height], 1..=MAX_PICTURE_SIDE, "×"),
    );
}

fn sampling(form: &mut Form, sampling: &mut Option<Sampling>) {
    let [count, steps] = match *sampling {
        Some(Sampling::Count(count)) => [count, 16],
        Some(Sampling::PerSegment(steps)) => [200, steps],
        None => [200, 16],
    };
    let ways = [
        (None, "Within the tolerance", ""),
        (Some(Sampling::Count(count)), "At equal distances", ""),
        (Some(Sampling::PerSegment(steps)), "At equal steps of each segment", ""),
    ];
    form.choice("Samples", "Where curves are sampled", sampling, &ways);
    if let Some(Sampling::Count(count) | Sampling::PerSegment(count)) = sampling {
        form.index("How many", "Of the whole curve, or of each segment", count, MAX_POINTS);
    }
}

/// `millimetre` is about that long in the chosen units.
fn cutting(form: &mut Form, machining: &mut Machining, millimetre: f64) {
    let Machining { feed, plunge_feed, depth, safe_height, spindle } = machining;
    for (texts, value, first) in [
        (
            ["Feed", "600 mm or 24 inch a minute", "The cutting speed, in units a minute"],
            feed,
            600.0 * millimetre,
        ),
        (
            ["Plunge feed", "a third of the feed", "The speed on the way down"],
            plunge_feed,
            200.0 * millimetre,
        ),
        (["Depth", "0.5 mm or 0.02 inch", "How far below Z = 0 to cut"], depth, 0.5 * millimetre),
        (
            ["Safe height", "5 mm or 0.2 inch", "The Z at which to travel between curves"],
            safe_height,
            5.0 * millimetre,
        ),
        (["Spindle", "left alone", "Turns a minute"], spindle, 10_000.0),
    ] {
        form.optional(texts, value, first, Unit::new("", first / 100.0, 0.0, *Machining::RANGE.end()));
    }
}
