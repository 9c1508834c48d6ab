import type { ReactElement } from 'react';
import type { Study } from '../../../src/protocol/options/options';
import type { Inspection } from '../../../src/protocol/messages/requests';
import { Select } from '../../components/controls';
import { setOption } from '../../host';

/** Which column fills each of the model's inputs. */
export function Mapping({ study, inspection }: { study: Study; inspection: Inspection }): ReactElement {
  const { slots, columns, problem } = inspection;
  const assign = (mapping: Record<string, string>): void => setOption('mapping', mapping);
  const isComplete = slots.every(({ column }) => column !== undefined);
  // With the wrong number of columns, the order shown is only a guess until the user takes it.
  const isGuess =
    problem !== undefined &&
    isComplete &&
    slots.some(({ name }) => name.endsWith(']') && !study.mapping?.[name]);
  return (
    <section>
      <h2>Column mapping</h2>
      <p className="hint actions">
        <span>The column that each of the model's inputs is given.</span>
        {isGuess && (
          <button
            className="link"
            onClick={() => assign(Object.fromEntries(slots.map(({ name, column }) => [name, column!])))}
          >
            Use the columns shown
          </button>
        )}
        {study.mapping && (
          <button className="link" onClick={() => setOption('mapping', undefined)}>
            Reset
          </button>
        )}
      </p>
      <div className="scroller limited">
        <table className="mapping">
          <thead>
            <tr>
              <th>Input</th>
              <th>Takes</th>
              <th>Column</th>
            </tr>
          </thead>
          <tbody>
            {slots.map(({ name, type, column }) => (
              <tr key={name} className={column === undefined ? 'unfilled' : undefined}>
                <td>{name}</td>
                <td className="muted">{type}</td>
                <td>
                  <Select
                    label={`Column for ${name}`}
                    value={column}
                    choices={columns}
                    unset={column === undefined ? 'Choose a column' : undefined}
                    onChange={(chosen) =>
                      chosen !== undefined && assign({ ...study.mapping, [name]: chosen })
                    }
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}
