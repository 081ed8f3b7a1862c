import type { Body } from '../../model/data-maps.ts';
import { type Mail, readMail } from './read-mail.ts';

/** A mail's source or one of its attachments. `name` is not yet a safe file name. */
export interface MailFile {
  key: string;
  name: string;
  mime: string;
  bytes: Uint8Array<ArrayBuffer>;
}

/** How one source of mail names what it saves. Stored ids come from this, so it must never change. */
export interface MailKeys {
  /** The mail's tag. Without one, it is tagged with the labels in its headers. */
  folder?: string;
  messageKey(mail: Mail): string | Promise<string>;
  /** Position 0 is the mail's source. The default gives `<key> source`, `<key> 0` and so on. */
  fileKey?(messageKey: string, position: number): string;
  /** The name of the .eml file that holds the mail's source. */
  sourceName(subject: string | undefined): string;
  /** How the message refers to each file. A source that learns ids by storing stores them here. */
  fileReferences(files: MailFile[]): string[] | Promise<string[]>;
}

export interface MailRecords {
  key: string;
  body: Body<'message'>;
  /** The mail's source, then its attachments. */
  files: MailFile[];
}

/** The message record and the files for one RFC 5322 message, wherever it came from. */
export async function mailRecords(
  bytes: Uint8Array<ArrayBuffer>,
  keys: MailKeys,
): Promise<MailRecords> {
  const mail = await readMail(bytes);
  const { message, labels, attachments } = mail;
  const { folder, fileKey = defaultFileKey } = keys;
  const key = await keys.messageKey(mail);
  const source = { name: keys.sourceName(message.subject), mime: 'message/rfc822', bytes };
  const files = [source, ...attachments].map(({ name, mime, bytes }, position) => ({
    key: fileKey(key, position),
    name,
    mime,
    bytes,
  }));
  const [original, ...attached] = await keys.fileReferences(files);
  const tags = folder === undefined ? labels : [folder];
  const body = {
    ...message,
    tag: tags.length > 0 ? tags : undefined,
    original,
    attachments: attachments.map(({ name, mime, bytes }, index) => ({
      name,
      mime,
      size: bytes.length,
      file: attached[index] as string,
    })),
  };
  return { key, body, files };
}

function defaultFileKey(messageKey: string, position: number): string {
  return `${messageKey} ${position === 0 ? 'source' : position - 1}`;
}
