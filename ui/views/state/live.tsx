import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import { type QueryResult, watchQuery } from '../../../src/core/client/watch-query.ts';
import { explainError, say } from '../../components/format.ts';
import { useHost } from './host.ts';

/** Undefined until the first result has come. */
export type Live<Value> = QueryResult<Value> | undefined;

/** The latest result of `watch`, which starts again when the inputs change, and returns its own end. */
export function useLive<Value>(
  watch: (onResult: (result: QueryResult<Value>) => void) => () => void,
  inputs: unknown[],
): Live<Value> {
  const key = JSON.stringify(inputs);
  const [state, setState] = useState<{ key: string; live: Live<Value> }>();
  useEffect(() => watch((live) => setState({ key, live })), [key]);
  return state?.key === key ? state.live : undefined;
}

/** Reads the archive, and again whenever it changes. */
export function useArchive<Value>(
  read: (archive: ArchiveClient) => Promise<Value>,
  inputs: unknown[],
): Live<Value> {
  const { archive } = useHost();
  return useLive((onResult) => watchQuery(archive, () => read(archive), onResult), inputs);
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
