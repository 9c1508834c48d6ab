import { distancesTo, placeRows } from './distances';
import { blindGuess, type Fit, type Learner, type Lesson } from './learner';

/** Distances are kept for later fits while there are at most this many. */
const MOST_KEPT = 5e7;
/** Few, since each of the first rows is a neighbour of every query. */
const ROWS_BETWEEN_CHECKPOINTS = 8;

interface Neighbour {
  distance: number;
  label: number;
}

/** The mean label, or the classes' shares, of the nearest rows. Rows that tie for the last places share them. */
export function neighboursLearner(lesson: Lesson): Learner {
  const { training, queries, reference, categorical } = lesson;
  const [points, asked] = placeRows([training.rows, queries], reference.rows, categorical);
  const measure = distancesTo(asked);
  const kept = new Array<Float32Array | undefined>(points.count);
  const distancesOf = (row: number): Float32Array =>
    points.count * asked.count > MOST_KEPT
      ? measure(points, row)
      : (kept[row] ??= measure(points, row).slice());
  const guess = blindGuess(lesson);
  return {
    isIncremental: true,
    fit(rows) {
      const nearest = new Array<Neighbour[]>(asked.count).fill([]);
      const reaches = new Float32Array(asked.count).fill(Infinity);
      const fit = new NeighboursFit(lesson, distancesOf, nearest, reaches, guess.slice());
      for (let at = 0; at < rows.length; at++) fit.waiting.push(rows[at]);
      return fit;
    },
  };
}

class NeighboursFit implements Fit {
  /** The rows that the fit starts from wait for a prediction, which can pause between them. */
  readonly waiting: number[] = [];

  constructor(
    private readonly lesson: Lesson,
    private readonly distancesOf: (row: number) => Float32Array,
    /** For each query, from the nearest on. A list is replaced and never changed, so copies can share it. */
    private readonly nearest: Neighbour[][],
    /** For each query, the distance of the last place. */
    private readonly reaches: Float32Array,
    private readonly predictions: Float64Array,
    private readonly outdated = new Set<number>(),
  ) {}

  add(row: number): void {
    if (this.waiting.length > 0) this.waiting.push(row);
    else this.learn(row);
  }

  async predict(): Promise<Float64Array> {
    for (const [at, row] of this.waiting.splice(0).entries()) {
      if ((at + 1) % ROWS_BETWEEN_CHECKPOINTS === 0) await this.lesson.checkpoint?.();
      this.learn(row);
    }
    for (const query of this.outdated) this.vote(query);
    this.outdated.clear();
    return this.predictions.slice();
  }

  copy(): Fit {
    for (const row of this.waiting.splice(0)) this.learn(row);
    const { lesson, distancesOf, nearest, reaches, predictions, outdated } = this;
    return new NeighboursFit(
      lesson,
      distancesOf,
      [...nearest],
      reaches.slice(),
      predictions.slice(),
      new Set(outdated),
    );
  }

  private learn(row: number): void {
    const { reaches } = this;
    const distances = this.distancesOf(row);
    const label = this.lesson.training.labels[row];
    for (let query = 0; query < reaches.length; query++)
      if (distances[query] <= reaches[query]) this.admit(query, { distance: distances[query], label });
  }

  private admit(query: number, neighbour: Neighbour): void {
    const list = this.nearest[query].slice();
    let place = list.length;
    for (; place > 0 && list[place - 1].distance > neighbour.distance; place--) list[place] = list[place - 1];
    list[place] = neighbour;
    const reach = list[this.lesson.neighbours - 1]?.distance ?? Infinity;
    while (list[list.length - 1].distance > reach) list.pop();
    this.nearest[query] = list;
    this.reaches[query] = reach;
    this.outdated.add(query);
  }

  private vote(query: number): void {
    const { outputs, neighbours } = this.lesson;
    const list = this.nearest[query];
    const places = Math.min(neighbours, list.length);
    const last = list[list.length - 1].distance;
    const untied = list.findIndex(({ distance }) => distance === last);
    const tiedShare = (places - untied) / (list.length - untied);
    this.predictions.fill(0, query * outputs, (query + 1) * outputs);
    list.forEach(({ label }, place) => {
      const weight = (place < untied ? 1 : tiedShare) / places;
      if (outputs > 1) this.predictions[query * outputs + label] += weight;
      else this.predictions[query] += weight * label;
    });
  }
}
