import { rSquared } from '../../../math/metrics';
import { mapInTurns } from '../../../math/turns';
import { mean, range } from '../../../math/vectors';
import type { Plot } from '../../../protocol/results/plot';
import { countOf } from '../../../protocol/words';
import { predictBlended } from '../blend';
import { type Context, learningSlots } from '../context';
import type { Draft } from '../draft';
import { predictorsOf } from '../learner';
import { LINKS } from '../links';
import { meansPlot } from '../plots';
import { pickRuns, type Sheet } from '../sheet';
import { criticalScore, meanAt, shareScore } from '../statistics';
import { sampleFor } from '../subject';
import { roughPercent } from '../wording';
import { type Doubts, doubtsOf, FAR, isWorseInEachClass, surestRows } from './doubts';
import { floorSeverity, quartersOf } from './floor';

const POOLED_ROWS = 10_000;

/** A file's rows, which are those from `start` on among the doubts. */
interface Part {
  sheet: Sheet;
  start: number;
}

const isIn = ({ sheet, start }: Part, row: number): boolean =>
  row >= start && row < start + sheet.rows.length;

/**
 * Hard rows are often predicted wrongly, but easy ones are not, unless their labels are wrong. With two files the
 * sign is a gap between them. With one, it is a rate of errors that stops falling as predictions get surer.
 */
export async function findLabelNoise(context: Context): Promise<Draft[]> {
  const { data, train } = context.labelled;
  if (!train) {
    if (!data) return [];
    const { sheet, predictions } = await context.secondOpinion(data);
    return inOneFile(
      context,
      { sheet, start: 0 },
      doubtsOf(context, sheet.labels, predictions),
      rSquared(sheet.labels, predictions).value,
    );
  }
  const sheets = (data ? [train, data] : [train]).map((sheet) =>
    sampleFor(context, 'Wrong labels are sought in', sheet, POOLED_ROWS),
  );
  const joined = (run: (sheet: Sheet) => Float64Array): Float64Array =>
    Float64Array.from(sheets.flatMap((sheet) => [...run(sheet)]));
  const columns = await mapInTurns(context.fields, context.checkpoint, (_, slot) =>
    joined((sheet) => sheet.columns[slot]),
  );
  const labels = joined((sheet) => sheet.labels);
  const predictions = await predictBlended(
    context,
    predictorsOf(context, columns, learningSlots(context)),
    labels,
  );
  await context.checkpoint();
  const doubts = doubtsOf(context, labels, predictions);
  await context.checkpoint();
  const parts = sheets.map((sheet, at) => ({ sheet, start: at * sheets[0].rows.length }));
  const skill = rSquared(labels, predictions).value;
  const compared = parts.map((part, at) =>
    parts.length > 1 ? againstOther(context, part, parts[1 - at], doubts) : [],
  );
  const isAlike = compared.flat().length === 0;
  return parts.flatMap((part, at) =>
    compared[at].length > 0 ? compared[at] : inOneFile(context, part, doubts, skill, isAlike),
  );
}

function againstOther(context: Context, part: Part, other: Part, doubts: Doubts): Draft[] {
  const groups = surestRows(doubts, 0.6);
  const split = (rows: number[]): Float64Array[] =>
    [part, other].map((own) =>
      pickRuns(
        doubts.wrong,
        rows.filter((row) => isIn(own, row)),
      ),
    );
  if (!isWorseInEachClass(groups.map(split))) return [];

  for (const rows of [groups.flat(), ...groups]) {
    const [own, usual] = split(rows);
    const [rate, usualRate] = [mean(own), mean(usual)];
    const isClear = shareScore(rate, own.length, usualRate, usual.length) > criticalScore(2 * groups.length);
    if (!isClear || rate - usualRate < 0.015 || rate < 1.7 * usualRate) continue;
    const bars: [string, Float64Array][] = [
      [part.sheet.table.name, own],
      [other.sheet.table.name, usual],
    ];
    const claim = `${rateWords(context, rate)}, against ${roughPercent(usualRate)} in ${other.sheet.table.name}`;
    return [
      {
        ...noiseDraft(context, part, doubts, groups.flat(), claim, ratePlot('file', bars)),
        stage: 'labels',
        severity: 'warning',
        size: rate - usualRate,
      },
    ];
  }
  return [];
}

