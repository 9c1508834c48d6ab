import { endWithParent } from '../cli/lifeline';
import { reportStallsTo } from '../models/stalls';
import { STALL_MARK } from '../protocol/messages/faults';
import type { PythonAnswer } from '../protocol/messages/python';
import type { ToWorker } from '../protocol/messages/requests';
import { inParts } from './in-parts';
import { askHostForPython } from './python';
import { Scheduler } from './scheduler';
import { serve } from './serve';

process.title = 'attrix-worker';
const send = (message: object): unknown => process.connected && process.send?.(message);
const scheduler = new Scheduler();
const receive = serve((message) => inParts(message).forEach(send), process.env.ATTRIX_RESULTS, scheduler);
const receivePython = askHostForPython(send, () => scheduler.current);
process.on('message', (message: ToWorker | PythonAnswer) =>
  message.type === 'python' ? receivePython(message) : receive(message),
);
reportStallsTo({ descriptor: 1, lineOf: (sentence) => `\n${STALL_MARK}${sentence}\n` });
endWithParent();
