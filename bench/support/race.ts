import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Figure } from './figure';

export interface Timed<Values = number[]> {
  seconds: number;
  values: Values;
}

/** The quickest of some runs, so that compiling is left out. */
export async function quickest<Values>(repeats: number, work: () => Promise<Values>): Promise<Timed<Values>> {
  const runs: Timed<Values>[] = [];
  while (runs.length < repeats) {
    const start = performance.now();
    const values = await work();
    runs.push({ seconds: (performance.now() - start) / 1000, values });
  }
  return runs.reduce((best, next) => (next.seconds < best.seconds ? next : best));
}

export function speedFigure(name: string, ours: number, theirs: number, atLeast: number): Figure {
  const detail = `${ours.toPrecision(2)} s against ${theirs.toPrecision(2)} s`;
  return { name, value: theirs / ours, atLeast, detail };
}

/** Writes a file for a peer to read, and returns its path. */
export function handOver(name: string, text: string): string {
  mkdirSync('out/bench', { recursive: true });
  const file = path.join('out/bench', name);
  writeFileSync(file, text);
  return file;
}
