#!/usr/bin/env python3
"""Writes scenes/rooms.obj, the model of the gallery's tour: four rooms under a pergola. Y is up."""

from math import cos, pi, sin
from pathlib import Path

ROOM, HEIGHT, HALF_WALL = 7.0, 3.4, 0.12
DOOR_RADIUS, DOOR_SPRING = 0.8, 1.9
IVORY, OAK, SLATE, GOLD = (0.94, 0.91, 0.84), (0.55, 0.38, 0.24), (0.2, 0.22, 0.26), (0.93, 0.71, 0.25)
CLAY, SAGE, OCHRE, BLUE = (0.8, 0.42, 0.32), (0.5, 0.66, 0.55), (0.91, 0.73, 0.4), (0.36, 0.53, 0.72)

vertices, faces = {}, []


def face(corners, color):
    keys = [" ".join(f"{round(value, 3) + 0.0:g}" for value in (*corner, *color)) for corner in corners]
    faces.append([vertices.setdefault(key, len(vertices) + 1) for key in keys])


def solid(near, far, color):
    """The convex body between two outlines."""
    face(near[::-1], color)
    face(far, color)
    for k in range(len(near)):
        face([near[k - 1], near[k], far[k], far[k - 1]], color)


def column(x, z, profile, color, sides):
    """A body of revolution, from pairs of a radius and a height."""
    angles = [-2 * pi * (k + 0.5) / sides for k in range(sides)]
    rings = [[(x + radius * cos(a), y, z + radius * sin(a)) for a in angles] for radius, y in profile]
    for low, high in zip(rings, rings[1:]):
        solid(low, high, color)


def slab(place, outline, depths, color):
    """An outline of (along, height) pairs, made thick across the line of `place`."""
    near, far = ([place(along, y, depth) for along, y in outline] for depth in depths)
    solid(near, far, color)


def rectangle(left, right, low, high):
    return [(left, low), (right, low), (right, high), (left, high)]


def wall(place, color, door=None):
    """One room's half of a wall, with an arched door or else a picture."""
    depths = (0, HALF_WALL)
    slab(place, rectangle(0, ROOM, HEIGHT, HEIGHT + 0.1), (-0.001, HALF_WALL + 0.06), IVORY)
    runs = [(0, ROOM)] if door is None else [(0, door - DOOR_RADIUS), (door + DOOR_RADIUS, ROOM)]
    for left, right in runs:
        slab(place, rectangle(left, right, 0.25, HEIGHT), depths, color)
        slab(place, rectangle(left, right, 0, 0.25), (0, HALF_WALL + 0.03), IVORY)
    if door is None:
        slab(place, rectangle(2.2, 4.8, 1.1, 2.6), (HALF_WALL, HALF_WALL + 0.04), IVORY)
        for k, paint in enumerate(paint for paint in (CLAY, SAGE, OCHRE, BLUE) if paint != color):
            bar = rectangle(2.45 + 0.73 * k, 3.09 + 0.73 * k, 1.3, 1.8 + 0.3 * k)
            slab(place, bar, (HALF_WALL + 0.04, HALF_WALL + 0.06), paint)
        return
    arch = [(door - DOOR_RADIUS * cos(pi * k / 8), DOOR_SPRING + DOOR_RADIUS * sin(pi * k / 8)) for k in range(9)]
    for a, b in zip(arch, arch[1:]):
        slab(place, [a, b, (b[0], HEIGHT), (a[0], HEIGHT)], depths, color)


def room(x, z, color, doors, exhibit, profile, sides):
    """`doors` are on the walls at low z, high x, high z and low x, measured along each in turn."""
    places = [
        lambda along, y, depth: (x + along, y, z + depth),
        lambda along, y, depth: (x + ROOM - depth, y, z + along),
        lambda along, y, depth: (x + ROOM - along, y, z + ROOM - depth),
        lambda along, y, depth: (x + depth, y, z + ROOM - along),
    ]
    for place, door in zip(places, doors):
        wall(place, color, door)
    for i in range(7):
        for j in range(7):
            tile = [(x + i + a, 0, z + j + b) for a, b in ((0, 0), (0, 1), (1, 1), (1, 0))]
            face(tile, IVORY if (i + j) % 2 else tuple(0.5 * (c + w) for c, w in zip(color, IVORY)))
    for k in range(10):
        beam = rectangle(0.31 + 0.7 * k, 0.39 + 0.7 * k, HEIGHT + 0.1, HEIGHT + 0.22)
        slab(places[0], beam, (0, ROOM), OAK)
    column(*exhibit, [(0.5, 0), (0.5, 0.9)], SLATE, 4)
    column(*exhibit, [(radius, 0.9 + y) for radius, y in profile], GOLD, sides)


BALL = [(0.02 + 0.45 * sin(pi * k / 6), 0.45 - 0.45 * cos(pi * k / 6)) for k in range(7)]
VASE = [(0.15, 0), (0.36, 0.35), (0.3, 0.65), (0.1, 0.9), (0.2, 1.15)]
room(-ROOM, -ROOM, CLAY, [None, 3.9, 4.4, None], (-2.6, -2.0), BALL, 10)
room(0, -ROOM, SAGE, [None, None, 3.2, 3.1], (2.0, -1.8), [(0.3, 0), (0.2, 1.2), (0.01, 1.45)], 4)
room(0, 0, OCHRE, [3.8, None, None, 4.4], (2.2, 5.4), VASE, 10)
room(-ROOM, 0, BLUE, [2.6, 2.6, None, None], (-5.4, 5.6), [(0.02, 0), (0.42, 0.6), (0.02, 1.2)], 6)

lines = ["# Written by scripts/rooms.py", *(f"v {key}" for key in vertices)]
lines += ["f " + " ".join(map(str, corners)) for corners in faces]
(Path(__file__).parent.parent / "scenes" / "rooms.obj").write_text("\n".join(lines) + "\n")
