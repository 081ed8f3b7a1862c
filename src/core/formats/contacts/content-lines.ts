import { byteString, bytesOfString } from '../encoding/byte-strings.ts';
import { legacyEncoding } from '../encoding/code-pages.ts';
import {
  decodeFileText,
  decodeValue,
  LINE_END,
  strictUtf8,
  utf16Of,
} from '../encoding/text-decoder.ts';

/** One property's text, unfolded, and the line of the file where it begins. */
export interface ContentLine {
  line: number;
  text: string;
}

const QUOTED_PRINTABLE = /^[^:]*quoted-printable/i;
const CARD_EDGE = /^(?:begin|end):vcard\s*$/i;
/** No line begins with a space and then the second byte of a UTF-8 character, unless folded. */
const FOLDED_INSIDE_CHARACTER = /^[ \t]=[89ab][\da-f]/i;

export function physicalLines(text: string): string[] {
  return text.split(LINE_END);
}

export function linesOfText(text: string): ContentLine[] {
  const lines: { line: number; parts: string[] }[] = [];
  let isQuoted = false;
  let hasSoftBreak = false;
  let canContinue = false;
  for (const [index, physical] of physicalLines(text).entries()) {
    const parts = lines.at(-1)?.parts ?? [];
    if (hasSoftBreak && !CARD_EDGE.test(physical)) {
      parts.push(parts.pop()?.trimEnd().slice(0, -1) ?? '');
      parts.push(FOLDED_INSIDE_CHARACTER.test(physical) ? physical.slice(1) : physical);
    } else if (canContinue && /^[ \t]/.test(physical)) {
      parts.push(physical.slice(1));
    } else if (physical.trim()) {
      // Files that were joined end to end have byte-order marks in the middle.
      const start = physical.replace(/^\xef\xbb\xbf/, '').trimStart();
      lines.push({ line: index + 1, parts: [start] });
      isQuoted = QUOTED_PRINTABLE.test(start);
      canContinue = !CARD_EDGE.test(start);
    }
    hasSoftBreak = isQuoted && physical.trimEnd().endsWith('=');
  }
  return lines.map(({ line, parts }) => ({ line, text: parts.join('') }));
}

/**
 * A file that is not Unicode throughout is unfolded before it is decoded: a fold can fall inside
 * a character, and each property can have a charset of its own.
 */
export function linesOfFile(bytes: Uint8Array): ContentLine[] {
  const whole = utf16Of(bytes) ? decodeFileText(bytes) : strictUtf8(bytes);
  if (whole !== undefined) return linesOfText(whole);

  const lines = linesOfText(byteString(bytes));
  const undeclared: ContentLine[] = [];
  for (const line of lines.filter(({ text }) => /[\x80-\xff]/.test(text))) {
    const raw = bytesOfString(line.text);
    const charset = legacyEncoding(/^[^:]*;charset="?([\w-]+)/i.exec(line.text)?.[1]);
    const text = charset ? decodeValue(raw, charset) : strictUtf8(raw);
    if (text === undefined) undeclared.push(line);
    else line.text = text;
  }
  // Together, because a code page is told better from much text than from one name.
  const joined = bytesOfString(undeclared.map(({ text }) => text).join('\n'));
  const texts = undeclared.length > 0 ? decodeFileText(joined).split('\n') : [];
  for (const [index, line] of undeclared.entries()) line.text = texts[index] ?? '';
  return lines;
}
