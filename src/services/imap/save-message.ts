import { hash } from 'node:crypto';
import { readMail } from '../../core/formats/mail/read-mail.ts';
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

/** Its key comes of its bytes and not of its number, which a server may change. */
export async function saveMessage(
  start: Start,
  folder: string,
  source: Uint8Array<ArrayBuffer>,
): Promise<void> {
  const { message, attachments } = await readMail(source);
  const key = hash('sha256', `${folder}\n${hash('sha256', source)}`);
  const original = {
    name: safeFileName(message.subject || 'message', 'eml'),
    mime: 'message/rfc822',
    bytes: source,
  };

  const files: object[] = [];
  for (const [index, { name, mime, bytes }] of [original, ...attachments].entries()) {
    const sha256 = hash('sha256', bytes);
    await call(start, 'PUT', `/blobs/${sha256}`, bytes);
    files.push({
      id: `${key} ${index}`,
      name: safeFileName(name),
      mime,
      size: bytes.length,
      sha256,
    });
  }
  const [own, ...attached] = (await emit(start, 'file', files)).map(fileReference);
  await emit(start, 'message', [
    {
      ...message,
      id: key,
      tag: [folder],
      original: own,
      attachments: attachments.map(({ name, mime, bytes }, index) => ({
        name,
        mime,
        size: bytes.length,
        file: attached[index],
      })),
    },
  ]);
}
