import type { ComponentChildren } from 'preact';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { referencedFileId } from '../../../src/core/model/ids.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { MailView } from '../record-parts/mail-view.tsx';
import { Readings } from '../record-parts/readings.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'message'> = {
  cells: { field_subject: subjectOf },
  Details: ({ record, body }) => (
    <>
      {!record.deleted && <Readings id={record.id} fileId={referencedFileId(body.original)} />}
      <MailView message={body} />
    </>
  ),
};

function subjectOf({
  subject,
  text,
  from,
  fromName,
  attachments = [],
}: Body<'message'>): ComponentChildren {
  return (
    <>
      {attachments.length > 0 && (
        <span class="muted">
          <Icon name="clip" />
          <span class="visually-hidden">{say('attachments')}</span>{' '}
        </span>
      )}
      <span class="sender">{fromName ?? from} · </span>
      <span>{subject || say('untitled')}</span> <span class="snippet">{text.slice(0, 120)}</span>
    </>
  );
}
