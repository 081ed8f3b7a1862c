import { liveQuery } from 'dexie';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Database, openDatabase } from '../../../src/extension/archive/database.ts';
import { explainStorageError } from '../../../src/extension/archive/storage-errors.ts';
import { explainError, say } from '../../components/format.ts';

export const db = openDatabase();
const opened = db.open();

export type Live<Value> = { value: Value } | { error: unknown } | undefined;

/** Reads the archive, and again whenever the service worker changes what was read. */
export function useLive<Value>(
  read: (db: Database) => Promise<Value>,
  inputs: unknown[],
): Live<Value> {
  const key = JSON.stringify(inputs);
  const [state, setState] = useState<{ key: string; live: Live<Value> }>();
  useEffect(() => {
    const fail = (error: unknown): void =>
      setState({ key, live: { error: explainStorageError(error) } });
    // A live query stays silent about a database that will not open.
    opened.catch(fail);
    const subscription = liveQuery(() => read(db)).subscribe({
      next: (value) => setState({ key, live: { value } }),
      error: fail,
    });
    return () => subscription.unsubscribe();
  }, [key]);
  return state?.key === key ? state.live : undefined;
}

export function loadedValue<Value>(live: Live<Value>): Value | undefined {
  return live && 'value' in live ? live.value : undefined;
}

interface Props<Value> {
  live: Live<Value>;
  children(value: Value): ComponentChildren;
}

/** The busy and the failed state of anything read from the archive. */
export function Loaded<Value>({ live, children }: Props<Value>): VNode {
  if (!live) return <p class="busy muted">{say('loading')}</p>;
  if ('value' in live) return <>{children(live.value)}</>;
  return (
    <p class="alert" role="alert">
      {say('load_failed')} {explainError(live.error)}
    </p>
  );
}
