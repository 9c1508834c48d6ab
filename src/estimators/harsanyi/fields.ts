/*
 * A unit of a HarsanyiNet adds its effect to a coalition's worth if its whole field is present, and else nothing.
 * So that effect is a Harsanyi interaction of the field, whose members share it equally.
 */

/** The players that something depends on, in rising order. */
export type Field = number[];

export interface Interaction {
  players: Field;
  value: number;
}

/** Each unit's receptive field. `children` numbers the players first and the units after them. */
export function fieldsOf(children: number[][], playerCount: number): Field[] {
  const fields: Field[] = [];
  for (const own of children) {
    const players = own.flatMap((child) => (child < playerCount ? child : fields[child - playerCount]));
    fields.push([...new Set(players)].sort((a, b) => a - b));
  }
  return fields;
}

/** The fields when only the chosen play, and the others are always present. */
export function fieldsAmong(fields: Field[], chosen: readonly number[]): Field[] {
  const playing = new Set(chosen);
  return fields.map((field) => field.filter((player) => playing.has(player)));
}

/** The Shapley values, and what the units with an empty field add to the baseline. */
export function shareEffects(
  effects: ArrayLike<number>,
  fields: Field[],
  playerCount: number,
): { values: number[]; held: number } {
  const values = new Array<number>(playerCount).fill(0);
  let held = 0;
  fields.forEach((field, unit) => {
    if (field.length === 0) held += effects[unit];
    for (const player of field) values[player] += effects[unit] / field.length;
  });
  return { values, held };
}

/** The same sharing as a matrix [units, players]. */
export function shareMatrix(fields: Field[], playerCount: number): Float64Array {
  const shares = new Float64Array(fields.length * playerCount);
  fields.forEach((field, unit) => {
    for (const player of field) shares[unit * playerCount + player] = 1 / field.length;
  });
  return shares;
}

/** All interactions that are not 0, the strongest first. */
export function interactionsOf(effects: ArrayLike<number>, fields: Field[]): Interaction[] {
  const byField = new Map<string, Interaction>();
  fields.forEach((players, unit) => {
    if (players.length === 0 || effects[unit] === 0) return;
    const key = players.join();
    byField.set(key, { players, value: effects[unit] + (byField.get(key)?.value ?? 0) });
  });
  return [...byField.values()].sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
}
