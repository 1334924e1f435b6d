//! Litchi's drone missions: waypoints with a heading, a gimbal pitch, a speed and perhaps a wait.

use glam::{DQuat, DVec3};

use super::contents::{Recording, Shape};
use super::error::{Notice, ReadError, Result};
use super::geographic::{place, place_on_earth};
use super::table::{Columns, Grid, Role, Row, may_be_thousands, parse_number, read_samples};
use super::track::{PointKind, Track};

/// Metres a second where a mission leaves the speed to the app.
const CRUISING_SPEED: f64 = 5.0;

/// Degrees a second at which the drone turns where it does not move.
const TURN_RATE: f64 = 45.0;

const ACTIONS: usize = 15;
const WAIT: f64 = 0.0;
const AT_POINT_OF_INTEREST: f64 = 1.0;
const ABOVE_GROUND: f64 = 1.0;

fn column(grid: &Grid, key: &str) -> Option<usize> {
    grid.header.as_ref()?.iter().position(|label| label.key() == key)
}

pub(super) fn matches(grid: &Grid) -> bool {
    ["latitude", "heading", "curvesize"].iter().all(|key| column(grid, key).is_some())
}

/// What a row says beside its place.
struct MissionStop {
    /// Degrees clockwise from north.
    heading: f64,
    /// Degrees above level.
    pitch: f64,
    interest: Option<DVec3>,
    speed: f64,
    wait: f64,
    is_curved: bool,
    is_above_ground: bool,
}

impl MissionStop {
    fn read(grid: &Grid, row: &Row) -> Result<Self> {
        let cells = grid.cells(row);
        let value = |key: &str| {
            let Some(column) = column(grid, key) else { return Ok(None) };
            let cell = cells.get(column).copied().unwrap_or("");
            let metres = grid.header.as_ref().and_then(|labels| labels[column].metres()).unwrap_or(1.0);
            let number = parse_number(cell).map(|number| number * metres);
            if number.is_none() && !cell.is_empty() {
                Err(grid.not_a_number(row, column, cell))
            } else {
                Ok(number)
            }
        };
        let number = |key: &str| value(key).map(Option::unwrap_or_default);
        let mut wait = 0.0;
        for action in 1..=ACTIONS {
            if value(&format!("actiontype{action}"))? == Some(WAIT) {
                let milliseconds = number(&format!("actionparam{action}"))?.max(0.0);
                let cell = column(grid, &format!("actionparam{action}")).and_then(|column| cells.get(column));
                // The app writes whole milliseconds, so a mark before three digits groups thousands.
                let is_grouped = cell.is_some_and(|cell| may_be_thousands(cell));
                wait += if is_grouped { milliseconds } else { milliseconds / 1000.0 };
            }
        }
        let (latitude, longitude) = (number("poilatitude")?, number("poilongitude")?);
        let has_interest =
            number("gimbalmode")? == AT_POINT_OF_INTEREST && (latitude, longitude) != (0.0, 0.0);
        let interest =
            place(latitude, longitude, Some(number("poialtitude")?)).map_err(|error| error.at_line(row.line));
        Ok(Self {
            heading: number("heading")?,
            pitch: number("gimbalpitchangle")?,
            interest: has_interest.then_some(interest).transpose()?,
            speed: number("speed")?,
            wait,
            // The app's least size, 0.2 m, is what it writes for a corner.
            is_curved: number("curvesize")? > 0.25,
            is_above_ground: number("altitudemode")? == ABOVE_GROUND,
        })
    }

    /// With x east, y north and z up.
    fn rotation(&self, position: DVec3, interest: Option<DVec3>) -> DQuat {
        let toward = |sight: DVec3| sight.z.atan2(sight.truncate().length());
        let pitch = interest.map_or(self.pitch.to_radians(), |interest| toward(interest - position));
        DQuat::from_rotation_z(-self.heading.to_radians())
            * DQuat::from_rotation_x(pitch + 90_f64.to_radians())
    }
}

pub(super) fn read(grid: &Grid) -> Result<Recording> {
    let columns = Columns::named(grid)?;
    if !(matches(grid) && columns.has_all(&[Role::Latitude, Role::Longitude])) {
        return Err(ReadError::damaged("it lacks the header of a Litchi mission"));
    }
    let mut notices = vec![Notice::note("read as a Litchi mission, with straight legs")];
    let mut places = read_samples(grid, &columns, &mut notices)?.points;
    let waypoints: Vec<MissionStop> =
        grid.rows.iter().map(|row| MissionStop::read(grid, row)).collect::<Result<_>>()?;
    // The points of interest are put on the same map, and then taken off the track again.
    places.extend(waypoints.iter().filter_map(|waypoint| waypoint.interest));
    let mut recording = place_on_earth(vec![Track { points: places, ..Track::default() }.into()]);
    if recording.sphere.is_some() {
        return Err(ReadError::damaged("its points are hundreds of kilometres apart, which no drone flies"));
    }
    if let Shape::Track(track) = &mut recording.parts[0].shape {
        *track = flight(&waypoints, &track.points);
    }
    let any = |test: fn(&MissionStop) -> bool| waypoints.iter().any(test);
    if any(|waypoint| waypoint.speed <= 0.0) {
        notices.push(Notice::note(format!(
            "its cruising speed is taken to be {CRUISING_SPEED} m/s (`--seconds`)"
        )));
    }
    if any(|waypoint| waypoint.is_curved) {
        notices.push(Notice::warning(
            "its curve sizes are not used, so it flies to each corner that the drone may cut",
        ));
    }
    if any(|waypoint| waypoint.is_above_ground) {
        notices.push(Notice::warning("its heights above ground are taken as heights above take-off"));
    }
    Ok(recording.noting(notices))
}

/// `points` are those of the waypoints, and then their points of interest.
fn flight(waypoints: &[MissionStop], points: &[DVec3]) -> Track {
    let mut interests = points[waypoints.len()..].iter().copied();
    let (mut kept, mut rotations, mut times) = (Vec::<DVec3>::new(), Vec::<DQuat>::new(), Vec::<f64>::new());
    let mut speed = CRUISING_SPEED;
    for (waypoint, &point) in waypoints.iter().zip(points) {
        let rotation = waypoint.rotation(point, waypoint.interest.and_then(|_| interests.next()));
        let leg = kept.last().zip(rotations.last()).map(|(&from, &turned)| match from.distance(point) {
            0.0 if turned == rotation => 0.0,
            0.0 => turned.angle_between(rotation).to_degrees() / TURN_RATE,
            distance => distance / speed,
        });
        let stays = [
            leg.map_or(Some(0.0), |leg| (leg > 0.0).then_some(leg)),
            (waypoint.wait > 0.0).then_some(waypoint.wait),
        ];
        for seconds in stays.into_iter().flatten() {
            times.push(times.last().unwrap_or(&0.0) + seconds);
            kept.push(point);
            rotations.push(rotation);
        }
        speed = if waypoint.speed > 0.0 { waypoint.speed } else { CRUISING_SPEED };
    }
    let (times, rotations) = (Some(times), Some(rotations));
    Track { points: kept, times, rotations, fovs: None, closed: Some(false), kind: PointKind::Waypoints }
}
