import * as z from 'zod';

export const auditOptionsSchema = z.object({
  failOn: z.enum(['error', 'warning']).optional().meta({
    title: 'Fail on',
    description: 'Exit with code 1 if a finding is this severe or worse. Default: never.',
  }),
  silence: z
    .record(z.string(), z.string().regex(/\S/, 'needs a reason. Say why the finding is no problem.'))
    .optional()
    .meta({
      title: 'Silenced findings',
      value: 'ID=REASON',
      description:
        'A finding to set aside, by its id or its kind, and why. It is listed apart and fails nothing.',
    }),
});
