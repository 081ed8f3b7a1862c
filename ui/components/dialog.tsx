import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { explainError, say } from './format.ts';

export interface Task {
  isBusy: boolean;
  /** What went wrong the last time, ready to show. */
  failure: VNode | null;
  /** Says whether the work succeeded. */
  run(work: () => Promise<unknown>): Promise<boolean>;
}

/** The busy and the failed state of something that the person sets off. */
export function useTask(): Task {
  const [state, setState] = useState<{ isBusy: boolean; error?: unknown }>({ isBusy: false });
  return {
    isBusy: state.isBusy,
    failure: state.error ? (
      <p class="alert" role="alert">
        {explainError(state.error)}
      </p>
    ) : null,
    async run(work) {
      setState({ isBusy: true });
      const error = await work().then(
        () => undefined,
        (thrown: unknown) => thrown,
      );
      setState({ isBusy: false, error });
      return error === undefined;
    },
  };
}

interface Props {
  title: string;
  onClose(): void;
  /** The main button. The dialog closes once its work has succeeded, unless another is to take its place. */
  confirm?: {
    label: string;
    isDangerous?: boolean;
    staysOpen?: boolean;
    work(form: FormData): Promise<unknown>;
  };
  /** Its contents have forms of their own, which cannot lie within another. */
  hasOwnForms?: boolean;
  children: ComponentChildren;
}

export function Dialog({ title, onClose, confirm, hasOwnForms, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const task = useTask();
  useEffect(() => dialog.current?.showModal(), []);

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    if (confirm && !task.isBusy && (await task.run(() => confirm.work(form))) && !confirm.staysOpen)
      dialog.current?.close();
  }

  const Body = hasOwnForms ? 'div' : 'form';
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
      <Body onSubmit={submit}>
        <h2 id={titleId}>{title}</h2>
        {children}
        {task.failure}
        <div class="actions">
          <button type="button" onClick={() => dialog.current?.close()}>
            {say(confirm ? 'cancel' : 'close')}
          </button>
          {confirm && (
            <button
              type="submit"
              class={confirm.isDangerous ? 'danger' : 'primary'}
              aria-disabled={task.isBusy}
            >
              {task.isBusy ? say('working') : confirm.label}
            </button>
          )}
        </div>
      </Body>
    </dialog>
  );
}
