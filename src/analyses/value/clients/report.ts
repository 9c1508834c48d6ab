import { classTable, clientTable, type ValuedClients } from '../../../protocol/results/client-values';
import { descending } from '../../../protocol/results/ranks';
import { describeStanding } from '../../../protocol/wording/rule-values';
import { alignColumns, factLines, plainLines, plotLines, type Report } from '../../output/report';

export function clientsReport(result: ValuedClients): Report {
  const { players, values, standardErrors, shares, unit, byClass, plots, facts } = result;
  const aligned = ({ header, rows }: ReturnType<typeof clientTable>): string[] =>
    alignColumns([header, ...rows], 'l');
  return {
    result,
    table: () => ({
      header: ['client', 'value', 'standard error', 'weight'],
      rows: descending(values).map((client) => [
        players[client],
        values[client],
        standardErrors[client],
        shares[client],
      ]),
    }),
    text: () =>
      plainLines([
        `${describeStanding(result, 'client')} Values are ${unit}.`,
        ...aligned(clientTable(result)),
        ...(byClass ? ['', 'Values by class', ...aligned(classTable(result))] : []),
        ...plotLines(plots[0]),
        '',
        ...factLines(facts),
      ]),
  };
}
