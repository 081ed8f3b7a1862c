import { once } from 'node:events';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ServiceList } from '../../core/model/services.ts';
import { DEFAULT_LIMITS } from '../policy/service-limits.ts';
import { startInBubblewrap } from './bubblewrap.ts';
import type { StartContainer } from './container.ts';
import { startUnsandboxed } from './unsandboxed.ts';

/** Tries one, since a bubblewrap that is installed may still be denied its namespaces. */
export async function whyNoSandbox(): Promise<Error | undefined> {
  const data = await mkdtemp(join(tmpdir(), 'garner-sandbox-'));
  const [state, ignore] = [join(data, 'state'), (): void => {}];
  try {
    await mkdir(state, { mode: 0o755 });
    const { child, kill } = await startInBubblewrap({
      ...{
        command: ['sleep', '60'],
        env: () => ({}),
        code: state,
        state,
        data,
        limits: DEFAULT_LIMITS,
      },
      ...{ hosts: {}, serveApi: ignore, onRefusal: ignore, onLimitExceeded: ignore },
    });
    kill();
    await once(child, 'exit');
    return undefined;
  } catch (error) {
    return error as Error;
  } finally {
    await rm(data, { recursive: true, force: true });
  }
}

/** How this locker starts services. The operator's flag counts only where there is no sandbox. */
export class Isolation {
  readonly #allowsUnsandboxed: boolean;
  #hasSandbox = false;

  constructor(allowsUnsandboxed = false) {
    this.#allowsUnsandboxed = allowsUnsandboxed;
  }

  async kind(): Promise<ServiceList['isolation']> {
    this.#hasSandbox ||= !(await whyNoSandbox());
    if (this.#hasSandbox) return 'sandbox';
    return this.#allowsUnsandboxed ? 'unsandboxed' : 'refused';
  }

  readonly startContainer: StartContainer = async (spec) =>
    this.#allowsUnsandboxed && (await this.kind()) === 'unsandboxed'
      ? startUnsandboxed(spec)
      : startInBubblewrap(spec);
}
