import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Probe({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
