import { Option } from 'commander';
import { InputError } from '../protocol/errors';
import type { Field } from '../protocol/study/fields';
import { quote } from '../protocol/words';

/** How a field is written on the command line, such as `--budget <N>`. */
export function usageOf({ kind, flag, value, isOnByDefault }: Field): string {
  if (kind === 'switch') return isOnByDefault ? `--no-${flag}` : `--${flag}`;
  return `--${flag} <${value}>`;
}

export function helpOf({ kind, description, choices, isOnByDefault }: Field): string {
  if (kind === 'choice') return `${description} Choices: ${choices.join(', ')}.`;
  if (isOnByDefault) return description.replace(/^Whether to/, 'Do not').replace(/ Default:.*/, '');
  return kind === 'pairs' || kind === 'lists' ? `${description} May be repeated.` : description;
}

export function optionFor(field: Field): Option {
  return new Option(usageOf(field), helpOf(field)).argParser((text: string, before: unknown) =>
    read(field, text, before),
  );
}

/** The value in the form that a study file would hold. The schema checks it afterwards. */
function read({ kind, flag, value, isOnByDefault }: Field, text: string, before: unknown): unknown {
  const list = (items: string): string[] => items.split(',').map((item) => item.trim());
  if (kind === 'switch') return !isOnByDefault;
  if (kind === 'number') return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
  if (kind === 'list') return list(text);
  if (kind !== 'pairs' && kind !== 'lists') return text;
  const at = text.indexOf('=');
  if (at < 1) throw new InputError(`--${flag} cannot be ${quote(text)}. Write it as ${value}.`);
  const rest = text.slice(at + 1);
  return { ...(before as object | undefined), [text.slice(0, at)]: kind === 'lists' ? list(rest) : rest };
}
