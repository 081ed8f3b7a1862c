import { checkAttachment } from '../../../src/core/formats/files/check-file.ts';
import { readMail } from '../../../src/core/formats/mail/read-mail.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { sha256Of } from '../../../src/core/model/digest.ts';
import { safeFileName } from '../../../src/core/model/file-names.ts';
import type { FoundFile } from './use-file.ts';

export interface OpenMail {
  message: Body<'message'>;
  attachments: FoundFile[];
}

/** A mail that is no record, with its attachments under their true types. */
export async function openMail(source: Blob): Promise<OpenMail> {
  const { message, attachments } = await readMail(new Uint8Array(await source.arrayBuffer()));
  const files = attachments.map(async ({ name, mime, bytes }) => ({
    file: {
      ...(await checkAttachment(bytes, safeFileName(name), mime)),
      size: bytes.length,
      sha256: await sha256Of(bytes),
    },
    bytes: new Blob([bytes]),
    earlier: [],
  }));
  return { message, attachments: await Promise.all(files) };
}
