import { hash } from 'node:crypto';
import { type MailFile, mailRecords } from '../../core/formats/mail/mail-records.ts';
import { safeFileName } from '../../core/model/file-names.ts';
import { fileReference } from '../../core/model/ids.ts';
import type { Start } from './start.ts';

/** The locker cannot take it now, so there is no use in going on. */
export class LockerUnavailable extends Error {}

async function call(
  { lockerUrl, token }: Start,
  method: string,
  path: string,
  body: BodyInit,
): Promise<unknown> {
  const response = await fetch(lockerUrl + path, {
    method,
    body,
    headers: { authorization: `Bearer ${token}` },
  });
  const answer = await response.json();
  if (response.ok) return answer;
  throw new (response.status === 422 ? Error : LockerUnavailable)(answer.error);
}

async function emit(start: Start, type: string, objects: object[]): Promise<string[]> {
  const events = objects.map((obj) => ({ type: `${type}/imap`, action: 'create', obj }));
  const stored = await call(start, 'POST', `/core/${start.id}/event`, JSON.stringify(events));
  return (stored as { id: string }[]).map(({ id }) => id);
}

/** Gives the reference to each file, since only the locker knows their ids. */
async function saveFiles(start: Start, files: MailFile[]): Promise<string[]> {
  const records: object[] = [];
  for (const { key, name, mime, bytes } of files) {
    const sha256 = hash('sha256', bytes);
    await call(start, 'PUT', `/blobs/${sha256}`, bytes);
    records.push({ id: key, name: safeFileName(name), mime, size: bytes.length, sha256 });
  }
  return (await emit(start, 'file', records)).map(fileReference);
}

/** Its key comes from its bytes and not from its number, which a server may change. */
export async function saveMessage(
  start: Start,
  folder: string,
  source: Uint8Array<ArrayBuffer>,
): Promise<void> {
  const { key, body } = await mailRecords(source, {
    folder,
    messageKey: () => hash('sha256', `${folder}\n${hash('sha256', source)}`),
    fileKey: (messageKey, position) => `${messageKey} ${position}`,
    sourceName: (subject) => safeFileName(subject || 'message', 'eml'),
    fileReferences: (files) => saveFiles(start, files),
  });
  await emit(start, 'message', [{ ...body, id: key }]);
}
