import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Overview({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
