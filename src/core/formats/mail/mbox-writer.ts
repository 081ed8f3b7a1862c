import type { Body } from '../../model/data-maps.ts';
import { composeMail } from './compose-mail.ts';
import { LF, quoteFromLines } from './from-lines.ts';

/** Messages as an mboxrd file. Only one of them is in memory at a time. */
export async function* mboxChunks(
  messages: AsyncIterable<{ body: Body<'message'>; original?: Blob }>,
): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  for await (const { body, original } of messages) {
    const source = original?.size
      ? new Uint8Array(await original.arrayBuffer())
      : composeMail(body);
    const ending = source.at(-1) === LF ? '\n' : '\n\n';
    yield encoder.encode(envelope(body));
    yield quoteFromLines(source);
    yield encoder.encode(ending);
  }
}

function envelope({ from = '', date }: Body<'message'>): string {
  const sender = /^[!-~]{1,254}$/.test(from) ? from : 'MAILER-DAEMON';
  const [weekday, day, month, year, time] = new Date(date ?? 0).toUTCString().split(/,? /);
  return `From ${sender} ${weekday} ${month} ${day} ${time} ${year}\n`;
}
