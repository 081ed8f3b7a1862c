import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { printable } from './output.ts';

/** Not a flag, since anyone on the machine can see a command's arguments. */
export const PASSWORD_VARIABLE = 'GARNER_PDF_PASSWORD';

export function givenPassword(): string | undefined {
  return process.env[PASSWORD_VARIABLE] || undefined;
}

/** Asks without showing what is typed. Undefined where there is no terminal, or the person gives none. */
export async function askPassword(name: string, wasWrong: boolean): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  const state = wasWrong ? 'That password does not open it.' : `${printable(name)} is locked.`;
  process.stderr.write(`${state} Password, or Enter to keep it as a file: `);
  return new Promise<string | undefined>((resolve) => {
    terminal
      .once('line', (line) => resolve(line || undefined))
      .once('close', () => resolve(undefined));
    // In raw mode the terminal sends no signal of its own.
    terminal.once('SIGINT', () => {
      terminal.close();
      process.kill(process.pid, 'SIGINT');
    });
  }).finally(() => {
    terminal.close();
    process.stderr.write('\n');
  });
}
