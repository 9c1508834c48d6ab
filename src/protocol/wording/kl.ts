import { INTERVAL_WIDTH, numberFormat } from './describe';
import type { InclusionResult, Ranking } from '../results/kl';
import { seriesOf } from '../results/measure';
import type { Plot } from '../results/plot';
import { countOf, percent } from '../words';

const format = numberFormat(1, 4);
const points = (share: number): string => `${(100 * share).toFixed(1)} points`;

/** More curves than these would hide each other. The table has all. */
const DRAWN = ['shap-s-true', 'shap-s-predicted', 'shap-kl', 'study-predicted', 'study'];
/** These are yardsticks, and no explanations. */
const YARDSTICKS = ['optimal', 'greedy', 'fixed', 'random'];

const areaOf = ({ iauc }: Ranking): number => iauc.value;
const isHonest = ({ dependsOn }: Ranking): boolean => dependsOn !== 'true-label';

export function leakageSentence({ rankings }: InclusionResult): string {
  const [worst] = rankings
    .filter(({ leakage }) => leakage.isClear)
    .sort((a, b) => b.leakage.value - a.leakage.value);
  if (!worst) return 'No ranking clearly predicts the label better from a few features than all features do.';
  const { title, leakage } = worst;
  const cause = isHonest(worst)
    ? 'This ranking never sees the label, so the fault lies with the model or the judge.'
    : 'Explaining the true label leaks it, so explain the predicted class, or use SHAP-KL.';
  return `By ${title}, the top ${countOf(leakage.size, 'feature')} ${leakage.size === 1 ? 'predicts' : 'predict'} the label ${format(leakage.value)} nats better than all features do. ${cause}`;
}

function choiceSentence({ rankings }: InclusionResult): string {
  const [best] = rankings
    .filter((ranking) => isHonest(ranking) && !YARDSTICKS.includes(ranking.key))
    .sort((a, b) => areaOf(b) - areaOf(a));
  const { value, standardError } = best.lead;
  const lead =
    best.key === 'shap-kl'
      ? ''
      : value > INTERVAL_WIDTH * standardError
        ? `, ${format(value)} ± ${format(INTERVAL_WIDTH * standardError)} above SHAP-KL`
        : ', though not clearly above SHAP-KL';
  return `Of the explanations that do not see the label, the highest is ${best.title}${lead}. Those that see it cannot be compared.`;
}

function confidenceSentence({ rankings }: InclusionResult): string {
  const [worst] = rankings
    .filter((ranking) => isHonest(ranking) && ranking.overconfidence.isClear)
    .sort((a, b) => b.overconfidence.value - a.overconfidence.value);
  if (!worst) return 'No ranking clearly makes the predicted class look surer than it is.';
  const { value, size, rowShare } = worst.overconfidence;
  return `By ${worst.title}, the predicted class looks ${points(value)} surer from the top ${countOf(size, 'feature')} than from all, and surer in ${percent(rowShare)} of the rows. Top features leave out the evidence against it.`;
}

export function inclusionPlots(result: InclusionResult): Plot[] {
  const { rankings } = result;
  const drawn = rankings.filter(({ key }) => DRAWN.includes(key));
  const sizes = rankings[0].curve.map((_, size) => size);
  const end = rankings[0].curve.at(-1)!.value;
  const ranked = rankings
    .filter((ranking) => isHonest(ranking) && ranking.key !== 'shap-kl')
    .sort((a, b) => areaOf(b) - areaOf(a));
  return [
    {
      name: 'inclusion',
      title: 'Inclusion curves',
      finding:
        'An honest curve climbs to the line of all features. One that rises above it has used the label.',
      axes: ['Top features known', 'log-likelihood'],
      entries: sizes,
      series: [
        ...drawn.map(({ title, curve }) => seriesOf(title, curve)),
        { name: 'All features', values: sizes.map(() => end) },
      ],
    },
    {
      name: 'iauc',
      title: 'Which ranking keeps most of the prediction',
      finding: choiceSentence(result),
      axes: ['Ranking', "iAUC less SHAP-KL's"],
      entries: ranked.map(({ title }) => title),
      series: [
        seriesOf(
          'iAUC',
          ranked.map(({ lead }) => lead),
        ),
      ],
    },
    {
      name: 'overconfidence',
      title: 'Overconfidence',
      finding: confidenceSentence(result),
      axes: ['Top features known', 'excess probability'],
      entries: sizes,
      series: drawn.map(({ title, confidence }) => ({ name: title, values: confidence })),
    },
  ];
}

export function rankingTable({ rankings }: InclusionResult): { header: string[]; rows: string[][] } {
  const excess = ({ value, isClear }: Ranking['leakage']): string => (isClear ? format(value) : 'none clear');
  return {
    header: ['Ranking', 'iAUC', '±', 'Leakage', 'Overconfident'],
    rows: rankings.map(({ title, iauc, leakage, overconfidence }) => [
      title,
      format(iauc.value),
      format(INTERVAL_WIDTH * iauc.standardError),
      excess(leakage),
      excess(overconfidence),
    ]),
  };
}

export function inclusionMethod({ rows, coalitions, exact, seed }: InclusionResult): string {
  return (
    `Curves of ${countOf(rows.length, 'labelled row')}. SHAP-S and SHAP-KL rest on ${exact ? 'all' : 'a sample of'} ${countOf(coalitions, 'coalition')}. ` +
    `iAUC is the mean of a curve from one feature to all; ± is a 95% interval over rows. Leakage counts as clear above both its simultaneous interval and SHAP-KL's. Seed ${seed}.`
  );
}
