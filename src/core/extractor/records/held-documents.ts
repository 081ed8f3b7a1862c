// The documents that an archive or a locker already holds.

import { fileIdsOf } from '../../collections/file-references.ts';
import { documentKey } from '../../collections/invoice-evidence.ts';
import { isReading, type Origin, originOf } from '../../collections/readings.ts';
import type { RecordReader } from '../../collections/record-reader.ts';
import {
  type CollectionRecord,
  editsOf,
  isPresent,
  type Member,
} from '../../collections/records.ts';
import { mailOfKey } from '../../collections/stored-record.ts';
import { referencedFileId } from '../../model/ids.ts';
import { isDocumentFile, isPicture, isReadableFile } from './readable-files.ts';
import type { DocumentFile, SourceDocument } from './reading-records.ts';

export interface HeldDocument extends SourceDocument {
  /** Of the readings that the log has of its files, withdrawn ones too. */
  origins: Origin[];
  /** It may be a bill, as against a paper's file, a holiday photo or a web page. */
  isWorthReading: boolean;
}

function describe({ id, type, source, body }: Member): DocumentFile {
  const connector = type.slice(type.indexOf('/') + 1);
  return { id, name: `${body.name}`, sha256: `${body.sha256}`, source, connector };
}

function isLiveFile(member: Member | undefined): member is Member {
  return member?.type.startsWith('file/') === true && isPresent(member) && !editsOf(member).deleted;
}

async function liveFile(reader: RecordReader, id: string): Promise<Member | undefined> {
  const member = await reader.member(id);
  return isLiveFile(member) ? member : undefined;
}

/** The member ids of a file record's own file, or of a mail's source and attachments. */
export function fileIdsIn({ type, members }: CollectionRecord): string[] {
  if (type === 'file') return members.map(({ id }) => id);
  return type === 'message' ? members.flatMap(({ body }) => fileIdsOf(body)) : [];
}

/**
 * The document that a file is, or is a part of. An attachment is read with its mail, so that the
 * two give one bill. Undefined for a file that is in the trash or of another kind.
 */
export async function heldDocument(
  reader: RecordReader,
  fileId: string,
): Promise<HeldDocument | undefined> {
  const file = await liveFile(reader, fileId);
  if (!file) return undefined;
  const keys = [mailOfKey(fileId), documentKey('bill', fileId), documentKey('paper', fileId)];
  const owners = (await reader.recordsByKeys(keys))
    .flatMap(({ members }) => members)
    .filter((member) => !isReading(member) && fileIdsOf(member.body).includes(fileId));
  const ownerOf = (type: string): Member | undefined =>
    owners.find((owner) => owner.type.startsWith(`${type}/`));

  const message = ownerOf('message');
  const source = message && (await liveFile(reader, referencedFileId(message.body.original) ?? ''));
  if (message && source) {
    const attached = fileIdsOf({ attachments: message.body.attachments });
    const files = await Promise.all(attached.map((id) => liveFile(reader, id)));
    return {
      file: describe(source),
      message: message.id,
      attachments: files.map((found) => found && describe(found)),
      origins: await originsIn(reader, [source.id, ...attached]),
      isWorthReading: true,
    };
  }
  if (!isReadableFile(file.body)) return undefined;
  // A site's pictures are photos unless it calls one a bill, and OCR is slow.
  const isBrought = !message && !file.source.startsWith('connector://');
  const isLikely = isDocumentFile(file.body) || (isPicture(file.body) && isBrought);
  return {
    file: describe(file),
    message: message?.id,
    origins: await originsIn(reader, [fileId]),
    isWorthReading: ownerOf('bill') !== undefined || (isLikely && !ownerOf('paper')),
  };
}

async function originsIn(reader: RecordReader, fileIds: string[]): Promise<Origin[]> {
  return (await reader.recordsReadFrom(fileIds))
    .flatMap(({ members }) => members.flatMap((member) => originOf(member) ?? []))
    .filter(({ file }) => fileIds.includes(file));
}
