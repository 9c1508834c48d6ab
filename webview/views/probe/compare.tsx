import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Compare({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
