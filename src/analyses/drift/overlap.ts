import type { Player } from '../../games/players/players';
import type { DriftCauses, MovedColumn } from '../../protocol/results/drift';
import { percent, quote } from '../../protocol/words';
import type { Samples } from './samples';

/** With this share of a table's rows outside the other's values, a column is an identifier or a date. */
const SEPARATING_SHARE = 0.9;
/** Lesser shares that deserve a warning. A few numbers always lie beyond another sample's range. */
const NOTABLE_SHARE = { category: 0.01, number: 0.15 };
/** Rare categories are pooled before they are compared, so a column of names never seems to have moved. */
const UNMOVED_SHARE = 0.5;
const LEAST_EFFECTIVE_SHARE = 0.1;
const MOST_CLIPPED_SHARE = 0.01;
const LEAST_EFFECTIVE_ROWS = 30;

const REMEDY = 'Compare only rows that both tables could hold, merge rare values, or leave the column out.';

/** The features that tell the tables apart by themselves, and warnings about all that overlap poorly. */
export function checkColumns(
  { features, columns, tables, read, kind, target }: Samples,
  moved: MovedColumn[],
): { setAside: Player[]; warnings: string[] } {
  const setAside: Player[] = [];
  const warnings: string[] = [];
  for (const feature of features) {
    const findings = feature.slots.flatMap((slot) =>
      moved
        .filter(({ name }) => name === columns[slot].name)
        .map((column) => ({ ...column, kind: columns[slot].kind, share: Math.max(...column.outside) })),
    );
    const worst = findings.reduce((a, b) => (b.share > a.share ? b : a));
    const side = Number(worst.outside[1] >= worst.outside[0]);
    const finding =
      `Poor overlap in ${quote(worst.name)}: ${percent(worst.share)} of the rows of ${tables[side].name} ` +
      `have values outside those of ${tables[1 - side].name}.`;
    if (worst.share >= SEPARATING_SHARE) {
      setAside.push(feature);
      const fate = read.includes(feature)
        ? 'The model reads it, so it comes last and takes the change that the other columns leave unexplained.'
        : kind === 'prediction'
          ? 'It is set aside, and its effects count for the columns that it causes.'
          : `It is set aside, and its effects count for the other mechanisms, such as that of ${quote(target?.name ?? '')}.`;
      const remedy = read.includes(feature)
        ? 'retrain without it'
        : 'remove it or leave it out of --features';
      warnings.push(`${finding} ${fate} If it is a date or an identifier, ${remedy}.`);
    } else if (
      worst.share >=
      (worst.moved ? NOTABLE_SHARE[worst.kind === 'category' ? 'category' : 'number'] : UNMOVED_SHARE)
    ) {
      warnings.push(
        `${finding} What the other table would do with them is a guess, which the intervals do not cover. ${REMEDY}`,
      );
    }
  }
  return { setAside, warnings };
}

/** Columns may overlap one by one and still not together, which only the weights show. */
export function checkWeights({ mechanisms, overlap, effectiveShare, rowCounts }: DriftCauses): string[] {
  const warnings = mechanisms.flatMap((name, at) => {
    const own = overlap[at];
    if (own.effectiveShare >= LEAST_EFFECTIVE_SHARE && own.clippedShare <= MOST_CLIPPED_SHARE) return [];
    return (
      `Poor overlap in ${quote(name)}, given its causes: its weights leave an effective ${percent(own.effectiveShare)} ` +
      `of the rows, and ${percent(own.clippedShare)} were clipped. The shares may be biased. ${REMEDY}`
    );
  });
  const rows = effectiveShare * Math.min(...rowCounts);
  if (warnings.length > 0 || effectiveShare >= LEAST_EFFECTIVE_SHARE || rows >= LEAST_EFFECTIVE_ROWS)
    return warnings;
  const worst = mechanisms
    .map((name, at) => ({ name, share: overlap[at].effectiveShare }))
    .reduce((a, b) => (b.share < a.share ? b : a));
  return [
    `Poor overlap in the columns together, most of all in ${quote(worst.name)}: some weights leave an effective ` +
      `${percent(effectiveShare)} of the rows. The shares may be biased. ${REMEDY}`,
  ];
}
