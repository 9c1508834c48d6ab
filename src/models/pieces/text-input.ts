import { Tokenizer } from '@huggingface/tokenizers';
import * as z from 'zod';
import { InputError, messageOf } from '../../protocol/errors';
import { listOf } from '../../protocol/words';
import type { Example, Network } from './network';
import { readSideFile } from './side-files';

/** How a network takes text. */
export interface TextInput {
  /** The most tokens that it takes, with those that the tokenizer adds. */
  mostTokens: number;
  maskToken: string | undefined;
  tokensOf: (text: string) => number[];
  toExample: (text: string) => Example;
}

const tokenSchema = z.union([
  z.string(),
  z.object({ content: z.string() }).transform(({ content }) => content),
]);
const tokenizerSchema = z.looseObject({
  model: z.looseObject({}),
  padding: z.looseObject({ pad_id: z.int() }).nullish(),
});
const settingsSchema = z.object({
  model_max_length: z.number().nullish(),
  mask_token: tokenSchema.nullish(),
  pad_token: tokenSchema.nullish(),
});
const configSchema = z.object({
  max_position_embeddings: z.int().nullish(),
  model_type: z.string().nullish(),
});

/** These number their positions from 2, and so take two tokens fewer than they have positions. */
const FROM_SECOND_POSITION = /roberta|camembert|longformer|mpnet/;

/** Transformers writes 1e30 for a length that it does not know. */
const LENGTHS = { unknownFrom: 1e9, usual: 512 };

type Role = 'tokens' | 'attention' | 'types';
const roleOf = (name: string): Role =>
  /mask/i.test(name) ? 'attention' : /type|segment/i.test(name) ? 'types' : 'tokens';

export async function textInput(network: Network, model: string): Promise<TextInput> {
  const { name, inputs } = network;
  const roles = inputs.map((input) => roleOf(input.name));
  if (
    roles.filter((role) => role === 'tokens').length !== 1 ||
    inputs.some(({ shape }) => shape.length !== 1)
  ) {
    throw new InputError(
      `${name} takes ${listOf(
        inputs.map((input) => input.name),
        5,
      )}, which are not the tokens of a text. ` +
        'Choose a model that takes input_ids, and perhaps attention_mask and token_type_ids.',
    );
  }
  const stored = await readSideFile(model, 'tokenizer.json', tokenizerSchema);
  if (!stored) {
    throw new InputError(
      `There is no tokenizer.json beside ${name}. Save the model's tokenizer there, with save_pretrained.`,
    );
  }
  const settings = (await readSideFile(model, 'tokenizer_config.json', settingsSchema)) ?? {};
  const config = await readSideFile(model, 'config.json', configSchema);
  const tokenizer = withTokenizer(name, () => new Tokenizer(stored, {}));
  const known = (...tokens: (string | null | undefined)[]): string | undefined =>
    tokens.find((token) => token && tokenizer.token_to_id(token) !== undefined) ?? undefined;
  const padding =
    stored.padding?.pad_id ?? tokenizer.token_to_id(known(settings.pad_token, '[PAD]', '<pad>') ?? '') ?? 0;

  const [fixedLength] = inputs[roles.indexOf('tokens')].shape;
  const unusedPositions = FROM_SECOND_POSITION.test(config?.model_type ?? '') ? 2 : 0;
  const limits = [
    fixedLength,
    settings.model_max_length,
    (config?.max_position_embeddings ?? 0) - unusedPositions,
  ];
  // A model with no limit may say -1.
  const least = Math.min(...limits.map((limit) => (limit && limit > 0 ? limit : Infinity)));
  const tokensOf = (text: string): number[] => withTokenizer(name, () => tokenizer.encode(text).ids);
  return {
    mostTokens: least < LENGTHS.unknownFrom ? least : LENGTHS.usual,
    maskToken: known(settings.mask_token, '[MASK]', '<mask>'),
    tokensOf,
    toExample(text) {
      // Without its neighbours a word may take more tokens than before, and overflow. The closing token stays.
      const tokens = tokensOf(text);
      if (tokens.length > least) tokens.splice(least - 1, tokens.length - least);
      const length = fixedLength ?? Math.max(1, tokens.length);
      const cellAt = {
        tokens: (at: number) => tokens[at] ?? padding,
        attention: (at: number) => +(at < tokens.length),
        types: () => 0,
      };
      return roles.map((role) => ({
        cells: Array.from({ length }, (_, at) => cellAt[role](at)),
        shape: [length],
      }));
    },
  };
}

/** A damaged tokenizer may fail when it is opened, or only on some text. */
function withTokenizer<Value>(name: string, use: () => Value): Value {
  try {
    return use();
  } catch (error) {
    throw new InputError(
      `Cannot use tokenizer.json beside ${name} (${messageOf(error)}). Save it again with save_pretrained.`,
    );
  }
}
