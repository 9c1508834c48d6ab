import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Rules({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
