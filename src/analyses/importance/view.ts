import * as z from 'zod';
import type { Table } from '../../data/table';
import { InputError } from '../../protocol/errors';
import type { FeaturesView, ImportanceResult } from '../../protocol/results/importance';
import {
  IMPORTANCE_CHOICES,
  possibleChoices,
  USUAL_CHOICES,
} from '../../protocol/options/importance-choices';
import type { Study } from '../../protocol/options/options';
import type { Asked } from '../../protocol/messages/requests';
import { type Job, type Offer, withoutProgress } from '../job';
import { type Loader, stampsOf } from '../setup/loader';
import { findGaps } from './gaps';
import { importance } from './importance';
import { sketchedImportance } from './sketch';

const wishSchema = z.array(z.string()).catch(USUAL_CHOICES);

/** Finished results, so that adding a method does not repeat the others. They go when their table does. */
const finished = new WeakMap<Table, Map<string, ImportanceResult>>();

/** The wished-for methods, side by side. One that refuses does not stop the others. */
export async function featuresView(
  { study, wish }: Asked,
  loader: Loader,
  job: Job,
  offer?: Offer<FeaturesView>,
): Promise<FeaturesView> {
  if (study.target === undefined) {
    throw new InputError('Importance is measured against labels. Choose the target in Setup.');
  }
  const wished = wishSchema.parse(wish);
  const choices = possibleChoices(study).filter((key) => wished.includes(key));
  const table = await loader.table(study.data, study);
  const known = finished.get(table) ?? new Map<string, ImportanceResult>();
  finished.set(table, known);
  const stamps = await stampsOf(study);

  const results: FeaturesView['results'] = [];
  const problems: FeaturesView['problems'] = [];
  const view = (running: FeaturesView['results'] = []): FeaturesView => ({
    choices,
    results: [...results, ...running],
    problems,
    gaps: findGaps(results),
  });
  const measure = offer ? sketchedImportance : importance;
  const studies = choices.map((choice) => studyFor(study, choice));
  const keys = studies.map((asked) => JSON.stringify([stamps, asked]));
  for (const [at, choice] of choices.entries()) {
    job.progress(at, choices.length);
    try {
      if (!known.has(keys[at]) && results.length > 0) offer?.(view, true);
      const result =
        known.get(keys[at]) ??
        (await measure(studies[at], loader, withoutProgress(job), (partial, isMilestone) =>
          offer?.(() => view([{ ...partial(), choice }]), isMilestone),
        ));
      known.set(keys[at], result);
      results.push({ ...result, choice });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ choice, message: error.message });
    }
  }
  if (results.length === 0 && problems.length > 0) throw new InputError(problems[0].message);
  return view();
}

/** The choice names its own game, and so that of the other tabs does not count. */
function studyFor(study: Study, choice: string): Study {
  const options = { ...study.options, game: undefined, asymmetric: undefined, outcome: undefined };
  return { ...study, options: { ...options, ...IMPORTANCE_CHOICES[choice].options } };
}
