import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { type CollectionRecord, editsOf } from '../../../src/core/collections/records.ts';
import { safeFileName } from '../../../src/core/model/file-names.ts';
import type { Json, JsonObject } from '../../../src/core/model/json.ts';
import { knownFields } from '../../../src/core/record-types/bill-review.ts';
import type { EditableField } from '../../../src/core/record-types/record-type.ts';
import { recordType } from '../../../src/core/record-types/registry.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import './edit-dialog.css';

function itemsOf(body: JsonObject, { name }: EditableField): JsonObject[] {
  return Array.isArray(body[name]) ? (body[name] as JsonObject[]) : [];
}

function textOf(body: JsonObject, field: EditableField): string {
  const { name, lines } = field;
  if (!lines) return `${body[name] ?? ''}`.replace(/\r\n?/g, '\n').trim();
  return itemsOf(body, field)
    .flatMap((item) => item[lines] ?? [])
    .join('\n');
}

function parse(text: string, body: JsonObject, field: EditableField): Json {
  const { kind, lines } = field;
  if (text === '') return null;
  if (lines) {
    // A line that stays keeps what else its item says, such as "work".
    const kept = (line: string): JsonObject | undefined =>
      itemsOf(body, field).find((item) => item[lines] === line);
    return text.split(/\s*\n\s*/).map((line) => kept(line) ?? { [lines]: line });
  }
  if (kind === 'number') return Number(text);
  if (kind === 'file name') return safeFileName(text);
  return kind === 'currency' ? text.toUpperCase() : text;
}

/** Saves only the fields that the person changes, so that the others still follow their source. */
export function EditDialog({
  record,
  onClose,
}: {
  record: CollectionRecord;
  onClose(): void;
}): VNode {
  const { id, type, members } = record;
  const { editable } = recordType(type);
  const [body] = useState(knownFields(record.body) as JsonObject);
  const { archive } = useHost();
  const reverting = useTask();
  const [faults, setFaults] = useState(new Map<string, string>());
  const hint = useRef<HTMLParagraphElement>(null);

  async function work(form: FormData): Promise<void> {
    const changed = editable.flatMap((field) => {
      const text = `${form.get(field.name)}`.replace(/\r\n?/g, '\n').trim();
      return text === textOf(body, field) ? [] : [[field.name, parse(text, body, field)]];
    });
    const fields = Object.fromEntries(changed);
    const { faultsOf } = await import('./field-faults.ts');
    const found = faultsOf(type, body, fields);
    setFaults(found);
    const faulty = editable.find(({ name }) => found.has(name));
    if (faulty) return document.getElementById(`edit-${faulty.name}`)?.focus();
    if (changed.length > 0) await archive.edit([id], { do: 'edit', fields });
    hint.current?.closest('dialog')?.close();
  }

  async function revert(): Promise<void> {
    if (await reverting.run(() => archive.edit([id], { do: 'revert' }))) onClose();
  }

  return (
    <Dialog
      title={say('edit')}
      confirm={{ label: say('save'), staysOpen: true, work }}
      onClose={onClose}
    >
      <p ref={hint} class="muted">
        {say('edit_hint')}
      </p>
      {editable.map((field) => (
        <Input
          key={field.name}
          field={field}
          text={textOf(body, field)}
          fault={faults.get(field.name)}
        />
      ))}
      {members.some((member) => editsOf(member).fields) && (
        <button type="button" onClick={revert}>
          {say('edit_revert')}
        </button>
      )}
      {reverting.failure}
    </Dialog>
  );
}

function Input({
  field: { name, label, kind, lines, choices, required },
  text,
  fault,
}: {
  field: EditableField;
  text: string;
  fault: string | undefined;
}): VNode {
  const faultId = `edit-${name}-fault`;
  const shared = {
    id: `edit-${name}`,
    name,
    required,
    defaultValue: text,
    'aria-invalid': Boolean(fault),
    'aria-describedby': fault && faultId,
  };
  return (
    <div class="field">
      <label for={shared.id}>{lines ? say('edit_lines', { label: say(label) }) : say(label)}</label>
      {choices ? (
        <select id={shared.id} name={name}>
          {[...new Set([text, ...Object.keys(choices)])].map((value) => (
            <option key={value} value={value}>
              {Object.hasOwn(choices, value) ? say(choices[value] as typeof label) : value}
            </option>
          ))}
        </select>
      ) : lines || kind === 'long' ? (
        <textarea {...shared} rows={2} />
      ) : kind === 'number' ? (
        <input {...shared} type="number" step="any" />
      ) : kind === 'date' ? (
        <input {...shared} type="date" max="9999-12-31" />
      ) : (
        <input {...shared} type="text" pattern={kind === 'currency' ? '[A-Za-z]{3}' : undefined} />
      )}
      {fault && (
        <p id={faultId} class="edit-fault" role="alert">
          {fault}
        </p>
      )}
    </div>
  );
}
