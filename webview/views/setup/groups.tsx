import type { ReactElement } from 'react';
import type { Study } from '../../../src/protocol/options/options';
import type { Inspection } from '../../../src/protocol/messages/requests';
import { IconButton, Input, Select } from '../../components/controls';
import { setOption } from '../../host';

type Entry = [name: string, members: string[]];

/** Columns that count as one feature. */
export function Groups({ study, inspection }: { study: Study; inspection: Inspection }): ReactElement {
  const groups = Object.entries(study.groups ?? {});
  const taken = groups.flat(2);
  const free = inspection.features.filter((feature) => !taken.includes(feature));
  const store = (entries: Entry[]): void => {
    const kept = entries.filter(([, members]) => members.length > 0);
    setOption('groups', kept.length > 0 ? Object.fromEntries(kept) : undefined);
  };
  const start = (member: string): void => {
    let number = 1;
    while (taken.includes(`group ${number}`)) number++;
    store([...groups, [`group ${number}`, [member]]]);
  };

  return (
    <section>
      <h2>Groups</h2>
      <p className="hint">Columns in a group enter and leave together, and get one attribution.</p>
      {groups.map(([name, members], index) => {
        const replace = (entry: Entry): void => store(groups.with(index, entry));
        const rename = (text: string): void => {
          if (text !== '' && !study.groups?.[text]) replace([text, members]);
        };
        return (
          <div className="group" key={name}>
            <Input label="Group name" value={name} onCommit={rename} />
            {members.map((member) => (
              <span className="chip" key={member}>
                {member}
                <IconButton
                  icon="close"
                  label={`Take ${member} out of ${name}`}
                  onClick={() => replace([name, members.filter((kept) => kept !== member)])}
                />
              </span>
            ))}
            <Select
              label={`Add to ${name}`}
              value={undefined}
              choices={free}
              unset="Add…"
              onChange={(added) => added !== undefined && replace([name, [...members, added]])}
            />
          </div>
        );
      })}
      <Select
        label="New group"
        value={undefined}
        choices={free}
        unset="New group with…"
        onChange={(member) => member !== undefined && start(member)}
      />
    </section>
  );
}
