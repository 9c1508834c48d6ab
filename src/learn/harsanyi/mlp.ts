import { range } from '../../math/vectors';
import type { HarsanyiOptions } from '../../protocol/options/harsanyi';
import { concat, oneHot, take } from '../network/operations';
import { constant, type Tensor } from '../network/tensor';
import type { Parameter, Weights } from '../network/weights';
import { type Gate, gateOf, type HarsanyiNet, selectChildren, STEEPNESS } from './unit';

export interface MlpLayout {
  playerCount: number;
  /** The player that each input belongs to. A player is one child, with all its inputs. */
  owners: number[];
  blocks: number;
  units: number;
  children: NonNullable<HarsanyiOptions['children']>;
  gate: Gate;
  outputCount: number;
}

interface Block {
  /** The first layer that holds its candidates: 0 for the players, and then one for each block. */
  from: number;
  scores: Parameter;
  links: Parameter;
}

/** The paper's γ. Its 100 is nearly the strict test, and learned no better. */
const SHARPNESS = 5;

/** The Harsanyi-MLP. Its outputs are 0 when all players are absent. */
export function harsanyiMlp(weights: Weights, layout: MlpLayout): HarsanyiNet {
  const { playerCount, owners, units, outputCount } = layout;
  const blocks = range(layout.blocks).map((block) => addBlock(weights, layout, block));
  const readout = weights.normal('readout', [outputCount, blocks.length * units], 0.03 / Math.sqrt(units));
  const membership = oneHot(constant(owners), playerCount);

  return {
    read(inputs, mask) {
      const signals = [mask ? inputs.mul(take(mask, owners)) : inputs];
      const sizes = [signals[0].abs().matmul(membership)];
      for (const { from, scores, links } of blocks) {
        const chosen = selectChildren(scores);
        const below = concat(signals.slice(from));
        const spread = from > 0 ? chosen : ownerMatrix(layout, scores.shape[0]).matmul(chosen);
        const gate = gateOf(layout.gate, concat(sizes.slice(from)).mul(SHARPNESS), (each) =>
          each.matmul(chosen),
        );
        const block = below.matmul(links.mul(spread)).relu().mul(gate);
        signals.push(block);
        sizes.push(block);
      }
      const all = concat(signals.slice(1));
      return {
        outputs: all.matmul(readout.transpose()),
        effects: all.reshape([-1, 1, all.width]).mul(readout),
      };
    },
    children: () =>
      blocks.flatMap(({ from, scores }) => {
        const first = from === 0 ? 0 : playerCount + (from - 1) * units;
        return range(units).map((unit) =>
          range(scores.shape[0])
            .filter((candidate) => scores.values[candidate * units + unit] > 0)
            .map((candidate) => first + candidate),
        );
      }),
  };
}

function addBlock(weights: Weights, layout: MlpLayout, block: number): Block {
  const { playerCount, owners, units } = layout;
  const from = layout.children === 'earlier' ? 0 : block;
  const lowerUnits = from === 0 ? block * units : units;
  const candidates = lowerUnits + (from === 0 ? playerCount : 0);
  // The paper's ten children are all active once in a thousand rows, so its deep blocks start dead and stay so.
  const first = range(units).map((unit) =>
    block === 0 && unit < units / 2 ? [unit % playerCount] : weights.random.sample(candidates, 2),
  );
  return {
    from,
    scores: weights.add(
      `block${block}.scores`,
      [candidates, units],
      (at) => (first[at % units].includes(Math.floor(at / units)) ? 1 : -1) / STEEPNESS,
    ),
    links: weights.normal(
      `block${block}.links`,
      [lowerUnits + (from === 0 ? owners.length : 0), units],
      block === 0 ? 0.2 : 0.7,
    ),
  };
}

/** Spreads a choice among the players and lower units over the players' inputs and those units. */
function ownerMatrix({ owners, playerCount }: MlpLayout, candidates: number): Tensor {
  return oneHot(constant([...owners, ...range(candidates).slice(playerCount)]), candidates);
}
