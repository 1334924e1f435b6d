//! The region of a drawing.

use glam::DVec2;

use super::{JoinedLines, LineChain};
use crate::formats::read::error::{Notice, ReadError, Result, counted};
use crate::geometry::curve::error::place;
use crate::geometry::planar::{Cubics, Plane};
use crate::geometry::region::{Fill, FillRule};
use crate::geometry::{Curve, Region, RegionError};

/// How a drawing's curves are painted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    pub fills: Vec<Fill>,
    /// The curves that are only drawn as lines.
    pub lines: Vec<Curve>,
    /// How the picture differs from the area of its fills.
    pub caveats: Vec<Notice>,
}

impl Drawing {
    /// What its shapes fill. If they fill nothing, as in a drawing for a cutter, it is what its lines enclose.
    pub(crate) fn region(&self) -> Result<(Region, Vec<Notice>)> {
        let mut notices = self.caveats.clone();
        let filled = covered(&self.fills, &mut notices)?;
        if filled.is_empty() {
            return Ok((self.enclosed(&mut notices)?, notices));
        }
        if let Some(first) = self.lines.first() {
            let text = format!(
                "the region is what is filled, without {} (one starts at {}); fill those that belong to it, or none at all",
                counted(self.lines.len(), "unfilled path"),
                spot(first.position(0.0).truncate())
            );
            notices.push(Notice { text, is_warning: self.lines.iter().any(Curve::is_closed) });
        }
        Ok((filled, notices))
    }

    fn enclosed(&self, notices: &mut Vec<Notice>) -> Result<Region> {
        // A drawing has only lines, arcs and cubics, so nothing is fitted.
        let chain = |(source, curve): (usize, &Curve)| LineChain {
            pieces: curve.flat_pieces(&Plane::XY, f64::INFINITY, Cubics::Keep),
            source,
        };
        let joined = JoinedLines::of(self.lines.iter().enumerate().map(chain).collect());
        notices.extend_from_slice(&joined.notices);
        let curves = joined.curves()?.into_iter().map(|(_, curve)| curve);
        let (loops, open): (Vec<_>, Vec<_>) = curves.partition(Curve::is_closed);
        let ends = open.iter().max_by(|a, b| a.length().total_cmp(&b.length())).map(|longest| {
            let [start, end] =
                [0.0, longest.length()].map(|distance| spot(longest.position(distance).truncate()));
            let which = if open.len() == 1 { ", which" } else { ", of which the longest" };
            format!("{}{which} runs from {start} to {end}", counted(open.len(), "open path"))
        });
        if loops.is_empty() {
            let only = ends.map(|ends| format!(", only {ends}")).unwrap_or_default();
            return Err(ReadError::new(
                format!("the drawing has no closed shape{only}"),
                "close its outlines",
            ));
        }
        notices.extend(ends.map(|ends| {
            Notice::warning(format!("the region leaves out {ends}; close any gap in an outline"))
        }));
        match Region::from_loops(loops.clone()) {
            Ok(region) => return Ok(region),
            Err(RegionError::LoopsMeet { at, .. }) => notices.push(Notice::warning(format!(
                "outlines cross or touch at {}, and where two overlap there is a hole; unite or part them",
                spot(at.truncate())
            ))),
            Err(_) => {}
        }
        let region = covered(&[Fill { outlines: loops, rule: FillRule::EvenOdd }], notices)?;
        if region.is_empty() {
            return Err(ReadError::new("the drawing's outlines enclose nothing", "draw them apart"));
        }
        Ok(region)
    }
}

fn covered(fills: &[Fill], notices: &mut Vec<Notice>) -> Result<Region> {
    let covered = Region::covered_by(fills).map_err(|_| {
        ReadError::new(
            "its outlines cross or graze each other too often to untangle",
            "unite or simplify them first",
        )
    })?;
    notices.extend(covered.slivers.first().map(|&first| {
        let count = counted(covered.slivers.len(), "sliver");
        Notice::note(format!(
            "the region leaves out {count} where outlines nearly coincide, as at {}",
            spot(first)
        ))
    }));
    Ok(covered.region)
}

/// A place in a drawing, for a message.
pub(crate) fn spot(point: DVec2) -> String {
    place(point.extend(0.0)).replace(", 0)", ")")
}
