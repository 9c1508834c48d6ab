import { readFileSync } from 'node:fs';
import { LESS_MEMORY, STALL_MARK } from '../../protocol/messages/faults';

const LAST_WORDS = 16_000;
/** What V8, Electron and C++ write as they give up. */
const OUT_OF_MEMORY = /heap out of memory|process out of memory|OOM error in V8|std::bad_alloc/i;

/** How many processes Linux has ended for want of memory. Other systems do not say. */
function countMemoryKills(): number {
  try {
    return Number(/^oom_kill (\d+)/m.exec(readFileSync('/proc/vmstat', 'utf8'))?.[1]);
  } catch {
    return NaN;
  }
}

/** Reads one worker's output, to tell of a model that is silent, and of why the worker ended. */
export class WorkerWitness {
  private lastWords = '';
  private readonly killsBefore: number;

  constructor(
    private readonly onStall: (sentence: string) => void,
    private readonly memoryKills = countMemoryKills,
  ) {
    this.killsBefore = memoryKills();
  }

  hear(text: string): void {
    this.lastWords = (this.lastWords + text).slice(-LAST_WORDS);
    for (const line of text.split('\n'))
      if (line.startsWith(STALL_MARK)) this.onStall(line.slice(STALL_MARK.length));
  }

  /** `cause` is a signal, or else says how the process ended. */
  explain(cause: string): string {
    const again = 'Run the job again to start a new one.';
    const kills = this.memoryKills() - this.killsBefore;
    const isKilled = cause === 'SIGKILL' || cause === 'SIGTERM';
    if (isKilled ? cause === 'SIGKILL' && kills > 0 : OUT_OF_MEMORY.test(this.lastWords))
      return `The Attrix worker ran out of memory. ${LESS_MEMORY} The next job starts a new worker.`;
    const stopped = `The Attrix worker stopped unexpectedly (${cause})`;
    if (!isKilled) return `${stopped}: it crashed. ${again} The Attrix output channel has the details.`;
    const doubt = cause === 'SIGKILL' && Number.isNaN(kills) ? ', or by the system for want of memory' : '';
    return `${stopped}: it was killed by another program${doubt}. ${again}`;
  }
}
