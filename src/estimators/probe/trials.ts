import { sum } from '../../math/vectors';

/** A feature that may be changed, and what it costs to give it each of its values. */
export interface Lever {
  /** Infinite for the value that it has. */
  costs: Float64Array;
  /** For numbers: where each value lies, rising and in the units of the costs. */
  places?: Float64Array;
  /** Up to `most` values that stand for all. */
  sample: (most: number) => number[];
}

export interface Move {
  lever: number;
  value: number;
}

/** Moves of distinct levers, in the order of the levers. */
export type Plan = Move[];

export interface Problem {
  levers: Lever[];
  /** The shortfall with nothing changed. */
  shortfall: number;
  /** How far each plan falls short of the goal, and a slower check that is made only of those that reach it. */
  evaluate(plans: Plan[]): Promise<{ shortfalls: Float64Array; isPlausible: (index: number) => boolean }>;
}

export interface Trial {
  plan: Plan;
  cost: number;
  shortfall: number;
}

/** Each change costs this much besides its size, so that one larger change beats several small ones. */
export const CHANGE_COST = 0.5;
const BATCH = 2048;

export const leversKey = (plan: Plan): string => plan.map(({ lever }) => lever).join();

export const planKey = (plan: Plan): string => plan.map(({ lever, value }) => `${lever}:${value}`).join();

const contains = (plan: Plan, part: Plan): boolean =>
  part.every(({ lever }) => plan.some((move) => move.lever === lever));

/** Runs plans within a budget, and keeps the cheapest that reaches the goal for each set of levers. */
export class Trials {
  spent = 0;
  implausible = 0;
  private readonly best = new Map<string, Trial>();

  constructor(
    readonly problem: Problem,
    private readonly budget: number,
    readonly checkpoint: () => Promise<void>,
  ) {}

  get left(): number {
    return this.budget - this.spent;
  }

  bestLike(plan: Plan): Trial | undefined {
    return this.best.get(leversKey(plan));
  }

  /** Cheap plans that differ: none only adds levers to an earlier one, and a lever costs more each time it is used. */
  leaders(count: number): Trial[] {
    const chosen: Trial[] = [];
    const uses = this.problem.levers.map(() => 0);
    const priceOf = ({ plan, cost }: Trial): number =>
      cost + CHANGE_COST * sum(plan.map(({ lever }) => uses[lever]));
    let open = [...this.best.values()]
      .filter(({ plan, cost }) => cost <= this.boundFor(plan))
      .sort((a, b) => a.shortfall - b.shortfall);
    while (open.length > 0 && chosen.length < count) {
      const next = open.reduce((a, b) => (priceOf(b) < priceOf(a) ? b : a));
      chosen.push(next);
      for (const { lever } of next.plan) uses[lever]++;
      open = open.filter(({ plan }) => !contains(plan, next.plan));
    }
    return chosen;
  }

  costOf(plan: Plan): number {
    return plan.reduce(
      (cost, { lever, value }) => cost + CHANGE_COST + this.problem.levers[lever].costs[value],
      0,
    );
  }

  /** What a plan on these levers must cost less than, to beat those found on any of them. */
  boundFor(plan: Plan): number {
    let bound = Infinity;
    for (let subset = 1; subset < 2 ** plan.length; subset++)
      bound = Math.min(bound, this.bestLike(plan.filter((_, at) => (subset >> at) & 1))?.cost ?? Infinity);
    return bound;
  }

  /** Runs the plans, as far as the budget goes, and returns those that failed. */
  async run(plans: Plan[]): Promise<Trial[]> {
    const waiting = plans
      .map((plan) => ({ plan, cost: this.costOf(plan) }))
      .filter(({ cost }) => cost < Infinity)
      .sort((a, b) => a.cost - b.cost)
      .slice(0, this.left);
    const failed: Trial[] = [];
    for (let start = 0; start < waiting.length; start += BATCH) {
      const batch = waiting
        .slice(start, start + BATCH)
        .filter(({ plan, cost }) => cost < (this.bestLike(plan)?.cost ?? Infinity));
      if (batch.length === 0) continue;
      const { shortfalls, isPlausible } = await this.problem.evaluate(batch.map(({ plan }) => plan));
      this.spent += batch.length;
      for (const [index, { plan, cost }] of batch.entries()) {
        const trial = { plan, cost, shortfall: shortfalls[index] };
        if (trial.shortfall > 0) failed.push(trial);
        if (trial.shortfall > 0 || cost >= this.boundFor(plan)) continue;
        if (isPlausible(index)) this.best.set(leversKey(plan), trial);
        else {
          this.implausible++;
          failed.push(trial);
        }
        if (index % 64 === 0) await this.checkpoint();
      }
      await this.checkpoint();
    }
    return failed;
  }
}
