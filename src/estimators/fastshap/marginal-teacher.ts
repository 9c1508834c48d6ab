import { type MarginalInputs, marginalGame } from '../../games/marginal';
import type { Teacher } from '../../learn/amortised/examples';
import type { Random } from '../../math/random';
import { mean, range } from '../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import { runPlans } from '../plans';
import { drawPlan, permutationCost, permutationDesign } from '../shapley/design';

/** The model rows that go into learning what each background row contributes, if it has few enough. */
const PILOT = { rows: 100_000, anchors: 16 };

/**
 * The marginal game at one model row for each coalition: a pair of coalitions meets one background row, and not all.
 * Most of the noise in that is the row's own effect through the absent players, which is taken off again.
 */
export async function marginalTeacher(
  inputs: MarginalInputs,
  random: Random,
  checkpoint: () => Promise<void>,
): Promise<Teacher> {
  const { score, owners, playerCount, background } = inputs;
  const { width } = background;
  const baseline = mean(inputs.backgroundScores);
  const effects = await backgroundEffects(inputs, random, checkpoint);
  const order = random.shuffle(range(background.count));

  const gains = async (rows: Rows, masks: Uint8Array, own: Random): Promise<Float64Array> => {
    const mixed = emptyRows(masks.length / playerCount, width);
    const offsets = new Float64Array(mixed.count).fill(baseline);
    const each = mixed.count / rows.count;
    for (let row = 0, index = 0; row < rows.count; row++) {
      const first = own.below(order.length);
      for (let at = 0; at < each; at++, index++) {
        const part = order[(first + (at >> 1)) % order.length];
        for (let column = 0; column < width; column++) {
          mixed.cells[index * width + column] = masks[index * playerCount + owners[column]]
            ? rows.cells[row * width + column]
            : background.cells[part * width + column];
        }
        for (let player = 0; player < playerCount; player++)
          offsets[index] += (1 - masks[index * playerCount + player]) * effects[part * playerCount + player];
      }
    }
    return (await score(mixed)).map((worth, index) => worth - offsets[index]);
  };
  return { gains, totals: async (rows) => (await score(rows)).map((worth) => worth - baseline) };
}

/** Rough Shapley values of each background row. Each player's have a mean of exactly 0, so they bias nothing. */
async function backgroundEffects(
  inputs: MarginalInputs,
  random: Random,
  checkpoint: () => Promise<void>,
): Promise<Float64Array> {
  const { playerCount, background } = inputs;
  const effects = new Float64Array(background.count * playerCount);
  const affordable = Math.floor(PILOT.rows / (background.count * permutationCost(playerCount)));
  const anchors = random.sample(background.count, Math.max(1, Math.min(PILOT.anchors, affordable)));
  const design = permutationDesign(playerCount);
  for (const anchor of anchors) {
    // A row's values against another are minus the other's against it, so one game serves all background rows.
    const game = await marginalGame(inputs, pickRows(background, [anchor]));
    const plans = range(background.count).map((part) =>
      drawPlan(game, part, range(playerCount), design, random, (seated, values) =>
        seated.forEach(
          (player, seat) => (effects[part * playerCount + player] -= values[seat] / anchors.length),
        ),
      ),
    );
    await runPlans(game, plans, checkpoint);
  }
  const means = range(playerCount).map((player) =>
    mean(range(background.count).map((part) => effects[part * playerCount + player])),
  );
  return effects.map((effect, at) => effect - means[at % playerCount]);
}
