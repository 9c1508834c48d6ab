import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Features({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
