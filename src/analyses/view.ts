import type { Asked } from '../protocol/messages/requests';
import type { Job, Offer } from './job';
import type { Loader } from './setup/loader';

/** Works out what one view of the panel shows. */
export type View<Value> = (asked: Asked, loader: Loader, job: Job, offer: Offer<Value>) => Promise<Value>;
