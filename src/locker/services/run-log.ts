import type { Readable } from 'node:stream';

/** In characters. */
const [KEPT_OF_START, KEPT_OF_END, LONGEST_LINE] = [20_000, 80_000, 65_536];

/** What a process printed: its start and its end, with the time of each line. */
export class RunLog {
  #start = '';
  #end = '';
  #isCut = false;

  add(line: string): void {
    const timed = `${new Date().toISOString()} ${line.slice(0, 4000).replace(/[\p{Cc}\p{Cs}]/gu, ' ')}\n`;
    if (this.#start.length < KEPT_OF_START) this.#start += timed;
    else this.#end += timed;
    if (this.#end.length < 2 * KEPT_OF_END) return;
    this.#end = this.#end.slice(this.#end.indexOf('\n', KEPT_OF_END) + 1);
    this.#isCut = true;
  }

  get text(): string {
    return `${this.#start}${this.#isCut ? '…\n' : ''}${this.#end}`;
  }
}

/** Blanks each secret as it is, and as an address, a form and JSON would have it, even within more JSON. */
export function redactor(secrets: string[]): (line: string) => string {
  const quoted = (text: string): string => JSON.stringify(text).slice(1, -1);
  // As Python writes it.
  const inAscii = (text: string): string =>
    text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const spellings = secrets.flatMap((secret) => [
    secret,
    quoted(secret),
    quoted(quoted(secret)),
    inAscii(quoted(secret)),
    encodeURIComponent(secret.toWellFormed()),
    `${new URLSearchParams({ '': secret })}`.slice(1),
  ]);
  const longestFirst = [...new Set(spellings)].sort((a, b) => b.length - a.length).slice(0, 400);
  return (line) => longestFirst.reduce((text, secret) => text.replaceAll(secret, '[secret]'), line);
}

/** Unlike `readline`, holds no more than the start of a line that never ends. */
export function eachLine(
  stream: Readable,
  take: (line: string) => void,
  count: (length: number) => void,
): void {
  let open = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    count(text.length);
    lines[0] = (open + lines[0]).slice(0, LONGEST_LINE);
    open = lines.pop() as string;
    for (const line of lines) take(line.replace(/\r$/, ''));
  });
  stream.on('end', () => open && take(open));
}

/** Undefined where the text is anything else. */
export function jsonObjectIn(text: string): Record<string, unknown> | undefined {
  try {
    return /^\s*\{/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}
