#!/usr/bin/env python3
"""Writes scenes/garden.spz, the gallery's Gaussian splats. Needs numpy and scipy."""

import gzip
import struct
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates
from scipy.spatial.transform import Rotation

random = np.random.default_rng(7)
UP, SUN = np.array([0.0, 1, 0]), np.array([-0.52, 0.64, 0.565])
RADIUS, POND, BRIDGE_X = 3.0, np.array([0.45, 0.55]), 0.35
parts = []


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def scatter(count):
    return unit(random.normal(size=(count, 3)))


def blend(one, other, share):
    return np.add(one, np.subtract(other, one) * np.clip(share, 0, 1)[..., None])


def ripple(points, frequency):
    """Smooth noise, mostly within ±1."""
    waves = np.random.default_rng(int(frequency * 10)).normal(size=(3, 8)) * frequency
    return np.sin(points @ waves + np.arange(8)).sum(-1) / 3


def add(centers, normals, size, color, gloss=0.0, along=None, grain=0.05):
    """Flat splats that face `normals`. `size` is their deviation `along`, and across."""
    count = len(centers)
    normals = unit(np.broadcast_to(normals, (count, 3)))
    across = unit(np.cross(normals, scatter(count) if along is None else along))
    turn = Rotation.from_matrix(np.stack([np.cross(across, normals), across, normals], -1)).as_quat()
    size = np.broadcast_to(size, (count, 2))
    color = np.multiply(color, 1 + grain * random.normal(size=(count, 1)))
    parts.append((centers, normals, turn, np.c_[size, size.min(1) / 4], color, np.full(count, gloss)))


def spiral(count):
    """Evenly spread shares, each with a level direction."""
    turn = np.arange(count) * np.pi * (3 - 5**0.5)
    return (np.arange(count) + 0.5) / count, np.c_[np.cos(turn), 0 * turn, np.sin(turn)]


def disc(count, radius):
    share, outward = spiral(count)
    return outward * radius * share[:, None] ** 0.5


def ball(center, radii, color, spacing, rough=0.0, **finish):
    radii = np.broadcast_to(radii, 3)
    share, outward = spiral(int(4 * np.pi * radii.max() * np.median(radii) / spacing**2))
    height = 2 * share[:, None] - 1
    outward = outward * (1 - height**2) ** 0.5 + height * UP
    points = center + outward * radii * (1 + rough * ripple(outward + center, 2))[:, None]
    add(points, outward / radii, 0.7 * spacing, color, **finish)


def tube(points, radii, color, spacing=0.02, **finish):
    radii = np.broadcast_to(radii, len(points))
    for start, end, first, last in zip(points, points[1:], radii, radii[1:]):
        axis = np.subtract(end, start)
        step = min(spacing, (first + last) / 3)
        slant = np.hypot(np.linalg.norm(axis), last - first)
        share, outward = spiral(max(8, int(np.pi * (first + last) * slant / (step * spacing))))
        outward = Rotation.align_vectors([axis], [UP])[0].apply(outward)
        surface = start + share[:, None] * axis + outward * (first + share * (last - first))[:, None]
        normals = outward * np.linalg.norm(axis) + unit(axis) * (first - last)
        add(surface, normals, (0.8 * spacing, 0.7 * step), color, along=axis, **finish)


def shore(points):
    """Below 1 in the pond."""
    x, z = (points[:, [0, 2]] - POND).T
    return np.hypot(x / 1.75, (z - 0.22 * np.sin(1.6 * x)) / (0.72 + 0.12 * x * x))


def on_ground(points):
    hill = 0.34 * np.exp(-((points[:, 0] + 1.1) ** 2 + (points[:, 2] + 1.5) ** 2) / 1.3)
    return points * (1, 0, 1) + UP * (np.clip(2.5 * (shore(points) - 1), 0, 1) * (0.09 + hill))[:, None]


def at(x, z):
    return on_ground(np.array([[x, 0.0, z]]))[0]


