import { decodeWhole } from '../../data/text/text';
import { InputError } from '../../protocol/errors';
import type { TreeFormat } from '../../protocol/study/model-files';
import { readLightgbm } from '../lightgbm/read-lightgbm';
import { readXgboost } from '../xgboost/read-xgboost';
import { parseUbjson } from '../xgboost/ubjson';
import { Damage, type Ensemble } from './ensemble';
import { parseModelJson } from './model-json';

export function readEnsemble(name: string, format: TreeFormat, bytes: Buffer): Ensemble {
  const text = (): string => decodeWhole(name, bytes).text;
  try {
    if (format === 'lightgbm') return readLightgbm(name, text());
    return readXgboost(name, format === 'xgboost-json' ? parseModelJson(text()) : parseUbjson(bytes));
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    const library = format === 'lightgbm' ? 'LightGBM' : 'XGBoost';
    throw new InputError(
      `${name} starts like a model of ${library} but is truncated or damaged: ${error.message}. Copy or save it again.`,
    );
  }
}
