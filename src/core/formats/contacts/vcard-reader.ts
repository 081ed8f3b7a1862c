import type { DateOrder } from '../../model/dates.ts';
import { shortDigest } from '../../model/digest.ts';
import { canonicalJson } from '../../model/json.ts';
import { notice, noticeOf, problem } from '../../model/notices.ts';
import { squeeze } from '../../model/text.ts';
import { fieldLine, parsedRecord, wholeFile } from '../reader/parsed-records.ts';
import type { ParsedRecord, Reader, ReadItem } from '../reader/reader.ts';
import { type Card, cardsOf } from './cards.ts';
import { contactOf } from './contact-fields.ts';
import { linesOfFile } from './content-lines.ts';
import { decodedValue, unescaped } from './properties.ts';
import { EXPORT_UID_PREFIX } from './vcard-writer.ts';

/** Room for a title or a few comments above the first card. */
const MAX_PREAMBLE = 4096;

/** A shorter UID is a row number, which another address book gives to someone else. */
const MIN_UNIQUE_UID = 12;

export const vCardReader: Reader = {
  canRead: (_, text) =>
    /^[ \t\ufeff]{0,80}begin: ?vcard[ \t]*$/im.test(text.slice(0, MAX_PREAMBLE)),

  async *read(file, { dateOrder }) {
    const cards = cardsOf(linesOfFile(await wholeFile(file)));
    if (cards.length === 0) throw problem('no_contacts', {});
    const items = cards.flatMap((card) => itemsOf(card, dateOrder));
    const owners = uidOwners(items.flatMap((item) => ('records' in item ? item.records : [])));
    const seen = new Set<string>();
    for (const item of items) {
      if ('skipped' in item) {
        yield item;
        continue;
      }
      for (const record of item.records.filter(({ key }) => !seen.has(key))) {
        seen.add(record.key);
        yield { records: [{ ...record, key: owners.get(record.key) ?? record.key }] };
      }
    }
  },
};

/** The card's contact, keyed by its content for now, and whatever has to be said about it. */
function itemsOf(card: Card, dateOrder: DateOrder | undefined): ReadItem[] {
  const { line } = card;
  if (!card.isWhole) return [{ skipped: notice('card_cut_off', { line }) }];
  try {
    const contact = contactOf(card, dateOrder);
    if (!Object.values(contact).some(Boolean)) return [{ skipped: notice('card_empty', { line }) }];
    const body = { ...contact, uid: uidOf(card) };
    return [
      { records: [parsedRecord('contact', shortDigest(squeeze(canonicalJson(body))), body)] },
      ...card.strayLines.map((line) => ({ skipped: notice('card_line_skipped', { line }) })),
    ];
  } catch (error) {
    return [{ skipped: notice('card_skipped', { line }, noticeOf(error)) }];
  }
}

/** A UID that an export made up is passed over, so that the card comes back under its old key. */
function uidOf({ properties }: Card): string | undefined {
  const property = properties.find(({ name }) => name === 'uid');
  const uid = property && fieldLine(unescaped(decodedValue(property), undefined));
  return uid?.startsWith(EXPORT_UID_PREFIX) ? undefined : uid;
}

/**
 * The UID that replaces each content key. Of different cards that share a UID, the one with the
 * least digest takes it, so that their order in the file plays no part.
 */
function uidOwners(records: ParsedRecord[]): Map<string, string> {
  const least = new Map<string, string>();
  for (const { key, body } of records) {
    if (typeof body.uid !== 'string' || body.uid.length < MIN_UNIQUE_UID) continue;
    const rival = least.get(body.uid);
    if (rival === undefined || key < rival) least.set(body.uid, key);
  }
  return new Map([...least].map(([uid, key]) => [key, uid]));
}
