import { hash } from 'node:crypto';
import { type MailFile, mailRecords } from '../../core/formats/mail/mail-records.ts';
import { safeFileName } from '../../core/model/file-names.ts';
import { fileReference } from '../../core/model/ids.ts';
import type { ServiceConfig } from './config.ts';

/** The locker cannot take it now, so there is no use in going on. */
export class LockerUnavailable extends Error {}

async function callLocker(
  { lockerUrl, token }: ServiceConfig,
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

async function createRecords(
  config: ServiceConfig,
  type: string,
  objects: object[],
): Promise<string[]> {
  const events = objects.map((obj) => ({ type: `${type}/imap`, action: 'create', obj }));
  const stored = await callLocker(
    config,
    'POST',
    `/core/${config.id}/event`,
    JSON.stringify(events),
  );
  return (stored as { id: string }[]).map(({ id }) => id);
}

/** Gives the reference to each file, since only the locker knows their ids. */
async function saveFiles(config: ServiceConfig, files: MailFile[]): Promise<string[]> {
  const records: object[] = [];
  for (const { key, name, mime, bytes } of files) {
    const sha256 = hash('sha256', bytes);
    await callLocker(config, 'PUT', `/blobs/${sha256}`, bytes);
    records.push({ id: key, name: safeFileName(name), mime, size: bytes.length, sha256 });
  }
  return (await createRecords(config, 'file', records)).map(fileReference);
}

/** Its key comes from its bytes and not from its number, which a server may change. */
export async function saveMessage(
  config: ServiceConfig,
  folder: string,
  source: Uint8Array<ArrayBuffer>,
): Promise<void> {
  const { key, body } = await mailRecords(source, {
    folder,
    messageKey: () => hash('sha256', `${folder}\n${hash('sha256', source)}`),
    fileKey: (messageKey, position) => `${messageKey} ${position}`,
    sourceName: (subject) => safeFileName(subject || 'message', 'eml'),
    fileReferences: (files) => saveFiles(config, files),
  });
  await createRecords(config, 'message', [{ ...body, id: key }]);
}
