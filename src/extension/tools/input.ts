import * as z from 'zod';

/* What an assistant may pass. package.json repeats these as JSON schemas, and a test keeps the two alike. */

const MOST_ROWS = 10;

const text = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().min(1).describe(description).optional();

const SUBJECT = {
  data: text(
    'The table (CSV, TSV, Parquet, xlsx or JSON Lines), absolute or relative to a workspace folder. Default: the one that the user has open in Attrix.',
  ),
  model: text(
    "The model: ONNX, XGBoost's .json or .ubj, LightGBM's .txt, a .joblib, a .pkl or FILE.py:NAME. Default: the only one beside the table.",
  ),
  target: text('The column that the model predicts. Default: inferred.'),
  study: text(
    'A NAME.attrix.json file, which names the model and the data and holds any other option. The other fields override it.',
  ),
};

export const INPUTS = {
  attrix_audit: z.strictObject({
    ...SUBJECT,
    train: text('The table that the model was trained on. Default: one beside the data that is named so.'),
  }),
  attrix_explain: z.strictObject({
    ...SUBJECT,
    rows: z
      .array(
        z
          .int()
          .min(0)
          .max(2 ** 31),
      )
      .min(1)
      .max(MOST_ROWS)
      .describe(
        "Rows to explain, numbered from 0 and not counting the header. Leave out for each feature's mean effect over many rows.",
      )
      .optional(),
    class: text('The class to explain. Default: the last.'),
  }),
};

export type ToolName = keyof typeof INPUTS;
export type Input<Name extends ToolName> = z.infer<(typeof INPUTS)[Name]>;
export type Subject = Input<'attrix_audit'>;
