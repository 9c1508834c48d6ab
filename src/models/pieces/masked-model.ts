import { range } from '../../math/vectors';
import { InputError } from '../../protocol/errors';
import type { Runtime } from '../../protocol/results/results';
import type { Model } from '../model';
import { type Rows, sliceRows } from '../rows';
import type { Answer, Example, Network } from './network';
import type { Reading } from './reading';

/** Hears how many rows a call has answered, and lets other work run. */
export type Watcher = (answered: number) => Promise<void>;

/** A call to the runtime cannot be interrupted, so it gets only this many numbers, or these many tokens. */
const CALL = { mostExamples: 64, mostCells: 300_000, mostTokens: 256 };
/** How many numbers of earlier answers are kept. */
const MOST_KEPT = 12_000_000;

/**
 * A network on one image or text. A row has a 1 for each piece that is present and a 0 for each that is not.
 * Answers are kept, so another class, method or budget pays only for the rows that are new.
 */
export class MaskedNetwork {
  private readonly known = new Map<string, Answer>();

  constructor(
    readonly network: Network,
    private readonly toExample: (present: Float64Array) => Example,
    /** For rows that hold something other than 0 and 1. */
    private readonly keyOf = keyOfMask,
  ) {}

  async answer(rows: Rows, watch?: Watcher): Promise<Answer[]> {
    const answers = new Array<Answer>(rows.count);
    // Texts of one length go together, so that none is padded.
    const waiting = new Map<string, { key: string; example: Example; rows: number[] }[]>();
    const send = async (shape: string): Promise<void> => {
      const batch = waiting.get(shape)!;
      waiting.delete(shape);
      (await this.network.run(batch.map(({ example }) => example))).forEach((answer, at) => {
        this.keep(batch[at].key, answer);
        for (const row of batch[at].rows) answers[row] = answer;
      });
      await watch?.(batch.flatMap((asked) => asked.rows).length);
    };

    const askers = new Map<string, number[]>();
    const maskOf = (row: number): Float64Array => sliceRows(rows, row, row + 1).cells;
    let recalled = 0;
    for (const row of range(rows.count)) {
      const key = this.keyOf(maskOf(row));
      const known = this.known.get(key);
      if (known) [answers[row], recalled] = [known, recalled + 1];
      else askers.set(key, [...(askers.get(key) ?? []), row]);
    }
    await watch?.(recalled);
    for (const [key, asking] of askers) {
      const example = this.toExample(maskOf(asking[0]));
      const shape = example[0].shape.join();
      const batch = [...(waiting.get(shape) ?? []), { key, example, rows: asking }];
      waiting.set(shape, batch);
      if (batch.length >= (this.network.batch ?? batchFor(example))) await send(shape);
    }
    for (const shape of [...waiting.keys()]) await send(shape);
    return answers;
  }

  private keep(key: string, answer: Answer): void {
    if (!answer.prediction.every(Number.isFinite)) {
      const isFilled = this.keyOf === keyOfMask && key.includes('0');
      throw new InputError(
        `${this.network.name} gives no finite scores${isFilled ? ' when pieces are absent. Try another fill' : '. Check how its input is prepared'}.`,
      );
    }
    if (this.known.size * (2 * answer.prediction.length + key.length) > MOST_KEPT) this.known.clear();
    this.known.set(key, answer);
  }
}

function keyOfMask(mask: Float64Array): string {
  if (mask.every((cell) => cell === 0 || cell === 1)) return mask.join('');
  throw new InputError(
    'This method varies the values of features, and a piece is only present or absent. Use the method "auto".',
  );
}

function batchFor([{ cells, shape }]: Example): number {
  const most = shape.length === 1 ? CALL.mostTokens : CALL.mostCells;
  return Math.min(CALL.mostExamples, Math.ceil(most / cells.length));
}

export function maskedModel(
  masked: MaskedNetwork,
  reading: Reading,
  runtime: Runtime,
  watch?: Watcher,
): Model {
  const { task, outputs, isMultiLabel, predict, logit, logitUnit } = reading;
  return {
    name: masked.network.name,
    runtime,
    task,
    outputs,
    isMultiLabel,
    warnings: [],
    async predict(rows) {
      const all = new Float64Array(rows.count * outputs.length);
      (await masked.answer(rows, watch)).forEach((answer, row) =>
        all.set(predict(answer), row * outputs.length),
      );
      return all;
    },
    scorer: ({ output, scale }) => ({
      score: async (rows) =>
        Float64Array.from(await masked.answer(rows, watch), (answer) =>
          scale === 'logit' ? logit(answer, output) : predict(answer)[output],
        ),
      unit: scale === 'logit' ? logitUnit : task === 'regression' ? 'prediction' : 'probability',
      warnings: [],
    }),
    structure: () => Promise.resolve(undefined),
  };
}
