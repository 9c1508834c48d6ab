import { range } from '../../../math/vectors';
import { listOf, quote } from '../../../protocol/words';
import type { Context } from '../context';
import type { Draft } from '../draft';
import { LINKS } from '../links';
import type { Sheet } from '../sheet';
import { targetsOf } from '../skill';
import { sampleFor } from '../subject';
import { figure, roughPercent } from '../wording';
import { findFormula, type Formula } from './formula';
import { targetPlot } from './plot';
import { judge, LEAST_SKILL, type Suspect, suspectOf, type Verdict } from './verdict';

const MOST_ROWS = 3000;
const MOST_SUSPECTS = 4;
/** Below this reliance a leak does no harm yet. */
const LEAST_RELIANCE = 0.1;

/** The training data is searched too: a leak is often gone from the rows that the model is later used on. */
export async function findLeaks(context: Context): Promise<Draft[]> {
  const drafts: Draft[] = [];
  for (const whole of [context.labelled.data, context.labelled.train]) {
    if (!whole) continue;
    const sheet = sampleFor(context, 'Leaks are sought in', whole, MOST_ROWS);
    const named = drafts.filter(({ severity }) => severity !== 'info').flatMap(({ columns = [] }) => columns);
    const formula = context.width <= 2 ? findFormula(context, sheet) : undefined;
    const exact = formula ? formulaLeak(context, sheet, formula) : [];
    const found = exact.length > 0 ? exact : await columnLeaks(context, sheet, named);
    drafts.push(...found.filter(({ columns = [] }) => !columns.some((name) => named.includes(name))));
  }
  return drafts;
}

async function columnLeaks(context: Context, sheet: Sheet, named: string[]): Promise<Draft[]> {
  const { fields, reliance, identifiers } = context;
  const targets = targetsOf(context, sheet);
  const suspects: Suspect[] = [];
  for (const slot of range(fields.length).filter((slot) => !identifiers.has(slot))) {
    suspects.push(suspectOf(context, sheet, slot, targets));
    await context.checkpoint();
  }
  const strength = ({ skill, gapSkill, pureShare, copyShare, gaps }: Suspect): number =>
    Math.max(
      skill * (gaps.includes(1) && context.width === 1 ? 2 : 1),
      1.7 * gapSkill,
      3 * pureShare,
      5 * copyShare,
    );
  const weight = (suspect: Suspect): number => strength(suspect) * (0.2 + reliance.ofSlot(suspect.slot));
  const chosen = suspects
    .filter((suspect) => strength(suspect) >= LEAST_SKILL)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MOST_SUSPECTS);

  const verdicts: [Suspect, Verdict][] = [];
  for (const suspect of chosen) {
    const verdict = named.includes(fields[suspect.slot].name)
      ? undefined
      : await judge(context, sheet, suspect);
    if (verdict) verdicts.push([suspect, verdict]);
  }
  // Symptoms of a disease follow from the target too. A leak stands out from the other columns.
  const soft = verdicts.filter(([, { isSoft }]) => isSoft).map(([suspect]) => suspect);
  const standsOut = (suspect: Suspect): boolean =>
    soft.length < 3 &&
    suspects.every(
      (other) =>
        other === suspect ||
        other.skill < suspect.skill * (soft.includes(other) && suspect.skill < 0.6 ? 0.6 : 1.25),
    );

  return verdicts.flatMap(([suspect, { severity, claim, isSoft, isFaint }]): Draft[] => {
    const { slot } = suspect;
    const share = reliance.ofSlot(slot);
    if (isSoft && !standsOut(suspect)) return [];
    if (isFaint && share < (severity === 'info' ? 0.5 : LEAST_RELIANCE)) return [];
    const use =
      share < LEAST_RELIANCE
        ? 'The model hardly uses it.'
        : `Shuffling it moves predictions by ${roughPercent(share)} of their spread.`;
    return [
      {
        kind: 'leakage',
        stage: severity === 'info' ? 'strong-feature' : isFaint ? 'faint-leak' : 'leak',
        severity: share < LEAST_RELIANCE ? 'info' : severity,
        size: share,
        file: sheet.file,
        columns: [fields[slot].name],
        message: `${sheet.file === 'train' ? `In ${sheet.table.name}, ` : ''}${quote(fields[slot].name)} ${claim} ${use}`,
        remedy:
          'Check whether it is known at the time of prediction. If it is recorded later, or made from the target, train again without it.',
        evidence: targetPlot(context, sheet, fields[slot], sheet.columns[slot]),
        link: LINKS.importance(context, fields[slot].name),
      },
    ];
  });
}

function formulaLeak(
  context: Context,
  sheet: Sheet,
  { terms, isPlain, isProduct, fitted, labels }: Formula,
): Draft[] {
  const { fields, reliance, study } = context;
  const slots = terms
    .map(({ name }) => fields.findIndex((field) => field.name === name))
    .filter((slot) => slot >= 0);
  if (slots.length === 0) return [];
  const columns = slots.map((slot) => fields[slot].name);
  const share = Math.max(...slots.map((slot) => reliance.ofSlot(slot)));
  const written = terms
    .map(({ name, weight }) => {
      if (isProduct)
        return `${weight > 0 ? '×' : '/'} ${name}${isPlain ? '' : `^${figure(Math.abs(weight))}`}`;
      return `${weight > 0 ? '+' : '−'} ${isPlain ? '' : `${figure(Math.abs(weight))} `}${name}`;
    })
    .join(' ')
    .replace(/^[+×] /, '')
    .replace(/^\//, '1 /');
  const isSure = terms.length === 1 || (isPlain && !isProduct);
  const sum = { name: written, isCategory: false, spell: String };
  return [
    {
      kind: 'leakage',
      stage: 'leak',
      severity: share < LEAST_RELIANCE ? 'info' : isSure ? 'error' : 'warning',
      size: 1 + share,
      file: sheet.file,
      columns,
      message: `${listOf(columns)} ${columns.length > 1 ? 'give' : 'gives'} the target away: ${quote(study.target ?? '')} follows exactly from ${written}.`,
      remedy:
        'Parts of the target are not known before it is. Train again without them or, if they are known, compute the target and use no model.',
      evidence: targetPlot(context, { ...sheet, labels }, sum, fitted),
      link: LINKS.importance(context, columns[0]),
    },
  ];
}
