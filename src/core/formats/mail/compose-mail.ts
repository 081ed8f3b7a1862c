import type { Body } from '../../model/data-maps.ts';
import { squeeze } from '../../model/text.ts';
import { byteString, splitByUtf8Length } from '../encoding/byte-strings.ts';

const encoder = new TextEncoder();
/** With its wrapping, an encoded word of this many bytes fits a line after any header's name. */
const WORD_BYTES = 33;
const MAX_PLAIN_LINE = 900;

/** A plain-text mail from a record's fields, for a message whose source was not kept. */
export function composeMail(message: Body<'message'>): Uint8Array {
  const { from, fromName, to, cc, subject, date, messageId, tag, text } = message;
  const isPlain =
    !/(?![\n\t])\p{Cc}/u.test(text) &&
    text.split('\n').every((line) => encoder.encode(line).length < MAX_PLAIN_LINE);
  const headers = {
    From: (from || fromName) && `${phrase(fromName ?? '')} ${bracketed(from ?? '')}`.trim(),
    To: to.map(bracketed).join(',\n '),
    Cc: cc?.map(bracketed).join(',\n '),
    Subject: unstructured(subject),
    Date: date && new Date(date).toUTCString().replace('GMT', '+0000'),
    'Message-ID': messageId && bracketed(messageId),
    'X-Gmail-Labels': tag && unstructured(tag.map(label).join(',')),
    'MIME-Version': '1.0',
    'Content-Type': 'text/plain; charset=utf-8',
    'Content-Transfer-Encoding': isPlain ? '8bit' : 'base64',
  };
  const head = Object.entries(headers).flatMap(([name, value]) =>
    value ? `${name}: ${value}\n` : [],
  );
  const body = isPlain ? text : base64(text).replace(/.{76}(?=.)/g, '$&\n');
  return encoder.encode(`${head.join('')}\n${body}\n`);
}

/** An address or an id cannot be encoded, so what could end it or its header is dropped. */
function bracketed(address: string): string {
  return `<${squeeze(address).replace(/[\p{Cc}<>]/gu, '')}>`;
}

function label(tag: string): string {
  return /[",]/.test(tag) ? `"${tag.replaceAll('"', '""')}"` : tag;
}

function phrase(name: string): string {
  if (!name || !isPrintable(name)) return encodedWords(name);
  return `"${name.replace(/["\\]/g, '\\$&')}"`;
}

function unstructured(text: string): string {
  return isPrintable(text) ? text : encodedWords(text);
}

function isPrintable(text: string): boolean {
  return text.length < MAX_PLAIN_LINE / 2 && /^[ -~]*$/.test(text) && !text.includes('=?');
}

function encodedWords(text: string): string {
  return splitByUtf8Length(squeeze(text), WORD_BYTES)
    .map((piece) => `=?UTF-8?B?${base64(piece)}?=`)
    .join('\n ');
}

function base64(text: string): string {
  return btoa(byteString(encoder.encode(text)));
}
