import type { ReactElement } from 'react';
import { type FileKey, nounOf } from '../../src/protocol/study/sources';
import { fileName, send, setOption } from '../host';
import { IconButton } from './controls';

/** One of the study's files, which a click replaces. With `unset`, it can be cleared too. */
export function FileChoice({
  name,
  file,
  unset,
}: {
  name: Exclude<FileKey, 'data'>;
  file?: string;
  unset?: string;
}): ReactElement {
  const noun = nounOf(name);
  const shown = file === undefined ? unset : fileName(file);
  return (
    <>
      <button
        className="link"
        title={file}
        aria-label={shown ? `${shown}. Choose the ${noun}` : `Choose the ${noun}`}
        onClick={() => send({ type: 'chooseFile', key: name })}
      >
        {shown}
      </button>
      {unset !== undefined && file !== undefined && (
        <IconButton icon="close" label={`Clear the ${noun}`} onClick={() => setOption(name, undefined)} />
      )}
    </>
  );
}
