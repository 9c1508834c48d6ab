import { pickColumns } from '../../learn/columns';
import { rSquared } from '../../math/metrics';
import { sortPresent } from '../../math/quantiles';
import { mean, range } from '../../math/vectors';
import { listOf } from '../../protocol/words';
import type { Context } from './context';
import { type Draft, figure, LINKS, lossName, meansPlot } from './draft';
import { harmOf } from './harmful';
import { agreementOf, findNoSkill } from './no-skill';
import { isAllowed, type Order, orderByThresholds, searchOrder } from './order-search';
import { constantPredictions } from './performance';
import { averaged, predictOrKeep, predictShuffled, reliancePlot } from './reliance';
import { lossesOf, pickSheet, type Sheet } from './sheet';
import { chanceGap, criticalScore, gainOf, largestGap } from './statistics';
import { sampleFor } from './subject';

const SEARCH_ROWS = 300;
const CONFIRM_ROWS = 1500;

const isUnnamed = ({ setup }: Context): boolean => setup.slots.every(({ input }) => input.width !== 1);

export async function findMappingFaults(context: Context): Promise<Draft[]> {
  const { data } = context.labelled;
  if (!data) return unconfirmedOrder(context);
  return [...(await wrongOrder(context, data)), ...(await findNoSkill(context, data))];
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

async function wrongOrder(context: Context, whole: Sheet): Promise<Draft[]> {
  const data = sampleFor(context, 'The order of the columns is tried on', whole, SEARCH_ROWS + CONFIRM_ROWS);
  const dealt = context.random('order').shuffle(range(data.rows.length));
  const count = Math.min(SEARCH_ROWS, dealt.length >> 1);
  const [searched, fresh] = [dealt.slice(0, count), dealt.slice(count)].map((places) =>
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
  const predictions = await predictOrKeep(context, fresh, pickColumns(fresh.inputs, order));
  const fixed = lossesOf(fresh, predictions);
  // A wrong order can offset a bias, but it cannot rank the rows better.
  const [was, is] = [fresh, { ...fresh, predictions }].map((sheet) => 1 - agreementOf(context, sheet).value);
  if (is > 0.9 * was) return [];
  const gain = gainOf(own, fixed);
  if (gain.share < 0.08 || gain.score < criticalScore(1) || gainOf(constant, fixed).score < 2) return [];
  // A large share of next to no loss does not matter.
  if (mean(own) - mean(fixed) < 0.02 * mean(constant)) return [];
  if (!(await suitsTraining(context, order))) return [];
  // Among so many orders, one gives even a model without skill a little.
  const { sheet, predictions: rival } = await context.secondOpinion(whole);
  const reached = rSquared(fresh.labels, predictions).value / rSquared(sheet.labels, rival).value;
  if (reached > 0 && reached < 0.5 && mean(own) > mean(constant)) return [];
  // Moving a broken column out of the way helps too, but no more than ignoring it does.
  const harmful = context.setup.players.filter((_, player) => harmOf(context, player).isReal);
  for (const ignored of [
    moved,
    ...harmful.map((player) => player.slots),
    ...moved.slice(0, 20).map((slot) => [slot]),
  ]) {
    const without = gainOf(lossesOf(fresh, averaged(await predictShuffled(context, fresh, ignored))), fixed);
    if (without.share < 0.03 || without.score < 1.5) return [];
  }
  const draft = orderDraft(context, order);
  return [
    {
      ...draft,
      severity: gain.share >= 0.15 ? 'error' : 'warning',
      size: gain.share,
      gain: gain.share,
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

/** Either each moved column looks as its new place did in training, or the training rows need that order too. */
async function suitsTraining(context: Context, order: Order): Promise<boolean> {
  const { data, labelled } = context;
  if (!labelled.train || trainingOrder(context)) return true;
  const train = sampleFor(context, 'The order of the columns is tried on', labelled.train, CONFIRM_ROWS);
  const looksAlike = order.every((source, slot) => {
    const [before, now] = [sortPresent(train.columns[slot]), sortPresent(data.columns[source])];
    return source === slot || largestGap(before, now) < Math.max(0.15, chanceGap(before, now, order.length));
  });
  if (looksAlike) return true;
  const predictions = await predictOrKeep(context, train, pickColumns(train.inputs, order));
  return gainOf(lossesOf(train), lossesOf(train, predictions)).share > 0;
}
