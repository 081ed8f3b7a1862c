import type { DateOrder } from '../../model/dates.ts';
import { shortDigest } from '../../model/digest.ts';
import { canonicalJson } from '../../model/json.ts';
import { notice, noticeOf } from '../../model/notices.ts';
import { squeeze } from '../../model/text.ts';
import { fieldLine, parsedRecord } from '../reader/parsed-records.ts';
import type { ParsedRecord, ReadItem } from '../reader/reader.ts';
import { groupsOf, isGroup } from './card-groups.ts';
import type { Card } from './cards.ts';
import { contactOf, withoutAppleYear } from './contact-fields.ts';
import { decodedValue, unescaped } from './properties.ts';
import { EXPORT_UID_PREFIX } from './vcard-writer.ts';

/** A shorter UID is a row number, which another address book gives to someone else. */
const MIN_UNIQUE_UID = 12;

/** The contacts of one file's cards, each once. A group's card becomes a tag on its members. */
export function* contactItems(cards: Card[], dateOrder?: DateOrder): Generator<ReadItem> {
  const { tags, incomplete } = groupsOf(cards);
  for (const group of incomplete)
    yield { skipped: notice(group.count > 0 ? 'group_lacks_members' : 'group_is_empty', group) };
  const items = cards
    .filter((card) => !isGroup(card))
    .flatMap((card) => itemsOf(card, tags.get(card) ?? [], dateOrder));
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
}

/** The card's contact, keyed by its content for now, and whatever has to be said about it. */
function itemsOf(card: Card, groups: string[], dateOrder: DateOrder | undefined): ReadItem[] {
  const { line } = card;
  if (!card.isWhole) return [{ skipped: notice('card_cut_off', { line }) }];
  try {
    const contact = contactOf(card, dateOrder);
    if (!Object.values(contact).some(Boolean)) return [{ skipped: notice('card_empty', { line }) }];
    const written = { ...contact, uid: uidOf(card) };
    // The key is of the card as it is written, which is how held contacts were keyed.
    const key = shortDigest(squeeze(canonicalJson(written)));
    const tag = [...new Set([contact.tag ?? [], groups].flat())];
    const body = { ...withoutAppleYear(written), tag: tag.length > 0 ? tag : undefined };
    return [
      { records: [parsedRecord('contact', key, body)] },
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
