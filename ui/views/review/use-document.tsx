import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { TextPage } from '../../../src/core/extractor/model/page-text.ts';
import { isProblem } from '../../../src/core/model/notices.ts';
import { explainError, say } from '../../components/format.ts';
import { PasswordForm } from '../../components/password-form.tsx';
import { useHost, type ViewHost } from '../state/host.ts';
import type { ShownDocument } from './document-pane.tsx';

interface ReadDocument {
  name: string;
  bytes: Blob;
  pages: TextPage[];
}

export interface OpenDocument<Read> {
  isLoading: boolean;
  read?: Read;
  /** Undefined for a document that has no pages, such as a bare e-invoice. */
  shown?: ShownDocument;
  /** Says that it is being read or could not be, or asks for its password. */
  status: VNode | null;
}

interface Outcome<Read> extends Pick<OpenDocument<Read>, 'read' | 'shown'> {
  key: unknown;
  attempt?: object;
  error?: unknown;
}

/** Reads a document for the editor, and again when `key` changes or a password is given. */
export function useDocument<Read extends ReadDocument>(
  key: unknown,
  open: (password: string | undefined) => Promise<Read | undefined>,
): OpenDocument<Read> {
  const { drawPage } = useHost();
  const [attempt, setAttempt] = useState<{ password: string }>();
  /** Text that was unlocked before is kept, so only drawing it shows that it is locked. */
  const [refusal, setRefusal] = useState<{ shown: ShownDocument; error: unknown }>();
  const [last, setLast] = useState<Outcome<Read>>();
  useEffect(() => {
    let isCurrent = true;
    open(attempt?.password)
      .then(async (read) => ({
        read,
        shown: read && (await shownOf(read, attempt?.password, drawPage)),
      }))
      .catch((error: unknown) => {
        // A wrong password leaves the page as it is, so that a second try goes to the same input.
        const before = last?.key === key && isProblem(error, 'password_wrong') ? last : undefined;
        return { error, read: before?.read, shown: before?.shown };
      })
      .then((outcome) => isCurrent && setLast({ key, attempt, ...outcome }));
    return () => {
      isCurrent = false;
    };
  }, [key, attempt]);

  const outcome = last && last.key === key ? last : undefined;
  const isLoading = !outcome || outcome.attempt !== attempt;
  const { read, shown, error } = outcome ?? {};
  function passwordForm(cause: unknown): VNode | undefined {
    const wasWrong = isProblem(cause, 'password_wrong');
    if (!wasWrong && !isProblem(cause, 'password_needed')) return undefined;
    const unlock = (password: string): void => setAttempt({ password });
    return <PasswordForm wasWrong={wasWrong} isBusy={isLoading} onUnlock={unlock} />;
  }
  function status(): VNode | null {
    const form = passwordForm(error);
    if (form) return form;
    if (isLoading) return <p class="busy muted">{say('review_reading')}</p>;
    if (!error) return null;
    return (
      <p class="alert" role="alert">
        {explainError(error)}
      </p>
    );
  }
  const lock = shown && refusal?.shown === shown ? passwordForm(error ?? refusal.error) : undefined;
  return {
    isLoading,
    read,
    shown: shown && {
      ...shown,
      lock,
      onDrawFailed: (cause) => setRefusal({ shown, error: cause }),
    },
    status: status(),
  };
}

async function shownOf(
  { name, bytes, pages }: ReadDocument,
  password: string | undefined,
  drawPage: ViewHost['drawPage'],
): Promise<ShownDocument | undefined> {
  if (pages.length === 0) return undefined;
  const { candidatesOf } = await import('../../../src/core/extractor/layout/read-layout.ts');
  const draw: ShownDocument['draw'] =
    drawPage &&
    ((page, width) => drawPage(bytes, { page, width, rotation: pages[page]?.rotation, password }));
  return { name, pages, candidates: candidatesOf(pages), draw };
}
