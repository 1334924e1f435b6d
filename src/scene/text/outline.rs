//! Where the entries of one pair of brackets stand in a scene's text.
//!
//! The text has been parsed already, so this only has to step over strings, comments and nested
//! brackets. It looks at one level at a time: a syntax tree of a long path would take a hundred
//! times the room of its text, most of it for points that nobody changed.

use std::ops::Range;

/// The pieces of a bracketed value. Put together in order, they are its text.
pub(crate) struct Outline<'a> {
    /// Any name, and the opening bracket.
    pub opening: &'a str,
    /// The rest of that line, if it holds no entry.
    pub head: &'a str,
    pub slots: Vec<Slot<'a>>,
    /// From the last slot to the closing bracket.
    pub tail: &'a str,
    pub closing: &'a str,
}

/// One entry, with the space and comments round it.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub lead: &'a str,
    /// Empty in a list or a tuple.
    pub key: &'a str,
    /// From the key to the value.
    pub colon: &'a str,
    pub value: &'a str,
    /// From the value to the comma, if there is one.
    pub before_comma: Option<&'a str>,
    /// The rest of the line, if it holds nothing more than comments.
    pub trail: &'a str,
}

impl<'a> Outline<'a> {
    /// `None` if `value` has no brackets.
    pub(crate) fn of(value: &'a str) -> Option<Self> {
        let scanner = Scanner(value);
        let name_end = value.find(|c: char| !c.is_alphanumeric() && c != '_')?;
        let bracket = scanner.skip_space(name_end);
        let close = value.len() - 1;
        if !value[bracket..].starts_with(['(', '[', '{']) {
            return None;
        }
        let mut at = scanner.line_rest(bracket + 1);
        let head = &value[bracket + 1..at];
        let mut slots = Vec::new();
        while let start = scanner.skip_space(at)
            && start < close
        {
            let first = scanner.term(start);
            let after = scanner.skip_space(first.end);
            let (key, content) = match scanner.byte(after) {
                Some(b':') => (first, scanner.term(scanner.skip_space(after + 1))),
                _ => (start..start, first),
            };
            let comma = Some(scanner.skip_space(content.end)).filter(|&at| scanner.byte(at) == Some(b','));
            let end = comma.map_or(content.end, |comma| comma + 1);
            let next = scanner.line_rest(end);
            slots.push(Slot {
                lead: &value[at..start],
                colon: &value[key.end..content.start],
                key: &value[key],
                before_comma: comma.map(|comma| &value[content.end..comma]),
                value: &value[content],
                trail: &value[end..next],
            });
            at = (next > at).then_some(next)?;
        }
        Some(Self {
            opening: &value[..=bracket],
            head,
            slots,
            tail: value.get(at..close)?,
            closing: &value[close..],
        })
    }

    pub(crate) fn name(&self) -> &'a str {
        self.opening.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default()
    }
}

/// The place of the `Scene(..)` among the comments and attributes of a file.
pub(crate) fn root(text: &str) -> Range<usize> {
    let scanner = Scanner(text);
    let mut start = scanner.skip_space(0);
    while scanner.byte(start) == Some(b'#') {
        start = scanner.skip_space(text[start..].find(']').map_or(text.len(), |end| start + end + 1));
    }
    scanner.term(start)
}

/// Whether space and comments end inside a `//` comment, so that only a new line may follow.
pub(crate) fn ends_in_line_comment(space: &str) -> bool {
    let scanner = Scanner(space);
    let mut at = 0;
    while let Some(end) = scanner.space_end(at) {
        if end == space.len() {
            return space[at..].starts_with("//");
        }
        at = end;
    }
    false
}

struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    fn byte(&self, at: usize) -> Option<u8> {
        self.0.as_bytes().get(at).copied()
    }

    /// The end of the blank or the comment that starts at `at`, if one does.
    fn space_end(&self, at: usize) -> Option<usize> {
        let rest = self.0.get(at..)?;
        if rest.starts_with("//") {
            let line = rest.split('\n').next().unwrap_or_default();
            Some(at + line.trim_end_matches('\r').len())
        } else if rest.starts_with("/*") {
            let (mut depth, mut end) = (1, 2);
            while depth > 0 && end < rest.len() {
                match rest.as_bytes()[end..] {
                    [b'/', b'*', ..] => (depth, end) = (depth + 1, end + 2),
                    [b'*', b'/', ..] => (depth, end) = (depth - 1, end + 2),
                    _ => end += 1,
                }
            }
            Some(at + end)
        } else {
            let is_blank = |c: &char| c.is_whitespace() || matches!(c, '\u{200E}' | '\u{200F}');
            rest.chars().next().filter(is_blank).map(|blank| at + blank.len_utf8())
        }
    }

    fn skip_space(&self, mut at: usize) -> usize {
        while let Some(end) = self.space_end(at) {
            at = end;
        }
        at
    }

    /// The end of the line if only space and comments come before it, and otherwise `from`.
    fn line_rest(&self, from: usize) -> usize {
        let mut at = from;
        while !matches!(self.byte(at), Some(b'\r' | b'\n')) {
            match self.space_end(at) {
                Some(end) => at = end,
                None => return from,
            }
        }
        at
    }

    /// The key or value that starts at `start`, without the space after it.
    fn term(&self, start: usize) -> Range<usize> {
        let (mut end, mut depth) = (start, 0_usize);
        loop {
            let at = self.skip_space(end);
            end = match self.byte(at) {
                None => break,
                Some(b',' | b':' | b')' | b']' | b'}') if depth == 0 => break,
                Some(b'"') => self.string_end(at),
                Some(byte) => {
                    depth = depth + usize::from(b"([{".contains(&byte)) - usize::from(b")]}".contains(&byte));
                    self.0.ceil_char_boundary(at + 1)
                }
            };
        }
        start..end
    }

    fn string_end(&self, quote: usize) -> usize {
        let before = &self.0[..quote];
        let (prefix, hashes) = before.split_at(before.trim_end_matches('#').len());
        if prefix.ends_with('r') {
            let closing = format!("\"{hashes}");
            return self.0[quote + 1..]
                .find(&closing)
                .map_or(self.0.len(), |at| quote + 1 + at + closing.len());
        }
        let mut at = quote + 1;
        while let Some(byte) = self.byte(at).filter(|&byte| byte != b'"') {
            at += if byte == b'\\' { 2 } else { 1 };
        }
        self.0.len().min(at + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_and_comments_are_stepped_over() {
        let text = "Name /* ( */ ( // [\r\n a: \"\\\",)\" /* /* , */ ) */ , r#\"é\")\"# : [1, (2)] // )\n)";
        let outline = Outline::of(text).unwrap();
        assert_eq!((outline.name(), outline.head, outline.tail), ("Name", " // [", "\n"));
        let entries: Vec<_> = outline.slots.iter().map(|slot| (slot.key, slot.value, slot.trail)).collect();
        assert_eq!(entries, [("a", "\"\\\",)\"", ""), ("r#\"é\")\"#", "[1, (2)]", " // )")]);
        assert!(["Auto", "1e3", "-2", "\"(\""].iter().all(|plain| Outline::of(plain).is_none()));
    }

    #[test]
    fn the_root_is_found_after_attributes() {
        let text = "// (\n#![enable(implicit_some)]\nScene() // end";
        assert_eq!(&text[root(text)], "Scene()");
    }
}
