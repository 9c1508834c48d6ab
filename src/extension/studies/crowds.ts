import type { Crowd, CrowdAsk, Crowded, CrowdPart } from '../../protocol/messages/crowd';

/** Each goes when the result that it was taken from does. */
const crowds = new WeakMap<object, Crowd>();
let lastId = 0;

/** Takes the megabytes out of a result, which is posted to every view and goes into reports. */
export function setCrowdAside<Value>(value: Value): Value {
  if (!(value as Crowded | undefined)?.crowd) return value;
  const { crowd, ...rest } = value as Required<Crowded>;
  const light = { ...rest, crowdId: ++lastId };
  crowds.set(light, crowd);
  return light as Value;
}

/** Undefined if the result is no longer the one that the page asks about. */
export function crowdPart(result: object | undefined, { crowdId, feature }: CrowdAsk): CrowdPart | undefined {
  const crowd = result && (result as Crowded).crowdId === crowdId ? crowds.get(result) : undefined;
  const points = crowd?.points.at(feature);
  if (!crowd || !points) return undefined;
  // The arrays are views of the worker's whole message, all of which the editor would send along with any of them.
  const { attributions, standardErrors, positions, levels } = points;
  return {
    type: 'crowdPart',
    crowdId,
    feature,
    points: {
      attributions: attributions.slice(),
      standardErrors: standardErrors?.slice(),
      positions: positions.slice(),
      levels,
    },
    rows: feature === 0 ? crowd.rows.slice() : undefined,
  };
}
