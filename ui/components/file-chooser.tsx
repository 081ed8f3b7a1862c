import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';

export function FileChooser({
  label,
  takesFolder = false,
  takesOne = false,
  onChoose,
}: {
  label: string;
  takesFolder?: boolean;
  takesOne?: boolean;
  onChoose(files: File[]): void;
}): VNode {
  const input = useRef<HTMLInputElement>(null);
  function take({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    onChoose([...(currentTarget.files ?? [])]);
    // So that choosing the same file again is a change.
    currentTarget.value = '';
  }
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {label}
      </button>
      <input
        ref={input}
        type="file"
        multiple={!takesOne}
        hidden
        {...(takesFolder && { webkitdirectory: true })}
        onChange={take}
      />
    </>
  );
}