def island():
    ground = on_ground(disc(11000, RADIUS))
    water, soil = ground[shore(ground) < 1], ground[shore(ground) >= 1]
    waves = UP + 0.07 * np.c_[ripple(water, 7), 0 * water[:, 0], ripple(water, 8)]
    add(water, waves, 0.04, blend((0.03, 0.2, 0.3), (0.12, 0.4, 0.38), shore(water) ** 3), gloss=0.55, grain=0)
    add(soil, UP, 0.04, blend((0.2, 0.37, 0.12), (0.38, 0.5, 0.16), 0.5 + ripple(soil, 1.5) / 2))
    roots = on_ground(disc(15000, RADIUS) + 0.02 * scatter(15000))
    roots = roots[shore(roots) > 1.12]
    blades = unit(UP + 0.5 * scatter(len(roots)))
    green = blend((0.3, 0.52, 0.16), (0.62, 0.72, 0.25), 0.5 + ripple(roots, 1.5) / 2)
    add(roots + 0.025 * blades, np.cross(blades, scatter(len(roots))), (0.026, 0.005), green, along=blades, grain=0.12)
    share, outward = spiral(5000)
    wall = outward * (RADIUS + 0.02 - 0.25 * share**2)[:, None] + UP * (0.07 - 0.42 * share)[:, None]
    stone = blend((0.3, 0.25, 0.22), (0.55, 0.48, 0.4), 0.5 + ripple(wall * (1, 7, 1), 2.5) / 2)
    add(wall, outward - UP * share[:, None], (0.045, 0.022), stone, along=np.cross(outward, UP))
    bank = ground[(abs(shore(ground) - 1.04) < 0.03) & (abs(ground[:, 0] - BRIDGE_X) > 0.42)]
    for place in random.permutation(bank)[:70]:
        radii = random.uniform(0.06, 0.14) * random.uniform((0.9, 0.55, 0.9), (1.3, 0.8, 1.3))
        ball(place, radii, np.multiply((0.62, 0.6, 0.57), random.uniform(0.75, 1.15)), 0.032, rough=0.12)
    for x, z in (0.36, 1.95), (0.22, 2.32), (-0.02, 2.65), (0.45, -0.9), (0.7, -1.25), (0.85, -1.7), (0.8, -2.15), (0.95, -2.55):
        ball(at(x, z) + 0.04 * UP, (0.2, 0.045, 0.15), (0.72, 0.69, 0.63), 0.028, rough=0.1)
    for x, z in (1.5, 0.8), (1.75, 1.05), (1.25, 1.05), (1.7, 0.45), (-0.6, 0.3), (-0.85, 0.55), (-0.45, 0.62):
        add(disc(60, 0.1) + (x, 0.025, z), UP, 0.015, (0.33, 0.58, 0.24))
        petals = unit(scatter(24) * (1, 0.2, 1) + 0.7 * UP)
        add((x, 0.04, z) + 0.04 * petals, UP, (0.02, 0.008), (1.1, 0.9, 0.95), along=petals)


def bridge():
    def arch(side, share, rise):
        return np.c_[BRIDGE_X + side + 0 * share, 0.12 + rise + 0.36 * (1 - share**2), POND[1] + 1.05 * share]

    for share in np.linspace(-1, 1, 25):
        side, depth = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.27, 0.27, 14), (-0.022, 0, 0.022)))
        wood = np.multiply((0.68, 0.49, 0.32), random.uniform(0.85, 1.1))
        add(arch(side, share + depth, 0), (0, 1, 0.68 * share), (0.028, 0.012), wood, along=(1.0, 0, 0))
    lacquer = dict(color=(0.86, 0.15, 0.09), gloss=0.25, grain=0)
    for side in -0.31, 0.31:
        for rise, radius in (-0.02, 0.035), (0.15, 0.012), (0.28, 0.02):
            tube(arch(side, np.linspace(-1, 1, 17), rise), radius, **lacquer)
        for foot in arch(side, np.linspace(-1, 1, 7), 0):
            tube([foot - 0.06 * UP, foot + 0.32 * UP], 0.023, **lacquer)
            ball(foot + 0.355 * UP, 0.032, (0.9, 0.68, 0.2), 0.014, gloss=0.6, grain=0)


