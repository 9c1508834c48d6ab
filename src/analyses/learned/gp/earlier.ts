import path from 'node:path';
import * as z from 'zod';
import { decodeWhole, readLimitedFile } from '../../../data/text/text';
import { Random } from '../../../math/random';
import type { Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import { countOf } from '../../../protocol/words';
import { explainRows } from '../../explain/explain';
import { type Inquiry, rulesFor } from '../../explain/inquiry';
import { summariseInquiry } from '../../explain/result';
import type { Job } from '../../job';
import { checkRow } from '../../setup/selection';

/** Attributions that the Shapley prior learns from. */
export interface Earlier {
  rows: Rows;
  explanations: { baseline: number; values: number[] }[];
  /** Where they come from, in words. */
  origin: string;
  sent: number;
}

const FRESH = { rows: 100, budget: 10_000 };
const FEWEST_ROWS = 10;
const REMEDY = 'Write it with attrix explain --out FILE.json';

const earlierSchema = z.object({
  analysis: z.literal('explain'),
  data: z.string(),
  game: z.string(),
  scale: z.string(),
  class: z.string().optional(),
  features: z.array(z.string()),
  rows: z.array(z.object({ row: z.int().min(0), baseline: z.number(), values: z.array(z.number()) })),
});

/** Explains a seeded sample of the rows in the usual way. */
export async function explainSome(inquiry: Inquiry, job: Job): Promise<Earlier> {
  const { question, game } = inquiry;
  const { data } = question.setup;
  const options = { ...inquiry.options, method: undefined, budget: inquiry.options.budget ?? FRESH.budget };
  const rules = await rulesFor(question, game, undefined, options, job);
  const picks = new Random(question.seed, 4).sample(data.table.rowCount, FRESH.rows);
  const { rows, exact, modelRows } = await explainRows({ ...inquiry, options, rules }, picks, job);
  return {
    rows: data.rows(picks),
    explanations: rows,
    origin: `the model's ${exact ? 'exact' : 'estimated'} attributions for ${countOf(picks.length, 'sampled row')}`,
    sent: modelRows,
  };
}

export async function readAttributions(file: string): Promise<string> {
  // A shell may have saved it in UTF-16.
  return decodeWhole(path.basename(file), await readLimitedFile(file, 'wholeText')).text;
}

/** A result of `explain` for rows of the data, or of the background file. */
export function parseAttributions(file: string, text: string, inquiry: Inquiry): Earlier {
  const name = path.basename(file);
  const earlier = earlierSchema.safeParse(parseOrNothing(text)).data;
  if (!earlier?.rows.every(({ values }) => values.length === earlier.features.length))
    throw new InputError(`${name} is no result of explain. ${REMEDY}.`);

  const summary = summariseInquiry(inquiry);
  for (const key of ['game', 'scale', 'class', 'features'] as const) {
    const [found, wanted] = [earlier[key], summary[key]].map((value) => JSON.stringify(value) ?? 'none');
    if (found === wanted) continue;
    throw new InputError(
      `${name} has the ${key} ${found}, and this question has ${wanted}. Make them the same.`,
    );
  }
  const { data, background } = inquiry.question.setup;
  const source = [data, background].find((encoded) => encoded?.table.name === earlier.data);
  if (!source)
    throw new InputError(
      `${name} explains rows of ${earlier.data}. Give that table as the data or the background.`,
    );
  const picks = earlier.rows.map(({ row }) => row);
  const count = countOf(picks.length, 'row');
  if (picks.length < FEWEST_ROWS)
    throw new InputError(`${name} explains only ${count}. The Shapley prior needs at least ${FEWEST_ROWS}.`);
  for (const row of picks) checkRow(row, source.table);
  return { rows: source.rows(picks), explanations: earlier.rows, origin: `the ${count} of ${name}`, sent: 0 };
}

function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
