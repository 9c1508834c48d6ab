import { columnOf, pickColumns } from '../../learn/columns';
import { rSquared } from '../../math/metrics';
import { mean, range } from '../../math/vectors';
import { listOf } from '../../protocol/words';
import type { Context } from './context';
import { type Draft, figure, LINKS, lossName, meansPlot, percent } from './draft';
import { harmOf } from './harmful';
import { targetsOf } from './leak-skill';
import { isAllowed, type Order, orderByThresholds, searchOrder } from './order-search';
import { constantPredictions } from './performance';
import { averaged, predictOrKeep, predictShuffled, reliancePlot } from './reliance';
import { lossesOf, pickSheet, type Sheet } from './sheet';
import { correlation, criticalScore, gainOf, rankShares } from './statistics';

const SEARCH_ROWS = 300;
const CONFIRM_ROWS = 1500;

const isUnnamed = ({ setup }: Context): boolean => setup.slots.every(({ input }) => input.width !== 1);

export async function findMappingFaults(context: Context): Promise<Draft[]> {
  const { data } = context.labelled;
  if (!data) return unconfirmedOrder(context);
  return [...(await wrongOrder(context, data)), ...noSkill(context, data)];
}

/** The columns as the training data has them, if the model goes by position and that differs. */
function trainingOrder(context: Context): Order | undefined {
  const { train, setup } = context;
  if (!train || !isUnnamed(context)) return undefined;
  const places = setup.background?.columns.map((column) => train.table.columns.indexOf(column)) ?? [];
  const order = range(places.length).sort((a, b) => places[a] - places[b]);
  return order.some((source, slot) => source !== slot) && isAllowed(context, order) ? order : undefined;
}

function orderDraft(
  context: Context,
  order: Order,
): Pick<Draft, 'kind' | 'stage' | 'topic' | 'features' | 'remedy' | 'link'> & { columns: string[] } {
  const names = context.fields.map(({ name }) => name);
  const features = isUnnamed(context) ? order.map((source) => names[source]) : undefined;
  const moved = range(order.length).filter((slot) => order[slot] !== slot);
  return {
    kind: 'mapping',
    stage: 'order',
    topic: 'order',
    columns: moved.map((slot) => names[slot]),
    features,
    remedy: features
      ? `Give the columns in the order of training, which seems to be: --features ${features.join()}`
      : `Correct the headers, or map the inputs: ${moved.map((slot) => `--map ${context.setup.slots[slot].name}=${names[order[slot]]}`).join(' ')}`,
    link: LINKS.order(context, features ? { features: features.join() } : {}),
  };
}

function unconfirmedOrder(context: Context): Draft[] {
  const order = context.study.features ? undefined : trainingOrder(context);
  if (!order) return [];
  const draft = orderDraft(context, order);
  return [
    {
      ...draft,
      severity: 'warning',
      size: 1,
      message: `The model takes its columns by position, but ${listOf(draft.columns, 6)} stand in other places than in the training data.`,
      evidence: reliancePlot(
        context,
        context.reliance,
        order.findIndex((source, slot) => source !== slot),
      ),
    },
  ];
}

