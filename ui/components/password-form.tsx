import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Field } from './field.tsx';
import { say } from './format.ts';

interface Props {
  /** The last password did not open it. */
  wasWrong: boolean;
  isBusy?: boolean;
  onUnlock(password: string): void;
  /** Other ways on, as buttons. */
  children?: ComponentChildren;
}

/** Asks for the password of a locked PDF. */
export function PasswordForm({ wasWrong, isBusy, onUnlock, children }: Props): VNode {
  const form = useRef<HTMLFormElement>(null);
  // A second try must never be typed into whatever else has taken the keyboard.
  useLayoutEffect(() => {
    if (wasWrong) form.current?.querySelector('input')?.focus();
  }, [wasWrong]);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const input = (event.target as HTMLFormElement).querySelector('input');
    // Selected, so that a second try replaces it.
    input?.select();
    if (input && !isBusy) onUnlock(input.value);
  }
  return (
    <form ref={form} class="password-form" onSubmit={submit}>
      <p>{say('notice_password_needed')}</p>
      <Field
        label={say('pdf_password')}
        hint={say('pdf_password_hint')}
        type="password"
        autocomplete="off"
        required
      />
      {wasWrong && !isBusy && (
        <p class="alert" role="alert">
          {say('notice_password_wrong')}
        </p>
      )}
      <div class="actions">
        <button type="submit" class="primary" aria-disabled={isBusy}>
          {say(isBusy ? 'working' : 'pdf_unlock')}
        </button>
        {children}
      </div>
    </form>
  );
}
