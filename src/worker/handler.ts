import type { Job, Offer } from '../analyses/job';
import type { ParamsOf, RequestName, ResultOf } from '../protocol/messages/requests';
import type { Memory } from './memory';

export interface Context<Value> extends Job {
  memory: Memory;
  offer: Offer<Value>;
}

export interface Handler<Name extends RequestName> {
  /** Lower is more urgent. */
  priority: number;
  handle(params: ParamsOf<Name>, context: Context<ResultOf<Name>>): Promise<ResultOf<Name>>;
}

export const [AT_ONCE, SOON, BATCH, LAST] = [0, 1, 2, 3];

export type Handlers<Names extends RequestName = RequestName> = { [Name in Names]: Handler<Name> };
