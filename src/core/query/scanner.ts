import { MAX_NESTING } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import type { Path } from './condition.ts';

export const MAX_QUERY_LENGTH = 4096;

const SPACE = /\s*/y;
const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/sy;

/** A cursor over the text of a query. Patterns given to it must be sticky. */
export class Scanner {
  readonly text: string;
  at = 0;

  constructor(text: string) {
    if (text.length > MAX_QUERY_LENGTH)
      throw problem('query_too_long', { limit: MAX_QUERY_LENGTH });
    this.text = text;
  }

  /** Where the next thing after any white space begins, counted from 1. */
  get position(): number {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    return SPACE.lastIndex + 1;
  }

  get atSpace(): boolean {
    return this.position > this.at + 1;
  }

  get atEnd(): boolean {
    return this.position > this.text.length;
  }

  peek(pattern: RegExp | string): string | undefined {
    const start = this.position - 1;
    if (typeof pattern === 'string') {
      return this.text.startsWith(pattern, start) ? pattern : undefined;
    }
    pattern.lastIndex = start;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp | string): string | undefined {
    const found = this.peek(pattern);
    if (found !== undefined) this.at = this.position - 1 + found.length;
    return found;
  }

  close(closing: string): void {
    if (this.take(closing)) return;
    throw problem('query_expected_closing', { position: this.position, closing });
  }

  end(): void {
    if (!this.atEnd) throw problem('query_expected_separator', { position: this.position });
  }

  /** A backslash escapes a quote or a backslash. Before anything else it stands for itself. */
  takeQuoted(): string | undefined {
    const closing = this.peek(/['"]/y);
    if (!closing) return undefined;
    const quoted = this.take(QUOTED);
    if (quoted) return quoted.slice(1, -1).replace(/\\(['"\\])/g, '$1');
    throw problem('query_expected_closing', { position: this.text.length + 1, closing });
  }
}

export function splitPath(dotted: string, position: number): Path {
  const path = dotted.split('.');
  if (path.includes('')) throw problem('query_expected_field', { position });
  if (path.length > MAX_NESTING) throw problem('query_too_deep', { position, limit: MAX_NESTING });
  return path;
}
