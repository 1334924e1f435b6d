//! The elements of an accessor as numbers.

use std::borrow::Cow;

use glam::DVec4;

/// The type of one component, by the code that glTF takes from OpenGL.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ComponentType {
    Byte = 5120,
    UnsignedByte = 5121,
    Short = 5122,
    UnsignedShort = 5123,
    UnsignedInt = 5125,
    Float = 5126,
}

impl ComponentType {
    pub(super) fn of_code(code: u32) -> Option<Self> {
        let all = [
            Self::Byte,
            Self::UnsignedByte,
            Self::Short,
            Self::UnsignedShort,
            Self::UnsignedInt,
            Self::Float,
        ];
        all.into_iter().find(|&kind| kind as u32 == code)
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::Byte | Self::UnsignedByte => 1,
            Self::Short | Self::UnsignedShort => 2,
            Self::UnsignedInt | Self::Float => 4,
        }
    }

    /// The number with which `bytes` start, and the one that stands for 1 if it is normalised.
    #[inline]
    fn read(self, bytes: &[u8]) -> (f64, f64) {
        match self {
            Self::Byte => ((bytes[0] as i8).into(), i8::MAX.into()),
            Self::UnsignedByte => (bytes[0].into(), u8::MAX.into()),
            Self::Short => (i16::from_le_bytes([bytes[0], bytes[1]]).into(), i16::MAX.into()),
            Self::UnsignedShort => (u16::from_le_bytes([bytes[0], bytes[1]]).into(), u16::MAX.into()),
            Self::UnsignedInt => (u32::from_le_bytes(bytes.as_chunks().0[0]).into(), u32::MAX.into()),
            Self::Float => (f32::from_le_bytes(bytes.as_chunks().0[0]).into(), 1.0),
        }
    }
}

/// Scalars or vectors. `bytes` hold all `count` of them.
pub(super) struct Numbers<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub count: usize,
    /// Bytes from one element to the next.
    pub stride: usize,
    /// Components of an element, at most 4.
    pub width: usize,
    pub kind: ComponentType,
    pub is_normalized: bool,
}

impl Numbers<'_> {
    /// An element, padded with zeros.
    pub(super) fn get(&self, index: usize) -> DVec4 {
        let mut value = [0.0; 4];
        for (axis, slot) in value.iter_mut().enumerate().take(self.width) {
            let (number, one) = self.kind.read(&self.bytes[index * self.stride + axis * self.kind.size()..]);
            *slot = if self.is_normalized && one > 1.0 { (number / one).max(-1.0) } else { number };
        }
        value.into()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = DVec4> {
        (0..self.count).map(|index| self.get(index))
    }
}
