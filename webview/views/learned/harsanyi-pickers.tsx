import type { ReactElement, ReactNode } from 'react';
import type { Study } from '../../../src/protocol/options/options';
import { Select } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { setOption } from '../../host';

const TEACHERS: Record<string, string> = { model: 'the model', labels: 'the labels' };

export function TeacherPicker({ study, hasLabels }: { study: Study; hasLabels: boolean }): ReactElement {
  const { trainOn = 'model' } = study.options;
  return (
    <label>
      Learn from
      <Select
        label="Learn from"
        value={trainOn}
        choices={hasLabels || trainOn === 'labels' ? Object.keys(TEACHERS) : ['model']}
        titleOf={(teacher) => TEACHERS[teacher]}
        onChange={(teacher) => setOption('trainOn', teacher === 'model' ? undefined : teacher)}
      />
    </label>
  );
}

/** What the network for an image learns from, if it is the method. */
export function ImageTrainingPickers({ study }: { study: Study }): ReactNode {
  if (study.options.method !== 'harsanyinet') return null;
  return (
    <>
      <label>
        Train on
        <FileChoice name="trainImages" file={study.trainImages} unset="this image" />
      </label>
      <TeacherPicker study={study} hasLabels={study.trainImages !== undefined} />
    </>
  );
}
