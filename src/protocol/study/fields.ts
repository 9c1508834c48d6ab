import * as z from 'zod';

/** An option as a command line, a form or a reference page needs it. */
export interface Field {
  key: string;
  flag: string;
  title: string;
  description: string;
  kind: 'text' | 'number' | 'switch' | 'choice' | 'list' | 'pairs' | 'lists';
  /** What stands for the value in help texts. */
  value: string;
  choices: string[];
  isRequired: boolean;
  /** For a switch. */
  isOnByDefault: boolean;
}

interface Property {
  type: string;
  title: string;
  description: string;
  flag?: string;
  value?: string;
  enum?: string[];
  default?: unknown;
  additionalProperties?: { type: string };
}

export function fieldsOf(schema: z.ZodObject): Field[] {
  const { properties, required = [] } = z.toJSONSchema(schema);
  return Object.entries(properties as unknown as Record<string, Property>).map(([key, property]) => ({
    key,
    flag: property.flag ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
    title: property.title,
    description: property.description,
    kind: kindOf(property),
    value: property.value ?? 'NAME',
    choices: property.enum ?? [],
    isRequired: required.includes(key),
    isOnByDefault: property.default === true,
  }));
}

function kindOf({ type, enum: choices, additionalProperties }: Property): Field['kind'] {
  if (choices) return 'choice';
  if (type === 'object') return additionalProperties?.type === 'array' ? 'lists' : 'pairs';
  if (type === 'array') return 'list';
  if (type === 'boolean') return 'switch';
  return type === 'string' ? 'text' : 'number';
}
