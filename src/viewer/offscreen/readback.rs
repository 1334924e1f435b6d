//! Copying a picture from the GPU.

use std::sync::mpsc;

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use image::RgbImage;
use wgpu::{BufferDescriptor, BufferUsages, MapMode, PollType, TexelCopyBufferInfo, TexelCopyBufferLayout};

const PIXEL_BYTES: usize = 4;

/// Waits for all drawing to end, and returns the RGBA `target` without its alpha.
pub(super) fn read_back(render_world: &World, target: &Handle<Image>) -> Result<RgbImage, String> {
    let device = render_world.resource::<RenderDevice>();
    let image = render_world.resource::<RenderAssets<GpuImage>>().get(target).ok_or("it made no picture")?;
    let size = image.texture.size();
    let row_bytes = size.width as usize * PIXEL_BYTES;
    let padded_row_bytes = RenderDevice::align_copy_bytes_per_row(row_bytes);
    let buffer = device.wgpu_device().create_buffer(&BufferDescriptor {
        label: Some("picture"),
        size: padded_row_bytes as u64 * u64::from(size.height),
        usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });

    let layout = TexelCopyBufferLayout { bytes_per_row: Some(padded_row_bytes as u32), ..default() };
    let mut commands = device.create_command_encoder(&default());
    commands.copy_texture_to_buffer(
        image.texture.as_image_copy(),
        TexelCopyBufferInfo { buffer: &buffer, layout },
        size,
    );
    render_world.resource::<RenderQueue>().submit([commands.finish()]);
    let (sender, mapped) = mpsc::channel();
    buffer.map_async(MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
    device.poll(PollType::wait_indefinitely()).map_err(|error| error.to_string())?;
    mapped.recv().map_err(|error| error.to_string())?.map_err(|error| error.to_string())?;

    let mut picture = RgbImage::new(size.width, size.height);
    let padded = buffer.get_mapped_range(..);
    for (row, padded) in
        picture.chunks_exact_mut(3 * size.width as usize).zip(padded.chunks_exact(padded_row_bytes))
    {
        for (pixel, &[red, green, blue, _]) in
            row.as_chunks_mut().0.iter_mut().zip(padded.as_chunks::<PIXEL_BYTES>().0)
        {
            *pixel = [red, green, blue];
        }
    }
    Ok(picture)
}
