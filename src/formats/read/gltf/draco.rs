//! `KHR_draco_mesh_compression`: a primitive's triangles and attributes, unpacked.

use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder, PointIndex};

use super::numbers::{ComponentType, Numbers};
use crate::formats::read::error::{ReadError, Result, excerpt};
use crate::limits::{MAX_FILE_BYTES, MAX_MODEL_TRIANGLES};

pub(super) struct DracoMesh(draco_core::Mesh);

impl DracoMesh {
    pub(super) fn unpack(bytes: &[u8]) -> Result<Self> {
        let limits = DecodeLimits::default()
            .with_max_faces(MAX_MODEL_TRIANGLES as u64)
            .with_max_points(3 * MAX_MODEL_TRIANGLES as u64)
            .with_max_decoded_bytes(MAX_FILE_BYTES as u64);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(limits), &mut mesh).map_err(
            |error| {
                ReadError::damaged(format!(
                    "a Draco mesh cannot be unpacked: {}",
                    excerpt(&error.to_string(), 120)
                ))
            },
        )?;
        Ok(Self(mesh))
    }

    /// Three a triangle.
    pub(super) fn corners(&self) -> impl Iterator<Item = u32> {
        self.0.faces().iter().flatten().map(|corner| corner.0)
    }

    /// The value at each vertex of the attribute with this id.
    pub(super) fn attribute(&self, id: u32, is_normalized: bool) -> Result<Numbers<'static>> {
        let read = || {
            let attribute = self.0.attribute_by_unique_id(id)?;
            let kind = match attribute.data_type() {
                DataType::Int8 => ComponentType::Byte,
                DataType::Uint8 => ComponentType::UnsignedByte,
                DataType::Int16 => ComponentType::Short,
                DataType::Uint16 => ComponentType::UnsignedShort,
                DataType::Uint32 => ComponentType::UnsignedInt,
                DataType::Float32 => ComponentType::Float,
                _ => return None,
            };
            let width =
                Some(usize::from(attribute.num_components())).filter(|width| (1..=4).contains(width))?;
            let (count, stride) = (self.0.num_points(), width * kind.size());
            let (stored, stored_stride) = (attribute.buffer().data(), attribute.byte_stride() as usize);
            let mut bytes = Vec::new();
            for vertex in 0..count as u32 {
                let start =
                    (attribute.mapped_index(PointIndex(vertex)).0 as usize).checked_mul(stored_stride)?;
                bytes.extend(stored.get(start..)?.get(..stride)?);
            }
            Some(Numbers { bytes: bytes.into(), count, stride, width, kind, is_normalized })
        };
        read().ok_or_else(|| ReadError::damaged(format!("a Draco mesh lacks its attribute {id}")))
    }
}
