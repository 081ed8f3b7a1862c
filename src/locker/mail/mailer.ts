import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SendMailOptions } from 'nodemailer';
import * as z from 'zod';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import { randomSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';

/** How long a mail server may be silent, in milliseconds. A request is waiting for it. */
const SMTP_TIMEOUT = 20_000;
const DEFAULT_SENDER = 'Garner <garner@localhost>';

/** One bare address, as a browser's email field takes it. */
export const mailAddress = z.email({ pattern: z.regexes.html5Email }).max(254);

export interface Message {
  to: string;
  subject: string;
  text: string;
}

export interface MailOptions {
  /** The data folder, which has the outbox. */
  data: string;
  /** Such as `smtps://user:password@mail.example`. */
  smtp?: string;
  mailFrom?: string;
}

type Send = (mail: SendMailOptions) => Promise<unknown>;

/** Loaded with the first mail, so that every command starts sooner. */
const nodemailer = (): Promise<typeof import('nodemailer')> => import('nodemailer');

function smtpSender(address: string): Send {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname || !/^smtps?:$/.test(url.protocol))
    throw new Error('The mail server must be a URL that starts with smtp:// or smtps://.');
  const options = {
    url: address,
    // Otherwise whoever is on the way could hide STARTTLS, and read the password.
    requireTLS: url.password !== '' && !isLoopbackHost(url.hostname),
    connectionTimeout: SMTP_TIMEOUT,
    greetingTimeout: SMTP_TIMEOUT,
    socketTimeout: SMTP_TIMEOUT,
  };
  return async (mail) => (await nodemailer()).createTransport(options).sendMail(mail);
}

function outboxSender(folder: string): Send {
  return async (mail) => {
    const { createTransport } = await nodemailer();
    const transport = createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
    const { message } = await transport.sendMail(mail);
    const path = join(folder, `${new Date().toISOString().replaceAll(':', '')}-${randomSecret(4)}`);
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // A program that watches the folder never finds half a mail.
    await writeFile(`${path}.part`, message, { mode: 0o600, flush: true });
    await rename(`${path}.part`, `${path}.eml`);
  };
}

/** What it gives resolves once the mail server, or the outbox, has the message. */
export function createMailer(
  { data, smtp, mailFrom = DEFAULT_SENDER }: MailOptions,
  log: (line: string) => void,
): (message: Message) => Promise<void> {
  if (!mailAddress.safeParse(/<(.*)>$/.exec(mailFrom)?.[1] ?? mailFrom).success)
    throw new Error(
      'The sender must be such as locker@example.org or "Name <locker@example.org>".',
    );
  const send = smtp ? smtpSender(smtp) : outboxSender(join(data, 'outbox'));
  return async ({ to, subject, text }) => {
    if (!mailAddress.safeParse(to).success)
      throw new ApiError(422, `“${to}” is not an email address.`);
    try {
      await send({
        from: mailFrom,
        to: { name: '', address: to },
        subject: subject.replace(/\p{Cc}+/gu, ' '),
        text,
        headers: { 'auto-submitted': 'auto-generated' },
      });
    } catch (error) {
      // A server's own words can quote the recipient, whom the log does not name.
      const { code, responseCode, message } = error as NodeJS.ErrnoException & {
        responseCode?: number;
      };
      log(`A mail was not sent: ${responseCode ? `${code} ${responseCode}` : message}`);
      throw new ApiError(502, 'The mail could not be sent. The locker’s log says why.');
    }
  };
}
