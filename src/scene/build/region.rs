//! Building any kind of region.

use super::{Context, Entries, Item};
use crate::formats::read::{Contents, ReadOptions, Recording};
use crate::geometry::{CurveError, Region, RegionError};
use crate::limits::MAX_SCENE_SEGMENTS;
use crate::scene::description::region::{DrawingItem, LoopsItem, RegionOffsetItem};
use crate::scene::description::{ItemKind, Items, RegionItem};
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene};

impl Item for RegionItem {
    const KIND: ItemKind = ItemKind::Region;
    type Built = Region;

    fn described(source: &Source) -> &Items<Self> {
        &source.description.regions
    }

    fn entries(scene: &Scene) -> &Entries<Region> {
        &scene.regions
    }

    fn build(&self, context: &mut Context) -> Result<Region, Diagnostic> {
        match self {
            Self::Loops(item) => loops(item, context),
            Self::Offset(item) => offset(item, context),
            Self::File(item) => drawing(item, context).map_err(|error| error.at_field("path")),
        }
    }
}

fn loops(LoopsItem { curves: names }: &LoopsItem, context: &mut Context) -> Result<Region, Diagnostic> {
    if names.is_empty() {
        return Err(Diagnostic::error("`curves` is empty; name at least one closed curve").at_field("curves"));
    }
    let (mut curves, mut segments) = (Vec::new(), 0);
    for (index, name) in names.iter().enumerate() {
        let curve = context.curve("curves", name).map_err(|error| error.at_element("curves", index))?;
        segments += curve.segments().len();
        if segments > MAX_SCENE_SEGMENTS {
            let message = format!("its curves pass the limit of {MAX_SCENE_SEGMENTS} segments; list fewer");
            return Err(Diagnostic::error(message).at_field("curves"));
        }
        curves.push(curve);
    }
    Region::from_loops(curves).map_err(|error: RegionError| {
        let message = error.naming(|index| format!("\"{}\"", names[index]));
        Diagnostic::error(message).at_field("curves").at_element("curves", error.index())
    })
}

fn offset(item: &RegionOffsetItem, context: &mut Context) -> Result<Region, Diagnostic> {
    let source = context.region("region", &item.region)?;
    let region = source.offset(item.settings).map_err(|error| match error {
        RegionError::Curve(error @ CurveError::ToleranceTooFine { .. }) => {
            Diagnostic::from(error).at_field("tolerance")
        }
        RegionError::Curve(error) => error.into(),
        error => Diagnostic::error(error),
    })?;
    if region.is_empty() && !source.is_empty() {
        let message =
            format!("nothing is left of \"{}\" at this distance; use less, or change its sign", item.region);
        context.say(Diagnostic::warning(message).at_field("distance"));
    }
    Ok(region)
}

fn drawing(item: &DrawingItem, context: &mut Context) -> Result<Region, Diagnostic> {
    let contents = context.read(&item.path, &ReadOptions::default())?;
    let Contents::Paths(Recording { drawing: Some(drawing), notices, .. }) = &*contents else {
        return Err(Diagnostic::error("the file is no drawing; name an SVG or DXF file"));
    };
    let (region, of_region) =
        drawing.region().map_err(|error| Diagnostic::error(error.in_file(&item.path)))?;
    notices.iter().chain(&of_region).for_each(|notice| context.say_unless_known(notice.into()));
    Ok(region)
}
