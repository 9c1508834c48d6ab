import * as z from 'zod';

/** What a table's file may leave open. Each choice holds for all tables of a study to which it applies. */
export const readingSchema = z.object({
  delimiter: z.enum(['comma', 'semicolon', 'tab', 'bar', 'space']).optional().meta({
    title: 'Delimiter',
    description: 'What separates the cells of a text table. Default: detected, but never a space.',
  }),
  decimal: z.enum(['point', 'comma']).optional().meta({
    title: 'Decimal mark',
    description: 'The decimal mark, where a table leaves it open. The other mark then groups thousands.',
  }),
  encoding: z.string().min(1).optional().meta({
    title: 'Encoding',
    description:
      'The code page of a table that is not Unicode, such as windows-1250 or shift_jis. Default: windows-1252.',
  }),
  skipLines: z.int().min(0).optional().meta({
    title: 'Lines to skip',
    value: 'N',
    description: 'How many lines come before the table. Default: a title is detected.',
  }),
  header: z.boolean().optional().meta({
    title: 'Header',
    default: true,
    description: 'Whether to take column names from the first row. Default: yes. Otherwise they are 0, 1, 2.',
  }),
  sheet: z.string().min(1).optional().meta({
    title: 'Sheet',
    description: 'The sheet of a workbook that has several. Default: the first that holds a table.',
  }),
  missing: z.array(z.string()).min(1).optional().meta({
    title: 'Missing values',
    value: 'A,B',
    description: 'Further cells that mean a missing value, such as - or -999.',
  }),
});

export type Reading = z.infer<typeof readingSchema>;

/** Only the choices of reading, as out of a whole study. */
export function readingOf(choices: Reading): Reading {
  return readingSchema.parse({ ...choices });
}
