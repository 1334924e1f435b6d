//! The size of a camera's pictures, and the names of their files.

use std::fmt;
use std::str::FromStr;

use crate::limits::MAX_PICTURE_SIDE;

/// In pixels, written `1920x1080`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PictureSize {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
}

impl PictureSize {
    /// The size with this ratio of width to height whose shorter side is `short_side`, or else whose
    /// longer side is the limit. Both are even, as video needs.
    pub(crate) fn with_aspect(aspect: f64, short_side: u32) -> Self {
        let elongation = aspect.max(aspect.recip());
        let long = (f64::from(short_side) * elongation).min(f64::from(MAX_PICTURE_SIDE));
        let [long, short] = [long, long / elongation].map(|side| 2 * (side / 2.0).round() as u32);
        if aspect >= 1.0 { Self { width: long, height: short } } else { Self { width: short, height: long } }
    }

    pub(crate) fn aspect(self) -> f64 {
        f64::from(self.width) / f64::from(self.height)
    }
}

impl fmt::Display for PictureSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl FromStr for PictureSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_PICTURE_SIDE).contains(side));
        text.split_once(['x', 'X', '×'])
            .and_then(|(width, height)| Some(Self { width: side(width)?, height: side(height)? }))
            .ok_or(format!(
                "give width and height, each from 1 to the limit of {MAX_PICTURE_SIDE}, as in 1920x1080"
            ))
    }
}

/// The name of a rendered frame, by which exported poses refer to it too.
pub(crate) fn frame_file_name(frame: usize) -> String {
    format!("frame_{frame:06}.png")
}

/// Whether [`frame_file_name`] gives this name to some frame.
pub(crate) fn is_frame_file_name(name: &str) -> bool {
    let digits = name.trim_matches(|character: char| !character.is_ascii_digit());
    digits.parse().is_ok_and(|frame| frame_file_name(frame) == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_follow_the_aspect_within_the_limit() {
        let sizes =
            [16.0 / 9.0, 9.0 / 16.0, 2.39, 100.0].map(|aspect| PictureSize::with_aspect(aspect, 1080));
        assert_eq!(sizes.map(|size| size.to_string()), ["1920x1080", "1080x1920", "2582x1080", "8192x82"]);
        assert_eq!("1920X1080".parse(), Ok(sizes[0]));
        assert!(["1920", "0x5", "9000x10", "-1x1"].iter().all(|text| text.parse::<PictureSize>().is_err()));
    }
}
