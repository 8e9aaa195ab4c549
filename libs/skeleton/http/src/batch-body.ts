import { LIMITS, Refusal } from '#contracts';
import { isJsonObject } from '#language';
import { parseJsonBody } from './json-body.js';

/** The depth of the items in `{"name": [item, item]}`. */
const ITEM_DEPTH = 2;
/** That form with its items taken out. A name that stands twice would parse as one. */
const ONE_LIST = /^[^"]*"[^"]*"\s*:\s*\[\]\s*\}\s*$/;

/**
 * Parses a body of the form `{"name": [item, ...]}`. An item that would be refused as a body of its own is replaced
 * by that refusal, so that its neighbours can go on.
 */
export function parseBatchBody(bytes: Uint8Array): unknown {
  const whole = parseOrRefusal(bytes);
  const isFaulty = whole instanceof Refusal;
  if (isFaulty && whole.details[0]?.code === 'MALFORMED_JSON') throw whole;
  if (!isFaulty && bytes.length <= LIMITS.decisionBytes) return whole;

  // Latin-1 keeps one character for each byte, and JSON's punctuation is ASCII.
  const { frame, items } = takeOutItems(Buffer.from(bytes).toString('latin1'));
  if (!isFaulty && !items.some(isTooLarge)) return whole;
  const body = parseJsonBody(Buffer.from(frame, 'latin1'));
  const [list] = isJsonObject(body) && ONE_LIST.test(frame) ? Object.keys(body) : [];
  if (list === undefined || items.length > LIMITS.batchItems) throw isFaulty ? whole : itemTooLarge();
  return { [list]: items.map(parseItem) };
}

const itemTooLarge = (): Refusal => new Refusal('PAYLOAD_TOO_LARGE', 'An item is larger than the limit of 1 MiB.');
const isTooLarge = (item: string): boolean => item.trim().length > LIMITS.decisionBytes;

function parseItem(item: string): unknown {
  if (isTooLarge(item)) return itemTooLarge();
  return parseOrRefusal(Buffer.from(item, 'latin1'));
}

function parseOrRefusal(bytes: Uint8Array): unknown {
  try {
    return parseJsonBody(bytes);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Splits JSON text into the items of its top-level lists, and what is left with those lists empty. */
function takeOutItems(text: string): { frame: string; items: string[] } {
  const items: string[] = [];
  let [frame, start, depth, inList] = ['', 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') {
      while (++at < text.length && text[at] !== '"') if (text[at] === '\\') at++;
    } else if (mark === '{' || mark === '[') {
      if (++depth !== ITEM_DEPTH || mark !== '[') continue;
      frame += text.slice(start, at + 1);
      [start, inList] = [at + 1, true];
    } else if (mark === ',' || mark === '}' || mark === ']') {
      if (inList && depth === ITEM_DEPTH) {
        items.push(text.slice(start, at));
        [start, inList] = mark === ',' ? [at + 1, true] : [at, false];
      }
      if (mark !== ',') depth--;
    }
  }
  return { frame: frame + text.slice(start), items };
}
