import type { ReactElement } from 'react';
import { auditOptionsSchema } from '../../../src/protocol/options/audit';
import { driftOptionsSchema } from '../../../src/protocol/options/drift';
import { type Field, fieldsOf } from '../../../src/protocol/study/fields';
import { gameOptionsSchema } from '../../../src/protocol/options/game';
import { importanceOptionsSchema } from '../../../src/protocol/options/importance';
import { learnedCommandOptionsSchema } from '../../../src/protocol/options/learned';
import { optionsSchema, questionOptionsSchema } from '../../../src/protocol/options/options';
import { studySourcesSchema } from '../../../src/protocol/study/sources';
import {
  imageSourcesSchema,
  type PiecesKind,
  piecesKindOf,
  piecesSourcesSchema,
} from '../../../src/protocol/study/pieces-sources';
import { probeOptionsSchema } from '../../../src/protocol/options/probe';
import { valueOptionsSchema } from '../../../src/protocol/options/value';
import type { StudyState } from '../../../src/protocol/messages/views';
import { Activity } from '../../components/activity';
import { Notice, Select } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { OptionSetting, Setting } from '../../components/setting';
import { fileName, send, setOption } from '../../host';
import { Groups } from './groups';
import { Mapping } from './mapping';

const SOURCE_FIELDS = fieldsOf(studySourcesSchema);
/** These have controls of their own: in the header, or further up this page. */
const ELSEWHERE = [
  'model',
  'data',
  'target',
  'features',
  'mapping',
  'background',
  'groups',
  'class',
  'scale',
  'game',
  'graph',
  'asymmetric',
  'train',
  'new',
  'otherModel',
  'validation',
  'test',
  'clientModels',
  'cause',
  'mediator',
  ...Object.keys(piecesSourcesSchema.shape),
];
/** Those that concern an image or a text, and are not in the header. */
const PIECES_KEYS = ['budget', 'tolerance', 'seed', 'kernelWidth', 'classNames', 'task', 'modelOutput'];
const FIELDS = [...fieldsOf(optionsSchema), ...SOURCE_FIELDS];
const FORM_FIELDS = FIELDS.filter(
  ({ key, kind }) => !ELSEWHERE.includes(key) && kind !== 'pairs' && kind !== 'lists',
);
const SECTION_SCHEMAS = Object.entries({
  Estimation: questionOptionsSchema,
  'Conditional and causal games': gameOptionsSchema,
  Features: importanceOptionsSchema,
  Drift: driftOptionsSchema,
  Audit: auditOptionsSchema,
  'Probe and Compare': probeOptionsSchema,
  Data: valueOptionsSchema,
  'Learned and Acquire': learnedCommandOptionsSchema,
  'Reading the model and the data': studySourcesSchema,
});
const sectionOf = ({ key }: Field): string =>
  SECTION_SCHEMAS.find(([, { shape }]) => key in shape)?.[0] ?? 'Other analyses';
const SECTIONS = [...new Set(FORM_FIELDS.map(sectionOf))];

const sourceField = (key: string): Field => SOURCE_FIELDS.find((field) => field.key === key)!;

/** The study's files, column mapping, groups and options. */
export function Setup({ state }: { state: StudyState }): ReactElement {
  const { study, file, hasChanges } = state.info;
  const inspection = state.inspect.value;
  const kind = piecesKindOf(study);
  return (
    <div className="setup">
      <p className="hint actions">
        <span>
          Changes take effect at once.{' '}
          {file
            ? `${fileName(file)} ${hasChanges ? 'lacks them yet' : 'holds them'}.`
            : 'Save them to share them or to use them with the command line.'}
        </span>
        <button className="secondary" disabled={!hasChanges} onClick={() => send({ type: 'saveStudy' })}>
          {file ? 'Save study' : 'Save study…'}
        </button>
      </p>
      {inspection?.problem && <Notice kind="error">{inspection.problem}</Notice>}

      <Setting field={sourceField('model')}>
        <FileChoice name="model" file={study.model} unset={study.model === undefined ? 'None' : undefined} />
      </Setting>
      {kind ? <OfPieces state={state} kind={kind} /> : <OfTable state={state} />}
    </div>
  );
}

function OfTable({ state }: { state: StudyState }): ReactElement {
  const { study } = state.info;
  return (
    <>
      <Setting field={sourceField('background')}>
        <FileChoice name="background" file={study.background} unset="A sample of the data" />
      </Setting>
      {['train', 'graph'].map((key) => (
        <OptionSetting key={key} field={sourceField(key)} study={study} />
      ))}
      <Activity name="inspect" state={state.inspect} doing="Reading the files">
        {(found) => (
          <>
            <Setting field={sourceField('target')}>
              <Select
                label="Target"
                value={study.target}
                choices={found.columns}
                unset="None"
                onChange={(name) => setOption('target', name)}
              />
            </Setting>
            <Mapping study={study} inspection={found} />
            <Groups study={study} inspection={found} />
          </>
        )}
      </Activity>

      <h2>Options</h2>
      {SECTIONS.map((section, index) => (
        <details key={section} open={index === 0}>
          <summary>{section}</summary>
          {FORM_FIELDS.filter((field) => sectionOf(field) === section).map((field) => (
            <OptionSetting key={field.key} field={field} study={study} />
          ))}
        </details>
      ))}
    </>
  );
}

function OfPieces({ state, kind }: { state: StudyState; kind: PiecesKind }): ReactElement {
  const { study } = state.info;
  const keys = [...(kind === 'image' ? Object.keys(imageSourcesSchema.shape) : []), ...PIECES_KEYS];
  return (
    <>
      {study.textColumn !== undefined && (
        <Setting field={sourceField('textColumn')}>
          <Select
            label="Text column"
            value={study.textColumn}
            choices={state.inspect.value?.columns ?? []}
            onChange={(name) => setOption('textColumn', name)}
          />
        </Setting>
      )}
      {keys.map((wanted) => (
        <OptionSetting key={wanted} field={FIELDS.find(({ key }) => key === wanted)!} study={study} />
      ))}
    </>
  );
}
