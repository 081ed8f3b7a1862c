import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from '../../components/dialog.tsx';
import { mutate } from './locker-requests.ts';

/** One line of a list, with what can be done to it. */
export function ListItem({
  name,
  details,
  children,
}: {
  name: ComponentChildren;
  details: (string | false | undefined)[];
  children?: ComponentChildren;
}): VNode {
  return (
    <li>
      <span>
        <strong>{name}</strong>
        <small class="muted">{details.filter(Boolean).join(' · ')}</small>
      </span>
      <div class="actions">{children}</div>
    </li>
  );
}

interface Props {
  label: string;
  /** Of what it deletes. */
  name: string;
  /** What follows from it. */
  warning: string;
  path: string;
}

/** A button that deletes something on the locker, once the person has confirmed. */
export function DeleteButton({ label, name, warning, path }: Props): VNode {
  const [isAsking, setAsking] = useState(false);
  return (
    <>
      <button type="button" aria-label={`${label} ${name}`} onClick={() => setAsking(true)}>
        {label}
      </button>
      {isAsking && (
        <Dialog
          title={name}
          confirm={{ label, isDangerous: true, work: () => mutate({ method: 'DELETE', path }) }}
          onClose={() => setAsking(false)}
        >
          <p>{warning}</p>
        </Dialog>
      )}
    </>
  );
}
