// The system calls that a service may not make, as a classic BPF program for bubblewrap.

/** Each call's number on x86-64 and on ARM64. */
const DENIED = {
  // Spying on other processes.
  ptrace: [101, 117],
  process_vm_readv: [310, 270],
  process_vm_writev: [311, 271],
  pidfd_getfd: [438, 438],
  syslog: [103, 116],
  // Memory that is no process's own, which the watchdog would not count.
  memfd_create: [319, 279],
  memfd_secret: [447, 447],
  shmget: [29, 194],
  msgget: [68, 186],
  semget: [64, 190],
  mq_open: [240, 180],
  // The parts of the kernel through which most ways to root have led.
  unshare: [272, 97],
  setns: [308, 268],
  mount: [165, 40],
  bpf: [321, 280],
  io_uring_setup: [425, 425],
  perf_event_open: [298, 241],
  userfaultfd: [323, 282],
  add_key: [248, 217],
  request_key: [249, 218],
  keyctl: [250, 219],
  // Its flags are out of a filter's sight. The C library falls back on `clone`.
  clone3: [435, 435],
};
const [CLONE, SOCKET, FALLOCATE] = [
  [56, 220],
  [41, 198],
  [285, 47],
];
const ARCHITECTURES = [
  { name: 'x64', audit: 0xc000003e },
  { name: 'arm64', audit: 0xc00000b7 },
];
/** Unix, IPv4, IPv6 and netlink. Others, such as vsock, lead out of a network namespace. */
const FAMILIES = [1, 2, 10, 16];
const CLONE_NEWUSER = 0x1000_0000;
const X32_CALLS = 0x4000_0000;
const [EPERM, ENOSYS, EOPNOTSUPP, EAFNOSUPPORT] = [1, 38, 95, 97];
const OFFSETS = { call: 0, architecture: 4, firstArgument: 16 };

type Step = [code: number, skipIfTrue: number, skipIfFalse: number, value: number];

const ALLOW: Step = [0x06, 0, 0, 0x7fff_0000];
const fail = (errno: number): Step => [0x06, 0, 0, 0x5_0000 + errno];
const load = (offset: number): Step => [0x20, 0, 0, offset];

function when(test: 'is' | 'from' | 'has', value: number, ...steps: Step[]): Step[] {
  return [[{ is: 0x15, from: 0x35, has: 0x45 }[test], 0, steps.length, value], ...steps];
}

/** Undefined on a processor whose numbers are not known here. */
export function seccompFilter(architecture: string = process.arch): Buffer | undefined {
  const column = ARCHITECTURES.findIndex(({ name }) => name === architecture);
  const audit = ARCHITECTURES[column]?.audit;
  if (!audit) return undefined;
  const on = (numbers: number[], ...steps: Step[]): Step[] =>
    when('is', numbers[column] as number, ...steps);
  const steps = [
    load(OFFSETS.architecture),
    ...when(
      'is',
      audit,
      load(OFFSETS.call),
      ...when('from', X32_CALLS, fail(ENOSYS)),
      ...Object.values(DENIED).flatMap((numbers) => on(numbers, fail(ENOSYS))),
      // It would fill a disk between two looks of the watchdog.
      ...on(FALLOCATE, fail(EOPNOTSUPP)),
      ...on(CLONE, load(OFFSETS.firstArgument), ...when('has', CLONE_NEWUSER, fail(EPERM)), ALLOW),
      ...on(
        SOCKET,
        load(OFFSETS.firstArgument),
        ...FAMILIES.flatMap((family) => when('is', family, ALLOW)),
        fail(EAFNOSUPPORT),
      ),
      ALLOW,
    ),
    fail(ENOSYS),
  ];
  const program = Buffer.alloc(steps.length * 8);
  for (const [index, [code, skipIfTrue, skipIfFalse, value]] of steps.entries()) {
    program.writeUInt16LE(code, index * 8);
    program.set([skipIfTrue, skipIfFalse], index * 8 + 2);
    program.writeUInt32LE(value, index * 8 + 4);
  }
  return program;
}
