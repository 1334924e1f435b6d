//! The fields of each kind of region.

use super::{Inspected, show_messages};
use crate::limits::MAX_COORDINATE;
use crate::scene::description::{ItemId, RegionItem};
use crate::viewer::widgets::form::{Form, Unit};

pub(super) fn show(form: &mut Form, subject: &mut Inspected, item: &ItemId) {
    let others: Vec<String> =
        subject.description.regions.keys().filter(|&name| *name != item.name).cloned().collect();
    let Some(region) = subject.description.regions.get_mut(&item.name) else { return };
    match region {
        RegionItem::Loops(loops) => list_loops(form, &mut loops.curves),
        RegionItem::File(file) => form.path("An SVG or DXF drawing", &mut file.path),
        RegionItem::Offset(offset) => {
            form.name("Region", "The region that is grown or shrunk", &mut offset.region, &others);
            let unit = Unit {
                range: -MAX_COORDINATE..=MAX_COORDINATE,
                ..form.length(offset.distance.abs().max(0.05 * form.size))
            };
            form.number("Distance", "Positive grows it, negative shrinks it", &mut offset.distance, unit);
            let texts = ["Tolerance", "default", "The greatest distance from the true offset"];
            form.optional_length(texts, &mut offset.tolerance, 1e-5);
        }
    }
    show_messages(form, subject.scene, item);
}

fn list_loops(form: &mut Form, names: &mut Vec<String>) {
    for (index, name) in names.iter_mut().enumerate() {
        form.curve(&format!("Loop {}", index + 1), "A closed curve. One inside another is a hole", name);
    }
    let curves = form.curves;
    if let Some(unused) = curves.iter().find(|&curve| !names.contains(curve))
        && form.button("Add a loop", "Lists another curve of the scene")
    {
        names.push(unused.clone());
        form.changed = true;
    }
    if names.len() > 1 && form.button("Remove the last loop", "The curve itself stays") {
        names.pop();
        form.changed = true;
    }
}
