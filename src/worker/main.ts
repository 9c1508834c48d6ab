import type { ToWorker } from '../protocol/requests';
import { serve } from './serve';

process.title = 'attrix-worker';
const receive = serve((message) => process.connected && process.send?.(message), process.env.ATTRIX_RESULTS);
process.on('message', (message) => receive(message as ToWorker));
// Without the extension host, nobody is waiting for the answers.
process.on('disconnect', () => process.exit());
