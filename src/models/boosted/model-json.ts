import { parseLooseJson } from '../../data/text/loose-json';
import { Damage } from './ensemble';

export function parseModelJson(text: string): unknown {
  try {
    return parseLooseJson(text);
  } catch {
    throw new Damage('its JSON is incomplete or invalid');
  }
}
