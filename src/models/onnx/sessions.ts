import type { Graph } from './graph';
import { Session } from './session';

/** One graph's sessions, each opened when its tensors are first asked for. */
export class Sessions {
  private readonly open = new Map<string, Promise<Session>>();

  constructor(readonly graph: Graph) {}

  get(tensors: string[]): Promise<Session> {
    const key = JSON.stringify(tensors);
    const session = this.open.get(key) ?? Session.open(this.graph, tensors);
    this.open.set(key, session);
    return session;
  }

  async close(): Promise<void> {
    const sessions = [...this.open.values()];
    this.open.clear();
    await Promise.allSettled(sessions.map(async (session) => (await session).close()));
  }
}
