import type { ReactElement } from 'react';
import type { TabProps } from '../tab';

export function Data({ remedy }: TabProps): ReactElement {
  return <>{remedy}</>;
}
