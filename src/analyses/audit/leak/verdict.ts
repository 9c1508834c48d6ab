import { rSquared } from '../../../math/metrics';
import { sum } from '../../../math/vectors';
import type { Severity } from '../../../protocol/results/audit';
import { quote } from '../../../protocol/words';
import type { Context } from '../context';
import { pickSheet, placesWhere, type Sheet } from '../sheet';
import { skillAlone } from '../skill';
import { shareOf, tally } from '../statistics';
import { roughPercent } from '../wording';
import { askTheRest, directionOf, type Rest } from './echo';
import { isClassCode, type PureGroup, pureGroups } from './states';

/** A column, with how much of the target it explains alone. */
export interface Suspect {
  slot: number;
  skill: number;
  /** By whether it is missing, or holds the value that stands for that. */
  gapSkill: number;
  gaps: Float64Array;
  pure: PureGroup[];
  /** The share of a constant prediction's errors that lie in the pure groups. */
  pureShare: number;
  /** The share of rows in which it equals the label, beyond chance. */
  copyShare: number;
}

export interface Verdict {
  severity: Severity;
  /** Follows the column's name. */
  claim: string;
  /** It rests on the direction alone, which measurements of a class would pass too. */
  isSoft?: boolean;
  /** A real feature could well look so, so other faults rank before it. */
  isFaint?: boolean;
}

export const LEAST_SKILL = 0.25;
/** In fewer rows, to find no ties to the other features says little, unless both know much of the target. */
const LEAST_FOR_FAINT = 400;

export function suspectOf(context: Context, sheet: Sheet, slot: number, targets: Float64Array[]): Suspect {
  const { labels } = sheet;
  const values = sheet.columns[slot];
  const counts = tally(values);
  const [[commonest]] = counts;
  const filler =
    counts.has(NaN) || counts.size < 10 || (counts.get(commonest) ?? 0) < values.length / 5 ? NaN : commonest;
  const gaps = values.map((value) => Number(Object.is(value, filler)));
  const labelCounts = tally(labels);
  const pure = context.width > 1 ? pureGroups(context, sheet, values) : [];
  const missed = (label: number): number => 1 - (labelCounts.get(label) ?? 0) / labels.length;
  const byChance =
    sum([...counts].map(([value, count]) => count * (labelCounts.get(value) ?? 0))) / labels.length ** 2;
  // Zeros on both sides are no copy, and small counts agree often by nature.
  const [[usualLabel]] = labelCounts;
  const copies = shareOf(values, (value, row) => value === labels[row] && value !== usualLabel);
  const isComparable = context.width === 1 && !context.fields[slot].isCategory && copies > 8 * byChance;
  return {
    slot,
    skill: skillAlone(context, sheet, values, context.fields[slot].isCategory, targets),
    gapSkill: counts.has(filler) ? skillAlone(context, sheet, gaps, true, targets) : 0,
    gaps,
    pure,
    pureShare: sum(pure.map(({ label, places }) => places.length * missed(label))) / sum(labels.map(missed)),
    copyShare: isComparable && copies * labels.length >= 10 ? copies - byChance : 0,
  };
}

