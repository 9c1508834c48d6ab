import { type AuditResult, type Finding, inBrief } from '../results/audit';
import { INTERVAL_WIDTH, numberFormat } from './describe';
import { predictionText } from './prediction';
import type { RequestName, ResultOf } from '../messages/requests';
import { countOf, listOf } from '../words';

/** Named numbers, such as each feature's attribution. */
interface Numbers {
  features: string[];
  values: number[];
  standardErrors: number[];
}

const MOST_NAMED = 3;

type Comparer<Name extends RequestName> = (before: ResultOf<Name>, after: ResultOf<Name>) => string[];

const COMPARERS: { [Name in RequestName]?: Comparer<Name> } = {
  row: (before, after) => [
    ...wentFrom('The prediction', predictionText(before), predictionText(after)),
    ...largestMoves(
      'The attribution',
      { ...before.summary, ...before.explanation },
      { ...after.summary, ...after.explanation },
    ),
  ],
  manyRows: (before, after) =>
    largestMoves(
      'The mean importance',
      { ...before.summary, ...before.importance },
      { ...after.summary, ...after.importance },
    ),
  importance: (before, after) =>
    after.results.flatMap((result) => {
      const earlier = before.results.find(({ choice }) => choice === result.choice);
      return earlier ? largestMoves(result.title, earlier, result, 1) : [];
    }),
  audit: compareAudits,
};

/** How a result differs from the one before its files changed. Undefined where no comparison is made. */
export function describeMoves<Name extends RequestName>(
  name: Name,
  before: ResultOf<Name>,
  after: ResultOf<Name>,
): string[] | undefined {
  return COMPARERS[name]?.(before, after);
}

function compareAudits(before: AuditResult, after: AuditResult): string[] {
  const only = (some: Finding[], others: Finding[]): string[] =>
    some.filter(({ id }) => !others.some((other) => other.id === id)).map(inBrief);
  const changes = { New: only(after.findings, before.findings), Gone: only(before.findings, after.findings) };
  return [
    ...Object.entries(changes).flatMap(([word, names]) =>
      names.length ? `${word}: ${names.join(', ')}.` : [],
    ),
    ...after.metrics.flatMap(({ name, title, value }) =>
      moved(title, before.metrics.find((metric) => metric.name === name)?.value ?? value, value),
    ),
  ];
}

/** The moves that exceed both results' sampling error, the largest first. */
function largestMoves(noun: string, before: Numbers, after: Numbers, most = MOST_NAMED): string[] {
  const scale = [...before.values, ...after.values].reduce((top, value) => Math.max(top, Math.abs(value)), 0);
  const moves = after.features
    .map((name, at) => ({ name, at, was: before.features.indexOf(name) }))
    .filter(({ was }) => was >= 0)
    .map(({ name, at, was }) => ({
      size: Math.abs(after.values[at] - before.values[was]),
      noise: INTERVAL_WIDTH * Math.hypot(after.standardErrors[at], before.standardErrors[was]),
      sentences: moved(`${noun} of ${name}`, before.values[was], after.values[at], scale),
    }))
    .filter(({ size, noise, sentences }) => size > noise && sentences.length > 0)
    .sort((a, b) => b.size - a.size);
  const added = after.features.filter((name) => !before.features.includes(name));
  const removed = before.features.filter((name) => !after.features.includes(name));
  return [
    ...(added.length > 0 ? [`New: ${listOf(added, 5)}.`] : []),
    ...(removed.length > 0 ? [`Gone: ${listOf(removed, 5)}.`] : []),
    ...moves.slice(0, most).flatMap(({ sentences }) => sentences),
    ...(moves.length > most && most > 1
      ? [`${countOf(moves.length - most, 'other feature')} moved less.`]
      : []),
  ];
}

function moved(
  subject: string,
  from: number,
  to: number,
  scale = Math.max(Math.abs(from), Math.abs(to)),
): string[] {
  const format = numberFormat(scale);
  return wentFrom(subject, format(from), format(to));
}

/** Nothing, if the two read the same. */
function wentFrom(subject: string, from: string, to: string): string[] {
  return from === to ? [] : [`${subject} went from ${from} to ${to}.`];
}
