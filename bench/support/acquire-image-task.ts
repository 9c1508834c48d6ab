import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { take } from '../../src/learn/network/operations';
import { input } from '../../src/learn/network/tensor';
import { writeNetwork } from '../../src/learn/network/write';
import { Random } from '../../src/math/random';
import { range } from '../../src/math/vectors';

/*
 * Images of 3 by 3 pieces. One quarter of the centre, the gate, is lit, and points at the corner that holds the label:
 * light or dark. The four other pieces are noise. With two pieces the best static order is right 62.5% of the time.
 */

export const GATE = 4;
export const BRANCHES = [0, 2, 6, 8];
/** A level is dark or light, plus noise up to this. */
const [LIGHT, NOISE] = [215, 40];

/** `lights` has 0 or 1 for each corner. A piece has an even `side`. */
export function gateImage(gate: number, lights: number[], random: Random, side: number): Buffer {
  const png = new PNG({ width: 3 * side, height: 3 * side });
  const colours = range(9).map((piece) =>
    range(3).map(() =>
      BRANCHES.includes(piece) ? LIGHT * lights[BRANCHES.indexOf(piece)] : random.below(LIGHT),
    ),
  );
  for (const pixel of range(png.width * png.height)) {
    const [x, y] = [pixel % png.width, pixel / png.width].map((at) => Math.floor((2 * at) / side));
    const piece = 3 * (y >> 1) + (x >> 1);
    const colour =
      piece === GATE ? range(3).fill(2 * (y % 2) + (x % 2) === gate ? LIGHT : 0) : colours[piece];
    png.data.set([...colour.map((level) => level + random.below(NOISE + 1)), 255], 4 * pixel);
  }
  return PNG.sync.write(png);
}

/** Writes the model, and `count` images in a sub-folder for each class. A piece has `side` by `side` pixels. */
export function writeGateTask(folder: string, count: number, side: number): { model: string; data: string } {
  const files = { model: path.join(folder, 'model.onnx'), data: path.join(folder, 'images') };
  const random = new Random(0);
  for (const label of ['dark', 'light']) mkdirSync(path.join(files.data, label), { recursive: true });
  for (const index of range(count)) {
    const [gate, lights] = [random.below(4), BRANCHES.map(() => random.below(2))];
    const file = path.join(files.data, lights[gate] ? 'light' : 'dark', `${index}.png`);
    writeFileSync(file, gateImage(gate, lights, random, side));
  }

  const quarters = input('image', [3, 3 * side, 3 * side])
    .reshape([-1, 3, 6, side / 2, 6, side / 2])
    .mean([1, 3, 5]);
  const lit = take(quarters.reshape([-1, 36]), [14, 15, 20, 21]);
  const corners = take(quarters.reshape([-1, 3, 2, 3, 2]).mean([2, 4]).reshape([-1, 9]), BRANCHES);
  // A mix of the corners' verdicts. The gate's mean absolute Shapley value is 1.5 times a corner's.
  const shares = lit.mul(8).softmax();
  const verdicts = corners.sub(0.5).mul(10).sigmoid();
  const chance = shares.mul(verdicts).sum(-1, true);
  writeFileSync(files.model, writeNetwork({ y: chance.div(chance.neg().add(1)).log().sigmoid() }));
  writeFileSync(path.join(folder, 'labels.txt'), 'dark\nlight\n');
  return files;
}