def tree(start, heading, length, radius, forks, colors):
    middle = start + length / 2 * unit(heading + 0.3 * scatter(1)[0])
    end = middle + length / 2 * unit(heading + 0.3 * scatter(1)[0])
    tube([start, middle, end], radius * np.array([1, 0.82, 0.68]), (0.33, 0.23, 0.19), 0.035, grain=0.15)
    if forks > 0:
        for outward in Rotation.from_rotvec(UP * random.uniform(0, 7)).apply(spiral(3)[1]):
            tree(end, unit(0.75 * heading + 0.8 * outward + 0.12 * UP), 0.7 * length, 0.58 * radius, forks - 1, colors)
    if forks < 2:
        for tuft in end + length * 0.42 * scatter(4) * (1, 0.5, 1):
            outward = scatter(95)
            leaves = tuft + outward * (1, 0.6, 1) * length * random.uniform(0.1, 0.42, (95, 1))
            color = blend(*colors, 0.5 + 0.4 * outward[:, 1] + 0.25 * random.normal(size=95))
            add(leaves, outward + scatter(95) + UP, np.multiply((0.017, 0.012), length**0.5 * 1.6), color)


def ornaments():
    foot = at(1.75, -0.95)
    outline = [(0, 0.2), (0.09, 0.19), (0.12, 0.07), (0.42, 0.06), (0.5, 0.2), (0.54, 0.2), (0.545, 0.1)]
    roof = [(0.72, 0.1), (0.725, 0.3), (0.8, 0.15), (0.9, 0.03), (0.95, 0.05), (1.02, 0.005)]
    for rings in outline, roof:
        tube([foot + UP * height for height, _ in rings], [radius for _, radius in rings], (0.7, 0.69, 0.65))
    ball(foot + 0.63 * UP, 0.095, (2.4, 1.7, 0.7), 0.025, grain=0)
    for x, z in (1, 0), (0, 1), (-1, 0), (0, -1):
        tube([foot + (0.12 * x, y, 0.12 * z) for y in (0.54, 0.73)], 0.02, (0.66, 0.65, 0.6))
    foot = at(-1.35, 1.65)
    tube([foot + UP * y for y in (0, 0.08, 0.2, 0.3)], (0.17, 0.08, 0.07, 0.13), (0.74, 0.72, 0.67))
    ball(foot + 0.52 * UP, 0.24, (0.06, 0.2, 0.55), 0.02, gloss=1.0, grain=0)
    for x, z, size, bloom in [
        (-2.3, 0.5, 0.36, (0.9, 0.25, 0.55)), (-2.05, 1.2, 0.24, (1, 1, 0.95)), (1.35, 2.15, 0.3, (0.55, 0.45, 0.95)),
        (1.9, 1.85, 0.2, (1, 0.85, 0.25)), (-0.1, -2.35, 0.38, (1, 1, 0.95)), (2.45, -0.55, 0.25, (0.9, 0.25, 0.55)),
        (-0.75, 2.3, 0.2, (1, 0.85, 0.25)),
    ]:
        center, count = at(x, z) + 0.45 * size * UP, int(14000 * size**2)
        ball(center, 0.8 * size, (0.12, 0.26, 0.1), 0.06)
        outward = unit(scatter(count) + 0.4 * UP)
        leaves = center + outward * size * (1 + 0.08 * ripple(outward, 4))[:, None]
        color = np.where(ripple(leaves, 22)[:, None] > 0.45, bloom, (0.25, 0.48, 0.18))
        add(leaves, outward + 0.6 * scatter(count), (0.018, 0.012), color, grain=0.1)
    fallen = on_ground(np.array([-1.0, 0, -0.9]) + random.normal(size=(500, 3)) * 0.7)
    fallen = fallen[np.linalg.norm(fallen, axis=1) < RADIUS - 0.1]
    add(fallen + 0.04 * UP, UP, (0.013, 0.009), (1, 0.8, 0.86))


def lit(centers, normals, sizes, colors):
    """Bakes sun and sky into the colours, as a photograph has them. Also gives each splat's share of sun."""
    cell, corner = 0.05, centers.min(0) - 0.5
    density = np.zeros(((centers.max(0) + 0.5 - corner) / cell).astype(int))
    np.add.at(density, tuple(np.round((centers - corner) / cell).astype(int).T), np.pi * sizes[:, 0] * sizes[:, 1] / cell**2)
    density = gaussian_filter(density, 0.6)

    def clear(direction):
        start = centers + 0.05 * unit(normals + UP * 1.01) - corner
        steps = (map_coordinates(density, ((start + direction * cell * k) / cell).T, order=1) for k in range(2, 70))
        return np.exp(-0.8 * sum(steps))

    sun = clear(SUN)
    sky = np.mean([clear(unit(outward + 0.9 * UP)) for outward in spiral(8)[1]], 0)
    direct = sun * np.clip(0.35 + 0.75 * (normals @ SUN), 0, 1)
    light = np.outer(direct, (0.95, 0.8, 0.55)) + np.outer(0.3 + 0.7 * sky, (0.42, 0.48, 0.62))
    return colors * light ** (1 / 2.2), sun


