import type { VNode } from 'preact';
import type { ServiceRun, ServiceView } from '../../../src/core/model/services.ts';
import { useTask } from '../../components/dialog.tsx';
import { Field } from '../../components/field.tsx';
import { say } from '../../components/format.ts';
import { mutate } from '../locker-client/locker-requests.ts';
import { resultText } from './run-outcome.ts';

export function CurrentRun({
  view: { id, needsCode },
  run,
}: {
  view: ServiceView;
  run: ServiceRun;
}): VNode {
  const task = useTask();
  function submitCode(event: SubmitEvent): void {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const body = { code: new FormData(form).get('code') };
    void task
      .run(() => mutate({ method: 'POST', path: `/services/${id}/code`, body }))
      .then((isTaken) => isTaken && form.reset());
  }
  const step = needsCode
    ? say(`service_code_${needsCode.by}`)
    : resultText(run) || say(run.state === 'queued' ? 'service_queued' : 'service_running');
  return (
    <div class="run-progress">
      <progress aria-label={say('progress_label')} />
      <p role="status">{needsCode?.isRetry ? `${say('service_code_wrong')} ${step}` : step}</p>
      {needsCode && needsCode.by !== 'app' && (
        <form class="code" onSubmit={submitCode}>
          <Field label={say('service_code')} name="code" autocomplete="one-time-code" required />
          <button type="submit" class="primary">
            {say('service_code_send')}
          </button>
        </form>
      )}
      {task.failure}
      <div class="actions">
        <button
          type="button"
          onClick={() => task.run(() => mutate({ method: 'DELETE', path: `/services/${id}/runs` }))}
        >
          {say('cancel_sync')}
        </button>
      </div>
    </div>
  );
}
