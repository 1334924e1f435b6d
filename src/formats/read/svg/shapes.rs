//! Every shape as the commands of a path, starting and turning as the SVG specification has it.

use glam::DVec2;
use roxmltree::Node;
use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::viewport::Viewport;
use crate::formats::read::error::{ReadError, Result};

const CLOSE: PathSegment = PathSegment::ClosePath { abs: true };

/// Gives `draw` the element's commands: none if it is no shape, or has no size.
pub(super) fn commands(
    node: Node,
    viewport: &Viewport,
    draw: &mut dyn FnMut(PathSegment) -> Result<()>,
) -> Result<()> {
    let pair = |names| viewport.pair(node, names);
    // One radius stands in for the other.
    let radii = || viewport.pair_or(node, ["rx", "ry"], pair(["ry", "rx"])?);
    let commands = match node.tag_name().name() {
        "path" => {
            let invalid = |error| ReadError::damaged(format!("a path's data is not valid: {error}"));
            return PathParser::from(node.attribute("d").unwrap_or(""))
                .try_for_each(|command| draw(command.map_err(invalid)?));
        }
        name @ ("polyline" | "polygon") => {
            polyline(node.attribute("points").unwrap_or(""), draw)?;
            Vec::from_iter((name == "polygon").then_some(CLOSE))
        }
        "line" => vec![move_to(pair(["x1", "y1"])?), line_to(pair(["x2", "y2"])?)],
        "rect" => rectangle(pair(["x", "y"])?, pair(["width", "height"])?, radii()?),
        "circle" => ellipse(pair(["cx", "cy"])?, DVec2::splat(viewport.radius(node)?)),
        "ellipse" => ellipse(pair(["cx", "cy"])?, radii()?),
        _ => Vec::new(),
    };
    commands.into_iter().try_for_each(draw)
}

fn polyline(points: &str, draw: &mut dyn FnMut(PathSegment) -> Result<()>) -> Result<()> {
    let invalid = || ReadError::damaged("`points` is not a list of pairs of numbers");
    let mut numbers = NumberListParser::from(points.trim()).map(std::result::Result::ok);
    let mut command: fn(DVec2) -> PathSegment = move_to;
    while let Some(x) = numbers.next() {
        draw(command(x.zip(numbers.next().flatten()).ok_or_else(invalid)?.into()))?;
        command = line_to;
    }
    Ok(())
}

fn rectangle(corner: DVec2, size: DVec2, radii: DVec2) -> Vec<PathSegment> {
    if size.min_element() <= 0.0 {
        return Vec::new();
    }
    let radii = if radii.min_element() > 0.0 { radii.min(0.5 * size) } else { DVec2::ZERO };
    let mut commands = vec![move_to(corner + radii * DVec2::X)];
    for (share, heading) in
        [(DVec2::X, DVec2::X), (DVec2::ONE, DVec2::Y), (DVec2::Y, -DVec2::X), (DVec2::ZERO, -DVec2::Y)]
    {
        let apex = corner + size * share;
        commands.extend([line_to(apex - radii * heading), arc_to(apex + radii * heading.perp(), radii)]);
    }
    commands.push(CLOSE);
    commands
}

fn ellipse(center: DVec2, radii: DVec2) -> Vec<PathSegment> {
    if radii.min_element() <= 0.0 {
        return Vec::new();
    }
    let quarters =
        [DVec2::Y, -DVec2::X, -DVec2::Y, DVec2::X].map(|axis| arc_to(center + radii * axis, radii));
    [move_to(center + radii * DVec2::X)].into_iter().chain(quarters).chain([CLOSE]).collect()
}

fn move_to(DVec2 { x, y }: DVec2) -> PathSegment {
    PathSegment::MoveTo { abs: true, x, y }
}

fn line_to(DVec2 { x, y }: DVec2) -> PathSegment {
    PathSegment::LineTo { abs: true, x, y }
}

fn arc_to(DVec2 { x, y }: DVec2, DVec2 { x: rx, y: ry }: DVec2) -> PathSegment {
    PathSegment::EllipticalArc {
        abs: true,
        rx,
        ry,
        x_axis_rotation: 0.0,
        large_arc: false,
        sweep: true,
        x,
        y,
    }
}
