import type { Coalitions, Game, Pairing } from '../games/game';

/** Some coalitions of one part, and what to do with their worths. */
export interface Plan {
  part: number;
  size: number;
  /** Sets the flags of `size` coalitions, which arrive cleared. */
  write(members: Uint8Array): void;
  /** The same coalitions, if they come in pairs. */
  pairing?: Pairing;
  read(worths: Float64Array): void;
}

/** Large enough to keep a model busy, small enough to cancel soon. */
export const BATCH_SIZE = 8192;

/** Evaluates plans in batches, in order, and returns how many evaluations that took. */
export async function runPlans(
  game: Game,
  plans: Iterable<Plan>,
  checkpoint: () => Promise<void>,
): Promise<number> {
  let evaluations = 0;
  for (const { batch, count } of batches(plans)) {
    const worths = count > 0 ? await game.evaluate(coalitionsOf(game, batch, count)) : new Float64Array();
    let start = 0;
    for (const plan of batch) plan.read(worths.subarray(start, (start += plan.size)));
    evaluations += count;
    await checkpoint();
  }
  return evaluations;
}

/** The flags are written only for a game that reads them. */
function coalitionsOf({ playerCount }: Game, batch: Plan[], count: number): Coalitions {
  let written: Pick<Coalitions, 'members' | 'parts'> | undefined;
  const write = (): Pick<Coalitions, 'members' | 'parts'> => {
    const members = new Uint8Array(count * playerCount);
    const parts = new Int32Array(count);
    let start = 0;
    for (const plan of batch) {
      plan.write(members.subarray(start * playerCount, (start + plan.size) * playerCount));
      parts.fill(plan.part, start, (start += plan.size));
    }
    return { members, parts };
  };
  const pairings = batch.map(({ pairing }) => pairing);
  if (!pairings.every((pairing) => pairing !== undefined)) return { count, ...write() };
  return {
    count,
    pairings,
    get members() {
      return (written ??= write()).members;
    },
    get parts() {
      return (written ??= write()).parts;
    },
  };
}

function* batches(plans: Iterable<Plan>): Generator<{ batch: Plan[]; count: number }> {
  let batch: Plan[] = [];
  let count = 0;
  for (const plan of plans) {
    batch.push(plan);
    count += plan.size;
    if (count < BATCH_SIZE) continue;
    yield { batch, count };
    batch = [];
    count = 0;
  }
  if (batch.length > 0) yield { batch, count };
}
