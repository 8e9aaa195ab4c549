/**
 * The SQL, from WHERE on, for the events of one type after a position, in order. It bounds the type and does not equate
 * it, so that only the index by type gives that order. Otherwise PostgreSQL, in a log that is nearly all of one type, may
 * walk it by position, and read it whole to find that another type is absent.
 */
export function ofTypeAfter(type: string, position: string): string {
  return `WHERE (type, position) > (${type}, ${position}) AND type <= ${type} ORDER BY type, position`;
}
