import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { safeFileName } from '../../../src/core/model/file-names.ts';
import type { Json, JsonObject } from '../../../src/core/model/json.ts';
import type { PrimaryType } from '../../../src/core/model/service-types.ts';
import type { EditableField } from '../../../src/core/record-types/record-type.ts';
import { recordType } from '../../../src/core/record-types/registry.ts';
import { Dialog } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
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

interface Props {
  title: string;
  hint: string;
  type: PrimaryType;
  /** What the fields start from. */
  body: JsonObject;
  /** Is given only the fields that the person has changed, and only if they are valid. */
  onSave(changes: JsonObject): Promise<unknown>;
  onClose(): void;
  children?: ComponentChildren;
}

/** A form of the fields that a person may set in a type of record. */
export function FieldsDialog(props: Props): VNode {
  const { title, type, onSave, onClose, children } = props;
  const { editable } = recordType(type);
  const [body] = useState(props.body);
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
    await onSave(fields);
    hint.current?.closest('dialog')?.close();
  }

  return (
    <Dialog title={title} confirm={{ label: say('save'), staysOpen: true, work }} onClose={onClose}>
      <p ref={hint} class="muted">
        {props.hint}
      </p>
      {editable.map((field) => (
        <Input
          key={field.name}
          field={field}
          text={textOf(body, field)}
          fault={faults.get(field.name)}
        />
      ))}
      {children}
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
