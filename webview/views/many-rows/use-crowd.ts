import { useEffect, useMemo, useState } from 'react';
import type { Crowd, CrowdAsk, Crowded } from '../../../src/protocol/messages/crowd';
import type { ManyRowsView } from '../../../src/protocol/messages/requests';
import type { ToStudyView } from '../../../src/protocol/messages/view-updates';
import { ownCrowd } from '../../charts/points';
import { hasEditor, post } from '../../host';

/** The last one fetched, which outlives a visit to another tab. */
let latest: (Crowd & { id: number }) | undefined;

/** The rows to plot: the view's own, until all have been fetched from the editor. */
export function useCrowd(view: ManyRowsView & Crowded): { crowd: Crowd; isLoading: boolean } {
  const own = useMemo(() => ownCrowd(view), [view.rows, view.points]);
  const [fetched, setFetched] = useState(latest);
  const crowdId = hasEditor ? view.crowdId : undefined;

  useEffect(() => {
    if (crowdId === undefined || fetched?.id === crowdId) return undefined;
    const crowd: Crowd = { rows: new Int32Array(), points: [] };
    const askNext = (): void =>
      post({ type: 'crowdPart', crowdId, feature: crowd.points.length } satisfies CrowdAsk);
    const listener = ({ data }: MessageEvent<ToStudyView>): void => {
      if (data.type !== 'crowdPart' || data.crowdId !== crowdId || data.feature !== crowd.points.length)
        return;
      crowd.rows = data.rows ?? crowd.rows;
      if (crowd.points.push(data.points) < view.points.length) askNext();
      else setFetched((latest = { ...crowd, id: crowdId }));
    };
    addEventListener('message', listener);
    askNext();
    return () => removeEventListener('message', listener);
  }, [crowdId]);

  return fetched && fetched.id === crowdId
    ? { crowd: fetched, isLoading: false }
    : { crowd: own, isLoading: crowdId !== undefined };
}
