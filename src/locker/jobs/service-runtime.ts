import type { Message } from '../mail/mailer.ts';
import { Isolation } from '../sandbox/isolation.ts';
import { sweepFolders } from '../services/folders.ts';
import { SecretCipher } from '../services/secret-cipher.ts';
import { ServiceProcess } from '../services/service-process.ts';
import type { ProcessHost } from '../services/start-process.ts';
import { Supervisor } from '../services/supervisor.ts';
import type { WebhookRow } from '../store/schema.ts';
import { findService, type Service } from '../store/services.ts';
import type { Recipient } from '../webhooks/delivery.ts';
import { JobQueue } from './queue.ts';

export interface RuntimeOptions extends Omit<ProcessHost, 'cipher' | 'startContainer'> {
  allowUnsandboxed?: boolean;
  mail(message: Message): Promise<void>;
  wake(): void;
  report(error: unknown): void;
}

/** All that one locker runs: Locker services on request, on events and on schedule, and konnectors as jobs. */
export class ServiceRuntime {
  readonly isolation: Isolation;
  readonly supervisor: Supervisor;
  readonly queue: JobQueue;
  readonly #processes = new Map<string, ServiceProcess>();
  #unusedFolders: string[] = [];

  constructor({ allowUnsandboxed, mail, wake, report, ...host }: RuntimeOptions) {
    this.isolation = new Isolation(allowUnsandboxed);
    this.supervisor = new Supervisor(
      {
        ...host,
        cipher: new SecretCipher(host.data),
        startContainer: this.isolation.startContainer,
      },
      report,
    );
    this.queue = new JobQueue({
      supervisor: this.supervisor,
      processFor: (service) => this.processFor(service),
      mail,
      wake,
      report,
    });
  }

  get host(): ProcessHost {
    return this.supervisor.host;
  }

  processFor(service: Service): ServiceProcess {
    const serviceProcess =
      this.#processes.get(service.key) ?? new ServiceProcess(this.supervisor, service);
    this.#processes.set(service.key, serviceProcess);
    // So that it is not forgotten before its caller has begun.
    serviceProcess.use()();
    return serviceProcess;
  }

  /** Undefined where its events are another locker's to deliver. */
  async listener(
    { instance, service: id }: WebhookRow,
    path: string,
  ): Promise<Recipient | undefined> {
    const service = await findService({ db: this.host.engine.db, id: instance }, id);
    if (!service || !this.supervisor.isOpen || this.supervisor.isLeasedElsewhere(service))
      return undefined;
    return {
      name: `The listener of ${id}`,
      service: id,
      post: async (eventId, body, signal) => {
        const serviceProcess = this.processFor(service);
        const headers = { 'content-type': 'application/json', 'webhook-id': eventId };
        const answer = await serviceProcess.request(
          await serviceProcess.ensureStarted(service, 2000),
          {
            method: 'POST',
            path,
            headers,
            body,
            signal,
          },
        );
        answer.destroy();
        if (Number(answer.statusCode) >= 300) throw new Error(`it answered ${answer.statusCode}`);
      },
    };
  }

  async checkProcesses(): Promise<void> {
    const checks = [...this.#processes].map(async ([key, serviceProcess]) => {
      await serviceProcess.stopOrRestart();
      if (serviceProcess.isDisposable) this.#processes.delete(key);
    });
    await Promise.all(checks);
  }

  async sweep(): Promise<void> {
    this.#unusedFolders = await sweepFolders(this.host.engine, this.host, this.#unusedFolders);
  }

  async stop(): Promise<void> {
    await Promise.all([this.supervisor.stop(), this.queue.stop()]);
  }
}
