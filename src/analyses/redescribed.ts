import type * as z from 'zod';

/** A shared option, with what it means to one command. */
export function redescribed<Option extends z.ZodType>(option: Option, description: string): Option {
  return option.meta({ ...option.meta(), description });
}