/** With `isAlike`, no file has more wrong labels than the other, so both can speak for each. */
function inOneFile(context: Context, part: Part, doubts: Doubts, skill: number, isAlike = false): Draft[] {
  const { wrong, doubt } = doubts;
  const rows = range(wrong.length).filter((row) => isIn(part, row));
  if (skill < 0.1) return [];
  if (context.width === 1) {
    const rate = meanAt(wrong, rows);
    const beyond = (least: number): Float64Array => pickRuns(doubt, rows).map((own) => Number(own > least));
    const [near, wild] = [mean(beyond(FAR / 2)), mean(beyond(3 * FAR))];
    // A natural tail thins out quickly.
    const isHeavy = rate * rows.length >= 15 && ((rate >= 0.025 && rate > 0.3 * near) || wild >= 0.01);
    if (!isHeavy && wild === 0 && !(rate >= 0.02 && rate * rows.length >= 4)) return [];
    const plot = ratePlot(
      'standard deviations',
      [FAR / 2, FAR, 3 * FAR].map((least) => [`over ${least}`, beyond(least)]),
    );
    return [
      {
        ...noiseDraft(context, part, doubts, rows, rateWords(context, rate), plot),
        stage: 'doubtful-labels',
        severity: isHeavy ? 'warning' : 'info',
        size: rate,
      },
    ];
  }

  const quarters = quartersOf(doubts, rows);
  const sure = [...quarters[0], ...quarters[1]];
  const rate = meanAt(wrong, sure);
  const floors = (isAlike && rate >= 0.05 ? [rows, range(wrong.length)] : [rows]).map((own) =>
    floorSeverity(doubts, own),
  );
  const floor = floors.includes('warning') ? 'warning' : floors.find(Boolean);
  const isFloor = floor !== undefined;
  const isStray = rate < 0.03 && sure.some((row) => wrong[row] === 1 && doubt[row] > 0.98);
  if (!isFloor && !isStray) return [];
  const names = ['surest quarter', 'second', 'third', 'least sure'];
  const plot = ratePlot(
    'rows',
    quarters.map((own, at) => [names[at], pickRuns(wrong, own)]),
  );
  const claim = `${rateWords(context, rate)}${isFloor ? ', and even the surest predictions fare little better' : ''}`;
  const listed = isFloor ? surestRows(doubts, 0.6).flat() : sure;
  return [
    {
      ...noiseDraft(context, part, doubts, listed, claim, plot),
      stage: 'doubtful-labels',
      severity: floor ?? 'info',
      size: rate,
    },
  ];
}

function rateWords({ width }: Context, rate: number): string {
  return width > 1
    ? `${roughPercent(rate)} of the rows that are easiest to predict have another label than predicted`
    : `${roughPercent(rate)} lie over ${FAR} standard deviations from what is predicted`;
}

function ratePlot(axis: string, bars: [string, Float64Array][]): Plot {
  const finding = 'Each row is predicted by a second model that never saw its label.';
  return meansPlot(
    { name: 'labels', title: 'Labels that disagree', finding, axes: [axis, 'share of rows'] },
    bars,
  );
}

function noiseDraft(
  context: Context,
  part: Part,
  { wrong, doubt }: Doubts,
  among: number[],
  claim: string,
  evidence: Plot,
): Omit<Draft, 'stage' | 'severity' | 'size'> {
  const { sheet, start } = part;
  const rows = among
    .filter((row) => wrong[row] === 1 && isIn(part, row))
    .sort((a, b) => doubt[b] - doubt[a])
    .map((row) => sheet.rows[row - start]);
  return {
    kind: 'label-noise',
    topic: sheet.file,
    file: sheet.file,
    anchor: 'rows',
    rows,
    message: `${countOf(rows.length, 'label')} in ${sheet.table.name} ${rows.length === 1 ? 'looks' : 'look'} wrong: ${claim}.`,
    remedy: `Check these rows against their source, beginning with the first. Correct or drop those that are wrong${sheet.file === 'train' ? ', and train again' : ''}.`,
    evidence,
    // Where there is a training table, its rows are the ones that the Data tab values.
    link: sheet.file === 'data' && context.train ? LINKS.row(context, rows[0]) : LINKS.values(context),
  };
}