def sheen(normals, gloss, sun):
    """Harmonics of degrees 0 to 3 that fit the mirrored sky and sun, by the line of sight."""
    sights = scatter(400)
    x, y, z = sights.T
    basis = np.c_[
        0.2821 + 0 * x, -0.4886 * y, 0.4886 * z, -0.4886 * x,
        1.0925 * x * y, -1.0925 * y * z, 0.3154 * (3 * z * z - 1), -1.0925 * x * z, 0.5463 * (x * x - y * y),
        -0.59 * y * (3 * x * x - y * y), 2.8906 * x * y * z, -0.457 * y * (5 * z * z - 1), 0.3732 * z * (5 * z * z - 3),
        -0.457 * x * (5 * z * z - 1), 1.4453 * z * (x * x - y * y), -0.59 * x * (x * x - 3 * y * y),
    ]
    facing = normals @ sights.T
    mirrored = sights - 2 * facing[..., None] * normals[:, None]
    sky = np.clip(0.3 + 2 * mirrored[..., 1], 0, 1) * (0.2 + 0.6 * (1 - abs(facing)) ** 2)
    glint = sun[:, None] * np.clip(mirrored @ SUN, 0, 1) ** 8
    seen = sky[..., None] * (0.55, 0.75, 0.95) + glint[..., None] * (1.5, 1.25, 0.85)
    return np.linalg.pinv(basis) @ (gloss[:, None, None] * seen)


def write(path):
    """As SPZ version 3."""
    centers, normals, turns, sizes, colors, gloss = map(np.concatenate, zip(*parts))
    colors, sun = lit(centers, normals, sizes, colors)
    count, shiny = len(centers), gloss > 0
    harmonics = np.zeros((count, 16, 3))
    harmonics[shiny] = sheen(normals[shiny], gloss[shiny], sun[shiny])
    harmonics[:, 0] += (colors - 0.5) / 0.2821

    largest = abs(turns).argmax(1)
    turns *= np.sign(turns[np.arange(count), largest])[:, None]
    others = turns[np.arange(4) != largest[:, None]].reshape(count, 3)
    # Coarse steps pack better.
    fields = np.minimum(np.round(abs(others) * 2**0.5 * 511 / 8) * 8, 511).astype(int) + 512 * (others < 0)
    fraction_bits = 9

    def as_bytes(values):
        return np.clip(np.round(values), 0, 255).astype("u1")

    arrays = [
        np.round(centers * 2**fraction_bits).astype("<i4").view("u1").reshape(-1, 4)[:, :3],
        as_bytes(np.full(count, 245)),
        as_bytes((harmonics[:, 0] * 0.15 + 0.5) * 255),
        as_bytes((np.log(sizes) + 10) * 16),
        ((largest << 30) + fields @ (1 << 20, 1 << 10, 1)).astype("<u4"),
        as_bytes(np.round(harmonics[:, 1:] * 32) * 4 + 128),
    ]
    header = struct.pack("<4sIIBBBB", b"NGSP", 3, count, 3, fraction_bits, 0, 0)
    path.write_bytes(gzip.compress(header + b"".join(array.tobytes() for array in arrays), mtime=0))
    print(f"{path}: {count} splats, {path.stat().st_size} bytes")


island()
bridge()
tree(at(-1.15, -1.4), unit(np.array([0.15, 1, 0.1])), 1.0, 0.13, 3, [(0.98, 0.58, 0.72), (1.12, 0.95, 0.98)])
tree(at(1.75, -1.85), UP, 0.62, 0.06, 2, [(0.8, 0.18, 0.08), (1.05, 0.6, 0.15)])
ornaments()
write(Path(__file__).parent.parent / "scenes" / "garden.spz")
