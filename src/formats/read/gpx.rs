//! GPX: every segment of a track, and every route, is a part.
//!
//! Devices add elements of their own to every point, and a day's log is large, so the file is read
//! as a stream of tokens and whatever is unknown is passed over.

use std::borrow::Cow;

use glam::DVec3;
use xmlparser::{ElementEnd, Token, Tokenizer};

use super::contents::{Part, Recording, check_part_count};
use super::error::{Notice, ReadError, Result, quoted};
use super::geographic::{lines_or_points, place};
use super::source::count_byte;
use super::times::parse_date_time;
use super::track::Track;
use crate::limits::{MAX_NESTING, MAX_POINTS};

#[derive(Default)]
struct GpxPoint {
    latitude: Option<f64>,
    longitude: Option<f64>,
    elevation: Option<f64>,
    time: Option<f64>,
}

#[derive(Default)]
struct GpxReader<'a> {
    /// The elements that are open, outermost first.
    open: Vec<&'a str>,
    name: Option<String>,
    point: GpxPoint,
    places: Vec<DVec3>,
    times: Vec<f64>,
    waypoints: Vec<DVec3>,
    parts: Vec<Part>,
    /// The first time that cannot be read.
    bad_time: Option<String>,
}

impl<'a> GpxReader<'a> {
    fn take(&mut self, token: Token<'a>) -> Result<()> {
        match token {
            Token::ElementStart { local, .. } if self.open.len() < MAX_NESTING => {
                self.open.push(local.as_str())
            }
            Token::ElementStart { .. } => {
                return Err(ReadError::damaged(format!(
                    "elements nest deeper than the limit of {MAX_NESTING}"
                )));
            }
            Token::Attribute { local, value, .. } => match (&self.open[..], local.as_str()) {
                ([.., "trkpt" | "rtept" | "wpt"], "lat") => {
                    self.point.latitude = Some(number(&unescape(&value))?)
                }
                ([.., "trkpt" | "rtept" | "wpt"], "lon") => {
                    self.point.longitude = Some(number(&unescape(&value))?)
                }
                _ => {}
            },
            Token::Text { text } => self.take_text(unescape(&text).trim())?,
            Token::Cdata { text, .. } => self.take_text(text.trim())?,
            Token::ElementEnd { end: ElementEnd::Close(_, local), .. }
                if self.open.last() != Some(&local.as_str()) =>
            {
                return Err(ReadError::damaged(format!("{} is closed but is not open", quoted(&local))));
            }
            Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, .. } => self.close()?,
            _ => {}
        }
        Ok(())
    }

    fn take_text(&mut self, text: &str) -> Result<()> {
        match self.open[..] {
            _ if text.is_empty() => {}
            [.., "trkpt" | "rtept" | "wpt", "ele"] => self.point.elevation = Some(number(text)?),
            [.., "trkpt" | "rtept", "time"] => {
                self.point.time = parse_date_time(text);
                if self.point.time.is_none() {
                    self.bad_time.get_or_insert_with(|| quoted(text));
                }
            }
            [.., "trk" | "rte", "name"] => self.name = Some(text.to_owned()),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        match self.open.pop() {
            Some(element @ ("trkpt" | "rtept" | "wpt")) => {
                let point = std::mem::take(&mut self.point);
                let Some((latitude, longitude)) = point.latitude.zip(point.longitude) else {
                    return Err(ReadError::damaged("a point lacks `lat` or `lon`"));
                };
                let place = place(latitude, longitude, point.elevation)?;
                if element == "wpt" {
                    self.waypoints.push(place);
                } else {
                    self.places.push(place);
                    self.times.push(point.time.unwrap_or(f64::NAN));
                }
            }
            Some(element @ ("trkseg" | "trk" | "rte")) => {
                if !self.places.is_empty() {
                    let (points, times) = (std::mem::take(&mut self.places), std::mem::take(&mut self.times));
                    let track = Track { points, times: Some(times), ..Track::default() };
                    self.parts.push(Part::named(self.name.as_deref(), track));
                    check_part_count(self.parts.len())?;
                }
                self.name.take_if(|_| element != "trkseg");
            }
            _ => {}
        }
        Ok(())
    }
}

fn number(text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| ReadError::damaged(format!("{} is not a finite number", quoted(text))))
}

/// The text with each `&amp;`, `&#233;` or `&#xE9;` replaced. Any other ampersand stays.
fn unescape(text: &str) -> Cow<'_, str> {
    let character = |entity: &str| {
        let named = [("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("amp", '&')];
        let code = match entity.strip_prefix('#') {
            Some(code) => {
                code.strip_prefix(['x', 'X']).map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16))
            }
            None => return named.iter().find(|&&(name, _)| name == entity).map(|&(_, character)| character),
        };
        char::from_u32(code.ok()?)
    };
    let mut pieces = text.split('&');
    let mut plain = Cow::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(entity, rest)| Some((character(entity)?, rest)));
        let (character, rest) = known.unwrap_or(('&', piece));
        plain.to_mut().push(character);
        plain.to_mut().push_str(rest);
    }
    plain
}

pub(super) fn read(text: &str) -> Result<Recording> {
    if text.matches("lat=").count() > MAX_POINTS {
        return Err(ReadError::too_many_points());
    }
    let line_at = |offset: usize| 1 + count_byte(&text.as_bytes()[..offset], b'\n');
    // XML allows nothing before its declaration, but pasting often leaves a blank line there.
    let start = text.len() - text.trim_start().len();
    let mut reader = GpxReader::default();
    for token in Tokenizer::from(&text[start..]) {
        let token = token.map_err(|error| {
            let cause = format!("the XML is cut off or not valid at column {}", error.pos().col);
            ReadError::damaged(cause).at_line(line_at(start) + error.pos().row as usize - 1)
        })?;
        reader.take(token).map_err(|error| error.at_line(line_at(start + token.span().start())))?;
    }
    if let Some(element) = reader.open.last() {
        return Err(ReadError::damaged(format!("it is cut off inside {}", quoted(element))));
    }
    let mut recording =
        lines_or_points("GPX", reader.parts, reader.waypoints, ["track or route", "waypoint"]);
    recording.notices.extend(reader.bad_time.map(|time| {
        Notice::warning(format!("the time {time} cannot be read; write it as 2024-12-31T23:59:59Z"))
    }));
    Ok(recording)
}
