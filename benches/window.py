#!/usr/bin/env python3
"""What a frame of the real window costs, without its graphics driver.

Usage: window.py PROGRAM [CASE...]. `scripts/bench window` runs it; docs/performance.md has the method.
"""

import json
import math
import os
import random
import re
import signal
import struct
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

SCENES = Path(__file__).resolve().parent.parent / "scenes"
WIDTH, HEIGHT = 1280, 720

# The window prints a line after so many frames.
FRAMES_PER_LINE = 30
WARM_UP_LINES, MEASURED_LINES = 1, 1

# The blue, green and red of a point's marker.
MARKER = bytes([0xAC, 0xDE, 0xFF])

# A window that is still running after so many seconds is stuck.
PATIENCE = 600


def city(folder, nodes=2000, rings=10, sides=16):
    """A GLB file in which each tower is a node with a mesh of its own."""
    rand, data = random.Random(1), bytearray()
    model = {name: [] for name in ["nodes", "meshes", "accessors", "bufferViews"]}

    def accessor(code, values, **facts):
        packed = struct.pack(f"<{len(values)}{code}", *values)
        model["bufferViews"].append({"buffer": 0, "byteOffset": len(data), "byteLength": len(packed)})
        data.extend(packed)
        model["accessors"].append({"bufferView": len(model["accessors"]), **facts})
        return len(model["accessors"]) - 1

    around = [(math.cos(math.tau * k / sides), math.sin(math.tau * k / sides)) for k in range(sides)]
    corners = [(ring * sides + k, ring * sides + (k + 1) % sides) for ring in range(rings - 1) for k in range(sides)]
    indices = [index for a, b in corners for index in (a, a + sides, b, b, a + sides, b + sides)]
    vectors = {"componentType": 5126, "type": "VEC3", "count": rings * sides}
    for node in range(nodes):
        height = rand.uniform(2, 12)
        positions = [v for ring in range(rings) for x, z in around for v in (x, height * ring / (rings - 1), z)]
        attributes = {
            "POSITION": accessor("f", positions, min=[-1, 0, -1], max=[1, height, 1], **vectors),
            "NORMAL": accessor("f", [v for x, z in around * rings for v in (x, 0, z)], **vectors),
        }
        faces = accessor("H", indices, componentType=5123, type="SCALAR", count=len(indices))
        model["meshes"].append({"primitives": [{"attributes": attributes, "indices": faces, "material": node % 8}]})
        model["nodes"].append({"mesh": node, "translation": [4 * (node % 45), 0, 4 * (node // 45)]})
    colours = [[0.3 + 0.08 * k, 0.5, 0.9 - 0.08 * k, 1] for k in range(8)]
    model["materials"] = [{"pbrMetallicRoughness": {"baseColorFactor": c, "metallicFactor": 0}} for c in colours]
    model.update(asset={"version": "2.0"}, buffers=[{"byteLength": len(data)}], scenes=[{"nodes": [*range(nodes)]}])
    text = json.dumps(model).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN") + data
    (folder / "city.glb").write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
    return folder / "city.glb"


def hills(folder, count=1_000_000):
    """A .splat file of rolling ground."""
    rand = random.Random(1)

    def splat():
        x, z = rand.uniform(-10, 10), rand.uniform(-10, 10)
        y = math.sin(x) * math.cos(z)
        colour = [int(120 + 80 * y), 160, 90, 230]
        return struct.pack("<6f8B", x, y, z, 0.02, 0.01, 0.02, *colour, 255, 128, 128, 128)

    (folder / "hills.splat").write_bytes(b"".join(splat() for _ in range(count)))
    return folder / "hills.splat"


@contextmanager
def running(command, **options):
    process = subprocess.Popen(command, text=True, **options)
    watchdog = threading.Timer(PATIENCE, process.kill)
    watchdog.start()
    try:
        yield process
    finally:
        watchdog.cancel()
        process.terminate()
        process.wait()


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout.strip()


def marker(folder):
    """The first point's marker in the middle of the screen, which Xvfb keeps in a file."""
    pixels = (folder / "Xvfb_screen0").read_bytes()[-4 * WIDTH * HEIGHT :]
    for y in range(60, HEIGHT - 120):
        for x in range(260, WIDTH - 340):
            pixel = pixels[4 * (y * WIDTH + x) : 4 * (y * WIDTH + x + 1)]
            if all(abs(seen - wanted) < 10 for seen, wanted in zip(pixel, MARKER)):
                return x + 1, y + 3
    sys.exit("no point is in sight")


@contextmanager
def dragging(folder):
    """Keeps a point going round in a small circle."""
    (x, y), done = marker(folder), threading.Event()
    xdotool("mousemove", x, y, "sleep", 2, "mousedown", 1, "sleep", 1)

    def circle():
        while not done.wait(0.03):
            xdotool("mousemove", round(x + 12 * math.sin(time.time())), round(y + 8 - 8 * math.cos(time.time())))

    mover = threading.Thread(target=circle)
    mover.start()
    try:
        yield
    finally:
        done.set()
        mover.join()
        xdotool("mouseup", 1)
    if not xdotool("search", "--name", r"\* - arcrail"):
        sys.exit("the drag changed nothing")


@contextmanager
def playing(_folder):
    yield


def frame_cost(program, scene, action, folder):
    """Milliseconds a frame in the program itself: on the threads that make the frame, and on all others."""
    record = folder / "perf.data"
    with running([program, scene], stderr=subprocess.PIPE) as window:

        def await_lines(count):
            for _ in range(count):
                if not any(line.startswith("own systems") for line in window.stderr):
                    sys.exit(f"the window on {scene} ended")

        await_lines(WARM_UP_LINES)
        with action(folder):
            sample = f"perf record -q -e cpu-clock -F 997 -k monotonic -p {window.pid} -o".split()
            with running([*sample, record]) as perf:
                await_lines(1)
                start = time.monotonic()
                await_lines(MEASURED_LINES)
                span = f"{start:.6f},{time.monotonic():.6f}"
                perf.send_signal(signal.SIGINT)
                perf.wait()
    listing = ["perf", "script", "-i", record, "--time", span, "-F", "comm,tid,period,ip,dso"]
    costs, drawing = Counter(), {window.pid}
    for line in subprocess.run(listing, capture_output=True, text=True, check=True).stdout.splitlines():
        name, thread, nanoseconds, code = re.fullmatch(r"\s*(.*?)\s+(\d+)\s+(\d+)\s+\w+ \((.*)\)", line).groups()
        if code == program:
            costs[int(thread)] += int(nanoseconds) / 1e6 / (MEASURED_LINES * FRAMES_PER_LINE)
        # Bevy's render thread has no name of its own, but no build calls the driver.
        if name.startswith("Compute Task") or "vulkan" in code:
            drawing.add(int(thread))
    frame = sum(costs[thread] for thread in drawing)
    return frame, costs.total() - frame


def overview(program, scene, folder):
    """Seconds and peak megabytes of rendering an overview, with the driver."""
    start = time.monotonic()
    with running([program, "render", scene, "-o", folder / "overview.png"], stderr=subprocess.DEVNULL) as render:
        _, status, usage = os.wait4(render.pid, 0)
    if status:
        sys.exit(f"rendering {scene} failed")
    return time.monotonic() - start, usage.ru_maxrss * 1024 / 1e6


CASES = {
    "knot": ("Playing scenes/knot.ron", lambda _: SCENES / "knot.ron", playing),
    "nodes": ("Orbiting a GLB file of 2,000 nodes", city, playing),
    "splats": ("Orbiting a million splats", hills, playing),
    "drag": ("Dragging a point of scenes/rooms.ron", lambda _: SCENES / "rooms.ron", dragging),
}


def main(program, *names):
    program = str(Path(program).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        server = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
        os.environ.pop("WAYLAND_DISPLAY", None)
        os.environ.update(ARCRAIL_FRAME_TIMES="1", XDG_STATE_HOME=name, WINIT_X11_SCALE_FACTOR="1")
        print("\nThe window: processor time a frame in arcrail itself")
        for title, make_scene, action in (CASES[name] for name in names or CASES):
            scene = make_scene(folder)
            with running(server, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as display:
                os.environ["DISPLAY"] = f":{display.stdout.readline().strip()}"
                frame, beside = frame_cost(program, scene, action, folder)
            print(f"  {title:<40}{frame:>6.1f} ms, and {beside:.1f} ms in the background", flush=True)
            if make_scene is city:
                print("  {:<40}{:>6.1f} s, {:.0f} MB".format("Its overview", *overview(program, scene, folder)))


if __name__ == "__main__":
    main(*sys.argv[1:])
