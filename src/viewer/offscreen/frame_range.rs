//! The frames of a shot that are asked for.

use std::ops::Range;
use std::str::FromStr;

use crate::scene::Diagnostic;

/// `A..B`, which leaves out B, with either end optional; or one frame's number. Never empty.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FrameRange {
    start: usize,
    end: Option<usize>,
}

impl FrameRange {
    pub(crate) fn including([first, last]: [usize; 2]) -> Self {
        Self { start: first, end: Some(last.max(first) + 1) }
    }

    pub(crate) fn is_single(self) -> bool {
        self.end.is_some_and(|end| end - self.start == 1)
    }

    /// Those of `count` frames that are in the range: at least one.
    pub(crate) fn within(self, count: usize) -> Result<Range<usize>, Diagnostic> {
        if self.start >= count {
            return Err(Diagnostic::error(format!(
                "there is no frame {}; at this frame rate the shot has the frames 0..{count}",
                self.start
            )));
        }
        Ok(self.start..self.end.map_or(count, |end| end.min(count)))
    }
}

impl FromStr for FrameRange {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give A..B, which leaves out B, or A.., ..B or one frame's number";
        let number = |text: &str| text.parse::<usize>().map_err(|_| FORM);
        let optional = |text: &str| (!text.is_empty()).then(|| number(text)).transpose();
        let (start, end) = match text.split_once("..") {
            Some((start, end)) => (optional(start)?.unwrap_or(0), optional(end)?),
            None => (number(text)?, Some(number(text)?.saturating_add(1))),
        };
        if end.is_some_and(|end| end <= start) {
            return Err("that is no frame, since A..B leaves out B; make B larger than A");
        }
        Ok(Self { start, end })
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
}
