// Only lasting fields are taken. Counters would make a new revision at every sync.

import {
  type Body,
  clip,
  type Fields,
  fieldLine,
  fieldsOf,
  type Harvest,
  instantAt,
  problem,
  type RecordEntry,
  textOf,
  textOfMarkup,
} from '../../../kit/index.ts';

const MAX_SUBJECT = 100;

function listOf(value: unknown): Fields[] {
  return Array.isArray(value) ? value.map(fieldsOf) : [];
}

function need(fields: Fields, name: string): string {
  const text = textOf(fields[name]);
  if (!text) throw problem('unreadable', { what: name });
  return text;
}

function instantOf(value: unknown): string | undefined {
  return instantAt(Date.parse(textOf(value) ?? ''));
}

function plain(html: unknown): string {
  const lines = (textOf(html) ?? '').replace(/<\/(?:li|h\d|pre)>/g, '<br>');
  return textOfMarkup(lines.replace(/<(?!\/?(?:p|br|blockquote)\b)[^<>]*>/g, '')).trim();
}

function subjectOf(status: Fields): string {
  const line = fieldLine(textOf(status.spoiler_text) ?? plain(status.content)) ?? '';
  return line.length > MAX_SUBJECT ? `${clip(line, MAX_SUBJECT - 1)}…` : line;
}

function tagsOf(status: Fields): string[] {
  return listOf(status.tags).flatMap(({ name }) => textOf(name) ?? []);
}

/** The instance leaves its own domain out of its own accounts. */
export function handleOf(account: Fields, domain: string): string {
  const name = textOf(account.acct) ?? need(account, 'username');
  return name.includes('@') ? name : `${name}@${domain}`;
}

export function contactOf(account: Fields, domain: string): Body<'contact'> {
  const handle = handleOf(account, domain);
  const fullname = fieldLine(textOf(account.display_name) ?? textOf(account.username)) ?? handle;
  return { fullname, handle, url: textOf(account.url), note: plain(account.note) || undefined };
}

export function followOf(account: Fields, domain: string): Harvest {
  const body = contactOf(account, domain);
  return { records: [{ type: 'contact', key: need(account, 'id'), body }] };
}

export function bookmarkOf(status: Fields, domain: string): Harvest {
  const author = handleOf(fieldsOf(status.account), domain);
  const body = {
    url: textOf(status.url) ?? need(status, 'uri'),
    title: subjectOf(status) || author,
    author,
    note: plain(status.content) || undefined,
    tag: tagsOf(status),
    date: instantOf(status.created_at),
  };
  return { records: [{ type: 'link', key: need(status, 'id'), body }] };
}

export function postOf(status: Fields, domain: string, refer: (key: string) => string): Harvest {
  if (status.reblog) return {};
  const id = need(status, 'id');
  const date = instantOf(status.created_at);
  if (!date) throw problem('unreadable', { what: 'created_at' });
  const url = textOf(status.url);

  const media = listOf(status.media_attachments).map((medium, index) => {
    const key = textOf(medium.id) ?? `${id} ${index}`;
    const fileurl = textOf(medium.url);
    const extension = /\.\w+$/.exec(fileurl?.split('?')[0] ?? '')?.[0] ?? '';
    const file = { key, fileurl, filename: `${date.slice(0, 10)}_${key}${extension}` };
    const title = fieldLine(textOf(medium.description));
    const body = { title, date, file: refer(key), post: url };
    const photo: RecordEntry[] =
      medium.type === 'image' && fileurl ? [{ type: 'photo', key, body }] : [];
    return { file, photo };
  });
  const message = {
    subject: subjectOf(status),
    from: handleOf(fieldsOf(status.account), domain),
    to: listOf(status.mentions).map((mention) => handleOf(mention, domain)),
    date,
    text: plain(status.content),
    messageId: textOf(status.uri),
    tag: tagsOf(status),
    url,
    visibility: textOf(status.visibility),
    inReplyTo: textOf(status.in_reply_to_id),
    editedAt: instantOf(status.edited_at),
    poll: status.poll
      ? listOf(fieldsOf(status.poll).options).flatMap(({ title }) => textOf(title) ?? [])
      : undefined,
    media: media.length > 0 ? media.map(({ file }) => refer(file.key)) : undefined,
  };
  return {
    records: [{ type: 'message', key: id, body: message }, ...media.flatMap(({ photo }) => photo)],
    files: media.map(({ file }) => file),
  };
}
