import type { Crowded } from '../protocol/messages/crowd';
import type { FromWorker } from '../protocol/messages/requests';

/** The extension host unpacks a message in one go, so a crowd's megabytes go ahead of their result, feature by feature. */
export function inParts(message: FromWorker): FromWorker[] {
  const value = message.type === 'done' ? (message.value as Crowded | undefined) : undefined;
  if (!value?.crowd) return [message];
  const { id } = message;
  return [
    ...value.crowd.points.map((points): FromWorker => ({ id, type: 'points', points })),
    { id, type: 'done', value: { ...value, crowd: { ...value.crowd, points: [] } } },
  ];
}
