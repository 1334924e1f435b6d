//! What the name of a column says about it.

use super::columns::Role;
use super::rows::Separator;

/// Words beside an axis that make it a position's: `pos_x`, `PositionX`, `tx`, `x_coord`.
const POSITION_WORDS: [&str; 21] = [
    "p",
    "t",
    "pos",
    "position",
    "point",
    "points",
    "pt",
    "coord",
    "coordinate",
    "loc",
    "location",
    "translate",
    "translation",
    "world",
    "center",
    "centre",
    "cam",
    "camera",
    "utm",
    "local",
    "axis",
];
const ROTATION_WORDS: [&str; 6] = ["q", "quat", "quaternion", "orientation", "rot", "rotation"];

/// Whole names, best first within each role.
const NAMES: [(Role, &[&str]); 8] = [
    (Role::X, &["easting", "east"]),
    (Role::Y, &["northing", "north"]),
    (Role::Z, &["elevation", "ele", "elev", "altitude", "alt", "height", "up"]),
    (Role::Latitude, &["latitude", "lat"]),
    (Role::Longitude, &["longitude", "lon", "lng", "long"]),
    (
        Role::Time,
        &["t", "time", "timestamp", "datetime", "seconds", "secs", "sec", "elapsed", "stamp", "utc"],
    ),
    (
        Role::Part,
        &["part", "track", "curve", "path", "trajectory", "drone", "agent", "vehiclename", "segment", "id"],
    ),
    (Role::Fov, &["fov", "vfov", "yfov", "fovy"]),
];

/// Names of columns that count the rows or measure along the path.
const COUNTER_NAMES: [&str; 11] =
    ["", "i", "n", "no", "nr", "idx", "index", "frame", "point", "s", "distance"];

const METRES: [(&[&str], f64); 6] = [
    (&["m", "meter", "meters", "metre", "metres"], 1.0),
    (&["mm"], 1e-3),
    (&["cm"], 1e-2),
    (&["km"], 1e3),
    (&["ft", "feet"], 0.3048),
    (&["in", "inch", "inches"], 0.0254),
];
const SECONDS: [(&[&str], f64); 7] = [
    (&["s", "sec", "secs", "seconds"], 1.0),
    (&["ms", "msec", "millis", "millisecond", "milliseconds"], 1e-3),
    (&["us", "µs", "μs", "usec", "microseconds"], 1e-6),
    (&["ns", "nsec", "nanoseconds"], 1e-9),
    (&["min", "minutes"], 60.0),
    (&["h", "hours"], 3600.0),
    (&["d", "days"], 86_400.0),
];
const DEGREES: [(&[&str], f64); 2] =
    [(&["deg", "degrees", "°"], 1.0), (&["rad", "radians"], 180.0 / std::f64::consts::PI)];

#[derive(Clone, Debug)]
pub(crate) struct Label {
    /// As the file has it.
    pub text: String,
    /// In lower case, without the unit.
    words: Vec<String>,
    unit: String,
}

/// How well a name fits its role. The least is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    /// `x`
    Axis,
    /// `pos_x`
    Compound,
    /// `easting`, by its place in [`NAMES`].
    Synonym(usize),
}

impl Label {
    pub(super) fn new(text: &str) -> Self {
        let (name, bracketed) = text.split_once(['[', '(', '（']).unwrap_or((text, ""));
        let mut words = split_words(name);
        let mut unit = bracketed.trim_end_matches([']', ')', '）']).trim().to_lowercase();
        let is_unit = |word: &mut String| {
            [&METRES[..], &SECONDS, &DEGREES].iter().any(|units| factor(units, word).is_some())
        };
        if axis_index(&unit).is_some() {
            words.push(std::mem::take(&mut unit));
        } else if words.len() > 1 && unit.is_empty() {
            unit = words.pop_if(is_unit).unwrap_or_default();
        }
        Self { text: text.to_owned(), words, unit }
    }

    /// The name without case, punctuation or unit.
    pub(crate) fn key(&self) -> String {
        self.words.concat()
    }

    pub(super) fn role(&self) -> Option<(Role, Match)> {
        self.axis_role().or_else(|| self.named_role())
    }

    fn named_role(&self) -> Option<(Role, Match)> {
        let key = self.key();
        let key = ["gps", "position"].iter().find_map(|word| key.strip_prefix(word)).unwrap_or(&key);
        let key = key.strip_suffix("id").filter(|rest| !rest.is_empty()).unwrap_or(key);
        NAMES.iter().find_map(|&(role, names)| {
            Some((role, Match::Synonym(names.iter().position(|&name| name == key)?)))
        })
    }

    fn axis_role(&self) -> Option<(Role, Match)> {
        let (axis, stem) = self.split_axis()?;
        let has_any = |words: &[&str]| stem.iter().any(|word| words.contains(word));
        if has_any(&ROTATION_WORDS) {
            return Some((Role::QUATERNION[axis], Match::Compound));
        }
        let role = *Role::POSITION.get(axis)?;
        let is_position = stem.first().is_some_and(|&word| word == "p")
            || has_any(&["pos", "position"])
            || stem.iter().all(|word| POSITION_WORDS.contains(word));
        is_position.then_some((role, if stem.is_empty() { Match::Axis } else { Match::Compound }))
    }

