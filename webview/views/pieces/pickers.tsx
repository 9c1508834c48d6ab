import type { ReactElement } from 'react';
import { type Method, scaleSchema } from '../../../src/protocol/options/options';
import { CUTS, FILLS, type PiecesKind } from '../../../src/protocol/study/pieces-sources';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Select } from '../../components/controls';
import { setOption } from '../../host';
import { ImageTrainingPickers } from '../learned/harsanyi-pickers';

const METHODS: Partial<Record<Method, string>> = {
  auto: 'Shapley',
  'glime-binomial': 'GLIME',
  banzhaf: 'Banzhaf',
  'shap-kl': 'SHAP-KL',
  harsanyinet: 'HarsanyiNet',
};

/** The header's choices for an image or a text. */
export function PiecesPickers({ state, kind }: { state: StudyState; kind: PiecesKind }): ReactElement {
  const { pieces, fill, options } = state.info.study;
  const { outputs = [], task } = state.inspect.value ?? {};
  const methods = Object.keys(METHODS).filter((method) => kind === 'image' || method !== 'harsanyinet');
  return (
    <div className="pickers">
      {(outputs.length > 1 || options.class !== undefined) && (
        <label>
          Class
          <Select
            label="Class"
            value={options.class}
            choices={outputs}
            unset={task === 'regression' ? 'the first' : 'the likeliest'}
            onChange={(name) => setOption('class', name)}
          />
        </label>
      )}
      <Picker title="Method" name="method" value={options.method} choices={methods} titles={METHODS} />
      <ImageTrainingPickers study={state.info.study} />
      {task === 'classification' && (
        <Picker
          title="Scale"
          name="scale"
          value={options.scale}
          choices={scaleSchema.options}
          titles={{ output: 'probability' }}
        />
      )}
      <Picker title="Pieces" name="pieces" value={pieces} choices={CUTS[kind]} />
      <Picker title="Fill" name="fill" value={fill} choices={FILLS[kind]} />
    </div>
  );
}

interface PickerProps {
  title: string;
  name: string;
  value: string | undefined;
  /** The first is the default. */
  choices: readonly string[];
  titles?: Partial<Record<string, string>>;
}

function Picker({ title, name, value, choices, titles }: PickerProps): ReactElement {
  return (
    <label>
      {title}
      <Select
        label={title}
        value={value ?? choices[0]}
        choices={choices}
        titleOf={(choice) => titles?.[choice] ?? choice}
        onChange={(choice) => setOption(name, choice === choices[0] ? undefined : choice)}
      />
    </label>
  );
}