export async function judge(context: Context, sheet: Sheet, suspect: Suspect): Promise<Verdict | undefined> {
  const { slot, skill, gapSkill, gaps, copyShare } = suspect;
  const values = sheet.columns[slot];
  const { isCategory } = context.fields[slot];
  const isClassifier = context.width > 1;
  if (copyShare >= 0.05)
    return {
      severity: 'error',
      claim: `equals the target in ${roughPercent(shareOf(values, (value, row) => value === sheet.labels[row]))} of rows.`,
    };

  const rest = await askTheRest(context, sheet, slot);
  const against = (own: number): string =>
    `explains ${roughPercent(own)} of the target, and all other features together ${roughPercent(rest.skill)}.`;
  const echo =
    'Among rows with the same label it is unrelated to them, as a consequence of the target would be.';
  const filler = values[gaps.indexOf(1)];
  if (gapSkill >= (Number.isNaN(filler) ? 0.15 : LEAST_SKILL) && gapSkill >= 0.7 * skill) {
    const direction = await directionOf(context, sheet, gaps, true, rest);
    const state = Number.isNaN(filler) ? 'missing' : context.fields[slot].spell(filler);
    const isTelling =
      direction === 'cause'
        ? Number.isNaN(filler) && gapSkill >= 0.6 && rest.skill < gapSkill
        : direction === 'echo' || gapSkill >= 0.8;
    if (isTelling)
      return {
        severity: gapSkill >= 0.6 ? 'error' : 'warning',
        claim: `gives the target away by being ${state}: that alone ${against(gapSkill)}`,
      };
  }

  const gives = `gives the target away: alone it ${against(skill)}`;
  if (isClassifier && skill >= 0.97 && rest.skill < 0.85) return { severity: 'error', claim: gives };
  const direction =
    skill >= LEAST_SKILL ? await directionOf(context, sheet, values, isCategory, rest) : undefined;
  const isCopy = !isClassifier && !isCategory && rSquared(sheet.labels, values).value >= 0.9;
  // Measurements of well-parted classes, such as a petal's width, follow from the class as a leak does.
  const mayBeMeasured = isClassifier && skill < 0.995 && !isCategory && !isClassCode(context, sheet, values);
  const pure = pureVerdict(context, sheet, suspect, rest);
  if (direction === 'echo' && (!pure || skill >= (pure.severity === 'error' ? 0.9 : 0.6))) {
    const [isSure, isFaint] = [skill >= 0.75 && !(mayBeMeasured && rest.skill >= 0.8), skill < 0.6];
    const isHint =
      isFaint && sheet.rows.length < LEAST_FOR_FAINT && sheet.rows.length * skill * rest.skill < 80;
    return {
      severity: isSure ? 'error' : isHint ? 'info' : 'warning',
      isFaint,
      claim: `${isSure ? gives : `${isHint ? 'may leak' : 'probably leaks'} the target: alone it ${against(skill)}`} ${echo}`,
      isSoft: skill < 0.9,
    };
  }
  if (pure) return pure;
  if (direction === 'unclear' && skill >= 0.85)
    return { severity: isCopy || (isClassifier && !mayBeMeasured) ? 'error' : 'warning', claim: gives };
  if (direction === 'alone' && (isCopy || (isClassifier && skill >= 0.85)))
    return { severity: 'warning', claim: gives };
  if (isClassifier && skill >= 0.85 && rest.skill > 0.1 && rest.skill < 0.7)
    return { severity: 'warning', claim: gives };
  if (!isClassifier && skill >= 0.5 && isPart(sheet, values))
    return {
      severity: 'warning',
      claim: `looks like a part of the target: it comes close to it but never exceeds it, and alone it ${against(skill)}`,
    };
  if (!isClassifier && (await echoesWhereFilled(context, sheet, suspect)))
    return {
      severity: 'error',
      claim: `gives the target away in the ${roughPercent(shareOf(gaps, (gap) => gap === 0))} of rows where it is filled in. ${echo}`,
    };
  if (skill < 0.8 || rest.skill > skill - 0.1) return undefined;
  return {
    severity: 'info',
    claim: `alone ${against(skill)} Nothing else marks it as a leak, so it may just be a strong feature.`,
  };
}

/** A leak in only some rows: a state that is never wrong, even where the other features expect something else. */
function pureVerdict(
  { fields, classes, width }: Context,
  sheet: Sheet,
  { slot, pure, pureShare }: Suspect,
  rest: Rest,
): Verdict | undefined {
  if (pureShare < 0.08 || rest.skill > 0.8) return undefined;
  const doubt = (place: number): number => 1 - rest.predictions[place * width + sheet.labels[place]];
  const surprise = sum(pure.flatMap(({ places }) => places.map(doubt)));
  if (surprise < 12 || surprise < 0.08 * sum(sheet.labels.map((_, place) => doubt(place)))) return undefined;
  const [[majority]] = tally(sheet.labels);
  const isSure = new Set(pure.map(({ label }) => label)).size > 1;
  // That some rows are safe from a rare event is common.
  if (!isSure && pure.every(({ label, value }) => label === majority && !Number.isNaN(value)))
    return undefined;
  // A copy of the target has a filler or two besides. A real category, such as a role in a family, has more states.
  const states = [...tally(sheet.columns[slot]).values()].filter(
    (count) => count >= 0.02 * sheet.rows.length,
  );
  const isFaint = pure.every(({ value }) => value !== undefined) && states.length - pure.length > 2;
  const cases = pure.slice(0, 3).map(({ value, label, places }) => {
    const state =
      value === undefined
        ? 'has one of its rarer values'
        : `is ${Number.isNaN(value) ? 'missing' : quote(fields[slot].spell(value))}`;
    return `where it ${state} (${roughPercent(places.length / sheet.rows.length)} of rows), the class is all but always ${quote(classes[label])}`;
  });
  return {
    severity: isSure && !isFaint ? 'error' : 'warning',
    isFaint,
    claim: `gives the target away in some rows, whatever the other features say: ${cases.join('; ')}.`,
  };
}

function isPart({ labels }: Sheet, values: Float64Array): boolean {
  const isWithin = values.every((value, row) => !(value < 0 || value > labels[row]));
  return isWithin && shareOf(values, (value, row) => value > 0.9 * labels[row]) > 0.01;
}

async function echoesWhereFilled(context: Context, whole: Sheet, { slot, gaps }: Suspect): Promise<boolean> {
  const sheet = pickSheet(
    whole,
    placesWhere(whole, (place) => gaps[place] === 0),
  );
  if (sheet === whole || sheet.rows.length < 60) return false;
  const [values, { isCategory }] = [sheet.columns[slot], context.fields[slot]];
  if (skillAlone(context, sheet, values, isCategory) < 0.8) return false;
  const direction = await directionOf(
    context,
    sheet,
    values,
    isCategory,
    await askTheRest(context, sheet, slot),
  );
  return direction === 'echo' || direction === 'unclear';
}
