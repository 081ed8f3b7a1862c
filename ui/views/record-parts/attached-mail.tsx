import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { JsonObject } from '../../../src/core/model/json.ts';
import { say } from '../../components/format.ts';
import { FileCard } from './file-view.tsx';
import { MailContent } from './mail-content.tsx';
import type { OpenMail } from './open-mail.ts';
import { factsOf } from './presentation.ts';
import { type FoundFile, type OpenFile, useOpenFile } from './use-file.ts';
import './attached-mail.css';

/** Mails within mails that are shown. One further in can still be downloaded. */
const MAX_DEPTH = 5;

/** A forwarded mail, with its own attachments. Nothing for any other file. */
export function AttachedMail({
  file,
  bytes,
  depth = 1,
}: OpenFile & { depth?: number }): VNode | null {
  const isMail = file.mime === 'message/rfc822' || /\.eml$/i.test(file.name);
  const [mail, setMail] = useState<OpenMail | 'unreadable'>();
  useEffect(() => {
    if (!isMail || depth > MAX_DEPTH) return;
    import('./open-mail.ts')
      .then(({ openMail }) => openMail(bytes))
      .then(setMail, () => setMail('unreadable'));
  }, [file.sha256]);
  if (!mail) return null;
  if (mail === 'unreadable') return <p class="attached-mail muted">{say('mail_unreadable')}</p>;

  const { message, attachments } = mail;
  const facts = factsOf({
    type: 'message',
    body: message as JsonObject,
    deleted: false,
    members: [],
  });
  return (
    <div class="attached-mail">
      <h4 dir="auto">{message.subject || say('untitled')}</h4>
      <dl class="facts">
        {facts.map(([label, value]) => (
          <div key={label}>
            <dt>{say(label)}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <MailContent text={message.text} source={bytes} sourceKey={file.sha256} />
      {attachments.map((attachment, index) => (
        <InnerFile key={index} found={attachment} depth={depth} />
      ))}
    </div>
  );
}

function InnerFile({ found, depth }: { found: FoundFile; depth: number }): VNode | null {
  const open = useOpenFile(found);
  if (!open) return null;
  return (
    <FileCard {...open}>
      <AttachedMail {...open} depth={depth + 1} />
    </FileCard>
  );
}
