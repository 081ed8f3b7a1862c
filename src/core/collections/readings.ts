// A reading is what the extractor found in one document: a member of a bill or a paper, with a
// source of its own. It joins what a site said of the same thing, and never speaks over it.

import { IMPORT_SOURCE } from '../model/ids.ts';
import { isPlainObject } from '../model/json.ts';
import type { Member } from './records.ts';

export const READING_SOURCE = 'extractor://documents';
/** The second halves of the service types of readings, and of what the person enters. */
export const [READING_SLUG, MANUAL_SLUG] = ['extractor', 'manual'] as const;

/** Where and how something was read. It is the field `readFrom` of a reading's body. */
export type Origin = {
  /** The member id of the file, with the digest of the bytes that it had. */
  file: string;
  sha256: string;
  /** The member id of the mail that the file is the source or an attachment of. */
  message?: string;
  /** The file's own source, and the slug of its service type. */
  source: string;
  connector: string;
  /** Counted from 0, where the file holds `count` bills or papers and not just one. */
  position?: number;
  count?: number;
  method: string;
  /** The version of the reader. */
  version: number;
  /** What the person said of the document's dates. */
  dateOrder?: string;
  /** A later reading has found no such thing in the file. */
  isWithdrawn?: true;
};

export function isReading({ source }: { source: string }): boolean {
  return source === READING_SOURCE;
}

export function originOf(member: Pick<Member, 'source' | 'body'>): Origin | undefined {
  const { readFrom } = member.body;
  return isReading(member) && isPlainObject(readFrom) ? (readFrom as Origin) : undefined;
}

export function isManual({ source, type }: Pick<Member, 'source' | 'type'>): boolean {
  return source === IMPORT_SOURCE && type.endsWith(`/${MANUAL_SLUG}`);
}
