import { trainingWishSchema } from '../../protocol/results/training';

/**
 * A click on Train makes a ticket, and its wish comes again with every later request. The ticket holds for the
 * settings that it first meets, so that no change of an option starts a training unasked.
 */
export class Permits {
  private granted?: { ticket: string; key: string };

  allows(wish: unknown, key: string): boolean {
    const ticket = trainingWishSchema.safeParse(wish).data?.ticket;
    if (ticket === undefined) return false;
    if (ticket !== this.granted?.ticket) this.granted = { ticket, key };
    return this.granted.key === key;
  }
}
