import type * as z from 'zod';
import { InputError } from '../errors';
import { listOf } from '../words';

const TYPE_NAMES: Record<string, string | undefined> = {
  string: 'text',
  int: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
};

/** Checks `input` against a schema. `describe` names the place of a fault, given its path. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  describe: (path: string[]) => string,
): z.infer<Schema> {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  // A misspelt key also makes the right one go missing, and is the more useful fault to name.
  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  throw new InputError(`${describe(issue.path.map(String))} ${complaint(issue)}`);
}

function complaint(issue: z.core.$ZodIssue): string {
  const given =
    typeof issue.input === 'number' ? String(issue.input) : JSON.stringify(issue.input)?.slice(0, 60);
  if (given === undefined) return 'is missing. Add it.';
  switch (issue.code) {
    case 'invalid_value':
      if (issue.values.length === 1) return `must be ${JSON.stringify(issue.values[0])}, not ${given}.`;
      return `cannot be ${given}. Choose one of ${listOf(issue.values.map(String))}.`;
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? 'an object'}, not ${given}.`;
    case 'too_small':
      return typeof issue.input === 'number'
        ? `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, not ${given}.`
        : 'must not be empty.';
    case 'too_big':
      if (Array.isArray(issue.input))
        return `must have at most ${issue.maximum} entries, not ${issue.input.length}.`;
      return `must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}, not ${given}.`;
    default:
      return issue.message;
  }
}
