//! Writing a scene's text in the encoding that its file has.

use encoding_rs::WINDOWS_1252;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Encoding {
    charset: Charset,
    has_byte_order_mark: bool,
    /// Whether lines end in CR alone, which reading turns into LF.
    has_bare_returns: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
}

impl Encoding {
    /// The encoding in which `text` is `bytes`, or else plain UTF-8.
    pub(super) fn of(text: &str, bytes: &[u8]) -> Self {
        use Charset::{Utf8, Utf16Big, Utf16Little, Windows1252};
        let forms = |charset| {
            [(false, false), (true, false), (false, true), (true, true)].map(
                |(has_byte_order_mark, has_bare_returns)| Self {
                    charset,
                    has_byte_order_mark,
                    has_bare_returns,
                },
            )
        };
        let mut candidates = [Utf8, Utf16Little, Utf16Big, Windows1252].into_iter().flat_map(forms);
        candidates.find(|candidate| candidate.encode(text) == bytes).unwrap_or_default()
    }

    /// A text that has outgrown its code page becomes UTF-8.
    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.has_byte_order_mark { "\u{FEFF}" } else { "" };
        let text = [mark, text].concat();
        let text = if self.has_bare_returns { text.replace('\n', "\r") } else { text };
        match self.charset {
            Charset::Utf8 => text.into_bytes(),
            Charset::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Charset::Windows1252 => match WINDOWS_1252.encode(&text) {
                (bytes, _, false) => bytes.into_owned(),
                _ => text.into_bytes(),
            },
        }
    }
}