    /// The axis at either end of the name, and the other words.
    fn split_axis(&self) -> Option<(usize, Vec<&str>)> {
        let mut words: Vec<&str> = self.words.iter().map(String::as_str).collect();
        match words[..] {
            [word] if word.len() > 1 && word.is_ascii() => {
                let ends_in_axis = word.ends_with(['x', 'y', 'z', 'w']);
                let (start, end) = word.split_at(if ends_in_axis { word.len() - 1 } else { 1 });
                words = vec![start, end];
            }
            // As ParaView names them.
            ["points", digit] => return Some((digit.parse().ok().filter(|&axis| axis < 3)?, vec!["points"])),
            _ => {}
        }
        let at = [words.len().checked_sub(1)?, 0].into_iter().find(|&at| axis_index(words[at]).is_some())?;
        Some((axis_index(words.remove(at))?, words))
    }

    /// Whether it is `x`, `y`, `z` or `w` alone, as the index of that axis.
    pub(super) fn bare_axis(&self) -> Option<usize> {
        axis_index(&self.key())
    }

    /// Whether it says in so many words that it is part of the position.
    pub(super) fn is_position(&self) -> bool {
        self.stem()
            .is_some_and(|stem| ["pos", "position", "location", "translation"].contains(&stem.as_str()))
    }

    /// What the names of one vector's columns have in common.
    pub(super) fn stem(&self) -> Option<String> {
        self.axis_role().and(self.split_axis()).map(|(_, stem)| stem.concat())
    }

    pub(super) fn is_counter(&self) -> bool {
        COUNTER_NAMES.contains(&self.key().as_str())
    }

    /// The size of its unit, if that is a length.
    pub(crate) fn metres(&self) -> Option<f64> {
        factor(&METRES, &self.unit)
    }

    pub(super) fn seconds(&self) -> Option<f64> {
        factor(&SECONDS, &self.unit)
    }

    pub(super) fn degrees(&self) -> Option<f64> {
        factor(&DEGREES, &self.unit)
    }
}

fn factor(units: &[(&[&str], f64)], unit: &str) -> Option<f64> {
    units.iter().find(|(names, _)| names.contains(&unit)).map(|&(_, factor)| factor)
}

fn axis_index(word: &str) -> Option<usize> {
    ["x", "y", "z", "w"].iter().position(|&axis| axis == word)
}

/// Splits at punctuation and where a capital follows a small letter.
fn split_words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for character in name.chars() {
        if after_small && character.is_uppercase() {
            spaced.push(' ');
        }
        after_small = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

pub(super) fn of_row(row: &str, separator: Separator) -> Vec<Label> {
    let mut names: Vec<String> = Vec::new();
    for cell in separator.cells(row) {
        match names.last_mut() {
            // Between spaces, `x [m]` is one name.
            Some(name) if separator == Separator::Spaces && cell.starts_with(['[', '(']) => *name += cell,
            _ => names.push(cell.to_owned()),
        }
    }
    names.iter().map(|name| Label::new(name)).collect()
}

/// The labels in a comment, if it names a position and as many columns as the data has.
pub(super) fn of_comment(comment: &str, separator: Separator, width: usize) -> Option<Vec<Label>> {
    let bare = comment.trim_start_matches(['#', '/', '%', ' ']);
    let after_colon = bare.split_once(':').map_or(bare, |(_, names)| names);
    let candidates = [bare, bare.trim_start(), after_colon].into_iter();
    let separators = [separator, Separator::Character(','), Separator::Spaces];
    let mut exact = candidates.flat_map(|names| separators.map(|separator| of_row(names, separator)));
    // The last columns of the data may be empty, unless spaces separate them.
    let wider = || {
        Some(of_row(after_colon, separator))
            .filter(|labels| separator != Separator::Spaces && labels.len() > width)
    };
    exact
        .find(|labels| labels.len() == width && name_a_position(labels))
        .or_else(|| wider().filter(|labels| name_a_position(labels) && !labels[0].text.is_empty()))
}

/// Whether at least two labels are coordinates.
pub(super) fn name_a_position(labels: &[Label]) -> bool {
    labels.iter().filter_map(Label::role).filter(|(role, _)| role.is_coordinate()).count() >= 2
}

/// Takes units from a row beneath the names.
pub(super) fn add_units(labels: &mut [Label], units: &[&str]) {
    for (label, unit) in labels.iter_mut().zip(units).filter(|(label, _)| label.unit.is_empty()) {
        label.unit = unit.trim_matches(['[', ']', '(', ')']).to_lowercase();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_known_in_any_spelling() {
        let role = |name| Label::new(name).role().map(|(role, _)| role);
        for name in [
            "X",
            "x_m",
            "x [mm]",
            "PosX",
            "xpos",
            "tx",
            "pose.position.x",
            "p_RS_R_x [m]",
            "Position (X)",
            "Points:0",
            "Easting",
        ] {
            assert_eq!(role(name), Some(Role::X), "{name}");
        }
        for name in
            ["vx_mps", "index", "nx", "w_tr_right_m", "s_m", "v_RS_R_x", "accel_x", "max", "box_x", "é"]
        {
            assert_eq!(role(name), None, "{name}");
        }
        let others = ["q_RS_w []", "Time (ms)", "GPS Latitude", "track_id"].map(role);
        assert_eq!(others, [Role::Qw, Role::Time, Role::Latitude, Role::Part].map(Some));
    }
}
