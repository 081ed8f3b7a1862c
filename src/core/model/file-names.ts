import { squeeze } from './text.ts';

/** Most file systems allow 255 bytes; the rest is room for " (2)" and the extension. */
const MAX_STEM_BYTES = 200;
const ILLEGAL = /[/\\:*?"<>|\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

export function splitFileName(name: string): { stem: string; extension: string } {
  const [, stem = name, extension = ''] = /^(.+)\.(\d?[a-z][a-z\d]{0,7})$/is.exec(name) ?? [];
  return { stem, extension };
}

/** A name that is one plain file on every system, whatever text a site gave. */
export function safeFileName(title: string, extension?: string): string {
  const given = splitFileName(squeeze(title).normalize('NFC').replace(ILLEGAL, '_'));
  const keeps = !extension || given.extension.toLowerCase() === extension;
  const suffix = keeps ? given.extension : extension;
  const stem = keeps || !given.extension ? given.stem : `${given.stem}.${given.extension}`;

  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(MAX_STEM_BYTES));
  const short = stem.slice(0, read).replace(/^[. ]+|[. ]+$/g, '') || 'file';
  return `${WINDOWS_DEVICE.test(short) ? '_' : ''}${short}${suffix && `.${suffix}`}`;
}

/** Adds " (2)", " (3)" and so on until the name is not among `taken`, which is in lower case. */
export function unusedFileName(name: string, taken: ReadonlySet<string>): string {
  const { stem, extension } = splitFileName(name);
  let candidate = name;
  for (let copy = 2; taken.has(candidate.toLowerCase()); copy++) {
    candidate = `${stem} (${copy})${extension && `.${extension}`}`;
  }
  return candidate;
}
