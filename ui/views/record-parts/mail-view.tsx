import type { VNode } from 'preact';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { say } from '../../components/format.ts';
import { loadedValue } from '../state/live.tsx';
import { AttachedMail } from './attached-mail.tsx';
import { FileView } from './file-view.tsx';
import { MailContent } from './mail-content.tsx';
import { useFile } from './use-file.ts';

export function MailView({ message }: { message: Body<'message'> }): VNode {
  const { text, attachments = [], original } = message;
  const source = loadedValue(useFile(original));
  return (
    <>
      <MailContent text={text} source={source?.bytes} sourceKey={source?.file.sha256} />
      {attachments.length > 0 && (
        <section>
          <h3>{say('attachments')}</h3>
          {attachments.map(({ file }) => (
            <FileView key={file} reference={file} Preview={AttachedMail} />
          ))}
        </section>
      )}
      {original && (
        <section>
          <h3>{say('original_message')}</h3>
          <FileView reference={original} />
        </section>
      )}
    </>
  );
}
