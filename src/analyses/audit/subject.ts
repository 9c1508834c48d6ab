import { cellText, findColumn } from '../../data/table';
import { columnOf } from '../../learn/columns';
import { hashText, Random } from '../../math/random';
import { range } from '../../math/vectors';
import type { Encoded } from '../../models/encode';
import { type Rows, sliceRows } from '../../models/rows';
import type { Study } from '../../protocol/options/options';
import { countOf, quote } from '../../protocol/words';
import { checkFinite } from '../setup/finite';
import type { Job } from '../job';
import { readLabels } from '../setup/labels';
import type { Loader } from '../setup/loader';
import { chooseOutput } from '../setup/quantity';
import type { Setup } from '../setup/setup';
import { suggestTarget } from '../setup/suggest-target';
import { pickSheet, type Sheet, withLabels } from './sheet';

/** One of the model's slots, by the column that fills it. */
export interface Field {
  name: string;
  isCategory: boolean;
  /** A value as the files spell it. */
  spell(value: number): string;
}

/** What is audited. */
export interface Subject {
  /** With the target, also where that was inferred. */
  study: Study;
  setup: Setup;
  fields: Field[];
  /** Empty for a regression. */
  classes: string[];
  /** How many numbers a prediction has. */
  width: number;
  data: Sheet;
  train?: Sheet;
  /** The rows that have labels, of each file that has enough to test anything. */
  labelled: { data?: Sheet; train?: Sheet };
  notes: Set<string>;
  predict(rows: Rows): Promise<Float64Array>;
  /** Each purpose has its own stream, so that no check changes the draws of another. */
  random(purpose: string): Random;
  checkpoint: Job['checkpoint'];
}

export const LEAST_ROWS = 30;
const CHUNK_ROWS = 4096;

export async function openSubject(given: Study, loader: Loader, job: Job): Promise<Subject> {
  const target =
    given.target ??
    (await suggestTarget(await loader.model(given), await loader.table(given.data, given), given)).target;
  const study = { ...given, target };
  // As a background, the training data gets the same columns and codes.
  const setup = await loader.setup({ ...study, background: study.train });
  const { model } = setup;
  const notes = new Set<string>();
  if (given.target === undefined && target !== undefined)
    notes.add(`No target was named. ${quote(target)} is taken, as the column that the model predicts best.`);

  const classes = model.task === 'classification' ? model.outputs : [];
  const width = classes.length || 1;
  const output = classes.length > 0 ? 0 : chooseOutput(model, study.options.class);
  if (width < model.outputs.length)
    notes.add(`Of the model's outputs, ${quote(model.outputs[output])} is audited.`);
  const predict = async (rows: Rows): Promise<Float64Array> => {
    const predictions = new Float64Array(rows.count * width);
    for (let start = 0; start < rows.count; start += CHUNK_ROWS) {
      const chunk = sliceRows(rows, start, start + CHUNK_ROWS);
      const cells = await model.predict(chunk);
      const all = { count: chunk.count, width: model.outputs.length, cells };
      predictions.set(width === all.width ? cells : columnOf(all, output), start * width);
      await job.checkpoint();
    }
    return predictions;
  };

  const read = async (file: Sheet['file'], encoded: Encoded): Promise<Sheet> => {
    const { table } = encoded;
    const rows = range(table.rowCount);
    const inputs = encoded.rows(rows);
    const columns = encoded.columns.map(({ values }, slot) =>
      columnOf(inputs, slot).map((cell, row) => (Number.isNaN(values[row]) ? NaN : cell)),
    );
    const labels = readLabels({
      model,
      target: target === undefined ? undefined : findColumn(table, target),
    });
    if (labels?.note) notes.add(labels.note);
    const predictions = checkFinite(await predict(inputs), model, encoded, rows);
    return {
      file,
      table,
      rows,
      inputs,
      columns,
      predictions,
      labels: labels?.values ?? new Float64Array(rows.length).fill(NaN),
    };
  };
  const data = await read('data', setup.data);
  const train = setup.background && (await read('train', setup.background));

  const usable = (sheet: Sheet): Sheet | undefined => {
    const kept = withLabels(sheet);
    const lacking = sheet.rows.length - kept.rows.length;
    if (lacking > 0 && kept.rows.length > 0)
      notes.add(
        `Checks that need labels leave out ${countOf(lacking, 'row')} of ${sheet.table.name} with no label that the model can predict.`,
      );
    return kept.rows.length >= LEAST_ROWS && kept.labels.some((label) => label !== kept.labels[0])
      ? kept
      : undefined;
  };
  return {
    study,
    setup,
    fields: fieldsOf(setup, train ? [data, train] : [data]),
    classes,
    width,
    data,
    train,
    labelled: { data: usable(data), train: train && usable(train) },
    notes,
    predict,
    random: (purpose) => new Random(study.options.seed ?? 0, hashText(purpose)),
    checkpoint: job.checkpoint,
  };
}

function fieldsOf({ slots, data, background }: Setup, sheets: Sheet[]): Field[] {
  return slots.map(({ input, categories }, slot) => ({
    name: data.columns[slot].name,
    isCategory: input.type === 'text' || categories !== undefined,
    spell(value) {
      if (Number.isNaN(value)) return 'missing';
      for (const { file, columns } of sheets) {
        const row = columns[slot].indexOf(value);
        if (row >= 0)
          return cellText((file === 'train' && background ? background : data).columns[slot], row);
      }
      return String(value);
    },
  }));
}

/** At most `most` rows. Where those are not all, a note says so, beginning with `purpose`. */
export function sampleFor(subject: Subject, purpose: string, sheet: Sheet, most: number): Sheet {
  if (sheet.rows.length <= most) return sheet;
  subject.notes.add(`${purpose} a seeded sample of ${countOf(most, 'row')} of ${sheet.table.name}.`);
  return pickSheet(sheet, subject.random(purpose).sample(sheet.rows.length, most));
}
