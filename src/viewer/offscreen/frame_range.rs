//! The frames of a shot that are asked for.

use std::ops::Range;
use std::str::FromStr;

use crate::scene::Diagnostic;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum FrameRange {
    #[default]
    All,
    /// `A..B`, which leaves out B, with either end optional; or one frame's number. Never empty.
    Between { start: usize, end: Option<usize> },
    /// `K/N`: one of so many equal runs, counted from 0.
    Share { index: u32, of: u32 },
}

impl FrameRange {
    pub(crate) fn including([first, last]: [usize; 2]) -> Self {
        Self::Between { start: first, end: Some(last.max(first) + 1) }
    }

    pub(crate) fn is_single(self) -> bool {
        matches!(self, Self::Between { start, end: Some(end) } if end - start == 1)
    }

    /// Those of `count` frames that are asked for. Only a share can have none.
    pub(crate) fn within(self, count: usize) -> Result<Range<usize>, Diagnostic> {
        match self {
            Self::All => Ok(0..count),
            Self::Between { start, .. } if start >= count => Err(Diagnostic::error(format!(
                "there is no frame {start}; at this frame rate the shot has the frames 0..{count}"
            ))),
            Self::Between { start, end } => Ok(start..end.map_or(count, |end| end.min(count))),
            Self::Share { index, of } => {
                let border = |index: u32| (count as u64 * u64::from(index) / u64::from(of)) as usize;
                Ok(border(index)..border(index + 1))
            }
        }
    }
}

impl FromStr for FrameRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str =
            "give A..B, which leaves out B, or A.., ..B, one frame's number, or K/N for a share";
        if let Some((index, of)) = text.split_once('/') {
            let (index, of) = (index.parse().map_err(|_| FORM)?, of.parse().map_err(|_| FORM)?);
            let share = (index < of).then_some(Self::Share { index, of });
            return share.ok_or("shares are counted from 0; make K smaller than N");
        }
        let number = |text: &str| text.parse::<usize>().map_err(|_| FORM);
        let optional = |text: &str| (!text.is_empty()).then(|| number(text)).transpose();
        let (start, end) = match text.split_once("..") {
            Some((start, end)) => (optional(start)?.unwrap_or(0), optional(end)?),
            None => (number(text)?, Some(number(text)?.saturating_add(1))),
        };
        if end.is_some_and(|end| end <= start) {
            return Err("that is no frame, since A..B leaves out B; make B larger than A");
        }
        Ok(Self::Between { start, end })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_leaves_out_its_end_and_stops_with_the_shot() {
        let frames = |text: &str| text.parse::<FrameRange>().ok()?.within(10).ok();
        assert_eq!(
            ["2..5", "..3", "8..", "8..99", "4"].map(frames),
            [2..5, 0..3, 8..10, 8..10, 4..5].map(Some)
        );
        assert!(["5..5", "6..2", "10..12", "-1..3", "1..=3", ""].iter().all(|text| frames(text).is_none()));
    }

    #[test]
    fn shares_hold_each_frame_once() {
        for (count, of) in [(301, 7), (3, 5), (1, 1)] {
            let share = |index| format!("{index}/{of}").parse::<FrameRange>().unwrap().within(count).unwrap();
            assert!((0..of).flat_map(share).eq(0..count));
        }
        assert!(["5/5", "0/0", "/3", "1/", "-1/3"].iter().all(|text| text.parse::<FrameRange>().is_err()));
    }
}
