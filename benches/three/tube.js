// Times three.js's TubeGeometry, from the points on. It reads the job as JSON from standard input,
// and writes the best time in seconds as one f32, then the positions of the vertices.
import { readFileSync } from "node:fs";
import { CatmullRomCurve3, TubeGeometry, Vector3 } from "three";

const { points, steps, sides, radius, runs } = JSON.parse(readFileSync(0, "utf8"));
let best = Infinity;
let tube;
for (let run = 0; run < runs; run++) {
  const start = performance.now();
  const path = new CatmullRomCurve3(points.map((point) => new Vector3(...point)));
  tube = new TubeGeometry(path, steps, radius, sides);
  best = Math.min(best, (performance.now() - start) / 1000);
}
process.stdout.write(new Uint8Array(Float32Array.of(best).buffer));
process.stdout.write(new Uint8Array(tube.attributes.position.array.buffer));
