import type { ReactElement, ReactNode } from 'react';
import type { StudyState } from '../../src/protocol/views';

export function Trust({ remedy }: { state: StudyState; remedy: ReactNode }): ReactElement {
  return <>{remedy}</>;
}
