import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Notice } from '../../../src/core/model/notices.ts';
import { useTask } from '../../components/dialog.tsx';
import { explain, say } from '../../components/format.ts';
import { PasswordForm } from '../../components/password-form.tsx';
import { useHost } from '../state/host.ts';
import { loadedValue, useArchive } from '../state/live.tsx';
import { RelatedRecord } from './related-record.tsx';

interface Props {
  /** Of a file's or a mail's record. */
  id: string;
  /** The file that a bill entered by hand would have as its document, by its id in a reference. */
  fileId: string | undefined;
}

interface Attempt {
  isLocked: boolean;
  hadPassword: boolean;
  fault?: Notice;
}

/** The bills and papers that were read from a file or a mail, and the means to read it now. */
export function Readings({ id, fileId }: Props): VNode | null {
  const { archive } = useHost();
  const found = loadedValue(useArchive(() => archive.readingsOf(id), [id]));
  const [attempt, setAttempt] = useState<Attempt>();
  const task = useTask();
  if (!found) return null;

  function read(password?: string): void {
    if (task.isBusy) return;
    void task.run(async () => {
      const { locked, failed } = await archive.readDocuments([id], { password });
      const hadPassword = password !== undefined;
      setAttempt({ isLocked: locked.length > 0, hadPassword, fault: failed[0]?.notice });
    });
  }

  const hasBill = found.some(({ type }) => type === 'bill');
  const byHand = (
    <a class="button" href={`#/new/${fileId ?? ''}`}>
      {say('read_by_hand')}
    </a>
  );
  return (
    <section>
      {found.length > 0 && <h3>{say('read_from_this')}</h3>}
      {found.map((other) => (
        <RelatedRecord key={other.id} record={other} />
      ))}
      {!hasBill && !attempt && (
        <div class="actions">
          <button type="button" aria-disabled={task.isBusy} onClick={() => read()}>
            {say(task.isBusy ? 'import_reading' : 'read_as_bill')}
          </button>
        </div>
      )}
      {attempt?.isLocked && (
        <PasswordForm wasWrong={attempt.hadPassword} isBusy={task.isBusy} onUnlock={read}>
          {byHand}
        </PasswordForm>
      )}
      {!hasBill && attempt && !attempt.isLocked && (
        <>
          <p class="alert" role="status">
            {attempt.fault ? explain(attempt.fault) : say('read_no_bill')}
          </p>
          <div class="actions">{byHand}</div>
        </>
      )}
      {task.failure}
    </section>
  );
}
