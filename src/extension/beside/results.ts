import type { ResultOf } from '../../protocol/requests';
import type { ActivityName } from '../../protocol/views';
import type { Session } from '../session';

/** A result, whole or in part, unless it answers an earlier question. */
export function currentResult<Name extends ActivityName>(
  session: Session,
  name: Name,
): ResultOf<Name> | undefined {
  const { value, isOutdated } = session.activities[name].state;
  return isOutdated ? undefined : value;
}
