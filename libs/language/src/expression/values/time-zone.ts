import { MILLISECONDS_A_DAY } from './instant.js';

export const UTC = 'UTC';

const OFFSET = /([+−-])(\d\d):(\d\d)(?::(\d\d))?$/;

const formats = new Map<string, Intl.DateTimeFormat>();

function formatOf(timeZone: string): Intl.DateTimeFormat {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  formats.set(timeZone, format);
  return format;
}

/** Abbreviations are refused, since few mean what they seem to: BST is read as Bangladesh. */
export function isTimeZone(name: string): boolean {
  if (name === UTC) return true;
  try {
    return name.includes('/') && Boolean(formatOf(name));
  } catch {
    return false;
  }
}

/** How many milliseconds the zone's clocks are ahead of UTC at an instant. */
export function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === UTC) return 0;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(formatOf(timeZone).format(instant)) ?? [];
  return (sign === '+' ? 1000 : -1000) * ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) + 0;
}

/** From `start` on, clocks are `offset` ahead of UTC. Both are in milliseconds. */
export interface ClockChange {
  readonly start: number;
  readonly offset: number;
}

const CLOCK_CHANGES_FROM = Date.UTC(1970, 0);
export const CLOCK_CHANGES_UNTIL = Date.UTC(2100, 0);

/** No zone has changed its clocks twice in a shorter time since 1970. */
const SHORTEST_SPELL = 6 * MILLISECONDS_A_DAY;

const changesByZone = new Map<string, readonly ClockChange[]>();

/** `Intl` does not list them, so they are searched for. */
export function clockChangesOf(timeZone: string): readonly ClockChange[] {
  const known = changesByZone.get(timeZone);
  if (known) return known;
  let current: ClockChange = { start: CLOCK_CHANGES_FROM, offset: offsetAt(CLOCK_CHANGES_FROM, timeZone) };
  const changes = [current];
  for (let time = CLOCK_CHANGES_FROM; time < CLOCK_CHANGES_UNTIL; time += SHORTEST_SPELL) {
    let [before, after] = [time, Math.min(time + SHORTEST_SPELL, CLOCK_CHANGES_UNTIL)];
    if (offsetAt(after, timeZone) === current.offset) continue;
    while (after - before > 1000) {
      const middle = before + Math.floor((after - before) / 2000) * 1000;
      if (offsetAt(middle, timeZone) === current.offset) before = middle;
      else after = middle;
    }
    changes.push((current = { start: after, offset: offsetAt(after, timeZone) }));
  }
  changesByZone.set(timeZone, changes);
  return changes;
}
