import { mean, range } from '../../../math/vectors';
import { listOf } from '../../../protocol/words';
import type { Context } from '../context';
import type { Draft } from '../draft';
import { LINKS } from '../links';
import { lossPlot } from '../plots';
import { reliancePlot } from '../reliance';
import { pickSheet, type Sheet } from '../sheet';
import { sampleFor } from '../subject';
import { figure, lossName } from '../wording';
import { findNoSkill } from './no-skill';
import {
  changedColumns,
  CONFIRM_ROWS,
  isFluke,
  looksAsTrained,
  type OrderTrial,
  suitsTraining,
  tryOrder,
} from './order-doubts';
import { orderByLooks, orderByThresholds } from './order-guesses';
import { isAllowed, type Order, searchOrder } from './order-search';

const SEARCH_ROWS = 300;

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
  const train =
    context.train && sampleFor(context, 'The order of the columns is tried on', context.train, CONFIRM_ROWS);
  const looks = train && orderByLooks(context, searched, train);
  const isEvident =
    train && looks && looksAsTrained(context, train, looks) && changedColumns(context, train, looks) > 3;
  const guesses = [
    looks,
    trainingOrder(context),
    slots.toReversed(),
    slots.toSorted((a, b) => (names[a] < names[b] ? -1 : 1)),
    await orderByThresholds(context, searched),
  ].filter((order) => order !== undefined);
  const found = await searchOrder(context, searched, guesses);
  const trial = await tryOrder(context, fresh, found);
  if (
    trial &&
    !(await isFluke(context, whole, trial)) &&
    (trainingOrder(context) || (await suitsTraining(context, found)))
  )
    return confirmedOrder(context, trial);
  // Where so many columns look like others did in training, the labels need only agree.
  const plain = isEvident && (await tryOrder(context, fresh, looks));
  return plain ? confirmedOrder(context, plain) : [];
}

function confirmedOrder(context: Context, { order, moved, own, fixed, constant, gain }: OrderTrial): Draft[] {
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
      evidence: lossPlot(context, { name: 'order', title: 'Loss by column order', axis: 'order' }, [
        ['as given', own],
        ['reordered', fixed],
        ['a constant', constant],
      ]),
    },
  ];
}
