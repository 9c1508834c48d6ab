import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Drift({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
