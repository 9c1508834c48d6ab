import { INTERVAL_WIDTH, numberFormat } from './describe';
import { seriesOf } from '../results/measure';
import type { Plot } from '../results/plot';
import { certifierName, describeCertificate, statusOf } from '../results/stability';
import type { TrustView } from '../results/trust';
import { SHOWN } from './trust-rerun-plots';
import { percent } from '../words';

export function faithfulnessPlots({ faithfulness }: TrustView, unit: string): Plot[] {
  if (!faithfulness) return [];
  const {
    attributions: [own, greedy],
    random,
  } = faithfulness;
  const format = numberFormat(
    Math.max(
      ...[own, random]
        .flatMap(({ aopc, insertionGain }) => [aopc, insertionGain])
        .map(({ value }) => Math.abs(value)),
    ),
  );
  const plot = (name: 'deletion' | 'insertion', title: string, entry: string, finding: string): Plot => ({
    name,
    title,
    finding,
    axes: [entry, unit],
    entries: own[name].map((_, count) => count),
    series: [
      seriesOf('This explanation', own[name]),
      seriesOf('Random order', random[name]),
      ...(faithfulness.attributions.length > 1 ? [seriesOf('Greedy order', greedy[name])] : []),
    ],
  });
  const beside = (key: 'aopc' | 'insertionGain', name: string, [better, worse]: string[]): string => {
    const lead = own[key].value - random[key].value;
    return (
      `leaves the output ${format(Math.abs(lead))} ${lead < 0 ? worse : better} on average than a random order does ` +
      `(${name} ${format(own[key].value)} against ${format(random[key].value)}).`
    );
  };
  const irof =
    own.irof && random.irof
      ? ` IROF, where lower is better, is ${own.irof.value.toFixed(2)} against ${random.irof.value.toFixed(2)}.`
      : '';
  return [
    plot(
      'deletion',
      'Deletion',
      'features removed',
      `Removing features from the highest value down ${beside('aopc', 'AOPC', ['lower', 'higher'])}${irof}`,
    ),
    plot(
      'insertion',
      'Insertion',
      'features added',
      `Adding them in that order ${beside('insertionGain', 'insertion gain', ['higher', 'lower'])}`,
    ),
  ];
}

export function certificatePlot({ certificate, features }: TrustView, unit: string): Plot | undefined {
  if (!certificate) return undefined;
  const { method, alpha, rule, ranking, certified, exact, values, standardErrors } = certificate;
  const shown = ranking
    .filter((_, rank) => statusOf(certificate, rank))
    .slice(0, Math.max(SHOWN.bars, certified));
  const of = (numbers: number[]): number[] => shown.map((name) => numbers[features.indexOf(name)]);
  const basis =
    method === 'stable-lime'
      ? 'It ranks by entry to the lasso, in a neighbourhood of its own.'
      : 'This is about sampling noise alone.';
  const risk = exact ? '' : ` The chance of certifying a wrong rank is at most ${percent(alpha)}.`;
  return {
    name: 'certificate',
    title: 'Certified ranks',
    finding: `${exact ? 'Exact,' : 'Tested'} ${certifierName(method)}: ${describeCertificate(certificate, rule)}${risk} ${basis}`,
    axes: ['feature', unit],
    entries: shown.map((name) => `${name} (${statusOf(certificate, ranking.indexOf(name))})`),
    series: [
      {
        name: exact ? 'Value' : 'Value, with its 95% interval',
        values: of(values),
        reaches: of(standardErrors).map((error) => INTERVAL_WIDTH * error),
      },
    ],
  };
}
