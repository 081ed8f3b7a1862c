import type { VNode } from 'preact';
import browser from 'webextension-polyfill';
import type { Account } from '../../../src/core/model/runs.ts';
import { SCHEDULES } from '../../../src/core/model/schedules.ts';
import type { Task } from '../../components/dialog.tsx';
import { formatDate, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';

export function ScheduleSelect({ account, task }: { account: Account; task: Task }): VNode {
  const { source, schedule, nextSync } = account;
  function choose(value: string): void {
    const chosen = SCHEDULES.find((name) => name === value);
    // A schedule works without notifications, so nothing waits for the answer.
    if (chosen) browser.permissions.request({ permissions: ['notifications'] }).catch(() => {});
    void task.run(() => background.setSchedule(source, chosen));
  }
  return (
    <p class="schedule">
      <label>
        {say('schedule_label')}{' '}
        <select
          value={schedule ?? ''}
          onChange={({ currentTarget }) => choose(currentTarget.value)}
        >
          <option value="">{say('schedule_manual')}</option>
          {SCHEDULES.map((name) => (
            <option key={name} value={name}>
              {say(`schedule_${name}`)}
            </option>
          ))}
        </select>
      </label>
      {schedule && (
        <span class="muted">{say('schedule_next', { when: formatDate(nextSync) })}</span>
      )}
    </p>
  );
}
