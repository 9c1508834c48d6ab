import type { CrowdPart } from './crowd';
import type { ActivityName, ActivityState, StudyState } from './views';

/** `kept` names the activities that come without their value, since the page has it and need not draw it again. */
export interface Update {
  type: 'update';
  changes: Partial<StudyState>;
  kept: ActivityName[];
  /** The same for single fields of a new value, such as the points that every partial result repeats. */
  keptFields: [ActivityName, string][];
}

export type ToStudyView =
  | { type: 'show'; state: StudyState }
  | Update
  | CrowdPart
  /** There is no study to show. `data` names the open table that could have one. */
  | { type: 'clear'; data?: string };

type AnyState = ActivityState<unknown>;
type Fields = Record<string, unknown>;

export const hasFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** What a page that has `before` must be told, if anything. */
export function updateBetween(before: StudyState, after: StudyState): Update | undefined {
  const { info, ...activities } = after;
  const changes: Record<string, unknown> =
    JSON.stringify(info) === JSON.stringify(before.info) ? {} : { info };
  const update: Update = { type: 'update', changes, kept: [], keptFields: [] };
  for (const [name, state] of Object.entries(activities) as [ActivityName, AnyState][]) {
    if (state === before[name]) continue;
    const had: unknown = before[name].value;
    let { value } = state;
    if (value === had) {
      update.kept.push(name);
      value = undefined;
    } else if (hasFields(value) && hasFields(had)) {
      const shared = Object.entries(value).flatMap(([key, field]) => (field === had[key] ? key : []));
      update.keptFields.push(...shared.map((key): [ActivityName, string] => [name, key]));
      value = { ...value, ...Object.fromEntries(shared.map((key) => [key, undefined])) };
    }
    changes[name] = { ...state, value };
  }
  return Object.keys(changes).length > 0 ? update : undefined;
}

export function updated(state: StudyState, { changes, kept, keptFields }: Update): StudyState {
  const after = { ...state, ...changes } as Record<ActivityName, AnyState>;
  for (const name of kept) after[name] = { ...after[name], value: state[name].value };
  for (const [name, key] of keptFields) {
    const had = (state[name] as AnyState).value as Fields;
    after[name] = { ...after[name], value: { ...(after[name].value as Fields), [key]: had[key] } };
  }
  return after as StudyState;
}
