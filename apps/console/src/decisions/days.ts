/** The instant at which a day, given as `2026-01-31`, starts in the browser's time zone; or a day so many later. */
export function startOfDay(day: string, later = 0): string | undefined {
  const date = new Date(`${day}T00:00`);
  date.setDate(date.getDate() + later);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

/** The inverse. Undefined for an instant inside a day, which a date input cannot show. */
export function dayStartingAt(instant: string | null, later = 0): string | undefined {
  const date = new Date(instant ?? Number.NaN);
  if (Number.isNaN(date.getTime())) return undefined;
  const day = new Date(Date.UTC(date.getFullYear(), date.getMonth(), date.getDate() - later))
    .toISOString()
    .slice(0, 10);
  return startOfDay(day, later) === date.toISOString() ? day : undefined;
}