async function wrongOrder(context: Context, data: Sheet): Promise<Draft[]> {
  const dealt = context.random('order').shuffle(range(data.rows.length));
  const count = Math.min(SEARCH_ROWS, dealt.length >> 1);
  const [searched, fresh] = [dealt.slice(0, count), dealt.slice(count, count + CONFIRM_ROWS)].map((places) =>
    pickSheet(data, places),
  );
  const names = context.fields.map(({ name }) => name);
  const slots = range(names.length);
  const guesses = [
    trainingOrder(context),
    slots.toReversed(),
    slots.toSorted((a, b) => (names[a] < names[b] ? -1 : 1)),
    await orderByThresholds(context, searched),
  ].filter((order) => order !== undefined);
  const order = await searchOrder(context, searched, guesses);
  const moved = slots.filter((slot) => order[slot] !== slot);
  if (moved.length === 0) return [];

  const [own, constant] = [lossesOf(fresh), lossesOf(fresh, constantPredictions(context, fresh))];
  const fixed = lossesOf(fresh, await predictOrKeep(context, fresh, pickColumns(fresh.inputs, order)));
  const gain = gainOf(own, fixed);
  if (gain.share < 0.08 || gain.score < criticalScore(1) || gainOf(constant, fixed).score < 2) return [];
  // Moving a broken column out of the way helps too, but no more than ignoring it does.
  for (const ignored of [moved, ...moved.slice(0, 20).map((slot) => [slot])]) {
    const without = gainOf(lossesOf(fresh, averaged(await predictShuffled(context, fresh, ignored))), fixed);
    if (without.share < 0.03 || without.score < 1.5) return [];
  }
  const draft = orderDraft(context, order);
  return [
    {
      ...draft,
      severity: gain.share >= 0.15 ? 'error' : 'warning',
      size: gain.share,
      message:
        `The columns seem to be in the wrong order. With ${listOf(draft.columns, 6)} in ${moved.length > 2 ? 'other' : "each other's"} places, ` +
        `the ${lossName(context)} falls from ${figure(mean(own))} to ${figure(mean(fixed))}, on rows that were not used to find that order.`,
      evidence: meansPlot(
        {
          name: 'order',
          title: 'Loss by column order',
          finding: 'Lower is better.',
          axes: ['order', lossName(context)],
        },
        [
          ['as given', own],
          ['reordered', fixed],
          ['a constant', constant],
        ],
      ),
    },
  ];
}

function noSkill(context: Context, data: Sheet): Draft[] {
  const { width, reliance, setup } = context;
  const count = data.rows.length;
  const skill = rSquared(data.labels, data.predictions).value;
  if (skill > 0.005) return [];
  const all = { count, width, cells: data.predictions };
  const agreement = mean(
    targetsOf(context, data).map((target, at) =>
      correlation(target, rankShares(columnOf(all, width === 2 ? 1 : at))),
    ),
  );
  const [own, constant] = [lossesOf(data), lossesOf(data, constantPredictions(context, data))];
  const usual = mean(lossesOf(reliance.sheet, constantPredictions(context, reliance.sheet)));
  const hasCulprit = range(setup.players.length).some((player) => {
    const { isReal, losses } = harmOf(context, player);
    return isReal && mean(losses) < 0.97 * usual;
  });
  // Predictions that rank the rows well are on the wrong scale, which other findings describe better.
  const isRelated = agreement > Math.max(0.1, 3 / Math.sqrt(count));
  const isWorse = gainOf(own, constant).score > criticalScore(1) && skill < -0.1;
  const isReversed = agreement < -Math.max(0.2, 3 / Math.sqrt(count));
  const isRoot = !hasCulprit && !isRelated;
  return [
    {
      kind: 'mapping',
      stage: isRoot ? 'no-signal' : 'no-skill',
      topic: 'constant',
      severity: isRoot && isWorse ? 'error' : 'warning',
      size: -skill,
      message:
        `The model does no better than a constant: its ${lossName(context)} is ${figure(mean(own))}, against ${figure(mean(constant))}` +
        `${isWorse && skill > -1 ? `, or ${percent(-skill)} more` : ''}.${isReversed ? ' Its predictions run against the labels.' : ''}`,
      remedy: isReversed
        ? 'Check whether the classes, or the sign of the target, are coded as in training.'
        : 'Check the order of the columns (--features), the target, that labels are on their own rows, and that the data is prepared as in training.',
      evidence: meansPlot(
        {
          name: 'constant',
          title: 'Against a constant',
          finding: 'Lower is better.',
          axes: ['prediction', lossName(context)],
        },
        [
          ['the model', own],
          ['a constant', constant],
        ],
      ),
      link: LINKS.order(context, {}),
    },
  ];
}
