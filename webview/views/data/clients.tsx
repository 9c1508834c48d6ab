import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Clients({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
